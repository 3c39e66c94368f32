subdir('lib')

# In a build folder that ledd 1.0.0 made, the program stands where the folder ledctl/ must go.
if import('fs').is_file(meson.current_build_dir() / 'ledctl')
  run_command('rm', meson.current_build_dir() / 'ledctl', check: true)
endif
subdir('ledctl')
subdir('rules')
subdir('mqtt')
subdir('web')
