dsp_sources += files(
  'complex.c',
  'fftw-planner.c',
  'fftw.c',
  'negacyclic.c',
)

fftw_deps += cc.find_library('dl', required: false)
foreach name : ['dladdr', 'fftw_planner_nthreads']
  if cc.has_function(name, dependencies: fftw_deps)
    fftw_deps += declare_dependency(compile_args: '-DHAVE_' + name.to_upper())
  endif
endforeach
