/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Convolution of a block by the kernels' negacyclic transform, in resumable steps and on threads.
 *
 * A job is a fixed sequence of work, measured in units of about one butterfly. Any stretch of it
 * can be asked for, so a large transform can be spread over many calls. Between stretches the job's
 * work area and inputs must stay as they are. */
#pragma once

#include "dsp/core/thread-pool.h"
#include "dsp/kernels/kernels.h"

/* A unit takes about this long. */
#define FIR_NEGACYCLIC_UNIT_NS 4.0

/* The units that a job has. If it takes several passes, the first `tiles` units for each input read
 * all of the samples, and the last `tiles` for each output write all of the results. */
int64_t fir_negacyclic_units(const FirSpectralGroup *group, size_t tiles);

/* Does the work from unit `from` up to `to`, which may reach beyond the job at either end. All work
 * before `from` must be done. The pool, which may be NULL, is used where that is worthwhile. */
void fir_negacyclic_run(const FirKernels *kernels, const FirBlockJob *job, int64_t from, int64_t to,
                        FirPool *pool);
