/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/convolver/planner.h"

#include <math.h>

#include "dsp/convolver/cost-model.h"
#include "dsp/core/alloc.h"

#define SMALLEST_BLOCK 32
#define LARGEST_BLOCK 65536

/* The longest transform that stays in the second-level cache. */
#define CACHED_TRANSFORM 32768

/* Latency is only taken where it saves this much. */
#define LATENCY_PENALTY 1.05

/* A late stage's transforms are spread until a call has no more than this of them. */
#define BURST_NS 2000.0

/* A live sink fails on the slowest call, so this share of the longest transform counts against a
 * plan in every call. */
#define BURST_WEIGHT 0.05

/* With fewer partitions, looking ahead moves more bytes than it saves. */
#define LOOK_AHEAD_PARTITIONS 6

typedef struct {
    const FirMatrix *graph;
    const FirKernels *kernels;
    FirCallSize calls;
    size_t max_latency;
    FirPlan best;
    double best_score;
} Search;

static double burst_penalty(const Search *search, const FirPlan *plan)
{
    const size_t call = fir_max(search->calls.frames, plan->latency);
    const size_t block = plan->stage_count ? plan->stages[plan->stage_count - 1].block : 0;

    if (block <= call + 1)
        return 0;
    return BURST_WEIGHT * fir_transform_cost(search->kernels, block) / (double)call;
}

static void consider(Search *search, FirPlan plan)
{
    plan.cost = fir_plan_cost(&plan, search->graph, search->kernels, search->calls);

    double score =
        (plan.cost + burst_penalty(search, &plan)) * (plan.latency ? LATENCY_PENALTY : 1);
    if (score < search->best_score) {
        search->best = plan;
        search->best_score = score;
    }
}

static FirPlan one_transform(FirMethod method, size_t length, size_t block, bool reblocked)
{
    return (FirPlan){.method = method,
                     .transform_length = length,
                     .block = block,
                     .latency = reblocked ? block - 1 : 0};
}

/* Overlap factors beyond 64 save nothing, and past the cache those beyond 8 only add latency. */
static void search_one_transform(Search *search, FirMethod method, bool classic)
{
    const size_t taps = search->graph->longest;
    const size_t most = fir_max(8 * taps, fir_min(64 * fir_max(taps, 16), CACHED_TRANSFORM));

    for (size_t length = fir_tile_samples(search->kernels); length <= most; length *= 2) {
        if (length < taps + taps / 8)
            continue;

        /* An overlap of whole vectors keeps the blocks aligned. */
        size_t block = length - fir_round_up(taps - 1, search->kernels->lanes);
        if (block == 0)
            continue;
        if (classic || block - 1 <= search->max_latency)
            consider(search, one_transform(method, length, block, true));
        if (!classic)
            consider(search, one_transform(method, length, block, false));
    }
}

static void set_partitions(FirStagePlan *stage, size_t up_to_tap)
{
    stage->partitions = fir_divide_up(up_to_tap - stage->offset, stage->block);
    stage->looks_ahead = stage->partitions >= LOOK_AHEAD_PARTITIONS;
}

static size_t wanted_slack(const Search *search, const FirPlan *plan, size_t block)
{
    const FirGroup *linked = &search->graph->linked;
    const double steps = fir_channel_count(linked->inputs) + fir_channel_count(linked->outputs);
    const double calls = fmin(steps, steps * fir_transform_cost(search->kernels, block) / BURST_NS);
    const size_t call = fir_max(search->calls.frames, plan->block);

    return calls <= 1 || call >= block / 2 ? 0 : fir_min((size_t)ceil(calls) * call, block / 2);
}

/* Tries ending the plan with its last stage, and going on from there with each larger block. */
static void search_stages(Search *search, FirPlan plan)
{
    FirStagePlan *last = &plan.stages[plan.stage_count - 1];

    set_partitions(last, search->graph->longest);
    consider(search, plan);
    if (plan.stage_count == FIR_MAX_STAGES)
        return;

    plan.stage_count++;
    for (size_t block = 4 * last->block; block <= LARGEST_BLOCK; block *= 2) {
        set_partitions(last, block + wanted_slack(search, &plan, block));
        last[1] =
            (FirStagePlan){.block = block, .offset = last->offset + last->partitions * last->block};
        if (last[1].offset >= search->graph->longest)
            break;
        search_stages(search, plan);
    }
}

static void search_partitioned(Search *search)
{
    const size_t smallest = fir_max(SMALLEST_BLOCK, fir_tile_bins(search->kernels));

    for (size_t block = smallest; block <= LARGEST_BLOCK; block *= 2) {
        FirPlan plan = {.method = FIR_METHOD_PARTITIONED,
                        .block = block,
                        .stages = {{.block = block}},
                        .stage_count = 1};

        search_stages(search, plan);
        plan.latency = block - 1;
        if (plan.latency <= search->max_latency)
            search_stages(search, plan);
    }
}

FirPlan fir_plan_choose(const FirConvolverConfig *config, const FirMatrix *graph)
{
    Search search = {
        .graph = graph,
        .kernels = fir_kernels(config->isa, config->precision),
        .calls = config->calls,
        .max_latency = config->max_latency,
        .best_score = INFINITY,
    };

    switch (config->method) {
    case FIR_METHOD_AUTO:
        consider(&search, (FirPlan){.method = FIR_METHOD_DIRECT, .block = 1});
        search_one_transform(&search, FIR_METHOD_OVERLAP_SAVE, false);
        search_partitioned(&search);
        break;
    case FIR_METHOD_PARTITIONED:
        search_partitioned(&search);
        break;
    case FIR_METHOD_OVERLAP_ADD:
    case FIR_METHOD_OVERLAP_SAVE:
        if (config->fft_size)
            consider(&search, one_transform(config->method, config->fft_size,
                                            config->fft_size - graph->longest + 1, true));
        else
            search_one_transform(&search, config->method, true);
        break;
    default:
        consider(&search, (FirPlan){.method = config->method, .block = 1});
    }
    return search.best;
}
