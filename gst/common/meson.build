plugin_sources += files(
  'ir-properties.c',
  'isa-choice.c',
  'messages.c',
  'timeline.c',
)
