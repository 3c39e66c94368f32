subdir('text')

core_sources += files(
  'color-curve.c',
  'dims.c',
  'effect-clock.c',
  'layer.c',
  'new-picture.c',
  'output.c',
  'picture.c',
  'scroll.c',
  'text-picture.c',
  'time-text.c',
  'wave.c',
)
