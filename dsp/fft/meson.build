dsp_sources += files(
  'complex.c',
  'fftw-planner.c',
  'fftw.c',
  'negacyclic.c',
)

if cc.has_function('fftw_planner_nthreads', dependencies: fftw_deps)
  fftw_deps += declare_dependency(compile_args: '-DHAVE_FFTW_PLANNER_NTHREADS')
endif
