core_sources += files(
  'clocks.c',
  'dim.c',
  'expiry.c',
  'inherit.c',
  'limits.c',
  'new-layer.c',
  'queue.c',
  'requests.c',
  'scenes.c',
  'start.c',
  'submit.c',
  'update.c',
)
