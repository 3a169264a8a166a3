/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How one channel is computed: a front, then the mixer, then stages in the time domain.
 *
 * A spectral front filters and decimates by overlap-save, from a forward transform that channels
 * share. A direct front is the input as it is. The stages decimate, the last of those with the
 * sharp filter. Where the band is much narrower than the output rate, they go below that rate and
 * then interpolate. */
#pragma once

#include "dsp/bank/config.h"
#include "dsp/design/lowpass.h"

#define FIR_BANK_MAX_DECIMATORS 8
/* Four interpolators are enough for the narrowest band. */
#define FIR_BANK_MAX_STAGES (FIR_BANK_MAX_DECIMATORS + 4)
#define FIR_BANK_MAX_INTERPOLATION 64

/* Of a forward transform. Both lengths are multiples of the factor of every front that uses it, so
 * each block starts on a frame that all of them keep. All zero stands for the direct front. */
typedef struct {
    size_t length;
    size_t overlap;
    bool folds; /* there is room for given taps, which need the whole spectrum */
} FirBankShape;

/* A FIR filter that changes the rate. Step i reads `length` input samples up to number
 * i * factor + delay and gives one, or if it interpolates, up to i + delay and gives `factor`. */
typedef struct {
    unsigned factor;
    bool interpolates;
    size_t length;
    size_t delay;
    FirLowpass band; /* at the higher of the two rates; unused with given taps */
} FirBankStage;

typedef struct {
    FirBankShape shape;
    FirBankStage front;
    FirBankStage stages[FIR_BANK_MAX_STAGES];
    size_t stage_count;
} FirBankPlan;

/* In input frames. */
typedef struct {
    size_t lag;     /* how far an output frame looks ahead */
    size_t reach;   /* how far it looks back */
    size_t latency; /* the most by which the output is behind, with the block */
} FirBankTiming;

FirBankTiming fir_bank_plan_timing(const FirBankPlan *plan);

/* The number of the first sample that a stage cannot give from the samples before number `end`. */
int64_t fir_bank_stage_end(const FirBankStage *stage, int64_t end);

size_t fir_bank_common_divisor(size_t a, size_t b);

static inline size_t fir_bank_shape_hop(FirBankShape shape)
{
    return shape.length - shape.overlap;
}

static inline bool fir_bank_shape_equal(FirBankShape a, FirBankShape b)
{
    return a.length == b.length && a.overlap == b.overlap && a.folds == b.folds;
}

static inline size_t fir_bank_stage_step(const FirBankStage *stage)
{
    return stage->interpolates ? 1 : stage->factor;
}

static inline size_t fir_bank_stage_yield(const FirBankStage *stage)
{
    return stage->interpolates ? stage->factor : 1;
}

/* Rounds up. Sample numbers can be negative, since a filter rings before frame 0. */
static inline int64_t fir_bank_divide_up(int64_t value, size_t divisor)
{
    return value / (int64_t)divisor + (value % (int64_t)divisor > 0);
}
