design_sources = files(
  'lowpass.c',
)

subdir('equaliser')
