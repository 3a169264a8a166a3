ir_test_dep = declare_dependency(
  link_with: static_library('ir-support', 'support.c', dependencies: [ir_dep, rig_dep]),
  dependencies: [ir_dep, rig_dep])

ir_test_env = {'CK_DEFAULT_TIMEOUT': '120', 'GST_REGISTRY_DISABLE': 'yes'}

# Each test's flags for the linker.
ir_tests = {
  'limits': ['-Wl,--wrap=g_try_malloc,--wrap=g_try_malloc0,--wrap=g_try_realloc',
    '-Wl,--wrap=aligned_alloc'],
  'sounds': [],
  'text-forms': [],
  'text-refusals': [],
}

foreach name, link_args : ir_tests
  test(name, executable(name, name + '.c', dependencies: ir_test_dep, link_args: link_args),
    env: ir_test_env,
    suite: 'ir',
    timeout: 240)
endforeach

subdir('config')
subdir('prepare')
