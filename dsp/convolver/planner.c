/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/convolver/planner.h"

#include <math.h>
#include <stdint.h>

#include "dsp/convolver/cost-model.h"
#include "dsp/core/alloc.h"

#define SMALLEST_BLOCK 32
#define LARGEST_BLOCK 65536

/* Each stage's blocks are between these many times as long as those of the stage before. */
#define LEAST_GROWTH 4
#define MOST_GROWTH 64

/* The longest transform that stays in the second-level cache. */
#define CACHED_TRANSFORM 32768

/* Beyond this the taps, at a vector each, crowd the first-level cache. */
#define LONGEST_INTERLEAVED 128

/* Latency is only taken where it saves this much. */
#define LATENCY_PENALTY 1.05

/* A smaller step of a late stage would spend too much on finding its place and its data. */
#define LEAST_STEP_NS 4000.0

/* A live sink fails on the slowest call, so this share of what that takes beyond the mean counts
 * against a plan in every call. */
#define BURST_WEIGHT 0.032

typedef struct {
    FirWorkload load;
    size_t max_latency;
    FirPlan best;
    double best_score;
} Search;

size_t fir_stage_partitions(const FirStagePlan *stage, size_t length)
{
    const size_t end_of_one = fir_stage_end(stage) - (stage->partitions - 1) * stage->block;

    if (length <= end_of_one)
        return length > stage->offset;
    return fir_min(stage->partitions, 1 + fir_divide_up(length - end_of_one, stage->block));
}

bool fir_filters_interleaved(const FirMatrix *matrix, const FirKernels *kernels)
{
    return matrix->longest <= LONGEST_INTERLEAVED && kernels->lanes % matrix->inputs == 0 &&
           fir_matrix_is_diagonal(matrix);
}

bool fir_plan_has_stages(const FirPlan *plan, const FirKernels *kernels)
{
    return plan->stage_count > 0 || (fir_is_power_of_two(plan->transform_length) &&
                                     plan->transform_length >= fir_tile_samples(kernels));
}

FirPlan fir_plan_scaled(const FirPlan *plan, size_t factor)
{
    FirPlan scaled = *plan;

    scaled.block *= factor;
    scaled.latency *= factor;
    scaled.cost /= (double)factor;
    scaled.transform_length *= factor;
    for (FirStagePlan *stage = scaled.stages; stage < scaled.stages + plan->stage_count; stage++) {
        stage->block *= factor;
        stage->bins *= factor;
        stage->offset *= factor;
    }
    return scaled;
}

static void reach_tap(FirStagePlan *stage, size_t end)
{
    const size_t end_of_one = stage->offset + 2 * stage->bins - stage->block;

    stage->partitions = 1 + (end > end_of_one ? fir_divide_up(end - end_of_one, stage->block) : 0);
}

FirPlan fir_plan_head(const FirKernels *kernels, size_t block, size_t taps)
{
    FirStagePlan head = {.block = block, .bins = fir_tile_bins(kernels), .steps = 1};

    while (head.bins < block)
        head.bins *= 2;
    reach_tap(&head, taps);
    return (FirPlan){
        .method = FIR_METHOD_PARTITIONED, .block = block, .stages = {head}, .stage_count = 1};
}

bool fir_plan_add_stage(FirPlan *plan, size_t block, size_t slack, size_t taps)
{
    FirStagePlan *last = &plan->stages[plan->stage_count - 1];

    if (plan->stage_count == FIR_MAX_STAGES || block <= last->bins)
        return false;
    reach_tap(last, block + slack);

    const size_t offset = fir_stage_end(last);

    if (offset >= taps || offset + plan->block > 2 * block)
        return false;
    last[1] = (FirStagePlan){.block = block, .bins = block, .offset = offset, .steps = 1};
    reach_tap(&last[1], taps);
    plan->stage_count++;
    return true;
}

static double latency_factor(const FirPlan *plan)
{
    return plan->latency ? LATENCY_PENALTY : 1;
}

static void keep_if_best(Search *search, const FirPlan *plan, double score)
{
    if (score * latency_factor(plan) < search->best_score) {
        search->best = *plan;
        search->best_score = score * latency_factor(plan);
    }
}

static void consider(Search *search, FirPlan plan)
{
    keep_if_best(search, &plan, fir_plan_cost(&search->load, &plan));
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
    const FirKernels *kernels = search->load.kernels;
    const size_t taps = search->load.matrix->longest;
    const size_t most = fir_max(8 * taps, fir_min(64 * fir_max(taps, 16), CACHED_TRANSFORM));

    for (size_t length = fir_tile_samples(kernels); length <= most; length *= 2) {
        if (length < taps + taps / 8)
            continue;

        /* An overlap of whole vectors keeps the blocks aligned. */
        const size_t block = length - fir_round_up(taps - 1, kernels->lanes);
        if (block == 0)
            continue;
        if (classic || block - 1 <= search->max_latency)
            consider(search, one_transform(method, length, block, true));
        if (!classic)
            consider(search, one_transform(method, length, block, false));
    }
}

/* The calls that are sure to come from the end of a block until its output is due. Where blocks end
 * with a call, the last of them is the one that plays that output. */
static size_t calls_in_slack(const FirStagePlan *stage, size_t call)
{
    return (stage->offset - stage->block) / call + 1 + (stage->block % call == 0);
}

/* Cuts a stage into steps, one for each of those calls. Gives its cost a frame, with the penalty
 * for its slowest call. */
static double schedule_stage(const Search *search, FirPlan *plan, size_t index)
{
    FirStagePlan *stage = &plan->stages[index];
    const size_t call = fir_max(search->load.calls.frames, plan->block);

    stage->steps = 1;

    const double cost = fir_stage_cost(&search->load, plan, index);
    const double block_ns = cost * (double)stage->block;

    if (stage->block <= call || index == 0)
        return cost;
    stage->steps = fir_min(calls_in_slack(stage, call),
                           (size_t)fmin(block_ns / LEAST_STEP_NS + 1, (double)stage->block));

    const double steps = (double)stage->steps;

    return cost + fir_step_cost(&search->load, stage) +
           BURST_WEIGHT * fmax(0, block_ns / steps / (double)call - cost);
}

/* Tries ending the plan with its last stage, and going on from there with each larger block.
 * `settled` is the score of the stages before the last. */
static void search_stages(Search *search, FirPlan *plan, double settled)
{
    const size_t last = plan->stage_count - 1, bins = plan->stages[last].bins;
    const size_t taps = search->load.matrix->longest;

    keep_if_best(search, plan, settled + schedule_stage(search, plan, last));
    for (size_t block = LEAST_GROWTH * bins; block <= fir_min(MOST_GROWTH * bins, LARGEST_BLOCK);
         block *= 2) {
        const size_t slacks[] = {0, block / 8, block / 4, 3 * block / 8, block / 2};

        for (size_t i = 0, tried = 0; i < sizeof slacks / sizeof *slacks; i++) {
            FirPlan longer = *plan;

            if (!fir_plan_add_stage(&longer, block, slacks[i], taps) ||
                longer.stages[last].partitions == tried)
                continue;
            tried = longer.stages[last].partitions;

            /* A further stage costs at least its transforms, and those are no cheaper. */
            const double score = settled + schedule_stage(search, &longer, last);
            if (score + fir_least_stage_cost(&search->load, bins) < search->best_score)
                search_stages(search, &longer, score);
        }
    }
}

static void search_head(Search *search, size_t block, bool reblocked)
{
    FirPlan plan = fir_plan_head(search->load.kernels, block, search->load.matrix->longest);

    plan.latency = reblocked ? block - 1 : 0;
    search_stages(search, &plan, fir_transfer_cost(&search->load, &plan));
}

/* The longest block of more than half the bins into which every call divides, or 0. */
static size_t fitting_block(FirCallSize calls, size_t bins)
{
    const size_t fewest = fir_divide_up(calls.frames, bins);

    for (size_t blocks = fewest; !calls.varies && blocks < fewest + 8; blocks++) {
        if (calls.frames % blocks == 0 && calls.frames / blocks > bins / 2)
            return calls.frames / blocks;
    }
    return 0;
}

/* Large blocks come first: they have few plans, whose scores then cut the search short. */
static void search_partitioned(Search *search)
{
    const FirCallSize calls = search->load.calls;
    const size_t smallest = fir_max(SMALLEST_BLOCK, fir_tile_bins(search->load.kernels));

    for (size_t bins = LARGEST_BLOCK; bins >= smallest; bins /= 2) {
        const size_t fitting = fitting_block(calls, bins);
        /* Such a block saves about 1% on one of half its size, and takes a quarter more memory. */
        const bool oversized = bins > CACHED_TRANSFORM && 4 * bins > search->load.matrix->longest;

        if (bins - 1 <= search->max_latency && !oversized)
            search_head(search, bins, true);
        if (bins > smallest && bins / 8 > calls.frames)
            continue;
        if (fitting && fitting < bins)
            search_head(search, fitting, false);
        search_head(search, bins, false);
    }
}

FirPlan fir_plan_choose(const FirConvolverConfig *config, const FirMatrix *matrix,
                        const FirCostModel *model)
{
    Search search = {
        .load =
            fir_workload(model, matrix, fir_kernels(config->isa, config->precision), config->calls),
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
                                            config->fft_size - matrix->longest + 1, true));
        else
            search_one_transform(&search, config->method, true);
        break;
    default:
        consider(&search, (FirPlan){.method = config->method, .block = 1});
    }
    search.best.cost = fir_plan_cost(&search.load, &search.best);
    return search.best;
}
