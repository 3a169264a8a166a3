subdir('system')

dsp_sources += system_sources + files(
  'alloc.c',
  'arena.c',
  'denormals.c',
  'memory-cap.c',
  'path.c',
  'thread-pool.c',
)
