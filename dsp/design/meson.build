design_sources = files(
  'lowpass.c',
  'measure.c',
  'minimum-phase.c',
  'peak-gain.c',
  'trim.c',
)

subdir('equaliser')
