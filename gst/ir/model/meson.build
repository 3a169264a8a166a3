ir_sources += files(
  'error.c',
  'response.c',
  'taps.c',
)
