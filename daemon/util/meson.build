util_lib = static_library('util',
  'memory.c',
  'trace.c',
  'worker.c',
  dependencies: backends_dep)
util_dep = declare_dependency(link_with: util_lib, dependencies: backends_dep)
