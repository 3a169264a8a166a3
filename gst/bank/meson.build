plugin_sources += files(
  'branch.c',
  'branches.c',
  'element.c',
  'job.c',
  'pad.c',
  'stream.c',
  'switcher.c',
  'tuning.c',
  'upstream.c',
  'worker.c',
)
