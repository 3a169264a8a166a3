ir_sources += files(
  'error.c',
  'limits.c',
  'log.c',
  'response.c',
  'taps.c',
)
