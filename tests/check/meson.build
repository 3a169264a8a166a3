check_deps = [
  gst_audio_dep,
  dependency('gstreamer-check-1.0'),
  dependency('gstreamer-controller-1.0'),
  dependency('gstreamer-app-1.0'),
  dependency('sndfile'),
  cc.find_library('m', required: false),
]

rig_dep = declare_dependency(
  sources: files('start-up-leaks.c'),
  link_with: static_library('rig', 'bank-rig.c', 'rig.c', 'sound.c',
    dependencies: check_deps,
    include_directories: top_include),
  dependencies: check_deps,
  include_directories: top_include)

# Each test's suites. CI runs the suite `threads` under ThreadSanitizer too.
checks = {
  'bank-filtering': ['check'],
  'bank-pads': ['check', 'threads'],
  'bank-time': ['check'],
  'changes': ['check', 'threads'],
  'files': ['check'],
  'filtering': ['check'],
  'pipelines': ['check'],
  'races': ['check', 'threads'],
  'time': ['check'],
  'walk': ['check'],
}

foreach name, suites : checks
  test(name, executable(name, name + '.c', dependencies: rig_dep),
    depends: plugin,
    env: {
      'CK_DEFAULT_TIMEOUT': '120',
      'GST_PLUGIN_PATH_1_0': meson.project_build_root() / 'gst',
      'GST_REGISTRY_1_0': meson.current_build_dir() / name + '.registry',
    },
    suite: suites,
    timeout: 240)
endforeach

test('timeline',
  executable('timeline', 'timeline.c', '../../gst/timeline.c', dependencies: [rig_dep, gst_base_dep]),
  env: {'GST_REGISTRY_DISABLE': 'yes'},
  suite: 'check')
