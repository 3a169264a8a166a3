# Each test's suites. CI runs the suite `threads` under ThreadSanitizer too.
checks = {
  'filtering': ['bank'],
  'pads': ['bank', 'threads'],
  'receiver': ['bank', 'threads'],
  'time': ['bank'],
  'walk': ['bank', 'threads'],
}

foreach name, suites : checks
  test('bank-' + name, executable(name, name + '.c', 'rig.c', dependencies: rig_dep),
    depends: plugin,
    env: check_env + {'GST_REGISTRY_1_0': meson.current_build_dir() / name + '.registry'},
    suite: suites,
    timeout: 240)
endforeach
