# Each test's suites. CI runs the suite `threads` under ThreadSanitizer too.
checks = {
  'changes': ['convolve', 'threads'],
  'events': ['convolve', 'native'],
  'files': ['convolve'],
  'filtering': ['convolve'],
  'new-caps': ['convolve', 'threads'],
  'pipelines': ['convolve', 'playback'],
  'races': ['convolve', 'threads'],
  'smooth': ['convolve', 'threads'],
  'time': ['convolve'],
  'tone-walk': ['convolve'],
  'walk': ['convolve', 'native'],
}

foreach name, suites : checks
  test(name, executable(name, name + '.c', dependencies: rig_dep),
    depends: plugin,
    env: check_env + {'GST_REGISTRY_1_0': meson.current_build_dir() / name + '.registry'},
    suite: suites,
    timeout: 240)
endforeach

# These call the element's parts directly.
units = {
  'history': ['convolve'],
  'switcher': ['convolve', 'threads'],
  'timeline': ['convolve'],
}

foreach name, suites : units
  test(name,
    executable(name, name + '.c',
      objects: plugin.extract_all_objects(recursive: false),
      dependencies: [rig_dep, plugin_deps]),
    env: {'CK_DEFAULT_TIMEOUT': '120', 'GST_REGISTRY_DISABLE': 'yes'},
    suite: suites,
    timeout: 240)
endforeach
