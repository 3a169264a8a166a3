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
  link_with: static_library('rig', 'rig.c', 'sound.c',
    dependencies: check_deps,
    include_directories: top_include),
  dependencies: check_deps,
  include_directories: top_include)

# The environment of a test that loads the plugin. Each adds a registry of its own.
check_env = {
  'CK_DEFAULT_TIMEOUT': '120',
  'GST_PLUGIN_PATH_1_0': meson.project_build_root() / 'gst',
}
