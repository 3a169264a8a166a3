foreach name : ['minimum-phase', 'peak-gain', 'rates', 'routing', 'shaping', 'warnings']
  test(name, executable(name, name + '.c', dependencies: ir_test_dep),
    env: ir_test_env,
    suite: 'ir',
    timeout: 240)
endforeach
