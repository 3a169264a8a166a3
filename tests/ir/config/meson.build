config_test_dep = declare_dependency(
  link_with: static_library('config-support', 'support.c', dependencies: ir_test_dep),
  dependencies: ir_test_dep)

# Each test's suite.
config_tests = {
  'apo': 'ir',
  'brutefir': 'ir',
  'graph': 'ir',
  'oracles': 'oracles',
  'terms': 'ir',
  'texts': 'ir',
}
if optional['yaml'].found()
  config_tests += {'camilladsp': 'ir'}
endif

foreach name, suite : config_tests
  test('config-' + name, executable(name, name + '.c', dependencies: config_test_dep),
    env: ir_test_env,
    suite: suite,
    timeout: 240)
endforeach
