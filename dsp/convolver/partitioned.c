/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Non-uniformly partitioned convolution: a head of small blocks, then stages of ever larger ones.
 *
 * The head adds no latency because it never waits for a block to fill: it transforms what there is,
 * and again when there is more. Each later stage starts at least one of its blocks into the filter,
 * so its output is not due until its input is complete. What it starts later than that is its
 * slack, and the steps of its work are spread over that, so that no call pays for all of them. */
#include <string.h>

#include "dsp/convolver/stage.h"

typedef struct {
    FirStage stage;
    FirStagePlan plan;
    void **results;       /* by output: a ring for the block that is playing, and the next */
    size_t result_frames; /* a power of two */
} LateStage;

typedef struct {
    uint64_t due;   /* the next step waits for this many frames of input */
    uint64_t block; /* the one being worked on */
    size_t step;
} LateProgress;

typedef struct {
    uint64_t frames;    /* of input, which only late stages go by */
    uint64_t block;     /* of the head */
    size_t filled;      /* frames in that block */
    size_t block_start; /* its place in the ring */
    LateProgress late[FIR_MAX_STAGES - 1];
} Progress;

typedef struct {
    FirEngine engine;
    const FirEngineContext *context;
    Progress *progress;
    size_t block;
    size_t bins;
    /* The ring of input, by channel. Its first `mirrored` frames are repeated after its end, so
     * that half a transform of the head can be read from any place. */
    void **ring;
    size_t ring_frames;
    size_t mirrored;
    void **head_results; /* by output; a block of the head is at their end */
    size_t late_count;
    void *output;         /* the caller's, as the one plane that process_uniform() writes */
    FirBlockJob head_job; /* kept, because clearing one stalls a small call */
    FirStage head;
    LateStage late[FIR_MAX_STAGES - 1];
} Partitioned;

/* `place` is less than twice the ring's length. */
static size_t wrap(const Partitioned *self, size_t place)
{
    return place < self->ring_frames ? place : place - self->ring_frames;
}

/* What was written past the ring's end is copied to its start, and its start to the mirror. */
static void update_mirror(const Partitioned *self, size_t place, size_t frames)
{
    const FirEngineContext *context = self->context;

    FIR_FOR_CHANNELS(input, context->matrix.linked.inputs) {
        char *start = self->ring[input], *mirror = fir_at(context, start, self->ring_frames);

        if (place < self->mirrored) {
            memcpy(fir_at(context, mirror, place), fir_at(context, start, place),
                   fir_min(frames, self->mirrored - place) * context->sample_size);
        } else if (place + frames > self->ring_frames) {
            memcpy(start, mirror, (place + frames - self->ring_frames) * context->sample_size);
        }
    }
}

static __attribute__((noinline)) void clear_ring(const Partitioned *self, size_t place,
                                                 size_t frames)
{
    const FirEngineContext *context = self->context;

    for (unsigned c = 0; c < context->matrix.inputs; c++)
        memset(fir_at(context, self->ring[c], place), 0, frames * context->sample_size);
    update_mirror(self, place, frames);
}

static void take_input(const Partitioned *self, const FirCall *piece)
{
    const Progress *progress = self->progress;
    const size_t place = wrap(self, progress->block_start + progress->filled);

    if (piece->in != fir_at(self->context, self->ring[0], place))
        fir_engine_read(self->context, (FirPlanarSpan){self->ring, place}, piece);
    if (self->mirrored)
        update_mirror(self, place, piece->frames);
    /* Stale audio in the rest of the block would leave its rounding noise. */
    if (progress->filled == 0 && piece->frames < self->block)
        clear_ring(self, wrap(self, place + piece->frames), self->block - piece->frames);
}

static void run_head(Partitioned *self, bool complete, FirPool *pool)
{
    const size_t end = wrap(self, self->progress->block_start + self->block);
    FirBlockJob *job = &self->head_job;

    job->first_half = wrap(self, end + self->ring_frames - 2 * self->bins);
    job->second_half = wrap(self, end + self->ring_frames - self->bins);
    job->outputs = self->head_results;
    job->number = self->progress->block;
    job->complete = complete;
    fir_stage_run(&self->head, job, 0, pool);
}

/* The first step may run when its block is complete. The last must, before the output gets to it.
 */
static uint64_t step_due(const FirStagePlan *plan, uint64_t block, size_t step)
{
    const uint64_t slack = plan->offset - plan->block;

    return (block + 1) * plan->block + (step ? step * (slack + 1) / (plan->steps - 1) : 0);
}

/* Does the steps of one block that are due after `frames` of input. */
static __attribute__((noinline)) void advance_late_stage(const Partitioned *self,
                                                         const LateStage *late,
                                                         LateProgress *progress, uint64_t frames,
                                                         FirPool *pool)
{
    const FirStagePlan *plan = &late->plan;
    size_t end = progress->step;

    while (end < plan->steps && (progress->due = step_due(plan, progress->block, end)) <= frames)
        end++;
    if (end == progress->step)
        return;

    const size_t start = progress->block * plan->block % self->ring_frames;
    const FirBlockJob job = {
        .inputs = self->ring,
        .first_half = wrap(self, start + self->ring_frames - plan->block),
        .second_half = start,
        .outputs = late->results,
        .output_start = progress->block * plan->block & (late->result_frames - 1),
        .number = progress->block,
        .complete = true,
    };

    fir_stage_run_steps(&late->stage, &job, progress->step, end, plan->steps, pool);
    progress->step = end;
    if (end == plan->steps)
        *progress = (LateProgress){step_due(plan, progress->block + 1, 0), progress->block + 1, 0};
}

/* Adds up the stages, in as many parts as the ends of their rings of results require. */
static void give_output(const Partitioned *self, FirCall piece)
{
    const size_t head_start = self->bins - self->block + self->progress->filled;

    for (size_t done = 0; piece.frames > 0;) {
        FirPlanarSpan spans[FIR_MAX_STAGES];
        size_t frames = piece.frames;

        spans[0] = (FirPlanarSpan){self->head_results, head_start + done};
        for (size_t i = 0; i < self->late_count; i++) {
            const LateStage *late = &self->late[i];
            const size_t length = late->result_frames;
            const size_t place = (self->progress->frames + done - late->plan.offset) & (length - 1);

            spans[i + 1] = (FirPlanarSpan){late->results, place};
            frames = fir_min(frames, length - place);
        }

        const FirCall part = fir_call_take(self->context, &piece, frames);
        fir_engine_write(self->context, &part, spans, self->late_count + 1);
        done += frames;
    }
}

/* A piece lies within one block of the head. */
static void process_piece(Partitioned *self, const FirCall *piece)
{
    Progress *progress = self->progress;
    const uint64_t frames = progress->frames + piece->frames;
    const bool complete = progress->filled + piece->frames == self->block;

    take_input(self, piece);
    if (complete || piece->out)
        run_head(self, complete, piece->pool);
    for (size_t i = 0; i < self->late_count; i++) {
        while (progress->late[i].due <= frames)
            advance_late_stage(self, &self->late[i], &progress->late[i], frames, piece->pool);
    }
    if (piece->out)
        give_output(self, *piece);

    progress->frames = frames;
    progress->filled += piece->frames;
    if (complete) {
        progress->block++;
        progress->filled = 0;
        progress->block_start = wrap(self, progress->block_start + self->block);
    }
}

static void process(FirEngine *engine, const FirCall *call)
{
    Partitioned *self = (Partitioned *)engine;
    FirCall rest = {call->in, call->out, call->frames, fir_pool_for(self->context, call)};

    while (rest.frames > 0) {
        const FirCall piece =
            fir_call_take(self->context, &rest, self->block - self->progress->filled);

        process_piece(self, &piece);
    }
}

/* For one plane in and out, with one stage and a ring of two blocks. A whole block's results are
 * then the output, and there is next to nothing to keep track of. */
static void process_uniform(FirEngine *engine, const FirCall *call)
{
    Partitioned *self = (Partitioned *)engine;
    const FirKernels *kernels = self->head.kernels;
    Progress *progress = self->progress;
    FirBlockJob *job = &self->head_job;
    FirCall rest = {call->in, call->out, call->frames, NULL};

    while (rest.frames >= self->block && rest.out && progress->filled == 0) {
        const FirCall piece = fir_call_take(self->context, &rest, self->block);
        const size_t place = progress->block_start;

        if (piece.in != fir_at(self->context, self->ring[0], place))
            kernels->deinterleave((FirPlanarSpan){self->ring, place}, piece.in, 1, self->block);
        self->output = piece.out;
        job->first_half = progress->block_start = self->block - place;
        job->second_half = place;
        job->outputs = &self->output;
        job->number = progress->block++;
        job->complete = true;
        kernels->convolve(job, (FirFftProblem){0, job->tiles});
    }
    if (rest.frames > 0)
        process(engine, &rest);
}

static bool is_uniform(const Partitioned *self)
{
    const FirMatrix *matrix = &self->context->matrix;

    return matrix->inputs == 1 && matrix->outputs == 1 && self->head.group_count == 1 &&
           self->late_count == 0 && self->mirrored == 0 && !self->context->pool;
}

static char *block_input(FirEngine *engine)
{
    const Partitioned *self = (Partitioned *)engine;

    return fir_at(self->context, self->ring[0], self->progress->block_start);
}

/* A transform reads two blocks, and a third is coming in unless it reads them the moment they are
 * complete. */
static size_t ring_length(const FirEngineContext *context)
{
    const FirPlan *plan = &context->plan;
    const FirStagePlan *head = plan->stages, *last = &plan->stages[plan->stage_count - 1];

    if (last == head)
        return fir_round_up(2 * head->bins, head->block);
    return (fir_stage_moves_at_once(context, last) && head->block == head->bins ? 2 : 3) *
           last->block;
}

/* One block is enough if the last step writes it all, just as the one before has been played. */
static size_t results_length(const FirEngineContext *context, const FirStagePlan *late)
{
    const FirStagePlan *head = context->plan.stages;
    const bool on_time = late->offset % head->block == 0 && late->block % head->block == 0;

    return (on_time && late->steps > 1 && fir_stage_moves_at_once(context, late) ? 1 : 2) *
           late->block;
}

static void reserve_memory(FirEngineContext *context)
{
    const FirPlan *plan = &context->plan;
    size_t bytes = ring_length(context) * context->in_frame_size;

    for (size_t i = 0; i < plan->stage_count; i++) {
        bytes += fir_stage_bytes(context, &plan->stages[i]) +
                 (i ? results_length(context, &plan->stages[i]) : plan->stages->bins) *
                     context->out_frame_size;
    }
    fir_arena_reserve(&context->arena, bytes);
}

static void init_late_stage(LateStage *late, FirEngineContext *context, const FirStagePlan *plan,
                            void *const *ring)
{
    FIR_ASSERT(plan->block == plan->bins && plan->offset >= plan->block && plan->steps > 0);
    FIR_ASSERT(plan->offset + context->plan.block <= 2 * plan->block);
    late->plan = *plan;
    late->result_frames = results_length(context, plan);
    late->results = fir_engine_new_planes(context, context->matrix.outputs, late->result_frames);
    fir_stage_init(&late->stage, context, plan, ring);
}

FirEngine *fir_partitioned_new(FirEngineContext *context)
{
    const FirPlan *plan = &context->plan;

    reserve_memory(context);

    Partitioned *self = fir_arena_alloc(&context->arena, 1, sizeof *self);

    if (!self)
        return NULL;
    self->engine.process = process;
    self->context = context;
    self->progress = fir_arena_alloc_state(&context->arena, 1, sizeof *self->progress);
    self->block = plan->stages->block;
    self->bins = plan->stages->bins;
    self->head_results = fir_engine_new_planes(context, context->matrix.outputs, self->bins);
    self->ring_frames = ring_length(context);
    self->mirrored = self->block == self->bins ? 0 : self->bins;
    self->ring =
        fir_engine_new_planes(context, context->matrix.inputs, self->ring_frames + self->mirrored);
    fir_stage_init(&self->head, context, plan->stages, self->ring);
    self->head_job.inputs = self->ring;
    self->late_count = plan->stage_count - 1;
    if (is_uniform(self)) {
        self->engine.process = process_uniform;
        fir_stage_aim(&self->head_job, &self->head, 0, 0);
    }
    if (context->matrix.inputs == 1 && self->mirrored == 0)
        self->engine.block_input = block_input;
    for (size_t i = 0; i < self->late_count; i++)
        init_late_stage(&self->late[i], context, &plan->stages[i + 1], self->ring);
    return context->arena.failed ? NULL : &self->engine;
}
