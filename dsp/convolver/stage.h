/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One uniformly partitioned stretch of the filters: their spectra, and a frequency-domain delay
 * line for each input. It filters one block at a time, at once or in steps. */
#pragma once

#include "dsp/convolver/engine.h"

typedef struct {
    const FirKernels *kernels;
    FirSpectralGroup *groups; /* of the channels that have a filter in this stage */
    size_t group_count;
    size_t tiles;
    unsigned width;
    void *twiddles;
    char *work;
    size_t work_size; /* bytes for one job */
    bool work_for_each_group;
    int64_t *units; /* of a block's work, by group: those before it. The total comes last. */
} FirStage;

/* The bytes that a stage certainly takes from the arena. */
size_t fir_stage_bytes(const FirEngineContext *context, const FirStagePlan *plan);

/* A lack of memory shows in the context's arena. */
void fir_stage_init(FirStage *stage, FirEngineContext *context, const FirStagePlan *plan);

/* Filters a block. The job says where its samples are and which it is; this fills in the rest.
 * Without a pool, threads may each run a block of a stage of one partition at the same time. */
void fir_stage_run(const FirStage *stage, FirBlockJob *job, unsigned thread, FirPool *pool);

/* The same for the steps from `from` up to `to`, out of the plan's. They go in order. */
void fir_stage_run_steps(const FirStage *stage, const FirBlockJob *job, size_t from, size_t to,
                         size_t steps, FirPool *pool);
