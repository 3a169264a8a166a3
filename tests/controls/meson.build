controls_tests = {}

# The test needs FFTW 3.3.9 to see into the planner, and not every system has the OpenMP library.
fftw = [dependency('fftw3'), dependency('fftw3f')]
foreach flavour : fftw[0].version().version_compare('>= 3.3.9') ? ['threads', 'omp'] : []
  libraries = []
  foreach name : ['fftw3_', 'fftw3f_']
    libraries += cc.find_library(name + flavour,
      dirs: fftw[0].get_variable(pkgconfig: 'libdir'),
      required: false)
  endforeach
  if libraries[0].found() and libraries[1].found()
    name = 'fftw-host-' + flavour
    controls_tests += {name: executable(name, 'fftw-host.c', dependencies: [rig_dep, libraries, fftw])}
  endif
endforeach

foreach name, program : controls_tests
  test(name, program,
    depends: plugin,
    env: check_env + {'GST_REGISTRY_1_0': meson.current_build_dir() / name + '.registry'},
    suite: 'controls',
    timeout: 240)
endforeach
