plugin_sources += files(
  'ir-properties.c',
  'isa-choice.c',
  'messages.c',
  'src-stream.c',
  'thread.c',
  'timeline.c',
  'watcher.c',
  'writers.c',
)
