libmosquitto = dependency('libmosquitto', version: '>= 2.0', required: get_option('mqtt'))
jansson = dependency('jansson', version: '>= 2.13', required: get_option('mqtt'))
have_mqtt = libmosquitto.found() and jansson.found()
if not have_mqtt
  subdir_done()
endif

mqtt_deps = [client_dep, config_dep, libmosquitto, jansson, threads]
mqtt_lib = static_library('mqtt',
  'bridge.c',
  'broker.c',
  'command.c',
  'dial.c',
  'discovery.c',
  'layers.c',
  'light.c',
  'look.c',
  'mirror.c',
  'perform.c',
  'publisher.c',
  'settings.c',
  'sight.c',
  dependencies: mqtt_deps)
mqtt_dep = declare_dependency(link_with: mqtt_lib, dependencies: mqtt_deps)

executable('ledd-mqtt', 'main.c', dependencies: mqtt_dep, install: true)
