/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The interface behind which each algorithm sits. An engine adds no latency: a call of any size
 * gives the outputs for its own frames, though some sizes are much cheaper than others. */
#pragma once

#include "dsp/convolver/matrix.h"
#include "dsp/convolver/planner.h"
#include "dsp/core/alloc.h"
#include "dsp/core/arena.h"
#include "dsp/kernels/kernels.h"

/* What an engine is built from. It outlives the engine. */
typedef struct {
    const FirKernels *kernels;
    FirMatrix graph;
    FirPlan plan;
    FirPool *pool;
    FirArena arena; /* all of the engine's memory */
} FirEngineContext;

/* Frames `start` up to start + frames of the caller's arrays. Only linked channels are touched, and
 * with `outputs` NULL the input only becomes history. */
typedef struct {
    const void *const *inputs;
    void *const *outputs;
    size_t start;
    size_t frames;
    FirPool *pool; /* the setup's, or NULL if this call must not use it */
} FirCall;

typedef struct FirEngine FirEngine;
struct FirEngine {
    void (*process)(FirEngine *engine, FirCall call);
};

/* Each returns NULL when memory is short. An engine keeps all that it remembers of the input as
 * state in the arena, so that all zeros is its beginning; freeing the arena is its end. */
FirEngine *fir_time_domain_new(FirEngineContext *setup);
FirEngine *fir_overlap_add_new(FirEngineContext *setup);
FirEngine *fir_overlap_save_new(FirEngineContext *setup);
FirEngine *fir_partitioned_new(FirEngineContext *setup);

static inline size_t fir_bytes(const FirEngineContext *setup, size_t samples)
{
    return samples * fir_sample_size(setup->kernels->precision);
}

/* &array[index], for samples of the setup's precision. */
static inline void *fir_at(const FirEngineContext *setup, const void *array, size_t index)
{
    return (char *)array + fir_bytes(setup, index);
}

/* The pool, if this call is worth sharing out. */
static inline FirPool *fir_pool_for(const FirEngineContext *setup, FirCall call)
{
    return fir_pool_if_worthwhile(call.pool, setup->plan.cost * (double)call.frames);
}

/* How much of a long call to copy and work on: what stays in the cache, or what keeps threads busy.
 */
static inline size_t fir_frames_at_a_time(const FirPool *pool)
{
    return pool ? 65536 : 2048;
}

/* Takes up to `most` frames off the front of a call. */
static inline FirCall fir_call_take(FirCall *call, size_t most)
{
    FirCall piece = *call;

    piece.frames = fir_min(call->frames, most);
    call->start += piece.frames;
    call->frames -= piece.frames;
    return piece;
}
