ir_sources += files(
  'input.c',
  'lines.c',
  'locate.c',
)
