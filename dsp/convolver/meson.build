# SPDX-License-Identifier: LGPL-2.1-or-later
dsp_sources += files(
  'convolver.c',
  'cost-model.c',
  'delay-line.c',
  'engine.c',
  'fftw-filter.c',
  'matrix.c',
  'overlap.c',
  'partitioned.c',
  'planner.c',
  'reblocker.c',
  'short-filter.c',
  'stage.c',
  'time-domain.c',
)
