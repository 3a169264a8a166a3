/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/convolver/cost-model.h"

#include <math.h>

#include "dsp/core/alloc.h"

const FirCostModel fir_cost_model = {
    .piece = 15.4,
    .transfer_byte = 0.0152,
    .copied_byte = 0.0265,
    .filter_call = 6.3,
    .tap = 0.159,
    .dot_product = 1.02,
    .filtered = 0.46,
    .block_call = 21,
    .step = 487,
    .pass = 0.966,
    .half_pass = 0.586,
    .tile_level = 0.418,
    .product = 1.21,
    .product_ahead = 0.618,
    .row_ahead = 1.09,
    .streamed = 0.62,
    .shared_path = 1.19,
    .shared_call = 2.96,
    .remembered = 0.15,
    .pass_miss = 0.00745,
    .second_level = 8.35e-05,
    .third_level = 0.00485,
    .memory = 0,
};

/* How much of each level of the cache a stream can count on. */
#define FIRST_LEVEL_BYTES 2.4e4
#define SECOND_LEVEL_BYTES 5e5
#define THIRD_LEVEL_BYTES 2e7

/* The bytes that a typical plan touches for each byte of input. */
#define TRAFFIC 12

/* What a vector operation costs more without fused multiply-adds, and at 512 bits. */
#define UNFUSED_FACTOR 1.4
#define WIDEST_FACTOR 1.25

FirWorkload fir_workload(const FirCostModel *model, const FirMatrix *matrix,
                         const FirKernels *kernels, FirCallSize calls)
{
    const size_t size = fir_sample_size(kernels->precision);
    const double inputs = fir_channel_count(matrix->linked.inputs);

    return (FirWorkload){
        .model = model,
        .matrix = matrix,
        .kernels = kernels,
        .calls = calls,
        .inputs = inputs,
        .outputs = fir_channel_count(matrix->linked.outputs),
        .width = matrix->stereo ? 2 : 1,
        .sample_size = (double)size,
        .vector_share = (kernels->fused ? 1 : UNFUSED_FACTOR) *
                        (kernels->lanes * size == 64 ? WIDEST_FACTOR : 1) / (double)kernels->lanes,
        .footprint =
            2 * (double)size * (double)matrix->longest * ((double)matrix->filter_count + inputs),
    };
}

static double share_missed(double distance, double cache_bytes)
{
    return distance * distance / (distance * distance + cache_bytes * cache_bytes);
}

/* The delay of a byte of spectra that was last used `distance` bytes ago. */
static double byte_ns(const FirCostModel *model, double distance)
{
    return model->second_level * share_missed(distance, FIRST_LEVEL_BYTES) +
           model->third_level * share_missed(distance, SECOND_LEVEL_BYTES) +
           model->memory * share_missed(distance, THIRD_LEVEL_BYTES);
}

/* Nanoseconds for each bin of all transforms of a block. */
static double transforms_ns(const FirWorkload *load, size_t bins)
{
    const FirCostModel *model = load->model;
    const int tile_levels = __builtin_ctzll(fir_tile_bins(load->kernels));
    const size_t all_bins = bins * load->width;
    const int levels = (int)fir_max(63 - __builtin_clzll(all_bins | 1), tile_levels) - tile_levels;
    const int whole_passes = levels / 2;
    double missed = 0;

    for (size_t left = all_bins; left > 256; left /= 4)
        missed += share_missed(2 * load->sample_size * (double)left, FIRST_LEVEL_BYTES);
    return (load->inputs + load->outputs) *
           (load->vector_share *
                (whole_passes * model->pass + (levels % 2 || !levels) * model->half_pass +
                 (tile_levels + 1 - (int)load->width) * model->tile_level) +
            missed * 2 * load->sample_size * model->pass_miss);
}

/* Filters of a stereo transform never share their spectra. */
static double filters_of(const FirWorkload *load)
{
    return (double)fir_max(load->matrix->filter_count, load->width);
}

/* Of a stage's filters and delay lines. */
static double spectra_bytes(const FirWorkload *load, const FirStagePlan *stage)
{
    return 2 * load->sample_size * (filters_of(load) + load->inputs) *
           (double)(stage->partitions * stage->bins);
}

/* Nanoseconds for a block of a stage, or for an unfinished one. */
static double block_ns(const FirWorkload *load, const FirStagePlan *stage, bool complete)
{
    const FirCostModel *model = load->model;
    const double entries = (double)load->matrix->entry_count, filters = filters_of(load);
    const double shared = entries > load->matrix->group_count ? entries : 0;
    const double partitions = (double)stage->partitions, bins = (double)stage->bins;
    const bool looks_ahead = stage->partitions > FIR_BLOCKS_AHEAD;
    const double newest = looks_ahead ? (FIR_BLOCKS_AHEAD + 1) / 2.0 : partitions;
    const double older = complete ? partitions - newest : 0;
    /* For each bin: the bytes of one partition of each filter and each delay line, and those of the
     * twiddles, the work area and the samples. */
    const double slice = 2 * load->sample_size * (filters + (partitions > 1) * load->inputs);
    const double others = load->sample_size * (4 + 2 * load->inputs + load->outputs);
    const double traffic =
        TRAFFIC * load->sample_size * (filters + load->inputs) * (double)stage->block;
    const bool streamed = spectra_bytes(load, stage) > FIR_CACHED_BYTES;
    const double footprint = load->footprint + others * bins;

    return (load->inputs + load->outputs) / load->width * model->block_call +
           shared * model->shared_call +
           bins * (transforms_ns(load, stage->bins) +
                   load->vector_share *
                       (entries * (newest * model->product + older * model->product_ahead +
                                   (looks_ahead && complete) * model->row_ahead +
                                   streamed * model->streamed) +
                        shared * model->shared_path +
                        (partitions > 1) * load->inputs * model->remembered) +
                   (slice * newest + others) * byte_ns(model, fmin(footprint, traffic)) +
                   slice * older / FIR_BLOCKS_AHEAD *
                       byte_ns(model, fmin(footprint, FIR_BLOCKS_AHEAD * traffic)));
}

static size_t common_divisor(size_t a, size_t b)
{
    return b ? common_divisor(b, a % b) : a;
}

/* A call is cut at every end of a block of the head within it. */
static double pieces_a_frame(const FirWorkload *load, const FirPlan *plan)
{
    const size_t call = plan->latency ? plan->block : load->calls.frames;
    const size_t grain =
        load->calls.varies && !plan->latency ? 1 : common_divisor(call, plan->block);

    return (double)(call + plan->block - grain) / (double)call / (double)plan->block;
}

static double frame_bytes(const FirWorkload *load)
{
    return load->sample_size * (load->matrix->inputs + load->matrix->outputs);
}

static double moving_cost(const FirWorkload *load, const FirPlan *plan, double pieces)
{
    return pieces * load->model->piece +
           frame_bytes(load) *
               (load->model->transfer_byte + (plan->latency ? load->model->copied_byte : 0));
}

double fir_transfer_cost(const FirWorkload *load, const FirPlan *plan)
{
    return moving_cost(load, plan, pieces_a_frame(load, plan));
}

double fir_stage_cost(const FirWorkload *load, const FirPlan *plan, size_t index)
{
    const FirStagePlan *stage = &plan->stages[index];
    const double blocks = 1 / (double)stage->block, cost = blocks * block_ns(load, stage, true);

    if (index > 0)
        return cost + load->outputs * load->sample_size * load->model->transfer_byte;

    const double unfinished = pieces_a_frame(load, plan) - blocks;

    return cost + (unfinished > 0 ? unfinished * block_ns(load, stage, false) : 0);
}

double fir_step_cost(const FirWorkload *load, const FirStagePlan *stage)
{
    return (double)(stage->steps - 1) * load->model->step / (double)stage->block;
}

double fir_least_stage_cost(const FirWorkload *load, size_t bins)
{
    return transforms_ns(load, 4 * bins);
}

/* Sizes that vary are taken to lie evenly between nothing and twice their mean. */
static double blocks_a_call(FirCallSize calls, size_t block)
{
    if (!calls.varies)
        return (double)fir_divide_up(calls.frames, block);

    const double most = (double)fir_divide_up(2 * calls.frames, block);

    return most - most * (most - 1) * (double)block / (4 * (double)calls.frames);
}

static double one_transform_cost(const FirWorkload *load, const FirPlan *plan)
{
    const FirStagePlan stage = {
        .block = plan->block, .bins = fir_divide_up(plan->transform_length, 2), .partitions = 1};
    const double blocks =
        plan->latency ? 1.0 / (double)plan->block
                      : blocks_a_call(load->calls, plan->block) / (double)load->calls.frames;
    /* All of a transform's input but the new frames is history that was moved, or padding. */
    const double moved = blocks * (double)plan->transform_length - 1;

    return blocks * block_ns(load, &stage, true) + moving_cost(load, plan, blocks) +
           moved * load->inputs * load->sample_size * load->model->copied_byte;
}

static double time_domain_cost(const FirWorkload *load, const FirPlan *plan)
{
    const FirCostModel *model = load->model;
    const FirMatrix *matrix = load->matrix;
    const double frames = (double)load->calls.frames, lanes = (double)load->kernels->lanes;
    const double vector = (double)matrix->longest * model->tap + model->filtered;

    /* On average a call ends half way through a vector, and narrow strips are slower. */
    if (plan->method == FIR_METHOD_DIRECT && fir_filters_interleaved(matrix, load->kernels))
        return (matrix->inputs + lanes / frames) * load->vector_share * vector +
               (model->piece + model->filter_call) / frames;

    /* Four dot products go side by side in about the time of one. */
    const size_t rounds = load->calls.frames / 4 + load->calls.frames % 4;
    const double path = fir_takes_dot_products(load->kernels, load->calls.frames)
                            ? (double)(rounds * matrix->longest) / frames * model->dot_product
                            : (1 + lanes / frames) * vector;

    return (double)matrix->entry_count * (path * load->vector_share + model->filter_call / frames) +
           moving_cost(load, plan, 1 / frames);
}

double fir_plan_cost(const FirWorkload *load, const FirPlan *plan)
{
    if (plan->method == FIR_METHOD_OVERLAP_ADD || plan->method == FIR_METHOD_OVERLAP_SAVE)
        return one_transform_cost(load, plan);
    if (plan->method != FIR_METHOD_PARTITIONED)
        return time_domain_cost(load, plan);

    double cost = fir_transfer_cost(load, plan);

    for (size_t i = 0; i < plan->stage_count; i++)
        cost += fir_stage_cost(load, plan, i) + fir_step_cost(load, &plan->stages[i]);
    return cost;
}
