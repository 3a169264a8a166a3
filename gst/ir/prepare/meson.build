ir_sources += files(
  'delay.c',
  'hesuvi.c',
  'normalize.c',
  'prepare.c',
  'resample.c',
  'routing.c',
)
