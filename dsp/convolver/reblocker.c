/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/convolver/reblocker.h"

#include <string.h>

/* Output number i of the queue is due when input number i is taken, both counted from the start of
 * the block that is filling; so the output for that block's input goes a latency further on. */
typedef struct {
    size_t filled;   /* frames of input in the block */
    size_t filtered; /* those of them that a peek has already sent through the engine */
    size_t front;    /* where output number 0 of the queue lies */
} Progress;

typedef struct {
    FirEngine engine;
    FirEngine *inner;
    const FirEngineContext *setup;
    size_t span; /* whole blocks */
    Progress *progress;
    void *waiting[FIR_MAX_CHANNELS]; /* by input */
    void *queue[FIR_MAX_CHANNELS];   /* by output */
} Reblocker;

static void filter_up_to(Reblocker *self, size_t end, size_t first_unplayed, FirPool *pool)
{
    const FirEngineContext *setup = self->setup;
    const size_t latency = setup->plan.latency;
    Progress *progress = self->progress;
    void *outputs[FIR_MAX_CHANNELS];

    FIR_FOR_CHANNELS(output, setup->graph.linked.outputs) {
        void *queue = self->queue[output];
        /* With the front at 1, new output starts a block into the queue, and so is aligned. */
        memmove(fir_at(setup, queue, 1 + first_unplayed),
                fir_at(setup, queue, progress->front + first_unplayed),
                fir_bytes(setup, latency + progress->filtered - first_unplayed));
        outputs[output] = fir_at(setup, queue, 1 + latency);
    }
    progress->front = 1;
    self->inner->process(self->inner,
                         (FirCall){(const void *const *)self->waiting, outputs, progress->filtered,
                                   end - progress->filtered, pool});
    progress->filtered = end;
}

static void play(const Reblocker *self, FirCall to, size_t first)
{
    const FirEngineContext *setup = self->setup;

    FIR_FOR_CHANNELS(output, to.outputs ? setup->graph.linked.outputs : 0) {
        memcpy(fir_at(setup, to.outputs[output], to.start),
               fir_at(setup, self->queue[output], self->progress->front + first),
               fir_bytes(setup, to.frames));
    }
}

static void copy_inputs(const Reblocker *self, size_t to, const void *const *from, size_t start,
                        size_t frames)
{
    const FirEngineContext *setup = self->setup;

    FIR_FOR_CHANNELS(input, setup->graph.linked.inputs) {
        memcpy(fir_at(setup, self->waiting[input], to), fir_at(setup, from[input], start),
               fir_bytes(setup, frames));
    }
}

static void process(FirEngine *engine, FirCall call)
{
    Reblocker *self = (Reblocker *)engine;
    Progress *progress = self->progress;

    while (call.frames > 0) {
        const size_t before = progress->filled;
        const FirCall piece = fir_call_take(&call, self->span - before);
        const size_t rest = (before + piece.frames) % self->setup->plan.block;
        const size_t whole = before + piece.frames - rest;

        copy_inputs(self, before, piece.inputs, piece.start, piece.frames);
        if (whole > 0)
            filter_up_to(self, whole, before, call.pool);
        play(self, piece, before);
        if (whole > 0) {
            copy_inputs(self, 0, (const void *const *)self->waiting, whole, rest);
            progress->front += whole;
            progress->filtered = 0;
        }
        progress->filled = rest;
    }
}

void fir_reblocker_peek(FirEngine *engine, void *const *outputs, size_t first, size_t frames)
{
    Reblocker *self = (Reblocker *)engine;
    const size_t filled = self->progress->filled;

    if (self->progress->filtered < filled)
        filter_up_to(self, filled, filled, NULL);
    play(self, (FirCall){.outputs = outputs, .frames = frames}, filled + first);
}

FirEngine *fir_reblocker_new(FirEngineContext *setup, FirEngine *inner)
{
    FirArena *arena = &setup->arena;
    Reblocker *self = fir_arena_alloc(arena, 1, sizeof *self);

    if (!self)
        return NULL;
    self->engine.process = process;
    self->inner = inner;
    self->setup = setup;
    self->span = fir_round_up(fir_frames_at_a_time(setup->pool), setup->plan.block);
    self->progress = fir_arena_alloc_state(arena, 1, sizeof *self->progress);
    FIR_FOR_CHANNELS(input, setup->graph.linked.inputs)
        self->waiting[input] = fir_arena_alloc(arena, self->span, fir_bytes(setup, 1));
    FIR_FOR_CHANNELS(output, setup->graph.linked.outputs) {
        self->queue[output] =
            fir_arena_alloc_state(arena, setup->plan.block + self->span, fir_bytes(setup, 1));
    }
    return arena->failed ? NULL : &self->engine;
}
