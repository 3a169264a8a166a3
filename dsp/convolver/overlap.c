/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The two classic methods, in which one transform holds a whole filter.
 *
 * Overlap-save transforms each block with the input before it, and throws away the outputs that
 * wrapped around. Its blocks are independent, so threads can take one each. Overlap-add pads each
 * block with zeros and convolves it in full, and adds what rings past its end to the blocks that
 * follow. */
#include <string.h>

#include "dsp/convolver/delay-line.h"
#include "dsp/convolver/fftw-filter.h"
#include "dsp/convolver/stage.h"

/* Threads take blocks out of this many frames at a time. */
#define SHARED_FRAMES 65536

typedef struct {
    FirEngine engine;
    const FirEngineContext *context;
    size_t block;
    size_t overlap;
    size_t length;      /* of a transform: at least the block and the overlap */
    void ***results;    /* by thread and output: a transform's length */
    FirDelayLine line;  /* of overlap-save */
    FirCall call;       /* the frames last appended to that */
    FirStage stage;     /* for a length that is a power of two */
    FirFftwFilter fftw; /* for any other */
    void **padded;      /* of overlap-add, by input: a transform's length */
    void **ringing;     /* of overlap-add, by output: the overlap */
} Overlap;

/* Gives the thread's results, of which those before `first_needed` may be left out. */
static void convolve(const Overlap *self, FirPlanarSpan in, size_t first_needed, unsigned thread,
                     FirPool *pool)
{
    if (self->fftw.length) {
        fir_fftw_filter_run(&self->fftw, in, self->results[thread], thread, pool);
        return;
    }

    const size_t half = self->length / 2;
    FirBlockJob job = {
        .inputs = in.planes,
        .first_half = in.first,
        .second_half = in.first + half,
        .outputs = self->results[thread],
        .output_start = first_needed < half ? 0 : half,
        .both_halves = first_needed < half,
    };

    fir_stage_run(&self->stage, &job, thread, pool);
}

static void clear_inputs(const FirEngineContext *context, FirPlanarSpan span, size_t frames)
{
    FIR_FOR_CHANNELS(input, frames ? context->matrix.linked.inputs : 0)
        memset(fir_at(context, span.planes[input], span.first), 0, frames * context->sample_size);
}

static void save_block(const Overlap *self, size_t first, unsigned thread, FirPool *pool)
{
    const FirEngineContext *context = self->context;
    const FirCall piece = {.out = self->call.out + first * context->out_frame_size,
                           .frames = fir_min(self->block, self->call.frames - first),
                           .pool = pool};

    convolve(self, (FirPlanarSpan){self->line.planes, self->line.start + first - self->overlap},
             self->overlap, thread, pool);
    fir_engine_write(context, &piece, &(FirPlanarSpan){self->results[thread], self->overlap}, 1);
}

static void save_task(void *context, size_t index, unsigned thread)
{
    const Overlap *self = context;

    save_block(self, index * self->block, thread, NULL);
}

static size_t frames_at_a_time(const Overlap *self, const FirPool *pool)
{
    return pool ? fir_round_up(SHARED_FRAMES, self->block) : self->block;
}

static void overlap_save(FirEngine *engine, const FirCall *call)
{
    Overlap *self = (Overlap *)engine;
    FirPool *pool = fir_pool_for(self->context, call);
    FirCall rest = {call->in, call->out, call->frames, pool};

    while (rest.frames > 0) {
        self->call = fir_call_take(self->context, &rest, frames_at_a_time(self, pool));
        fir_delay_line_append(&self->line, &self->call);
        if (!rest.out)
            continue;

        const size_t frames = self->call.frames;
        const size_t blocks = pool ? fir_divide_up(frames, self->block) : 1;

        /* The last block reads past the newest input. Stale audio there would leave its rounding
         * noise. */
        clear_inputs(self->context, (FirPlanarSpan){self->line.planes, self->line.start + frames},
                     (blocks - 1) * self->block + self->length - self->overlap - frames);
        if (blocks > 1)
            fir_pool_run(pool, blocks, save_task, self);
        else
            save_block(self, 0, 0, pool);
    }
}

static void add_block(const Overlap *self, const FirCall *piece)
{
    const FirEngineContext *context = self->context;
    void **results = self->results[0];

    fir_engine_read(context, (FirPlanarSpan){self->padded, 0}, piece);
    clear_inputs(context, (FirPlanarSpan){self->padded, piece->frames},
                 self->block - piece->frames);
    convolve(self, (FirPlanarSpan){self->padded, 0}, 0, 0, piece->pool);
    FIR_FOR_CHANNELS(output, context->matrix.linked.outputs) {
        context->kernels->add(results[output], results[output], self->ringing[output],
                              self->overlap);
        memcpy(self->ringing[output], fir_at(context, results[output], piece->frames),
               self->overlap * context->sample_size);
    }
    if (piece->out)
        fir_engine_write(context, piece, &(FirPlanarSpan){results, 0}, 1);
}

static void overlap_add(FirEngine *engine, const FirCall *call)
{
    const Overlap *self = (Overlap *)engine;
    FirCall rest = {call->in, call->out, call->frames, fir_pool_for(self->context, call)};

    while (rest.frames > 0) {
        const FirCall piece = fir_call_take(self->context, &rest, self->block);

        add_block(self, &piece);
    }
}

static void init_transform(Overlap *self, FirEngineContext *context)
{
    const size_t length = context->plan.transform_length;

    if (fir_plan_has_stages(&context->plan, context->kernels)) {
        /* A block that is one frame shorter lets the stage take the tap that just fits. */
        const FirStagePlan plan = {.block = self->block - context->matrix.width,
                                   .bins = length / 2,
                                   .partitions = 1,
                                   .steps = 1};

        self->length = length;
        fir_arena_reserve(&context->arena, fir_stage_bytes(context, &plan) +
                                               length * context->in_frame_size +
                                               length * context->out_frame_size);
        self->results = fir_engine_new_scratch(context, context->matrix.outputs, length);
        fir_stage_init(&self->stage, context, &plan, self->results ? self->results[0] : NULL);
    } else {
        fir_fftw_filter_init(&self->fftw, context);
        self->length = self->fftw.length;
        self->results = fir_engine_new_scratch(context, context->matrix.outputs, self->length);
    }
}

FirEngine *fir_overlap_new(FirEngineContext *context)
{
    const FirMatrix *matrix = &context->matrix;
    Overlap *self = fir_arena_alloc(&context->arena, 1, sizeof *self);

    if (!self)
        return NULL;
    self->context = context;
    self->block = context->plan.block;
    self->overlap = context->plan.transform_length - self->block;
    FIR_ASSERT(self->overlap + matrix->width >= matrix->longest);
    init_transform(self, context);
    if (context->plan.method == FIR_METHOD_OVERLAP_SAVE) {
        self->engine.process = overlap_save;
        fir_delay_line_init(&self->line, context, self->overlap,
                            frames_at_a_time(self, context->pool), self->length - self->overlap);
    } else {
        self->engine.process = overlap_add;
        self->overlap = matrix->longest - matrix->width;
        self->padded = fir_engine_new_planes(context, matrix->inputs, self->length);
        self->ringing = fir_engine_new_planes(context, matrix->outputs, self->overlap);
    }
    return context->arena.failed ? NULL : &self->engine;
}
