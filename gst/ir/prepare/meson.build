ir_sources += files(
  'hesuvi.c',
  'prepare.c',
  'routing.c',
  'shape-cache.c',
  'shape.c',
)
