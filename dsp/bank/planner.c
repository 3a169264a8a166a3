/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/bank/planner.h"

#include <math.h>
#include <stdlib.h>

#include "dsp/bank/options.h"
#include "dsp/core/alloc.h"
#include "dsp/core/assert.h"
#include "dsp/fft/fftw.h"

/* Of all spectra of one shape together: 4 GiB. */
#define MAX_BINS ((uint64_t)1 << 29)
#define MIN_LENGTH 64

/* How many lengths are tried for a front; every second one doubles. */
#define CANDIDATES 24

/* The longest block that counts as short. */
#define SHORT_SECONDS 0.02

/* Cost is weighted by the latency to this power, so twice the latency must save 7%. */
#define LATENCY_WEIGHT 0.1

/* A group's shape is chosen for at most this many of its filters, which stand for the others. */
#define MAX_SAMPLES 8

/* Among more channels than this, their doublings would allow any latency that a plan has. */
#define MAX_DOUBLING_CHANNELS 8

typedef struct {
    const FirBankConfig *config;
    FirBankSlot *slots;
    size_t count;
    bool playing;
    FirBankSlot **members; /* of the group being planned, the longest filter first */
    size_t member_count;
    size_t channels; /* the members, and the planned channels like them */
    size_t multiple; /* of the members' decimations */
    FirBankOptions samples[MAX_SAMPLES];
    double shares[MAX_SAMPLES]; /* of the members */
    size_t sample_count;
    FirBankOptions options; /* of the member being placed */
} Planner;

typedef struct {
    FirBankShape shape;
    double score;
    bool short_blocks;
    size_t most_latency; /* of the longest filter */
} Search;

/* Stays put once it is above FIR_BANK_MAX_MULTIPLE. */
static size_t common_multiple(size_t a, size_t b)
{
    const uint64_t multiple = (uint64_t)(a / fir_bank_common_divisor(a, b)) * b;

    return multiple > FIR_BANK_MAX_MULTIPLE ? FIR_BANK_MAX_MULTIPLE + 1 : (size_t)multiple;
}

/* About how many input frames the filter spans. */
static double span_of(const FirBankConfig *config, const FirBankTuning *tuning)
{
    return tuning->taps ? (double)tuning->length : 52.0 * config->rate / tuning->bandwidth;
}

static bool is_planned(const FirBankSlot *slot)
{
    return !slot->open && slot->status == FIR_BANK_OK;
}

static bool same_options(const FirBankTuning *a, const FirBankTuning *b)
{
    return a->decimation == b->decimation && !a->taps == !b->taps &&
           (a->taps ? a->length == b->length && a->delay == b->delay
                    : a->bandwidth == b->bandwidth);
}

/* Given taps share one transform however their lengths differ, unless a live stream would wait. */
static bool is_alike(const FirBankConfig *config, const FirBankTuning *a, const FirBankTuning *b)
{
    const double longer = fmax(span_of(config, a), span_of(config, b));

    if (!a->taps != !b->taps)
        return false;
    return longer <= 2 * fmin(span_of(config, a), span_of(config, b)) ||
           (a->taps && (!config->live || longer <= SHORT_SECONDS * config->rate));
}

/* Designed filters first, and then by falling length. */
static int by_length(const void *first, const void *second)
{
    const FirBankTuning *a = (*(FirBankSlot *const *)first)->tuning;
    const FirBankTuning *b = (*(FirBankSlot *const *)second)->tuning;

    if (!a->taps != !b->taps)
        return a->taps ? 1 : -1;
    if (a->taps && a->length != b->length)
        return a->length < b->length ? 1 : -1;
    if (!a->taps && a->bandwidth != b->bandwidth)
        return a->bandwidth > b->bandwidth ? 1 : -1;
    return (a->decimation > b->decimation) - (a->decimation < b->decimation);
}

static bool is_affordable(const FirBankConfig *config, FirBankShape shape, size_t channels)
{
    /* A signal's history is as large as a spectrum. */
    const uint64_t spectra = (shape.folds ? channels : 0) + (uint64_t)config->signals;

    return shape.length <= FIR_BANK_MAX_LENGTH && shape.length * spectra <= MAX_BINS;
}

/* Each like channel that starts with a designed one may double the latency that it has alone. */
static size_t most_latency(const Planner *planner, const FirBankTuning *tuning)
{
    FirBankSlot alone = {.tuning = tuning, .open = true};

    if (tuning->taps || planner->playing || planner->config->fft_size || planner->channels < 2 ||
        planner->channels > MAX_DOUBLING_CHANNELS)
        return SIZE_MAX;
    fir_bank_plan(planner->config, &alone, 1, false);
    if (alone.status != FIR_BANK_OK)
        return SIZE_MAX;

    const uint64_t latency = fir_bank_plan_timing(&alone.plan).latency;

    return (size_t)fmin((double)(latency << (planner->channels - 1)), INT32_MAX);
}

static bool is_too_late(const Planner *planner, const Search *search, FirBankShape shape)
{
    FirBankPlan plan;

    return search->most_latency != SIZE_MAX &&
           isfinite(fir_bank_options_choose(planner->samples, shape, planner->channels, &plan)) &&
           fir_bank_plan_timing(&plan).latency > search->most_latency;
}

/* A member for which the shape is too dear keeps the direct front. */
static double member_cost(const Planner *planner, const FirBankOptions *options, FirBankShape shape)
{
    return fmin(fir_bank_options_choose(options, shape, planner->channels, NULL),
                fir_bank_options_choose(options, (FirBankShape){0}, 1, NULL));
}

static void consider(const Planner *planner, Search *search, FirBankShape shape)
{
    const double latency = (double)fir_bank_shape_hop(shape) + MIN_LENGTH +
                           span_of(planner->config, planner->members[0]->tuning) / 2;
    double cost = fir_bank_analysis_cost(planner->config, shape) / (double)planner->channels;

    for (size_t i = 0; i < planner->sample_count; i++)
        cost += planner->shares[i] * member_cost(planner, &planner->samples[i], shape);
    if (cost * pow(latency, LATENCY_WEIGHT) < search->score) {
        search->score = cost * pow(latency, LATENCY_WEIGHT);
        search->shape = shape;
    }
}

/* Below a hop of a quarter of the overlap, little latency is saved at any price. */
static size_t least_length(size_t overlap)
{
    return overlap + overlap / 4 + 1;
}

/* The first length from `least` on. A chosen one is the multiple times 2^k or 3 * 2^k. */
static size_t length_from(const FirBankConfig *config, size_t least, size_t multiple)
{
    const size_t factor = fir_divide_up(least, multiple);
    size_t power = 2;

    if (config->fft_size)
        return multiple * fir_fft_smooth_length(factor);
    while (power < factor)
        power *= 2;
    return multiple * (power / 4 * 3 >= factor ? power / 4 * 3 : power);
}

/* Tries the shapes that have just the overlap for one front of the longest filter. */
static void search_front(const Planner *planner, Search *search, size_t index, size_t multiple)
{
    const FirBankConfig *config = planner->config;
    const FirBankOptions *options = &planner->samples[0];
    FirBankShape shape = {.folds = options->tuning->taps != NULL};
    FirBankStage front;

    if (!fir_bank_options_front(options, index, FIR_BANK_MAX_LENGTH, &front))
        return;
    multiple = common_multiple(multiple, front.factor);

    size_t least =
        fir_max(least_length(front.length - 1), config->fft_size ? config->fft_size : MIN_LENGTH);

    for (size_t tried = 0; tried < (config->fft_size ? 1 : CANDIDATES); least = shape.length + 1) {
        shape.length = length_from(config, least, multiple);
        if (multiple > FIR_BANK_MAX_MULTIPLE || !is_affordable(config, shape, planner->channels))
            return;
        if (!fir_bank_options_front(options, index, shape.length, &front))
            continue;
        shape.overlap = fir_round_up(front.length - 1, multiple);
        if (shape.length < least_length(shape.overlap))
            continue;
        /* Given taps cannot be cut into stages, so they get their shortest block at least. */
        if (search->short_blocks && !config->fft_size && (tried || !shape.folds) &&
            (double)fir_bank_shape_hop(shape) > SHORT_SECONDS * config->rate)
            return;
        if (!is_too_late(planner, search, shape))
            consider(planner, search, shape);
        tried++;
    }
}

static FirBankShape choose_shape(const Planner *planner, bool short_blocks)
{
    Search search = {.score = INFINITY,
                     .short_blocks = short_blocks,
                     .most_latency = most_latency(planner, planner->members[0]->tuning)};

    consider(planner, &search, (FirBankShape){0});
    for (size_t index = 0; index < planner->samples[0].front_count; index++) {
        search_front(planner, &search, index, 1);
        search_front(planner, &search, index, planner->multiple);
    }
    return search.shape;
}

static void take_samples(Planner *planner)
{
    const size_t count = fir_min(planner->member_count, MAX_SAMPLES);

    FIR_ASSERT(count > 0);
    planner->sample_count = 0;
    for (size_t i = 0; i < count; i++) {
        const FirBankTuning *tuning = planner->members[i * planner->member_count / count]->tuning;
        const size_t taken = planner->sample_count;

        if (!taken || !same_options(tuning, planner->samples[taken - 1].tuning)) {
            fir_bank_options_init(&planner->samples[taken], planner->config, tuning);
            planner->shares[planner->sample_count++] = 0;
        }
        planner->shares[planner->sample_count - 1] += 1 / (double)count;
    }
}

/* Takes the first of `open`, and all that follow it and are like it. */
static void form_group(Planner *planner, FirBankSlot **open, size_t count)
{
    const FirBankTuning *longest = open[0]->tuning;

    planner->members = open;
    planner->member_count = 0;
    planner->multiple = 1;
    while (planner->member_count < count &&
           is_alike(planner->config, longest, open[planner->member_count]->tuning)) {
        planner->multiple =
            common_multiple(planner->multiple, open[planner->member_count++]->tuning->decimation);
    }
    /* Channels that come one by one must reach the number from which a transform pays, too. */
    planner->channels = planner->member_count;
    for (const FirBankSlot *slot = planner->slots; slot < planner->slots + planner->count; slot++)
        planner->channels += is_planned(slot) && is_alike(planner->config, longest, slot->tuning);
    take_samples(planner);
}

/* Plans the slot for its group's shape or the direct front, and returns the cost with its share of
 * the forward transform. */
static double plan_in_group(const Planner *planner, FirBankSlot *slot, FirBankShape shape)
{
    const FirBankOptions *options = &planner->options;

    if (fir_bank_options_choose(options, shape, planner->channels, NULL) >
        fir_bank_options_choose(options, (FirBankShape){0}, 1, NULL))
        shape = (FirBankShape){0};
    return fir_bank_options_choose(options, shape, planner->channels, &slot->plan) +
           fir_bank_analysis_cost(planner->config, shape) / (double)planner->channels;
}

/* Moves the slot to the cheapest shape in use that costs less than `cost`, if there is one. */
static bool join_shape_in_use(const Planner *planner, FirBankSlot *slot, double cost, size_t limit)
{
    const size_t most =
        isinf(cost) ? limit : fir_min(limit, 2 * fir_bank_plan_timing(&slot->plan).latency);
    FirBankShape tried = {0};
    bool joined = false;

    for (const FirBankSlot *user = planner->slots; user < planner->slots + planner->count; user++) {
        if (!is_planned(user) || !user->plan.shape.length ||
            fir_bank_shape_equal(user->plan.shape, tried))
            continue;
        tried = user->plan.shape;

        FirBankPlan plan;
        const double there =
            fir_bank_options_choose(&planner->options, tried, planner->channels, &plan);

        if (there < cost && fir_bank_plan_timing(&plan).latency <= most &&
            is_affordable(planner->config, tried, planner->channels)) {
            slot->plan = plan;
            cost = there;
            joined = true;
        }
    }
    return joined;
}

/* False if the group's shape does not suit the slot. */
static bool place(Planner *planner, FirBankSlot *slot, FirBankShape best, FirBankShape fresh)
{
    const size_t most = most_latency(planner, slot->tuning);

    fir_bank_options_init(&planner->options, planner->config, slot->tuning);
    if (join_shape_in_use(planner, slot, plan_in_group(planner, slot, best), most))
        return true;
    if (isinf(plan_in_group(planner, slot, fresh)))
        return false;
    return slot == planner->members[0] || fir_bank_plan_timing(&slot->plan).latency <= most;
}

/* Returns how many of `open` it has dealt with. */
static size_t plan_group(Planner *planner, FirBankSlot **open, size_t count)
{
    form_group(planner, open, count);

    const FirBankShape best = choose_shape(planner, planner->config->live);
    const FirBankShape fresh = planner->playing ? choose_shape(planner, true) : best;

    for (size_t i = 0; i < planner->member_count; i++) {
        if (i && same_options(open[i]->tuning, open[i - 1]->tuning)) {
            open[i]->plan = open[i - 1]->plan;
            open[i]->status = open[i - 1]->status;
        } else if (!place(planner, open[i], best, fresh)) {
            open[i]->status = FIR_BANK_ERROR_SIZE;
        }
        /* The shape may have been chosen without this filter, which then starts a group. */
        if (i && open[i]->status != FIR_BANK_OK) {
            open[i]->status = FIR_BANK_OK;
            return i;
        }
        open[i]->open = false;
    }
    return planner->member_count;
}

/* Closes the open slots with given taps that take their common multiple past the limit. */
static void check_multiple(FirBankSlot *slots, size_t count)
{
    size_t multiple = 1;

    for (const FirBankSlot *slot = slots; slot < slots + count; slot++) {
        if (is_planned(slot) && slot->tuning->taps)
            multiple = common_multiple(multiple, slot->tuning->decimation);
    }
    for (FirBankSlot *slot = slots; slot < slots + count; slot++) {
        if (!slot->open || !slot->tuning->taps)
            continue;
        if (common_multiple(multiple, slot->tuning->decimation) <= FIR_BANK_MAX_MULTIPLE) {
            multiple = common_multiple(multiple, slot->tuning->decimation);
        } else {
            slot->status = FIR_BANK_ERROR_MULTIPLE;
            slot->open = false;
        }
    }
}

void fir_bank_plan(const FirBankConfig *config, FirBankSlot *slots, size_t count, bool playing)
{
    Planner *planner = malloc(sizeof *planner);
    FirBankSlot **open = calloc(count + 1, sizeof *open);
    size_t open_count = 0;

    check_multiple(slots, count);
    for (FirBankSlot *slot = slots; slot < slots + count; slot++) {
        if (slot->open && planner && open) {
            open[open_count++] = slot;
        } else if (slot->open) {
            slot->status = FIR_BANK_ERROR_MEMORY;
            slot->open = false;
        }
    }
    if (open_count) {
        planner->config = config;
        planner->slots = slots;
        planner->count = count;
        planner->playing = playing;
        qsort(open, open_count, sizeof *open, by_length);
    }
    for (size_t done = 0; done < open_count;)
        done += plan_group(planner, open + done, open_count - done);
    free(open);
    free(planner);
}
