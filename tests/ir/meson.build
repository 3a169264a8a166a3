ir_test_dep = declare_dependency(
  link_with: static_library('ir-support', 'support.c', 'zip-writer.c', dependencies: [ir_dep, rig_dep]),
  dependencies: [ir_dep, rig_dep])

ir_test_env = {'CK_DEFAULT_TIMEOUT': '120', 'GST_REGISTRY_DISABLE': 'yes'}

# Each test's flags for the linker.
ir_tests = {
  'coe': [],
  'names': [],
  'raw': [],
  'sets': [],
  'sounds': [],
  'text-forms': [],
  'text-rates': [],
  'text-refusals': [],
}
if linker_wraps
  ir_tests += {
    'limits': ['-Wl,--wrap=g_try_malloc,--wrap=g_try_malloc0,--wrap=g_try_realloc',
      '-Wl,--wrap=aligned_alloc'],
    'sofa': ['-Wl,--wrap=mysofa_load_data,--wrap=mysofa_free'],
  }
endif

foreach name, link_args : ir_tests
  test(name, executable(name, name + '.c', dependencies: ir_test_dep, link_args: link_args),
    env: ir_test_env,
    suite: 'ir',
    timeout: 240)
endforeach

if (optional['sofa'].found() and get_option('b_sanitize') == 'none' and
    get_option('default_library') != 'static' and not meson.is_cross_build())
  test('sofa-files', python,
    args: files('test_sofa_files.py'),
    env: check_env + {'GST_REGISTRY_1_0': meson.current_build_dir() / 'registry-sofa.bin'},
    depends: plugin,
    suite: 'oracles',
    timeout: 300)
endif

subdir('config')
subdir('prepare')
