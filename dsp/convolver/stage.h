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
    bool moves_at_once;
    int64_t *units; /* of a block's work, by group: those before it. The total comes last. */
} FirStage;

/* The bytes that a stage certainly takes from the arena. */
size_t fir_stage_bytes(const FirEngineContext *context, const FirStagePlan *plan);

/* Whether the first step reads all of a block's input, and the last writes all of its output. */
bool fir_stage_moves_at_once(const FirEngineContext *context, const FirStagePlan *plan);

/* It borrows the first of `planes`, which has room for a transform's samples, and leaves it all
 * zeros. A lack of memory shows in the context's arena; `planes` may then be NULL. */
void fir_stage_init(FirStage *stage, FirEngineContext *context, const FirStagePlan *plan,
                    void *const *planes);

/* Fills in what a job needs of the stage, for one of its groups. */
static inline void fir_stage_aim(FirBlockJob *job, const FirStage *stage, size_t group,
                                 size_t work_area)
{
    job->group = &stage->groups[group];
    job->twiddles = stage->twiddles;
    job->tiles = stage->tiles;
    job->width = stage->width;
    job->work = stage->work + work_area * stage->work_size;
}

/* Filters a block, in the steps from `from` up to `to` out of the plan's. They go in order. The job
 * says where its samples are and which it is; this fills in the rest. */
void fir_stage_run_steps(const FirStage *stage, const FirBlockJob *job, size_t from, size_t to,
                         size_t steps, FirPool *pool);

/* The same at once. Without a pool, threads may each run a block of a stage of one partition at the
 * same time. */
static inline void fir_stage_run(const FirStage *stage, FirBlockJob *job, unsigned thread,
                                 FirPool *pool)
{
    if (pool) {
        fir_stage_run_steps(stage, job, 0, 1, 1, pool);
        return;
    }
    for (size_t group = 0; group < stage->group_count; group++) {
        fir_stage_aim(job, stage, group, thread);
        stage->kernels->convolve(job, (FirFftProblem){0, stage->tiles});
    }
}
