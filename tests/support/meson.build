rig_lib = static_library('rig', 'rig.c', 'rig-queries.c', 'rig-requests.c', 'traffic.c',
  'transcript.c', dependencies: [test_dep, core_dep])
rig_dep = declare_dependency(link_with: rig_lib, dependencies: [test_dep, core_dep])
