dsp_sources += files(
  'complex.c',
  'fftw.c',
  'negacyclic.c',
)
