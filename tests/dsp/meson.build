subdir('kernels')

scene_dep = declare_dependency(
  link_with: static_library('scene', 'scene.c', dependencies: dsp_dep),
  dependencies: [dsp_support_dep, dsp_dep])

test('convolver', executable('convolver', 'convolver.c', dependencies: scene_dep),
  suite: 'dsp', timeout: 180)

test('plans', executable('plans', 'plans.c', dependencies: scene_dep),
  suite: 'dsp', timeout: 180)

test('pool', executable('threads', 'threads.c', dependencies: scene_dep),
  suite: ['dsp', 'threads'], timeout: 180)

allocator_dep = declare_dependency(
  sources: files('allocator.c'),
  dependencies: cc.find_library('dl', required: false),
  link_args: '-Wl,--wrap=malloc,--wrap=calloc,--wrap=aligned_alloc')

if linker_wraps
  test('allocation',
    executable('allocation', 'allocation.c',
      dependencies: [scene_dep, allocator_dep],
      export_dynamic: true),
    suite: 'dsp', timeout: 120)
endif

subdir('bank')
