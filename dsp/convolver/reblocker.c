/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/convolver/reblocker.h"

#include <string.h>

typedef struct {
    size_t filled;   /* frames of input in the block */
    size_t filtered; /* those of them that a peek has already sent through the engine */
} Progress;

/* The output for frame i of a block replaces frame i of the results. It is due with frame i - 1 of
 * the next block, and frame 0 with the last frame of its own. So results form a ring, in which the
 * next frame to play follows the place of the next input. A frame of the caller's is `width` of the
 * engine's. */
typedef struct {
    FirEngine engine;
    FirEngine *inner;
    const FirEngineContext *context;
    size_t block;
    size_t width;
    Progress *progress;
    char *waiting; /* a block of input, unless the inner engine has room for it */
    char *results; /* a block of output */
} Reblocker;

static char *waiting_at(const Reblocker *self, size_t frame)
{
    return (self->waiting ? self->waiting : self->inner->block_input(self->inner)) +
           frame * self->context->in_frame_size;
}

static void filter_waiting(const Reblocker *self, FirPool *pool)
{
    Progress *progress = self->progress;
    const FirCall call = {waiting_at(self, progress->filtered),
                          self->results + progress->filtered * self->context->out_frame_size,
                          progress->filled - progress->filtered, pool};

    self->inner->process(self->inner, &call);
    progress->filtered = progress->filled;
}

static void play(const Reblocker *self, char *out, size_t place, size_t first, size_t frames)
{
    const size_t size = self->context->out_frame_size;

    if (out)
        memcpy(out + place * size, self->results + first * size, frames * size);
}

/* A piece lies within one block. */
static void process_piece(const Reblocker *self, const FirCall *piece)
{
    const size_t size = self->context->in_frame_size;
    Progress *progress = self->progress;
    const size_t before = progress->filled;
    const bool complete = before + piece->frames == self->block;

    memcpy(waiting_at(self, before), piece->in, piece->frames * size);
    progress->filled += piece->frames;
    play(self, piece->out, 0, before + self->width, piece->frames - complete * self->width);
    if (complete) {
        filter_waiting(self, piece->pool);
        play(self, piece->out, piece->frames - self->width, 0, self->width);
        *progress = (Progress){0};
    }
}

/* Whole blocks need not wait, and all but the last go straight to their place in the output. */
static void process_blocks(const Reblocker *self, const FirCall *blocks)
{
    const FirEngineContext *context = self->context;
    const size_t direct = blocks->frames - self->block, latency = self->block - self->width;

    play(self, blocks->out, 0, self->width, latency);
    self->inner->process(self->inner,
                         &(FirCall){blocks->in, blocks->out + latency * context->out_frame_size,
                                    direct, blocks->pool});
    self->inner->process(self->inner, &(FirCall){blocks->in + direct * context->in_frame_size,
                                                 self->results, self->block, blocks->pool});
    play(self, blocks->out, blocks->frames - self->width, 0, self->width);
}

static void process(FirEngine *engine, const FirCall *call)
{
    const Reblocker *self = (Reblocker *)engine;

    for (FirCall rest = *call; rest.frames > 0;) {
        const bool whole = self->progress->filled == 0 && rest.frames >= self->block && rest.out;
        const FirCall piece = fir_call_take(self->context, &rest,
                                            whole ? rest.frames - rest.frames % self->block
                                                  : self->block - self->progress->filled);

        if (whole)
            process_blocks(self, &piece);
        else
            process_piece(self, &piece);
    }
}

void fir_reblocker_peek(FirEngine *engine, void *out, size_t first, size_t frames)
{
    const Reblocker *self = (Reblocker *)engine;
    const size_t start = (self->progress->filled + self->width + first) % self->block;
    const size_t before_wrap = fir_min(frames, self->block - start);

    filter_waiting(self, NULL);
    play(self, out, 0, start, before_wrap);
    play(self, out, before_wrap, 0, frames - before_wrap);
}

FirEngine *fir_reblocker_new(FirEngineContext *context, FirEngine *inner)
{
    FirArena *arena = &context->arena;
    Reblocker *self = fir_arena_alloc(arena, 1, sizeof *self);

    if (!self)
        return NULL;
    self->engine.process = process;
    self->inner = inner;
    self->context = context;
    self->block = context->plan.block;
    self->width = context->matrix.width;
    self->progress = fir_arena_alloc_state(arena, 1, sizeof *self->progress);
    if (!inner->block_input)
        self->waiting = fir_arena_alloc(arena, self->block, context->in_frame_size);
    self->results = fir_arena_alloc_state(arena, self->block, context->out_frame_size);
    return arena->failed ? NULL : &self->engine;
}
