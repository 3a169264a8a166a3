dsp_sources += files(
  'analysis.c',
  'bank.c',
  'batch.c',
  'channel.c',
  'filter.c',
  'fold.c',
  'planner.c',
)
