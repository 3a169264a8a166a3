/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The interface behind which each algorithm sits. An engine adds no latency: a call of any size
 * gives the outputs for its own frames, though some sizes are much cheaper than others. */
#pragma once

#include "dsp/convolver/matrix.h"
#include "dsp/convolver/planner.h"
#include "dsp/core/alloc.h"
#include "dsp/core/arena.h"
#include "dsp/core/assert.h"
#include "dsp/kernels/kernels.h"

/* What an engine is built from. It outlives the engine. What every call reads comes first.
 *
 * Stereo that stays interleaved is a mono stream to an engine: the matrix has a width of 2, and all
 * that counts frames, in the plan and in calls too, counts samples. */
typedef struct {
    const FirKernels *kernels;
    FirPool *pool;
    size_t sample_size;
    size_t in_frame_size;
    size_t out_frame_size;
    FirMatrix matrix;
    FirPlan plan;
    FirArena arena; /* all of the engine's memory */
} FirEngineContext;

/* Interleaved frames. With `out` NULL the input only becomes history. */
typedef struct {
    const char *in;
    char *out;
    size_t frames;
    FirPool *pool; /* the context's, or NULL if this call must not use it */
} FirCall;

typedef struct FirEngine FirEngine;
struct FirEngine {
    void (*process)(FirEngine *engine, const FirCall *call);
    /* May be NULL. Where the present block's input will be kept: frames that were put there in
     * advance are not copied again. */
    char *(*block_input)(FirEngine *engine);
};

/* Each returns NULL when memory is short. An engine keeps all that it remembers of the input as
 * state in the arena, so that all zeros is its beginning; clearing the arena is its end. */
FirEngine *fir_time_domain_new(FirEngineContext *context);
FirEngine *fir_short_filter_new(FirEngineContext *context);
FirEngine *fir_overlap_new(FirEngineContext *context);
FirEngine *fir_partitioned_new(FirEngineContext *context);

/* &array[index], for samples of the context's precision. */
static inline void *fir_at(const FirEngineContext *context, const void *array, size_t index)
{
    return (char *)array + index * context->sample_size;
}

/* The pool, if this call is worth waking it. */
static inline FirPool *fir_pool_for(const FirEngineContext *context, const FirCall *call)
{
    return call->pool
               ? fir_pool_if_worthwhile(call->pool, context->plan.cost * (double)call->frames)
               : NULL;
}

/* Takes up to `most` frames off the front of a call. */
static inline FirCall fir_call_take(const FirEngineContext *context, FirCall *call, size_t most)
{
    /* A copy of the whole would wait for the stores of its parts to retire. */
    const FirCall piece = {call->in, call->out, fir_min(call->frames, most), call->pool};

    call->in += piece.frames * context->in_frame_size;
    if (call->out)
        call->out += piece.frames * context->out_frame_size;
    call->frames -= piece.frames;
    return piece;
}

/* `frames` zeros for each of `channels`, as state. NULL when memory is short. */
void **fir_engine_new_planes(FirEngineContext *context, unsigned channels, size_t frames);

/* The same for each thread of the pool, by thread. */
void ***fir_engine_new_scratch(FirEngineContext *context, unsigned channels, size_t frames);

/* As the next two, on the call's pool. */
void fir_engine_share_read(const FirEngineContext *context, FirPlanarSpan to, const FirCall *call);
void fir_engine_share_write(const FirEngineContext *context, const FirCall *call,
                            const FirPlanarSpan *spans, size_t count);

/* Deinterleaves a call's input. */
static inline void fir_engine_read(const FirEngineContext *context, FirPlanarSpan to,
                                   const FirCall *call)
{
    if (call->pool)
        fir_engine_share_read(context, to, call);
    else
        context->kernels->deinterleave(to, call->in, context->matrix.inputs, call->frames);
}

/* Interleaves the sum of `count` spans into a call's output. */
static inline void fir_engine_write(const FirEngineContext *context, const FirCall *call,
                                    const FirPlanarSpan *spans, size_t count)
{
    if (call->pool)
        fir_engine_share_write(context, call, spans, count);
    else
        context->kernels->interleave(call->out, spans, count, context->matrix.outputs,
                                     call->frames);
}
