/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/bank/options.h"

#include <math.h>

#include "dsp/core/alloc.h"
#include "dsp/core/assert.h"
#include "dsp/fft/complex.h"

/* Nanoseconds, in the time domain. A vector holds a tap for each complex sample in it. */
#define COST_OF_MIXING 0.35
#define COST_OF_A_VECTOR 0.26
#define COST_OF_A_SUM 1.0
#define CACHED_TAPS 2048
/* Nanoseconds an input frame. At low rates, where work is nearly free, these two keep cascades
 * short and small. */
#define COST_OF_A_STAGE 0.004
#define COST_OF_A_STORED_TAP 5e-6

/* Nanoseconds, in the frequency domain. A bin of given taps costs more once all their spectra
 * outgrow the second-level cache, and so does a sample of output once a block's do. */
#define COST_OF_A_BLOCK 500.0
#define COST_OF_A_DESIGNED_BIN 0.25
#define COST_OF_A_GIVEN_BIN 0.12
#define CACHED_BINS 131072
#define COST_OF_MOVING 0.2

#define STOP_RATIO 1.25

/* A designed front reads this far past its stopband's edge. What it leaves out is 115 dB down. */
#define BINS_RATIO 1.5

static double vector_cost(const FirBankConfig *config, size_t taps)
{
    /* The widest vectors are bound by loads that cross cache lines. */
    const double pairs = (double)fir_min(fir_kernels(config->isa, FIR_F32)->lanes, 10) / 2;

    return (double)taps / pairs * COST_OF_A_VECTOR * (taps > CACHED_TAPS ? 1.5 : 1);
}

/* `spacing` is that of the stage's output. */
static double stage_cost(const FirBankConfig *config, const FirBankStage *stage, size_t spacing)
{
    if (stage->length > FIR_BANK_MAX_LENGTH)
        return INFINITY;

    const double sample =
        stage->interpolates
            ? vector_cost(config, stage->length) * (stage->factor < 4 ? 3 : 1.5)
            : vector_cost(config, fir_round_up(stage->length, FIR_BANK_PADDING)) + COST_OF_A_SUM;

    return sample / (double)spacing + COST_OF_A_STAGE +
           COST_OF_A_STORED_TAP * (double)stage->length;
}

static double transform_cost(const FirBankConfig *config, size_t length)
{
    const double doublings = log2((double)length / 4096);
    size_t odd = length;

    if (fir_bank_fft_is_four_step(fir_kernels(config->isa, FIR_F32), length))
        return (double)length * (1.3 + 0.11 * doublings + 0.45 * fmax(doublings - 4.5, 0));
    while (odd % 2 == 0)
        odd /= 2;
    /* FFTW's unmeasured plans are at their best for short powers of two. */
    return (double)length * (doublings > 0 ? 2.8 + 0.4 * doublings
                             : odd > 5     ? 2.1
                             : odd > 1     ? 1.6
                                           : 0.9);
}

double fir_bank_analysis_cost(const FirBankConfig *config, FirBankShape shape)
{
    if (!shape.length)
        return 0;
    return (transform_cost(config, shape.length) + COST_OF_MOVING * (double)shape.overlap) /
           (double)fir_bank_shape_hop(shape);
}

size_t fir_bank_front_bins(const FirBankStage *front, size_t length)
{
    return fir_min(2 * (size_t)ceil(BINS_RATIO * front->band.stop * (double)length) + 1, length);
}

static FirBankStage decimator(FirLowpass band, size_t factor)
{
    const size_t half = (size_t)fmin(fir_lowpass_half_length(band), 1 << 30);

    return (FirBankStage){(unsigned)factor, false, 2 * half + 1, half, band};
}

static FirLowpass at_spacing(FirLowpass band, size_t spacing)
{
    return (FirLowpass){band.pass * (double)spacing, band.stop * (double)spacing};
}

/* The band of a filter between two rates that only keeps aliases and images off the channel. */
static FirLowpass wide_band(const FirBankOptions *options, size_t wider_spacing)
{
    return (FirLowpass){options->band.pass, 1 / (double)wider_spacing - options->band.stop};
}

static size_t widest_spacing(const FirBankOptions *options)
{
    return options->tuning->decimation * options->interpolation;
}

/* The stage from one rate to rate number `next`, or with 0 the sharp filter. */
static FirBankStage stage_from(const FirBankOptions *options, size_t spacing, size_t next)
{
    const size_t to = next ? options->rates[next].spacing : widest_spacing(options);

    return decimator(at_spacing(next ? wide_band(options, to) : options->band, spacing),
                     to / spacing);
}

/* Returns their cost. `plan` may be NULL. The first takes the odd factor, so that the last, which
 * does most of the work, fills its vectors. */
static double add_interpolators(const FirBankOptions *options, FirBankPlan *plan)
{
    double cost = 0;

    for (size_t rest = options->interpolation; rest > 1;) {
        const size_t from = options->tuning->decimation * rest;
        size_t factor = rest;

        while (factor > FIR_BANK_MAX_INTERPOLATION)
            factor /= FIR_BANK_MAX_INTERPOLATION;

        const FirLowpass band = at_spacing(wide_band(options, from), from / factor);
        const size_t delay = fir_divide_up((size_t)fir_lowpass_half_length(band), factor);
        const FirBankStage stage = {(unsigned)factor, true, 2 * delay, delay, band};

        cost += stage_cost(options->config, &stage, from / factor);
        if (plan)
            plan->stages[plan->stage_count++] = stage;
        rest /= factor;
    }
    return cost;
}

/* A rate can be passed through if the whole band and its slopes fit below its Nyquist frequency. */
static void list_rates(FirBankOptions *options)
{
    const size_t widest = widest_spacing(options);
    size_t small = 0;

    for (size_t divisor = 1; divisor * divisor <= widest; divisor++) {
        if (widest % divisor == 0)
            options->rates[small++].spacing = divisor;
    }
    FIR_ASSERT(2 * small <= FIR_BANK_MAX_RATES);
    options->rate_count = small;
    while (small--) {
        if (widest / options->rates[small].spacing != options->rates[small].spacing)
            options->rates[options->rate_count++].spacing = widest / options->rates[small].spacing;
    }
    while (options->rate_count > 1 &&
           at_spacing(options->band, options->rates[options->rate_count - 1].spacing).stop > 0.5)
        options->rate_count--;
}

static void find_way_from(FirBankOptions *options, size_t index, double interpolation_cost)
{
    FirBankRate *rate = &options->rates[index];
    FirBankStage stage = stage_from(options, rate->spacing, 0);

    rate->cost = stage_cost(options->config, &stage, widest_spacing(options)) + interpolation_cost;
    rate->next = 0;
    rate->decimators = 1;
    for (size_t next = index + 1; next < options->rate_count; next++) {
        const FirBankRate *to = &options->rates[next];

        if (to->spacing % rate->spacing || to->decimators == FIR_BANK_MAX_DECIMATORS)
            continue;
        stage = stage_from(options, rate->spacing, next);

        const double cost = stage_cost(options->config, &stage, to->spacing) + to->cost;

        if (cost < rate->cost)
            *rate = (FirBankRate){rate->spacing, cost, next, to->decimators + 1};
    }
}

/* Fronts 0 and 1 have the sharp filter, and end at the output rate and at the lowest. The others
 * have a wide filter, and end at rate number index - 1. */
#define SHARP_FRONTS 2

void fir_bank_options_init(FirBankOptions *options, const FirBankConfig *config,
                           const FirBankTuning *tuning)
{
    const double width = tuning->bandwidth / config->rate;

    options->config = config;
    options->tuning = tuning;
    options->interpolation = options->front_count = 1;
    if (tuning->taps)
        return;
    FIR_ASSERT(width >= FIR_BANK_MIN_WIDTH && width * tuning->decimation < 1.000001);
    options->band = (FirLowpass){width / 2, STOP_RATIO * width / 2};

    /* Below twice the bandwidth, the interpolators would grow faster than the rest shrinks. */
    while (4 * width * (double)widest_spacing(options) <= 1)
        options->interpolation *= 2;
    list_rates(options);
    options->front_count = SHARP_FRONTS + options->rate_count - 1;

    const double interpolation_cost = add_interpolators(options, NULL);

    for (size_t index = options->rate_count; index--;)
        find_way_from(options, index, interpolation_cost);
}

static FirBankStage given_stage(const FirBankTuning *tuning)
{
    return (FirBankStage){tuning->decimation, false, tuning->length, tuning->delay, {0, 0}};
}

bool fir_bank_options_front(const FirBankOptions *options, size_t index, size_t length,
                            FirBankStage *front)
{
    if (options->tuning->taps) {
        *front = given_stage(options->tuning);
        return true;
    }

    const size_t factor = index >= SHARP_FRONTS ? options->rates[index - 1].spacing
                          : index               ? widest_spacing(options)
                                                : options->tuning->decimation;
    const FirLowpass band = index >= SHARP_FRONTS ? wide_band(options, factor) : options->band;
    /* The filter is centred on a bin, up to half a bin from the frequency. */
    const double margin = 0.5 / (double)length;

    *front = decimator((FirLowpass){band.pass + margin, band.stop - margin}, factor);
    return front->length <= FIR_BANK_MAX_LENGTH;
}

static double front_cost(const FirBankOptions *options, const FirBankStage *front,
                         FirBankShape shape, size_t channels)
{
    const double all_bins = (double)shape.length * (double)channels;
    const double products =
        options->tuning->taps
            ? COST_OF_A_GIVEN_BIN * (double)shape.length *
                  (1 + log2(fmax(all_bins / CACHED_BINS, 1)) / 2)
            : COST_OF_A_DESIGNED_BIN * (double)fir_bank_front_bins(front, shape.length);
    const double block =
        COST_OF_A_BLOCK + products + transform_cost(options->config, shape.length / front->factor);
    const double hop = (double)fir_bank_shape_hop(shape);
    const double all_samples = hop / front->factor * (double)channels;
    const double mixing = COST_OF_MIXING * (1 + log2(fmax(all_samples / CACHED_BINS, 1)));

    return block / hop + mixing / front->factor;
}

/* Adds the stages from rate number `index` to the output, and returns their cost. */
static double add_cascade(const FirBankOptions *options, size_t index, FirBankPlan *plan)
{
    const double cost = options->rates[index].cost;

    if (!plan)
        return cost;
    do {
        const FirBankRate *rate = &options->rates[index];

        plan->stages[plan->stage_count++] = stage_from(options, rate->spacing, rate->next);
        index = rate->next;
    } while (index);
    add_interpolators(options, plan);
    return cost;
}

/* The same from the end of front number `index`. */
static double add_stages(const FirBankOptions *options, size_t index, FirBankPlan *plan)
{
    if (index >= SHARP_FRONTS)
        return add_cascade(options, index - 1, plan);
    return index ? add_interpolators(options, plan) : 0;
}

static double choose_direct(const FirBankOptions *options, FirBankPlan *plan)
{
    const FirBankConfig *config = options->config;
    const FirBankTuning *tuning = options->tuning;

    /* Whoever sets the transform's length or its floor wants a transform. */
    if (config->fft_size || (tuning->taps && config->error_floor > FIR_BANK_EXACT))
        return INFINITY;
    if (plan)
        *plan = (FirBankPlan){.front = {.factor = 1, .length = 1}};
    if (!tuning->taps)
        return COST_OF_MIXING + add_cascade(options, 0, plan);

    const FirBankStage stage = given_stage(tuning);

    if (plan)
        plan->stages[plan->stage_count++] = stage;
    return COST_OF_MIXING + stage_cost(config, &stage, stage.factor);
}

double fir_bank_options_choose(const FirBankOptions *options, FirBankShape shape, size_t channels,
                               FirBankPlan *plan)
{
    double least = INFINITY;

    if (!shape.length)
        return choose_direct(options, plan);
    if (options->tuning->taps && !shape.folds)
        return INFINITY;
    for (size_t index = 0; index < options->front_count; index++) {
        FirBankStage front;

        if (!fir_bank_options_front(options, index, shape.length, &front) ||
            front.length > shape.overlap + 1 || shape.length % front.factor ||
            shape.overlap % front.factor)
            continue;

        const double cost =
            front_cost(options, &front, shape, channels) + add_stages(options, index, NULL);

        if (cost >= least)
            continue;
        least = cost;
        if (plan) {
            *plan = (FirBankPlan){.shape = shape, .front = front};
            add_stages(options, index, plan);
        }
    }
    return least;
}
