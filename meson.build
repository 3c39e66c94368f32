project('ledd', 'c',
  version: '1.2.0',
  license: 'MIT',
  meson_version: '>= 0.61',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'])

cc = meson.get_compiler('c')
data_dir = get_option('prefix') / get_option('datadir') / 'ledd'
config_dir = get_option('prefix') / get_option('sysconfdir') / 'ledd'
# A plain build reads the board file where the manual says that it is.
if config_dir == '/usr/local/etc/ledd'
  config_dir = '/etc/ledd'
endif

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DLEDD_VERSION="@0@"'.format(meson.project_version()),
  '-DLEDD_DATA_DIR="@0@"'.format(data_dir),
  '-DLEDD_CONFIG_DIR="@0@"'.format(config_dir),
  cc.get_supported_arguments(
    '-Wshadow', '-Wformat=2', '-Wundef', '-Wvla', '-Wwrite-strings', '-Wpointer-arith',
    '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wold-style-definition',
    '-Wredundant-decls', '-Wimplicit-fallthrough', '-Wlogical-op', '-Wduplicated-cond',
    # Callbacks rarely need every argument, and tables leave trailing fields zero.
    '-Wno-unused-parameter', '-Wno-missing-field-initializers'),
  language: 'c')
if get_option('fuzz')
  add_project_arguments('-fsanitize=fuzzer-no-link', language: 'c')
endif

root = include_directories('.')
libm = cc.find_library('m')
threads = dependency('threads')
libsystemd = dependency('libsystemd', version: '>= 247')

subdir('protocol')
subdir('config')
subdir('backends')
subdir('daemon')
subdir('client')
subdir('systemd')
subdir('docs')
if get_option('tests')
  subdir('tests')
endif
if get_option('fuzz')
  subdir('tests/fuzz')
endif
