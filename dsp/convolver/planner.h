/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How a set of filters is to be convolved, and the search for the cheapest way. */
#pragma once

#include "dsp/convolver/matrix.h"
#include "dsp/kernels/kernels.h"

#define FIR_MAX_STAGES FIR_MAX_SPANS

/* A stage of up to this many bytes stays in the second-level cache. */
#define FIR_CACHED_BYTES 450000

/* `partitions` stretches of each filter, `block` taps apart, from tap `offset` on. The first stage
 * has offset 0. In a later one the block equals the bins, and the offset lies from one block up to
 * two blocks less one of the first stage. */
typedef struct {
    size_t block; /* frames */
    size_t bins;  /* a power of two, and at least the block and a tile's bins */
    size_t offset;
    size_t partitions;
    size_t steps; /* into which a block's work is cut */
} FirStagePlan;

/* The tap after the stage's last. Its last partition is as long as the transform allows. */
static inline size_t fir_stage_end(const FirStagePlan *stage)
{
    return stage->offset + (stage->partitions - 1) * stage->block + 2 * stage->bins - stage->block;
}

/* How many of the stage's partitions a filter of `length` taps needs. */
size_t fir_stage_partitions(const FirStagePlan *stage, size_t length);

struct FirPlan {
    FirMethod method;
    size_t block;   /* the engine's cheapest call */
    size_t latency; /* 0, or block - 1 if calls are gathered into blocks */
    double cost;    /* estimated nanoseconds a frame */

    size_t transform_length; /* of overlap-add and overlap-save: block plus the overlap */
    FirStagePlan stages[FIR_MAX_STAGES];
    size_t stage_count;
};

typedef struct FirCostModel FirCostModel;

/* The config's paths are those of the matrix, and its fft_size is 0 or holds them. */
FirPlan fir_plan_choose(const FirConvolverConfig *config, const FirMatrix *matrix,
                        const FirCostModel *model);

/* Whether the plan's transforms are the kernels' own, and not FFTW's. */
bool fir_plan_has_stages(const FirPlan *plan, const FirKernels *kernels);

/* The plan for the same work on a stream of `factor` times as many frames. */
FirPlan fir_plan_scaled(const FirPlan *plan, size_t factor);

/* A partitioned plan of one stage for `taps`, with no latency. */
FirPlan fir_plan_head(const FirKernels *kernels, size_t block, size_t taps);

/* Hands the end of the filters to a further stage, which starts at least `slack` taps later than it
 * must and has one step. Returns false, with the plan unusable, if no such stage can follow. */
bool fir_plan_add_stage(FirPlan *plan, size_t block, size_t slack, size_t taps);

/* Whether the direct method has too few frames to fill a vector, and fills it with taps instead. */
static inline bool fir_takes_dot_products(const FirKernels *kernels, size_t frames)
{
    return frames < 2 * kernels->lanes;
}

/* Whether the direct method filters the frames as they are interleaved. */
bool fir_filters_interleaved(const FirMatrix *matrix, const FirKernels *kernels);
