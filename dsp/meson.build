subdir('kernels')

fftw_deps = [dependency('fftw3', version: '>= 3.3.5'), dependency('fftw3f', version: '>= 3.3.5')]
# These hold fftw_make_planner_thread_safe(), and have no pkg-config file.
foreach name : ['fftw3_threads', 'fftw3f_threads']
  fftw_deps += cc.find_library(name, dirs: fftw_deps[0].get_variable(pkgconfig: 'libdir'))
endforeach

dsp_sources = []
foreach folder : ['core', 'fft', 'design', 'convolver', 'bank']
  subdir(folder)
endforeach

dsp_deps = [kernels_dep, fftw_deps, dependency('threads'), cc.find_library('dl', required: false)]
dsp_lib = static_library('dsp', dsp_sources, design_sources,
  dependencies: dsp_deps,
  implicit_include_directories: false,
  gnu_symbol_visibility: 'hidden',
  pic: true)

dsp_dep = declare_dependency(link_with: dsp_lib, dependencies: dsp_deps)
