listen_dep = declare_dependency(
  link_with: static_library('listen', 'listen.c', dependencies: rig_dep),
  dependencies: rig_dep)

# Each test's program, and its suites beside `controls`.
controls_tests = {}
foreach name, suites : {
  'channels': ['playback'],
  'messages': [],
  'reshaping': ['threads'],
  'restoring': [],
  'settle-walk': ['threads'],
  'watch': ['threads'],
}
  controls_tests += {name: [executable(name, name + '.c', dependencies: listen_dep), suites]}
endforeach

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
    program = executable(name, 'fftw-host.c', dependencies: [rig_dep, libraries, fftw])
    controls_tests += {name: [program, []]}
  endif
endforeach

foreach name, entry : controls_tests
  test(name, entry[0],
    depends: plugin,
    env: check_env + {
      'GST_REGISTRY_1_0': meson.current_build_dir() / name + '.registry',
      'XDG_DATA_HOME': meson.current_build_dir() / 'data', # where presets are saved
    },
    suite: ['controls'] + entry[1],
    timeout: 240)
endforeach

if (optional['sofa'].found() and get_option('b_sanitize') == 'none' and
    get_option('default_library') != 'static' and not meson.is_cross_build())
  test('head-tracker', python,
    args: files('test_head_tracker.py'),
    env: check_env + {'GST_REGISTRY_1_0': meson.current_build_dir() / 'head-tracker.registry'},
    depends: plugin,
    suite: ['controls', 'oracles'],
    timeout: 240)
endif
