dsp_sources += files(
  'alloc.c',
  'arena.c',
  'denormals.c',
  'memory-cap.c',
  'thread-pool.c',
)
