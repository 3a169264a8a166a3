ir_sources += files(
  'config.c',
  'convolver-cfg.c',
  'fields.c',
  'jconvolver.c',
  'mixdown.c',
)
