bank_scene_dep = declare_dependency(
  link_with: static_library('bank-scene', 'definition.c', 'scene.c',
    dependencies: dsp_dep),
  dependencies: [dsp_support_dep, dsp_dep])

test('bank', executable('bank', 'bank.c', dependencies: bank_scene_dep), suite: 'dsp', timeout: 120)

test('bank-designed', executable('bank-designed', 'designed.c', dependencies: bank_scene_dep),
  suite: 'dsp', timeout: 120)

test('bank-allocation',
  executable('bank-allocation', 'allocation.c',
    dependencies: [bank_scene_dep, allocator_dep],
    export_dynamic: true),
  suite: 'dsp', timeout: 120)
