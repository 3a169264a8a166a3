dsp_sources += files(
  'block-filter.c',
  'convolver.c',
  'cost-model.c',
  'delay-line.c',
  'matrix.c',
  'overlap-add.c',
  'overlap-save.c',
  'partitioned.c',
  'planner.c',
  'reblocker.c',
  'stage.c',
  'time-domain.c',
)
