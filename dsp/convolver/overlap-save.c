/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Overlap-save: each block is transformed with the input before it, and the outputs that wrapped
 * around are thrown away. Blocks are independent, so threads share out groups and blocks alike. */
#include <string.h>

#include "dsp/convolver/block-filter.h"
#include "dsp/convolver/delay-line.h"

typedef struct {
    FirEngine engine;
    const FirEngineContext *setup;
    FirBlockFilter filter;
    FirDelayLine window;
    FirCall call;
    size_t blocks; /* in that call */
} OverlapSave;

static void filter_block(void *context, size_t index, unsigned thread)
{
    const OverlapSave *self = context;
    const FirEngineContext *setup = self->setup;
    const FirGroup group = setup->graph.groups[index / self->blocks];
    const size_t overlap = setup->plan.transform_length - setup->plan.block;
    const size_t first = index % self->blocks * setup->plan.block;
    const size_t frames = fir_min(setup->plan.block, self->call.frames - first);

    FIR_FOR_CHANNELS(input, group.inputs) {
        fir_block_filter_forward(&self->filter, thread, input,
                                 fir_delay_line_at(&self->window, input, first, overlap));
    }
    FIR_FOR_CHANNELS(output, group.outputs) {
        fir_block_filter_inverse(&self->filter, thread, output, overlap);
        memcpy(fir_at(setup, self->call.outputs[output], self->call.start + first),
               fir_at(setup, self->filter.scratch[thread].block, overlap),
               fir_bytes(setup, frames));
    }
}

/* The last block reads past the newest input. Stale audio there would leave its rounding noise. */
static void pad_last_block(const OverlapSave *self)
{
    const FirEngineContext *setup = self->setup;
    const size_t end = self->blocks * setup->plan.block + self->filter.transform.length -
                       setup->plan.transform_length;

    FIR_FOR_CHANNELS(input, setup->graph.linked.inputs) {
        memset(fir_delay_line_at(&self->window, input, self->call.frames, 0), 0,
               fir_bytes(setup, end - self->call.frames));
    }
}

static size_t frames_at_a_time(const FirEngineContext *setup, const FirPool *pool)
{
    return fir_round_up(fir_frames_at_a_time(pool), setup->plan.block);
}

static void process(FirEngine *engine, FirCall call)
{
    OverlapSave *self = (OverlapSave *)engine;
    const FirEngineContext *setup = self->setup;
    FirPool *pool = fir_pool_for(setup, call);

    while (call.frames > 0) {
        self->call = fir_call_take(&call, frames_at_a_time(setup, pool));
        fir_delay_line_append(&self->window, self->call);
        if (!call.outputs)
            continue;
        self->blocks = fir_divide_up(self->call.frames, setup->plan.block);
        pad_last_block(self);
        fir_pool_run(pool, setup->graph.group_count * self->blocks, filter_block, self);
    }
}

FirEngine *fir_overlap_save_new(FirEngineContext *setup)
{
    OverlapSave *self = fir_arena_alloc(&setup->arena, 1, sizeof *self);

    if (!self)
        return NULL;
    self->engine.process = process;
    self->setup = setup;
    fir_block_filter_init(&self->filter, setup);
    fir_delay_line_init(&self->window, setup, setup->plan.transform_length - setup->plan.block,
                        frames_at_a_time(setup, setup->pool), self->filter.transform.length);
    return setup->arena.failed ? NULL : &self->engine;
}
