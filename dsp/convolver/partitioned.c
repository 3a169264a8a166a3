/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Non-uniformly partitioned convolution: a head of small blocks, then stages of ever larger ones.
 *
 * The head adds no latency because it never waits for a block to fill: it transforms what there is,
 * and again when there is more. Each later stage starts at least one of its blocks into the filter,
 * so its output is not due until its input is complete. What it starts later than that is its
 * slack. Its transforms are spread over the slack, one channel after another, and its looking ahead
 * over the rest of its block, so that no call pays for much more than its share. */
#include <string.h>

#include "dsp/convolver/stage.h"

typedef struct {
    FirStage stage;
    size_t slack;
    void *results[FIR_MAX_CHANNELS]; /* by output: the block that is playing, and the next */
    /* How many frames after a block's end each channel's transform of it is due. */
    unsigned analysis_due[FIR_MAX_CHANNELS];
    unsigned synthesis_due[FIR_MAX_CHANNELS];
} LateStage;

typedef struct {
    FirEngine engine;
    const FirEngineContext *setup;
    FirStage head;
    LateStage late[FIR_MAX_STAGES - 1];
    size_t late_count;
    void *rings[FIR_MAX_CHANNELS]; /* by input */
    size_t ring_frames;            /* a power of two */
    void **scratch;                /* by thread */
    uint64_t *frames_done;
    FirCall call;
} Partitioned;

/* Frames that lie within one block of the head. All scheduling follows from `start`. */
typedef struct {
    const Partitioned *self;
    FirCall call;
    uint64_t start;
} Piece;

static uint64_t block_number(const FirStage *stage, uint64_t frame)
{
    return frame >> __builtin_ctzl(stage->plan.block);
}

static size_t place_in_block(const FirStage *stage, uint64_t frame)
{
    return frame & (stage->plan.block - 1);
}

/* Whether the piece reaches `due` frames after the end of a block, and if so of which. */
static bool falls_due(const Piece *piece, const FirStage *stage, size_t due, uint64_t *t)
{
    *t = block_number(stage, piece->start + piece->call.frames - due) - 1;
    return *t == block_number(stage, piece->start - due);
}

static void *ring_at(const Partitioned *self, unsigned input, uint64_t frame)
{
    return fir_at(self->setup, self->rings[input], frame & (self->ring_frames - 1));
}

static void *result_at(const LateStage *late, unsigned output, uint64_t input_frame)
{
    return fir_at(late->stage.setup, late->results[output],
                  input_frame & (2 * late->stage.plan.block - 1));
}

static void analyse(const Partitioned *self, const FirStage *stage, uint64_t t, unsigned input,
                    void *scratch)
{
    const size_t block = stage->plan.block;

    fir_stage_forward(stage, t, input, ring_at(self, input, (t - 1) * block),
                      ring_at(self, input, t * block), scratch);
}

static void take_input(const Piece *piece, unsigned input, void *scratch)
{
    const Partitioned *self = piece->self;
    const FirEngineContext *setup = self->setup;
    const size_t block = self->head.plan.block, frames = piece->call.frames;
    void *place = ring_at(self, input, piece->start);
    uint64_t t;

    memcpy(place, fir_at(setup, piece->call.inputs[input], piece->call.start),
           fir_bytes(setup, frames));
    /* Stale audio in the rest of the block would leave its rounding noise. */
    if (frames < block && place_in_block(&self->head, piece->start) == 0)
        memset(fir_at(setup, place, frames), 0, fir_bytes(setup, block - frames));
    analyse(self, &self->head, block_number(&self->head, piece->start), input, scratch);

    for (const LateStage *late = self->late; late < self->late + self->late_count; late++) {
        if (late->stage.active.inputs & fir_channel(input) &&
            falls_due(piece, &late->stage, late->analysis_due[input], &t))
            analyse(self, &late->stage, t, input, scratch);
    }
}

static void add_up_stages(const Piece *piece, unsigned output, void *scratch)
{
    const Partitioned *self = piece->self;
    const FirEngineContext *setup = self->setup;
    const size_t block = self->head.plan.block, frames = piece->call.frames;
    void *out = fir_at(setup, piece->call.outputs[output], piece->call.start);
    void *head = frames == block ? out : fir_at(setup, scratch, 2 * block);
    const void *sum = fir_at(setup, head, place_in_block(&self->head, piece->start));

    fir_stage_inverse(&self->head, block_number(&self->head, piece->start), output, head, scratch);
    for (const LateStage *late = self->late; late < self->late + self->late_count; late++) {
        if (late->results[output]) {
            setup->kernels->add(
                out, sum, result_at(late, output, piece->start - late->stage.plan.offset), frames);
            sum = out;
        }
    }
    if (sum != out)
        memcpy(out, sum, fir_bytes(setup, frames));
}

static void advance_late_stage(const Piece *piece, const LateStage *late, unsigned output,
                               void *scratch)
{
    const FirStage *stage = &late->stage;
    const size_t place = place_in_block(stage, piece->start), slack = late->slack;
    uint64_t t;

    /* The slack is whole blocks of the head, so no piece reaches across its end. */
    if (place >= slack)
        fir_stage_look_ahead(stage, block_number(stage, piece->start), output, place - slack,
                             place - slack + piece->call.frames, stage->plan.block - slack);
    if (falls_due(piece, stage, late->synthesis_due[output], &t))
        fir_stage_inverse(stage, t, output, result_at(late, output, t * stage->plan.block),
                          scratch);
}

static void give_output(const Piece *piece, unsigned output, void *scratch)
{
    const Partitioned *self = piece->self;

    if (place_in_block(&self->head, piece->start) == 0)
        fir_stage_look_ahead(&self->head, block_number(&self->head, piece->start), output, 0, 1, 1);
    if (piece->call.outputs)
        add_up_stages(piece, output, scratch);
    for (const LateStage *late = self->late; late < self->late + self->late_count; late++) {
        if (late->results[output])
            advance_late_stage(piece, late, output, scratch);
    }
}

static void input_task(void *context, size_t input, unsigned thread)
{
    const Piece *piece = context;

    if (piece->self->rings[input])
        take_input(piece, input, piece->self->scratch[thread]);
}

static void output_task(void *context, size_t output, unsigned thread)
{
    const Piece *piece = context;

    if (piece->self->setup->graph.linked.outputs & fir_channel(output))
        give_output(piece, output, piece->self->scratch[thread]);
}

/* With a pool, `group` is all linked channels, and those of each piece are shared out. */
static void filter_channels(const Partitioned *self, FirGroup group, FirPool *pool, void *scratch)
{
    /* The clock starts late enough for there to be blocks before the first. */
    Piece piece = {.self = self, .start = self->ring_frames + *self->frames_done};

    for (FirCall call = self->call; call.frames > 0; piece.start += piece.call.frames) {
        piece.call =
            fir_call_take(&call, self->head.plan.block - place_in_block(&self->head, piece.start));
        if (pool) {
            fir_pool_run(pool, fir_channel_span(group.inputs), input_task, &piece);
            fir_pool_run(pool, fir_channel_span(group.outputs), output_task, &piece);
            continue;
        }
        FIR_FOR_CHANNELS(input, group.inputs)
            take_input(&piece, input, scratch);
        FIR_FOR_CHANNELS(output, group.outputs)
            give_output(&piece, output, scratch);
    }
}

static void group_task(void *context, size_t group, unsigned thread)
{
    const Partitioned *self = context;

    filter_channels(self, self->setup->graph.groups[group], NULL, self->scratch[thread]);
}

static void process(FirEngine *engine, FirCall call)
{
    Partitioned *self = (Partitioned *)engine;
    const FirMatrix *graph = &self->setup->graph;
    const FirCall one_piece = {.frames = fir_min(call.frames, self->head.plan.block),
                               .pool = call.pool};

    self->call = call;
    /* Groups never wait for each other. Within a matrix, threads must meet twice in every piece. */
    if (graph->group_count == 1)
        filter_channels(self, graph->linked, fir_pool_for(self->setup, one_piece),
                        self->scratch[0]);
    else
        fir_pool_run(fir_pool_for(self->setup, call), graph->group_count, group_task, self);
    *self->frames_done += call.frames;
}

/* The transforms are evenly spaced over the slack, group by group, inputs first. */
static void schedule(LateStage *late, const FirMatrix *graph)
{
    const FirGroup active = late->stage.active;
    const size_t steps = fir_channel_count(active.inputs) + fir_channel_count(active.outputs);
    size_t step = 0;

    for (unsigned i = 0; i < graph->group_count; i++) {
        FIR_FOR_CHANNELS(input, graph->groups[i].inputs & active.inputs)
            late->analysis_due[input] = late->slack * ++step / steps;
        FIR_FOR_CHANNELS(output, graph->groups[i].outputs & active.outputs)
            late->synthesis_due[output] = late->slack * ++step / steps;
    }
}

static void init_late_stage(LateStage *late, FirEngineContext *setup, FirStagePlan plan,
                            void *scratch)
{
    fir_stage_init(&late->stage, setup, plan, scratch);
    late->slack = plan.offset - plan.block;
    schedule(late, &setup->graph);
    FIR_FOR_CHANNELS(output, late->stage.active.outputs) {
        late->results[output] =
            fir_arena_alloc_state(&setup->arena, 2 * plan.block, fir_bytes(setup, 1));
    }
}

FirEngine *fir_partitioned_new(FirEngineContext *setup)
{
    const FirPlan *plan = &setup->plan;
    const FirStagePlan *last = &plan->stages[plan->stage_count - 1];
    const unsigned threads = fir_pool_threads(setup->pool);
    FirArena *arena = &setup->arena;
    Partitioned *self = fir_arena_alloc(arena, 1, sizeof *self);
    void **scratch = fir_arena_alloc(arena, threads, sizeof *scratch);

    for (unsigned i = 0; i < threads && scratch; i++)
        scratch[i] = fir_arena_alloc(arena, 4 * last->block, fir_bytes(setup, 1));
    if (!self || !scratch || arena->failed)
        return NULL;
    self->engine.process = process;
    self->setup = setup;
    self->scratch = scratch;
    self->frames_done = fir_arena_alloc_state(arena, 1, sizeof *self->frames_done);

    /* A transform reads two blocks, and during the slack a third is coming in. */
    self->ring_frames = (last->offset > last->block ? 4 : 2) * last->block;
    FIR_FOR_CHANNELS(input, setup->graph.linked.inputs)
        self->rings[input] = fir_arena_alloc_state(arena, self->ring_frames, fir_bytes(setup, 1));

    fir_stage_init(&self->head, setup, plan->stages[0], scratch[0]);
    self->late_count = plan->stage_count - 1;
    for (size_t i = 0; i < self->late_count; i++)
        init_late_stage(&self->late[i], setup, plan->stages[i + 1], scratch[0]);
    return arena->failed ? NULL : &self->engine;
}
