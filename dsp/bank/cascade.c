/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/bank/cascade.h"

#include <string.h>

#include "dsp/core/alloc.h"

/* New samples in a line. The direct front's gets the most, and still fits the first-level cache. */
#define DIRECT_RUN ((size_t)2048)
#define RUN ((size_t)512)

/* The decimation kernel is at its best with a multiple of this many outputs. */
#define ABREAST 8

/* Beyond this factor a line would grow too large for a whole such group. */
#define WIDEST_ABREAST ((size_t)4096)

typedef struct {
    float *samples;
    size_t capacity;
    size_t fill;
    int64_t first; /* the number of samples[0] */
    int64_t next;  /* step */
} Line;

struct FirBankCascade {
    const FirBankDesign *design;
    const FirBankSink *sink;
    unsigned signal;
    Line lines[FIR_BANK_MAX_STAGES];
};

/* A run is never shorter than the history, which has to be moved after each. */
static size_t capacity_of(const FirBankDesign *design, size_t index)
{
    const FirBankStage *stage = &design->plan.stages[index];
    const size_t group = ABREAST * fir_min(fir_bank_stage_step(stage), WIDEST_ABREAST);
    const size_t run = index == 0 && !design->analysis ? DIRECT_RUN : RUN;

    return fir_round_up(stage->length + fir_max(fir_max(run, group), stage->length) + group,
                        FIR_BANK_PADDING);
}

FirBankCascade *fir_bank_cascade_new(const FirBankDesign *design, const FirBankSink *sink,
                                     unsigned signal)
{
    const size_t head = fir_round_up(sizeof(FirBankCascade), FIR_ALIGNMENT) / sizeof(float);
    size_t floats = head;

    for (size_t i = 0; i < design->plan.stage_count; i++)
        floats += 2 * (capacity_of(design, i) + FIR_BANK_PADDING);

    FirBankCascade *cascade = fir_alloc(floats, sizeof(float));

    if (!cascade)
        return NULL;
    *cascade = (FirBankCascade){.design = design, .sink = sink, .signal = signal};

    float *samples = (float *)cascade + head;

    for (size_t i = 0; i < design->plan.stage_count; i++) {
        cascade->lines[i] = (Line){.samples = samples, .capacity = capacity_of(design, i)};
        samples += 2 * (cascade->lines[i].capacity + FIR_BANK_PADDING);
    }
    return cascade;
}

/* The number of the first sample that the line's next step reads. */
static int64_t needed_from(const Line *line, const FirBankStage *stage)
{
    return line->next * (int64_t)fir_bank_stage_step(stage) -
           (int64_t)(stage->length - 1 - stage->delay);
}

static int64_t steps_before(const FirBankStage *stage, int64_t end)
{
    return fir_bank_divide_up(end - (int64_t)stage->delay, fir_bank_stage_step(stage));
}

void fir_bank_cascade_restart(FirBankCascade *cascade, int64_t first)
{
    for (size_t i = 0; i < cascade->design->plan.stage_count; i++) {
        const FirBankStage *stage = &cascade->design->plan.stages[i];
        Line *line = &cascade->lines[i];

        line->next = steps_before(stage, first);
        line->fill = stage->length - 1;
        line->first = first - (int64_t)line->fill;
        memset(line->samples, 0, 2 * line->fill * sizeof(float));
        first = fir_bank_stage_end(stage, first);
    }
}

static void run_steps(FirBankCascade *cascade, size_t index, float *out, size_t steps)
{
    const FirBankDesign *design = cascade->design;
    const FirBankStage *stage = &design->plan.stages[index];
    Line *line = &cascade->lines[index];
    const float *in = line->samples + 2 * (needed_from(line, stage) - line->first);

    if (stage->interpolates) {
        design->kernels->bank->interpolate(out, in, design->taps[index], stage->length,
                                           stage->factor, steps);
    } else {
        design->kernels->bank->decimate(out, in, design->taps[index],
                                        fir_round_up(stage->length, FIR_BANK_PADDING),
                                        stage->factor, steps);
    }
    line->next += (int64_t)steps;
}

static void run_stage(FirBankCascade *cascade, size_t index, bool flush);

/* Returns the room in a line, which is then at least `least`. */
static size_t make_room(FirBankCascade *cascade, size_t index, size_t least)
{
    Line *line = &cascade->lines[index];

    if (line->capacity - line->fill < least) {
        run_stage(cascade, index, false);

        const int64_t spent = needed_from(line, &cascade->design->plan.stages[index]) - line->first;
        const size_t dropped = spent < (int64_t)line->fill ? (size_t)spent : line->fill;

        line->first += (int64_t)dropped;
        line->fill -= dropped;
        memmove(line->samples, line->samples + 2 * dropped, 2 * line->fill * sizeof(float));
    }
    return line->capacity - line->fill;
}

/* These two run up to `steps`, and return how many. */
static size_t run_into_line(FirBankCascade *cascade, size_t index, size_t steps)
{
    const size_t yield = fir_bank_stage_yield(&cascade->design->plan.stages[index]);
    Line *to = &cascade->lines[index + 1];

    steps =
        fir_min(steps, make_room(cascade, index + 1, ABREAST * yield) / yield / ABREAST * ABREAST);
    run_steps(cascade, index, to->samples + 2 * to->fill, steps);
    to->fill += steps * yield;
    return steps;
}

static size_t run_into_sink(FirBankCascade *cascade, size_t index, size_t steps)
{
    const size_t yield = fir_bank_stage_yield(&cascade->design->plan.stages[index]);
    const int64_t first = cascade->lines[index].next * (int64_t)yield;
    float samples[2 * (RUN + FIR_BANK_PADDING)];

    steps = fir_min(steps, RUN / yield);
    run_steps(cascade, index, samples, steps);
    cascade->sink->put(cascade->sink->owner, cascade->signal, first, samples, steps * yield);
    return steps;
}

static void run_stage(FirBankCascade *cascade, size_t index, bool flush)
{
    const FirBankPlan *plan = &cascade->design->plan;
    const FirBankStage *stage = &plan->stages[index];
    const Line *line = &cascade->lines[index];
    size_t steps = (size_t)(steps_before(stage, line->first + (int64_t)line->fill) - line->next);

    if (!flush && fir_bank_stage_step(stage) <= WIDEST_ABREAST)
        steps -= steps % ABREAST;
    while (steps) {
        steps -= index + 1 < plan->stage_count ? run_into_line(cascade, index, steps)
                                               : run_into_sink(cascade, index, steps);
    }
}

float *fir_bank_cascade_append(FirBankCascade *cascade, size_t *count)
{
    Line *line = &cascade->lines[0];

    *count = fir_min(*count, make_room(cascade, 0, 1));
    line->fill += *count;
    return line->samples + 2 * (line->fill - *count);
}

void fir_bank_cascade_flush(FirBankCascade *cascade)
{
    for (size_t i = 0; i < cascade->design->plan.stage_count; i++)
        run_stage(cascade, i, true);
}
