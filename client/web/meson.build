install_subdir('.', install_dir: get_option('datadir') / 'cockpit/ledd', strip_directory: true,
  exclude_files: ['.eslintrc.json', 'meson.build', 'tsconfig.json', 'types.d.ts'])
