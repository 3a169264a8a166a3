/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/bank/planner.h"

#include <math.h>

#include "dsp/core/alloc.h"
#include "dsp/fft/complex.h"

/* Of all filters' and signals' spectra together: 4 GiB. */
#define MAX_BINS ((uint64_t)1 << 29)
#define MIN_LENGTH 64
#define CANDIDATES 14

/* A shorter transform has less latency, so it wins unless it costs this much more. */
#define TOLERANCE 1.12

/* Rough nanoseconds; only their ratios matter. A bin costs more once the filters together outgrow
 * the second-level cache. */
#define COST_OF_A_POINT 0.65
#define COST_OF_SORTING 0.45
#define COST_OF_A_LEVEL 0.15
#define COST_OF_A_BIN 0.06
#define COST_OF_A_CHANNEL 100.0
#define CACHED_BINS 131072

static size_t common_multiple(size_t a, size_t b)
{
    size_t divisor = a;
    for (size_t rest = b; rest;) {
        size_t next = divisor % rest;
        divisor = rest;
        rest = next;
    }
    uint64_t multiple = (uint64_t)(a / divisor) * b;
    return multiple > FIR_BANK_MAX_MULTIPLE ? FIR_BANK_MAX_MULTIPLE + 1 : (size_t)multiple;
}

void fir_bank_needs_add(FirBankNeeds *needs, unsigned decimation, size_t reach)
{
    needs->channels++;
    needs->multiple = common_multiple(fir_max(needs->multiple, 1), decimation);
    needs->reach = fir_max(needs->reach, reach);
    needs->kept += 1.0 / decimation;
}

/* FFTW's unmeasured plans are at their best for short powers of two. */
static double transform_cost(size_t length)
{
    const unsigned levels = fir_bank_fft_levels(length);
    const size_t part = length >> 2 * levels;
    const double penalty = part > 4096 ? 3 : part > 2048 || (part & (part - 1)) ? 1.7 : 1;
    return (double)length *
           (COST_OF_A_POINT * penalty + (levels ? COST_OF_SORTING : 0) + COST_OF_A_LEVEL * levels);
}

static double frame_cost(FirBankShape shape, const FirBankNeeds *needs)
{
    const double bins = (double)shape.length * (double)needs->channels;
    const double bin = COST_OF_A_BIN * (1 + log2(fmax(bins / CACHED_BINS, 1)) / 2);
    const double block = transform_cost(shape.length) * (1 + needs->kept) + bin * bins +
                         COST_OF_A_CHANNEL * (double)needs->channels;
    return block / (double)fir_bank_shape_hop(shape);
}

static size_t length_from(size_t least, size_t multiple)
{
    return multiple * fir_fft_smooth_length(fir_divide_up(least, multiple));
}

static bool affordable(size_t length, const FirBankNeeds *needs, const FirBankConfig *config)
{
    /* A signal's history is as large as a spectrum. */
    uint64_t spectra = needs->channels + (uint64_t)config->signals;
    return length <= FIR_BANK_MAX_LENGTH && length * spectra <= MAX_BINS;
}

/* Tries the shortest length, then the multiple times each power of two that gives a longer one. */
static size_t cheapest_length(FirBankShape shortest, size_t multiple, const FirBankNeeds *needs,
                              const FirBankConfig *config)
{
    size_t lengths[CANDIDATES], count = 0, doubled = multiple;
    double costs[CANDIDATES], least = INFINITY;
    for (FirBankShape shape = shortest;
         count < CANDIDATES && affordable(shape.length, needs, config); count++) {
        lengths[count] = shape.length;
        costs[count] = frame_cost(shape, needs);
        least = fmin(least, costs[count]);
        while (doubled <= shape.length)
            doubled *= 2;
        shape.length = doubled;
    }
    for (size_t i = 0; i < count; i++) {
        if (costs[i] <= least * TOLERANCE)
            return lengths[i];
    }
    return shortest.length;
}

FirBankStatus fir_bank_shape_fit(FirBankShape *shape, const FirBankNeeds *needs,
                                 const FirBankConfig *config)
{
    size_t multiple = fir_max(needs->multiple, 1);
    if (multiple > FIR_BANK_MAX_MULTIPLE)
        return FIR_BANK_ERROR_MULTIPLE;
    if (shape->length && shape->length % multiple == 0 && shape->overlap % multiple == 0 &&
        shape->overlap >= needs->reach && affordable(shape->length, needs, config))
        return FIR_BANK_OK;
    if (config->fft_size > FIR_BANK_MAX_LENGTH)
        return FIR_BANK_ERROR_SIZE;

    /* Below a hop of a quarter of the overlap, little latency is saved at any price. */
    FirBankShape chosen = {.overlap = fir_round_up(needs->reach, multiple)};
    size_t least = chosen.overlap + chosen.overlap / 4 + 1;
    chosen.length =
        length_from(fir_max(least, config->fft_size ? config->fft_size : MIN_LENGTH), multiple);
    if (!affordable(chosen.length, needs, config))
        return FIR_BANK_ERROR_SIZE;
    if (!config->fft_size)
        chosen.length = cheapest_length(chosen, multiple, needs, config);
    *shape = chosen;
    return FIR_BANK_OK;
}
