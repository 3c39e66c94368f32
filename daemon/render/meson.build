core_sources += files(
  'canvas.c',
  'colors.c',
  'composition.c',
  'levels.c',
  'next-change.c',
  'pixels.c',
)
