/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How a set of filters is to be convolved, and the search for the cheapest way. */
#pragma once

#include "dsp/convolver/matrix.h"
#include "dsp/kernels/kernels.h"

#define FIR_MAX_STAGES 4

/* `partitions` blocks of each filter, from tap `offset` on. The first stage has offset 0. A later
 * one has blocks at least four times those before it, and an offset from one block to less than
 * two. */
typedef struct {
    size_t block; /* a power of two, at least a tile's bins */
    size_t offset;
    size_t partitions;
    bool looks_ahead;
} FirStagePlan;

typedef struct {
    FirMethod method;
    size_t block;   /* the engine's cheapest call */
    size_t latency; /* 0, or block - 1 if calls are gathered into blocks */
    double cost;    /* estimated nanoseconds a frame */

    size_t transform_length; /* of overlap-add and overlap-save: block plus the overlap */
    FirStagePlan stages[FIR_MAX_STAGES];
    size_t stage_count;
} FirPlan;

/* The config's paths are those of the graph, and its fft_size is 0 or holds them. */
FirPlan fir_plan_choose(const FirConvolverConfig *config, const FirMatrix *graph);
