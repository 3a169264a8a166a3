design_sources += files(
  'biquad.c',
  'curve.c',
  'hilbert.c',
  'poles.c',
  'series.c',
)
