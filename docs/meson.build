doc_dir = get_option('prefix') / get_option('datadir') / 'doc/ledd'
install_subdir('.', install_dir: doc_dir, strip_directory: true,
  exclude_files: ['generate.py', 'meson.build'])

lowdown = find_program('lowdown', required: get_option('man'))
generate = [find_program('python3', native: true), files('generate.py')]

man_pages = {
  'ledd.8': ['ledd.md'],
  'ledd-rules.8': ['rules.md'],
  'ledctl.1': ['ledctl.md'],
  'ledd.yaml.5': ['board-file.md'],
  'org.ledd1.5': ['dbus.md', 'dbus-reference.md'],
}
if have_mqtt
  man_pages += {'ledd-mqtt.8': ['mqtt.md']}
endif
foreach page, sources : lowdown.found() ? man_pages : {}
  custom_target(page, input: sources, output: page,
    command: [generate, 'man', '--lowdown', lowdown, '--version', meson.project_version(),
              '--doc-dir', doc_dir, '@OUTPUT@', '@INPUT@'],
    install: true, install_dir: get_option('mandir') / 'man' + page.split('.')[-1])
endforeach

if get_option('tests')
  test('dbus-reference-is-current', generate[0], args: [generate[1], 'reference', '--check'],
    timeout: 600)
endif
