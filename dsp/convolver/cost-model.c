/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/convolver/cost-model.h"

#include <math.h>

#include "dsp/core/alloc.h"

/* Nanoseconds. */
#define MULTIPLY_ADD_NS 0.15 /* one vector, at the peak */
#define PRODUCT_NS 0.72      /* one vector of bins times another, from the first-level cache */
#define PASS_NS 0.44      /* one vector of bins through one pass of a transform, of radix 2 or 4 */
#define LANE_LEVEL_NS 1.0 /* and through one level that lies within the vector */
#define FILTER_CALL_NS 18.0
#define TRANSFORM_CALL_NS 4.2
#define PRODUCTS_CALL_NS 1.8
#define LOOK_AHEAD_CALL_NS 10.0
#define LATE_STAGE_CALL_NS 3.9 /* for each channel and each piece of the head */
#define WINDOW_BYTE_NS 0.0086
#define BLOCK_BYTE_NS 0.0097
#define STAGE_BYTE_NS 0.0031

/* What a byte takes more from each further level of the cache, and how much of the level before
 * is there for us. */
#define SECOND_LEVEL_NS 0.0044
#define THIRD_LEVEL_NS 0.0037
#define MEMORY_NS 0.061
#define FIRST_LEVEL_BYTES 1.6e4
#define SECOND_LEVEL_BYTES 9.8e5
#define THIRD_LEVEL_BYTES 1.1e7

/* How often a transform pays that for its block. */
#define TRANSFORM_MISSES 3.2

/* The spectra of a looking ahead that come on top of the filter's and the input's. */
#define AHEAD_SUMS 2.7

/* The vectors that a time-domain call works out in vain. */
#define WASTED_VECTORS 0.51
/* Its cost in taps for each output, and for each tap whose load is not shared. */
#define OUTPUT_TAPS 1.9
#define UNSHARED_TAPS 0.76

static double bytes_of(const FirKernels *kernels, double samples)
{
    return samples * (double)fir_sample_size(kernels->precision);
}

static double share_missed(double distance, double cache_bytes)
{
    return distance * distance / (distance * distance + cache_bytes * cache_bytes);
}

/* The delay of a byte that was last used `distance` bytes ago. */
static double byte_ns(double distance)
{
    return SECOND_LEVEL_NS * share_missed(distance, FIRST_LEVEL_BYTES) +
           THIRD_LEVEL_NS * share_missed(distance, SECOND_LEVEL_BYTES) +
           MEMORY_NS * share_missed(distance, THIRD_LEVEL_BYTES);
}

static double vectors_of(const FirKernels *kernels, double count)
{
    return count * (kernels->fused ? 1 : 1.15) / (double)kernels->lanes;
}

double fir_transform_cost(const FirKernels *kernels, size_t bins)
{
    const double bytes = bytes_of(kernels, 2.0 * (double)bins);
    const double passes = ceil(log2((double)bins / (double)kernels->lanes) / 2);

    return TRANSFORM_CALL_NS +
           vectors_of(kernels, (double)bins) *
               (passes * PASS_NS + log2((double)kernels->lanes) * LANE_LEVEL_NS) +
           bytes * TRANSFORM_MISSES * byte_ns(2 * bytes);
}

static double time_domain_cost(const FirMatrix *graph, const FirKernels *kernels,
                               size_t call_frames)
{
    const double frames = (double)call_frames, links = (double)graph->link_count;
    const double taps = (double)graph->longest, lanes = (double)kernels->lanes;
    /* Loads are shared only among taps a vector apart. */
    const double operations = fmax(taps, fmin(taps, lanes) * (1 + UNSHARED_TAPS)) + OUTPUT_TAPS;
    const double waste = 1 + WASTED_VECTORS * lanes / frames;

    return links * (vectors_of(kernels, operations) * MULTIPLY_ADD_NS * waste +
                    FILTER_CALL_NS / frames) +
           fir_channel_count(graph->linked.inputs) * bytes_of(kernels, WINDOW_BYTE_NS);
}

/* Multiplying `terms` pairs of spectra of `bins`, `reads` of them from `distance` bytes back. */
static double products_cost(const FirKernels *kernels, size_t bins, double terms, double reads,
                            double distance)
{
    const double arithmetic = vectors_of(kernels, terms) * PRODUCT_NS;
    const double memory = bytes_of(kernels, 4 * reads) * byte_ns(distance);

    return PRODUCTS_CALL_NS + (double)bins * hypot(arithmetic, memory);
}

static double channel_count(const FirMatrix *graph)
{
    return fir_channel_count(graph->linked.inputs) + fir_channel_count(graph->linked.outputs);
}

/* The bytes of one spectrum for each filter and each input. */
static double spectra_bytes(const FirMatrix *graph, const FirKernels *kernels, size_t bins)
{
    return bytes_of(kernels, 2.0 * (double)bins) *
           (double)(graph->filter_count + fir_channel_count(graph->linked.inputs));
}

/* Sizes that vary are taken to lie evenly between nothing and twice their mean. */
static double blocks_a_call(FirCallSize calls, size_t block)
{
    if (!calls.varies)
        return (double)fir_divide_up(calls.frames, block);

    const double most = (double)fir_divide_up(2 * calls.frames, block);

    return most - most * (most - 1) * (double)block / (4 * (double)calls.frames);
}

static double one_transform_cost(const FirPlan *plan, const FirMatrix *graph,
                                 const FirKernels *kernels, FirCallSize calls)
{
    const size_t bins = fir_divide_up(plan->transform_length, 2);
    const double blocks_a_frame = plan->latency
                                      ? 1.0 / (double)plan->block
                                      : blocks_a_call(calls, plan->block) / (double)calls.frames;
    const double distance = 2 * spectra_bytes(graph, kernels, bins);

    return blocks_a_frame *
               (channel_count(graph) * fir_transform_cost(kernels, bins) +
                (double)graph->link_count * products_cost(kernels, bins, 1, 1.5, distance)) +
           channel_count(graph) * bytes_of(kernels, BLOCK_BYTE_NS);
}

static size_t common_power_of_two(size_t a, size_t b)
{
    return (a | b) & -(a | b);
}

/* The bytes that all stages touch in `frames`. */
static double bytes_touched(const FirPlan *plan, const FirMatrix *graph, const FirKernels *kernels,
                            size_t frames)
{
    double bytes = 0;

    for (const FirStagePlan *stage = plan->stages; stage < plan->stages + plan->stage_count;
         stage++) {
        const size_t round = stage->block * (stage->looks_ahead ? FIR_BLOCKS_AHEAD : 1);

        bytes += spectra_bytes(graph, kernels, stage->block) *
                 (double)(stage->partitions + (stage->looks_ahead ? 4 : 2)) *
                 fmin(1, (double)frames / (double)round);
    }
    return bytes;
}

/* `pieces` is how often a frame the stage's newest block is worked on. */
static double stage_cost(const FirPlan *plan, const FirStagePlan *stage, const FirMatrix *graph,
                         const FirKernels *kernels, double pieces)
{
    const double links = (double)graph->link_count, partitions = (double)stage->partitions;
    const double newest = stage->looks_ahead ? (FIR_BLOCKS_AHEAD + 1) / 2.0 : partitions;
    const double distance = bytes_touched(plan, graph, kernels, stage->block);
    double piece = channel_count(graph) * fir_transform_cost(kernels, stage->block) +
                   links * products_cost(kernels, stage->block, newest,
                                         newest + (stage->looks_ahead ? 0.5 : 0), distance);
    double block = channel_count(graph) * bytes_of(kernels, STAGE_BYTE_NS) * (double)stage->block;

    if (stage->looks_ahead) {
        piece += links * LOOK_AHEAD_CALL_NS;
        block += links * products_cost(
                             kernels, stage->block, partitions - newest,
                             partitions / FIR_BLOCKS_AHEAD + AHEAD_SUMS,
                             bytes_touched(plan, graph, kernels, FIR_BLOCKS_AHEAD * stage->block));
    }
    return pieces * piece + block / (double)stage->block;
}

static double partitioned_cost(const FirPlan *plan, const FirMatrix *graph,
                               const FirKernels *kernels, FirCallSize calls)
{
    const size_t call = plan->latency ? plan->block : calls.frames;
    const size_t grain =
        calls.varies && !plan->latency ? 1 : common_power_of_two(call, plan->block);
    /* A call is cut at every end of a block of the head within it. */
    const double pieces = (double)(call + plan->block - grain) / (double)call / (double)plan->block;
    double cost = stage_cost(plan, plan->stages, graph, kernels, pieces);

    for (size_t i = 1; i < plan->stage_count; i++) {
        cost +=
            stage_cost(plan, &plan->stages[i], graph, kernels, 1 / (double)plan->stages[i].block);
        cost += pieces * channel_count(graph) * LATE_STAGE_CALL_NS;
    }
    return cost;
}

double fir_plan_cost(const FirPlan *plan, const FirMatrix *graph, const FirKernels *kernels,
                     FirCallSize calls)
{
    const double reblocking =
        plan->latency ? channel_count(graph) * bytes_of(kernels, 2 * WINDOW_BYTE_NS) : 0;

    switch (plan->method) {
    case FIR_METHOD_PARTITIONED:
        return reblocking + partitioned_cost(plan, graph, kernels, calls);
    case FIR_METHOD_OVERLAP_ADD:
    case FIR_METHOD_OVERLAP_SAVE:
        return reblocking + one_transform_cost(plan, graph, kernels, calls);
    default:
        return time_domain_cost(graph, kernels, calls.frames);
    }
}
