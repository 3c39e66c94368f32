reference_lib = static_library('reference', 'clock.c', 'compare.c', 'dims.c', 'effect.c', 'font.c',
  'layers.c', 'light.c', 'on-off.c', 'outset.c', 'picture.c', 'reference.c', 'takeover.c',
  'wiring.c', dependencies: [rig_dep, libm])
reference_dep = declare_dependency(link_with: reference_lib, dependencies: [rig_dep, libm])
