ir_sources += files(
  'error.c',
  'limits.c',
  'log.c',
  'resample.c',
  'response.c',
  'taps.c',
)
