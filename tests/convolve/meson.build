# Each test's suites. CI runs the suite `threads` under ThreadSanitizer too.
checks = {
  'changes': ['convolve', 'threads'],
  'files': ['convolve'],
  'filtering': ['convolve'],
  'pipelines': ['convolve', 'playback'],
  'races': ['convolve', 'threads'],
  'time': ['convolve'],
  'walk': ['convolve'],
}

foreach name, suites : checks
  test(name, executable(name, name + '.c', dependencies: rig_dep),
    depends: plugin,
    env: check_env + {'GST_REGISTRY_1_0': meson.current_build_dir() / name + '.registry'},
    suite: suites,
    timeout: 240)
endforeach

test('timeline',
  executable('timeline', 'timeline.c', '../../gst/common/timeline.c', dependencies: [rig_dep, gst_base_dep]),
  env: {'GST_REGISTRY_DISABLE': 'yes'},
  suite: 'convolve')
