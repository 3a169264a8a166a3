/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Overlap-add: each block is padded with zeros and convolved in full, and what rings past its end
 * is added to the blocks that follow. Blocks depend on each other, so threads share out the groups.
 */
#include <string.h>

#include "dsp/convolver/block-filter.h"

typedef struct {
    FirEngine engine;
    const FirEngineContext *setup;
    FirBlockFilter filter;
    void *ringing[FIR_MAX_CHANNELS]; /* by output: the longest filter's length less one */
    FirCall call;
} OverlapAdd;

static void filter_block(const OverlapAdd *self, FirGroup group, FirCall piece, unsigned thread)
{
    const FirEngineContext *setup = self->setup;
    const size_t overlap = setup->graph.longest - 1;
    void *block = self->filter.scratch[thread].block;
    void *past_end = fir_at(setup, block, piece.frames);

    memset(past_end, 0, fir_bytes(setup, self->filter.transform.length - piece.frames));
    FIR_FOR_CHANNELS(input, group.inputs) {
        memcpy(block, fir_at(setup, piece.inputs[input], piece.start),
               fir_bytes(setup, piece.frames));
        fir_block_filter_forward(&self->filter, thread, input, block);
    }
    FIR_FOR_CHANNELS(output, group.outputs) {
        fir_block_filter_inverse(&self->filter, thread, output, 0);
        setup->kernels->add(block, block, self->ringing[output], overlap);
        memcpy(self->ringing[output], past_end, fir_bytes(setup, overlap));
        if (piece.outputs)
            memcpy(fir_at(setup, piece.outputs[output], piece.start), block,
                   fir_bytes(setup, piece.frames));
    }
}

static void filter_group(void *context, size_t group, unsigned thread)
{
    const OverlapAdd *self = context;

    for (FirCall call = self->call; call.frames > 0;) {
        filter_block(self, self->setup->graph.groups[group],
                     fir_call_take(&call, self->setup->plan.block), thread);
    }
}

static void process(FirEngine *engine, FirCall call)
{
    OverlapAdd *self = (OverlapAdd *)engine;

    self->call = call;
    fir_pool_run(fir_pool_for(self->setup, call), self->setup->graph.group_count, filter_group,
                 self);
}

FirEngine *fir_overlap_add_new(FirEngineContext *setup)
{
    OverlapAdd *self = fir_arena_alloc(&setup->arena, 1, sizeof *self);

    if (!self)
        return NULL;
    self->engine.process = process;
    self->setup = setup;
    fir_block_filter_init(&self->filter, setup);
    FIR_FOR_CHANNELS(output, setup->graph.linked.outputs) {
        self->ringing[output] =
            fir_arena_alloc_state(&setup->arena, setup->graph.longest - 1, fir_bytes(setup, 1));
    }
    return setup->arena.failed ? NULL : &self->engine;
}
