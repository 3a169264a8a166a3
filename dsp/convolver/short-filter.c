/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Direct convolution of interleaved frames, for short filters that each stay in their channel.
 * Moving samples would cost as much as filtering them, so most are read where the caller has them.
 */
#include <string.h>

#include "dsp/convolver/engine.h"

/* A thread's share: whole strips of the kernel, for every count of channels. */
#define TASK_FRAMES 3072

typedef struct {
    FirEngine engine;
    const FirEngineContext *context;
    size_t length;
    size_t vector_frames;
    size_t edge_frames; /* whole vectors that span at least the history */
    void *taps;         /* reversed, a vector each */
    char *edge;         /* length - 1 frames of history, then a call's first frames, then padding */
    FirCall body;       /* the frames after the edge, whose history is in the call itself */
} ShortFilter;

static void filter(const ShortFilter *self, char *out, const char *oldest, size_t frames)
{
    self->context->kernels->direct_interleaved(out, oldest, self->taps, self->length, frames,
                                               self->context->matrix.inputs);
}

static void filter_body(const ShortFilter *self, size_t first, size_t frames)
{
    const size_t size = self->context->in_frame_size;

    filter(self, self->body.out + first * size,
           self->body.in + first * size - (self->length - 1) * size, frames);
}

static void body_task(void *context, size_t index, unsigned thread)
{
    const ShortFilter *self = context;
    const size_t first = index * TASK_FRAMES;

    (void)thread;
    filter_body(self, first, fir_min(TASK_FRAMES, self->body.frames - first));
}

/* The kernel may not read past the caller's input, so the last vector overlaps the one before. */
static void filter_rest(ShortFilter *self, FirCall rest, FirPool *pool)
{
    self->body = rest;
    self->body.frames &= ~(self->vector_frames - 1);
    if (pool)
        fir_pool_run(pool, fir_divide_up(self->body.frames, TASK_FRAMES), body_task, self);
    else
        filter_body(self, 0, self->body.frames);
    if (self->body.frames < rest.frames)
        filter_body(self, rest.frames - self->vector_frames, self->vector_frames);
}

static void process(FirEngine *engine, const FirCall *call)
{
    ShortFilter *self = (ShortFilter *)engine;
    const size_t size = self->context->in_frame_size, history = (self->length - 1) * size;
    const bool has_body = call->frames >= self->edge_frames + self->vector_frames;
    FirCall rest = *call;
    const FirCall start =
        fir_call_take(self->context, &rest, has_body ? self->edge_frames : call->frames);

    memcpy(self->edge + history, start.in, start.frames * size);
    if (start.out)
        filter(self, start.out, self->edge, start.frames);
    if (has_body && rest.out)
        filter_rest(self, rest, fir_pool_for(self->context, call));
    memmove(self->edge,
            has_body ? rest.in + rest.frames * size - history : self->edge + start.frames * size,
            history);
}

static void spread_taps(const ShortFilter *self, unsigned channel, const FirPath *taps)
{
    const FirEngineContext *context = self->context;
    const size_t lanes = context->kernels->lanes;

    for (size_t k = 0; k < taps->length; k++) {
        const FirPath tap = fir_path_part(taps, k, 1);
        const size_t vector = (self->length - 1 - k) * lanes;

        for (size_t lane = channel; lane < lanes; lane += context->matrix.inputs)
            context->kernels->from_taps(fir_at(context, self->taps, vector + lane), &tap, 1, false);
    }
}

FirEngine *fir_short_filter_new(FirEngineContext *context)
{
    const FirMatrix *matrix = &context->matrix;
    const size_t lanes = context->kernels->lanes;
    ShortFilter *self = fir_arena_alloc(&context->arena, 1, sizeof *self);

    FIR_ASSERT(fir_filters_interleaved(matrix, context->kernels));
    if (!self)
        return NULL;
    self->engine.process = process;
    self->context = context;
    self->length = matrix->longest;
    self->vector_frames = lanes / matrix->inputs;
    self->edge_frames = fir_round_up(self->length - 1, self->vector_frames);
    self->taps = fir_arena_alloc(&context->arena, self->length * lanes, context->sample_size);
    self->edge = fir_arena_alloc_state(
        &context->arena, 2 * (self->edge_frames + self->vector_frames), context->in_frame_size);
    if (context->arena.failed)
        return NULL;
    for (unsigned channel = 0; channel < matrix->outputs; channel++) {
        FIR_FOR_ENTRIES(entry, matrix, channel)
            spread_taps(self, channel, &matrix->filters[entry->filter]);
    }
    return &self->engine;
}
