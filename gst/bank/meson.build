plugin_sources += files(
  'branch.c',
  'branches.c',
  'children.c',
  'element.c',
  'feed.c',
  'loaded.c',
  'pad.c',
  'stream.c',
  'tuning.c',
  'upstream.c',
)
