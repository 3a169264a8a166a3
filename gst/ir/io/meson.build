ir_sources += files(
  'archive.c',
  'input.c',
  'lines.c',
  'load-context.c',
  'locate.c',
  'name-rate.c',
  'path.c',
  'stamp.c',
  'tree.c',
)
