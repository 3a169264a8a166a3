/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/bank/subband.h"

#include <string.h>

#include "dsp/bank/input.h"
#include "dsp/core/alloc.h"

/* How long a designed front takes to fade to another bin. */
#define RECENTRING_SECONDS 0.01

/* The samples of one block for one filter. */
typedef struct {
    FirBankFilter *filter;
    const FirBankDesign *design;
    const FirBankBlock *block;
    int64_t origin;   /* the number of the inverse transform's first sample */
    size_t loaded[2]; /* the bin that each array of samples is centred on, or SIZE_MAX */
} Reading;

static size_t nearest_bin(FirNcoPhase step, size_t length)
{
    return (size_t)((((step >> 32) * length + 0x80000000) >> 32) % length);
}

/* A retune only moves the bins that are read: the gains stay as they are. */
static void select_band(const FirBankDesign *design, const float *spectrum, size_t centre)
{
    const size_t length = design->plan.shape.length, folded = design->inverse->length;
    float *sums = memset(design->inverse->sums, 0, 2 * folded * sizeof(float));
    size_t bin = (centre + length - design->bins / 2) % length, place = bin % folded;

    for (size_t done = 0, count; done < design->bins; done += count, place = 0) {
        count = fir_min(design->bins - done, folded - place);
        design->kernels->bank->add_weighted(sums + 2 * place, spectrum + 2 * bin,
                                            design->gains + 2 * done, 2 * count);
        bin = bin + count < length ? bin + count : 0;
    }
}

/* The samples from number `first` on around `bin`. It leaves those around `kept` where they are. */
static float *band_samples(Reading *reading, size_t bin, size_t kept, int64_t first)
{
    const FirBankInverse *inverse = reading->design->inverse;
    size_t array = reading->loaded[1] == bin;

    if (reading->loaded[array] != bin) {
        array = reading->loaded[0] == kept;
        reading->loaded[array] = bin;
        select_band(reading->design, reading->block->spectrum, bin);
        fir_bank_fft_run(inverse->fft, inverse->sums, inverse->samples[array], inverse->work);
    }
    return inverse->samples[array] + 2 * (first - reading->origin);
}

static int64_t fade_length(const FirBankDesign *design)
{
    return (int64_t)ceil(RECENTRING_SECONDS * design->analysis->config.rate /
                         design->plan.front.factor);
}

/* Follows the mixer's frequency at sample `first`. Returns the sample, at most `end`, up to which
 * the centre then stays as it is. */
static int64_t follow_mixer(FirBankCentre *centre, const FirBankFilter *filter, int64_t first,
                            int64_t end)
{
    const FirBankDesign *design = filter->design;
    const int64_t factor = design->plan.front.factor;
    int64_t until;
    const size_t bin = nearest_bin(fir_nco_step_at(filter->mixer, first * factor, &until),
                                   design->plan.shape.length);

    if (!centre->set)
        *centre = (FirBankCentre){bin, bin, first, true};
    if (first >= centre->fade_end && bin != centre->bin)
        *centre = (FirBankCentre){bin, centre->bin, first + fade_length(design), true};
    until = first < centre->fade_end ? centre->fade_end : fir_bank_divide_up(until, (size_t)factor);
    return until < end ? until : end;
}

/* The old bin's share falls to 0 over the `left` samples that remain of a fade of `length`. */
static void crossfade(float *samples, const float *old, size_t count, int64_t left, int64_t length)
{
    for (size_t i = 0; i < 2 * count; i++)
        samples[i] += (old[i] - samples[i]) * ((float)(left - (int64_t)(i / 2)) / (float)length);
}

static void read_designed(Reading *reading, int64_t end)
{
    FirBankFilter *filter = reading->filter;
    FirBankCentre centre = filter->centre;

    for (int64_t first = filter->next, stop; first < end; first = stop) {
        stop = follow_mixer(&centre, filter, first, end);

        const size_t count = (size_t)(stop - first);
        float *samples = band_samples(reading, centre.bin, centre.old_bin, first);

        if (first < centre.fade_end) {
            crossfade(samples, band_samples(reading, centre.old_bin, centre.bin, first), count,
                      centre.fade_end - first, fade_length(reading->design));
        }
        fir_bank_filter_push(filter, reading->block->signal, first, samples, count);
    }
    /* Every signal must go the same way. */
    if (reading->block->signal + 1 == filter->signals)
        filter->centre = centre;
}

/* `sums` is the block's folded spectrum if the taps are given. */
static void read_block(FirBankFilter *filter, const FirBankBlock *block, float *sums)
{
    const FirBankDesign *design = filter->design;
    const FirBankInverse *inverse = design->inverse;
    const int64_t end = fir_bank_stage_end(&design->plan.front, block->end);
    const int64_t origin =
        (block->start - (int64_t)design->plan.shape.overlap) / (int64_t)design->plan.front.factor +
        design->advance;

    if (end <= filter->next)
        return;
    if (block->spectrum && !design->given) {
        read_designed(&(Reading){filter, design, block, origin, {SIZE_MAX, SIZE_MAX}}, end);
    } else {
        if (block->spectrum)
            fir_bank_fft_run(inverse->fft, sums, inverse->samples[0], inverse->work);
        else
            memset(inverse->samples[0], 0, 2 * inverse->length * sizeof(float));
        fir_bank_filter_push(filter, block->signal, filter->next,
                             inverse->samples[0] + 2 * (filter->next - origin),
                             (size_t)(end - filter->next));
        filter->centre.set = false;
    }
    fir_bank_filter_flush(filter, block->signal);
    if (block->signal + 1 == filter->signals)
        filter->next = end;
}

static size_t sum_floats(const FirBankFilter *filter)
{
    return filter->design->tiles.sum_floats;
}

/* Returns whether any of the filters has a further slice. */
static bool fold_slice(FirBankAnalysis *analysis, const FirBankFilter *first,
                       const FirBankFilter *end, size_t slice)
{
    float *sums = analysis->sums;
    bool more = false;

    for (const FirBankFilter *filter = first; filter != end; filter = filter->link) {
        const FirBankTiles *tiles = &filter->design->tiles;

        if (slice < tiles->slice_count && tiles->slices[slice].run_count) {
            filter->design->kernels->bank->fold(sums, analysis->spectra, analysis->stride,
                                                analysis->block_count, &tiles->slices[slice]);
        }
        more |= slice + 1 < tiles->slice_count;
        sums += sum_floats(filter);
    }
    return more;
}

/* Multiplying whole spectra is bound by memory. So one reading of each filter serves a batch of
 * blocks, and the filters take turns at each slice of the spectra while it is in the first-level
 * cache. Their sums, `floats` in all, lie side by side. */
static void read_group(FirBankAnalysis *analysis, FirBankFilter *first, const FirBankFilter *end,
                       size_t floats)
{
    for (size_t block = 0; floats && block < analysis->block_count; block++)
        memset(analysis->sums + block * analysis->stride, 0, floats * sizeof(float));
    for (size_t slice = 0; floats && fold_slice(analysis, first, end, slice); slice++)
        continue;

    float *sums = analysis->sums;

    for (FirBankFilter *filter = first; filter != end; filter = filter->link) {
        for (size_t block = 0; block < analysis->block_count; block++)
            read_block(filter, &analysis->blocks[block], sums + block * analysis->stride);
        sums += sum_floats(filter);
    }
}

static void read_batch(FirBankAnalysis *analysis)
{
    for (FirBankFilter *first = analysis->filters, *end; analysis->block_count && first;
         first = end) {
        size_t floats = 0;

        for (end = first; end && floats + sum_floats(end) <= analysis->stride; end = end->link)
            floats += sum_floats(end);
        read_group(analysis, first, end, floats);
    }
    analysis->block_count = 0;
}

static bool any_has_output(const FirBankAnalysis *analysis, int64_t end)
{
    for (const FirBankFilter *filter = analysis->filters; filter; filter = filter->link) {
        if (fir_bank_stage_end(&filter->design->plan.front, end) > filter->next)
            return true;
    }
    return false;
}

/* Adds the block as it is now to the batch, and reads that whenever it is full. */
static void add_block(FirBankAnalysis *analysis)
{
    FirBankBlock silent = {.start = analysis->start,
                           .end = analysis->start + (int64_t)analysis->fill};

    if (!any_has_output(analysis, silent.end))
        return;
    if (fir_bank_analysis_is_silent(analysis)) {
        read_batch(analysis);
        for (; silent.signal < analysis->config.signals; silent.signal++) {
            for (FirBankFilter *filter = analysis->filters; filter; filter = filter->link)
                read_block(filter, &silent, NULL);
        }
        return;
    }
    for (unsigned signal = 0; signal < analysis->config.signals; signal++) {
        fir_bank_analysis_transform(analysis, signal);
        if (analysis->block_count == analysis->batch)
            read_batch(analysis);
    }
}

void fir_bank_subbands_process(FirBankAnalysis *analysis, const void *input, size_t frames,
                               bool drain)
{
    while (frames) {
        const size_t taken = fir_bank_analysis_write(analysis, input, frames);

        frames -= taken;
        if (input)
            input = (const char *)input + taken * fir_bank_frame_size(&analysis->config);
        if (analysis->fill == fir_bank_shape_hop(analysis->shape)) {
            add_block(analysis);
            fir_bank_analysis_advance(analysis);
        }
    }
    read_batch(analysis);
    if (drain) {
        add_block(analysis);
        read_batch(analysis);
    }
}
