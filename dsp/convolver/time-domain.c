/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The engine of the five time-domain methods, which differ in their kernel. */
#include <math.h>

#include "dsp/convolver/delay-line.h"

/* A thread's share is a multiple of every kernel's widest strip, and so of a cache line. */
#define TASK_FRAMES 768

typedef struct {
    FirEngine engine;
    const FirEngineContext *setup;
    FirDelayLine window;
    void **reversed; /* by filter */
    size_t segment;
    FirCall call;
} TimeDomain;

/* Rounding errors grow with the root of a sum's length, so a long filter is summed in segments of
 * about the root of its own. A multiple of this is whole vectors and whole combs of every kernel.
 */
#define SEGMENT_UNIT 768

static size_t segment_length(size_t longest)
{
    return fir_round_up((size_t)sqrt((double)longest), SEGMENT_UNIT);
}

static FirFilterKernel *choose_kernel(const FirEngineContext *setup, size_t length)
{
    const FirKernels *kernels = setup->kernels;

    switch (setup->plan.method) {
    case FIR_METHOD_SCALAR:
        return kernels->scalar;
    case FIR_METHOD_INNER:
        return kernels->inner;
    case FIR_METHOD_OUTER:
        return kernels->outer;
    case FIR_METHOD_OUTER_INNER:
        return kernels->outer_inner;
    default:
        return length <= kernels->short_length ? kernels->direct_short : kernels->direct;
    }
}

static void filter_frames(const TimeDomain *self, size_t first, size_t frames)
{
    const FirEngineContext *setup = self->setup;

    FIR_FOR_CHANNELS(output, setup->graph.linked.outputs) {
        void *out = fir_at(setup, self->call.outputs[output], self->call.start + first);
        bool add = false;

        FIR_FOR_LINKS(link, &setup->graph, output) {
            const size_t length = setup->graph.filters[link->filter].length;

            for (size_t done = 0; done < length; done += self->segment, add = true) {
                size_t taps = fir_min(self->segment, length - done);
                choose_kernel(setup, taps)(
                    out, fir_delay_line_at(&self->window, link->input, first, length - 1 - done),
                    fir_at(setup, self->reversed[link->filter], done), taps, frames, add);
            }
        }
    }
}

static void filter_task(void *context, size_t index, unsigned thread)
{
    const TimeDomain *self = context;
    const size_t first = index * TASK_FRAMES;

    (void)thread;
    filter_frames(self, first, fir_min(TASK_FRAMES, self->call.frames - first));
}

static void process(FirEngine *engine, FirCall call)
{
    TimeDomain *self = (TimeDomain *)engine;
    FirPool *pool = fir_pool_for(self->setup, call);

    while (call.frames > 0) {
        self->call = fir_call_take(&call, fir_frames_at_a_time(pool));
        fir_delay_line_append(&self->window, self->call);
        if (pool)
            fir_pool_run(pool, fir_divide_up(self->call.frames, TASK_FRAMES), filter_task, self);
        else if (call.outputs)
            filter_frames(self, 0, self->call.frames);
    }
}

FirEngine *fir_time_domain_new(FirEngineContext *setup)
{
    const FirMatrix *graph = &setup->graph;
    TimeDomain *self = fir_arena_alloc(&setup->arena, 1, sizeof *self);
    void **reversed = fir_arena_alloc(&setup->arena, graph->filter_count, sizeof *reversed);

    if (!reversed)
        return NULL;
    self->engine.process = process;
    self->setup = setup;
    self->reversed = reversed;
    self->segment = segment_length(graph->longest);
    fir_delay_line_init(&self->window, setup, graph->longest - 1, fir_frames_at_a_time(setup->pool),
                        FIR_KERNEL_PADDING);

    for (size_t i = 0; i < graph->filter_count; i++) {
        const FirMatrixFilter *filter = &graph->filters[i];
        reversed[i] = fir_arena_alloc(&setup->arena, filter->length + FIR_KERNEL_PADDING,
                                      fir_bytes(setup, 1));
        if (!reversed[i])
            return NULL;
        setup->kernels->from_doubles(reversed[i], filter->taps + filter->length - 1, -1, 1,
                                     filter->length);
    }
    return setup->arena.failed ? NULL : &self->engine;
}
