late_threads = shared_module('late-threads', 'late-threads.c',
  dependencies: [dependency('glib-2.0'), cc.find_library('dl', required: false)],
  override_options: ['b_sanitize=none'])

add_test_setup('late', exe_wrapper: ['env', 'LD_PRELOAD=' + late_threads.full_path()])
