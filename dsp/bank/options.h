/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The ways to compute one tuning, and what they cost. Costs are nanoseconds an input frame on one
 * machine with AVX2; only their ratios matter. */
#pragma once

#include "dsp/bank/plan.h"

/* No decimation that the limits allow has more divisors. */
#define FIR_BANK_MAX_RATES 512

/* A rate that a cascade may pass through, and the cheapest way on from it. */
typedef struct {
    size_t spacing; /* input frames a sample */
    double cost;
    size_t next; /* the next rate, or 0 if the sharp filter comes now */
    size_t decimators;
} FirBankRate;

typedef struct {
    const FirBankConfig *config;
    const FirBankTuning *tuning;
    FirLowpass band;      /* as shares of the input rate */
    size_t interpolation; /* from the lowest rate to the output's */
    FirBankRate rates[FIR_BANK_MAX_RATES];
    size_t rate_count;
    size_t front_count;
} FirBankOptions;

/* Finds the cheapest cascade from every rate, by dynamic programming over the divisors of the
 * decimation. It keeps both pointers. */
void fir_bank_options_init(FirBankOptions *options, const FirBankConfig *config,
                           const FirBankTuning *tuning);

/* Spectral front number `index` for a transform of `length`. False if it cannot be that short. */
bool fir_bank_options_front(const FirBankOptions *options, size_t index, size_t length,
                            FirBankStage *front);

/* The least cost of one channel among `channels` on a shape, without the forward transform;
 * infinite if the shape does not serve. `plan` may be NULL. */
double fir_bank_options_choose(const FirBankOptions *options, FirBankShape shape, size_t channels,
                               FirBankPlan *plan);

/* What the channels of a shape share. */
double fir_bank_analysis_cost(const FirBankConfig *config, FirBankShape shape);

/* How many bins a designed front reads, around that of its frequency. */
size_t fir_bank_front_bins(const FirBankStage *front, size_t length);
