libpng = dependency('libpng', version: '>= 1.6')
libgif = cc.find_library('gif', has_headers: 'gif_lib.h')
libjpeg = dependency('libjpeg', required: get_option('jpeg'))
libwebp = dependency('libwebpdemux', version: '>= 0.5', required: get_option('webp'))

# libjpeg and libwebp are loaded when a file needs them, so only their headers are used here.
ledctl_deps = [client_dep, libpng, libgif, cc.find_library('dl', required: false),
  libjpeg.partial_dependency(compile_args: true, includes: true),
  libwebp.partial_dependency(compile_args: true, includes: true)]
ledctl_lib = static_library('ledctl',
  'check-report.c',
  'check-target.c',
  'checks.c',
  'cli.c',
  'command.c',
  'commands.c',
  'complete.c',
  'digit-shape.c',
  'dim.c',
  'display.c',
  'effects.c',
  'encoding.c',
  'get.c',
  'help.c',
  'image/art.c',
  'image/decoder.c',
  'image/detect.c',
  'image/dither.c',
  'image/exif.c',
  'image/fit.c',
  'image/gif.c',
  'image/image.c',
  'image/library.c',
  'image/netpbm.c',
  'image/png.c',
  'invocation.c',
  'json.c',
  'lines.c',
  'offline.c',
  'outcome.c',
  'paint.c',
  'preview.c',
  'raw-frames.c',
  'rules.c',
  'settings.c',
  'status.c',
  'stdin-text.c',
  'stream.c',
  'table.c',
  'terminal.c',
  'test-digits.c',
  'test-display.c',
  'test.c',
  'tester.c',
  'watch.c',
  libjpeg.found() ? 'image/jpeg.c' : 'image/no-jpeg.c',
  libwebp.found() ? 'image/webp.c' : 'image/no-webp.c',
  dependencies: ledctl_deps)
ledctl_dep = declare_dependency(link_with: ledctl_lib, dependencies: ledctl_deps)

ledctl = executable('ledctl', 'main.c', dependencies: ledctl_dep, install: true)

install_data('ledctl.bash', rename: 'ledctl',
  install_dir: get_option('datadir') / 'bash-completion' / 'completions')
