executable('fuzz-board', 'fuzz-board.c',
  c_args: '-DDESCRIPTIONS_DIR="@0@"'.format(
    meson.project_source_root() / 'backends/chips/descriptions'),
  dependencies: backends_dep, link_args: '-fsanitize=fuzzer')
executable('fuzz-grammar', 'fuzz-grammar.c', dependencies: protocol_dep,
  link_args: '-fsanitize=fuzzer')
executable('fuzz-image', 'fuzz-image.c', dependencies: ledctl_dep, link_args: '-fsanitize=fuzzer')
executable('fuzz-state', 'fuzz-state.c', dependencies: core_dep, link_args: '-fsanitize=fuzzer')
if have_freetype
  foreach name : ['bdf', 'psf']
    executable('fuzz-' + name, 'fuzz-@0@.c'.format(name), dependencies: text_dep,
      link_args: '-fsanitize=fuzzer')
  endforeach
endif
if have_mqtt
  executable('fuzz-mqtt', 'fuzz-mqtt.c', dependencies: mqtt_dep, link_args: '-fsanitize=fuzzer')
endif
