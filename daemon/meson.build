core_sources = []
ledd_sources = files('main.c', 'service.c')

# From the bottom up. tools/check-structure holds the code to this order.
subdir('util')
subdir('model')
subdir('render')
subdir('offload')
subdir('device')
subdir('requests')
subdir('core')
subdir('state')
subdir('dbus')

core_deps = [util_dep, text_dep]
core_lib = static_library('core', core_sources, dependencies: core_deps)
core_dep = declare_dependency(link_with: core_lib, dependencies: core_deps)

# The tables of keys and checks hold thousands of pointers, whose relocations stay in memory.
packed = cc.get_supported_link_arguments('-Wl,-z,pack-relative-relocs')
ledd = executable('ledd', ledd_sources, dependencies: [core_dep, libsystemd], link_args: packed,
  install: true)
