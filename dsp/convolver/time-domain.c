/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The engine of the five time-domain methods, which differ in their kernel. */
#include <math.h>

#include "dsp/convolver/delay-line.h"

/* Frames filtered at a time: a multiple of every kernel's widest strip, and so of a cache line. */
#define TASK_FRAMES 768

/* Threads take their tasks out of this many frames at a time. */
#define SHARED_FRAMES (64 * TASK_FRAMES)

typedef struct {
    FirEngine engine;
    const FirEngineContext *context;
    FirDelayLine line;
    FirCall call;    /* the frames last appended to that */
    void **reversed; /* by filter */
    void ***results; /* by thread and output */
    size_t segment;
} TimeDomain;

/* Rounding errors grow with the root of a sum's length, so a long filter is summed in segments of
 * about the root of its own. A multiple of this is whole vectors and whole combs of every kernel.
 */
#define SEGMENT_UNIT 768

static size_t segment_length(size_t longest)
{
    return fir_round_up((size_t)sqrt((double)longest), SEGMENT_UNIT);
}

static FirFilterKernel *choose_kernel(const FirEngineContext *context, size_t length, size_t frames)
{
    const FirKernels *kernels = context->kernels;

    switch (context->plan.method) {
    case FIR_METHOD_SCALAR:
        return kernels->scalar;
    case FIR_METHOD_INNER:
        return kernels->inner;
    case FIR_METHOD_OUTER:
        return kernels->outer;
    case FIR_METHOD_OUTER_INNER:
        return kernels->outer_inner;
    default:
        if (length <= kernels->short_length)
            return kernels->direct_short;
        return fir_takes_dot_products(kernels, frames) ? kernels->outer_inner : kernels->direct;
    }
}

static void filter_output(const TimeDomain *self, unsigned output, void *out, size_t first,
                          size_t frames)
{
    const FirEngineContext *context = self->context;
    bool add = false;

    FIR_FOR_ENTRIES(entry, &context->matrix, output) {
        const size_t length = context->matrix.filters[entry->filter].length;
        const size_t oldest = self->line.start + first - (length - 1);

        for (size_t done = 0; done < length; done += self->segment, add = true) {
            const size_t taps = fir_min(self->segment, length - done);

            choose_kernel(context, taps, frames)(
                out, fir_at(context, self->line.planes[entry->input], oldest + done),
                fir_at(context, self->reversed[entry->filter], done), taps, frames, add);
        }
    }
}

static void filter_task(void *data, size_t index, unsigned thread)
{
    const TimeDomain *self = data;
    const FirEngineContext *context = self->context;
    const size_t first = index * TASK_FRAMES;
    const FirCall piece = {.out = self->call.out + first * context->out_frame_size,
                           .frames = fir_min(TASK_FRAMES, self->call.frames - first)};

    FIR_FOR_CHANNELS(output, context->matrix.linked.outputs)
        filter_output(self, output, self->results[thread][output], first, piece.frames);
    fir_engine_write(context, &piece, &(FirPlanarSpan){self->results[thread], 0}, 1);
}

static size_t frames_at_a_time(const FirPool *pool)
{
    return pool ? SHARED_FRAMES : TASK_FRAMES;
}

static void process(FirEngine *engine, const FirCall *call)
{
    TimeDomain *self = (TimeDomain *)engine;
    FirPool *pool = fir_pool_for(self->context, call);
    FirCall rest = {call->in, call->out, call->frames, pool};

    while (rest.frames > 0) {
        self->call = fir_call_take(self->context, &rest, frames_at_a_time(pool));
        fir_delay_line_append(&self->line, &self->call);
        if (rest.out)
            fir_pool_run(pool, fir_divide_up(self->call.frames, TASK_FRAMES), filter_task, self);
    }
}

FirEngine *fir_time_domain_new(FirEngineContext *context)
{
    const FirMatrix *matrix = &context->matrix;
    TimeDomain *self = fir_arena_alloc(&context->arena, 1, sizeof *self);
    void **reversed = fir_arena_alloc(&context->arena, matrix->filter_count, sizeof *reversed);

    if (!reversed)
        return NULL;
    self->engine.process = process;
    self->context = context;
    self->reversed = reversed;
    self->segment = segment_length(matrix->longest);
    self->results = fir_engine_new_scratch(context, matrix->outputs, TASK_FRAMES);
    fir_delay_line_init(&self->line, context, matrix->longest - 1, frames_at_a_time(context->pool),
                        FIR_KERNEL_PADDING);

    for (size_t i = 0; i < matrix->filter_count; i++) {
        const FirPath *filter = &matrix->filters[i];

        reversed[i] = fir_arena_alloc(&context->arena, filter->length + FIR_KERNEL_PADDING,
                                      context->sample_size);
        if (!reversed[i])
            return NULL;
        context->kernels->from_taps(reversed[i], filter, 1, true);
    }
    return context->arena.failed ? NULL : &self->engine;
}
