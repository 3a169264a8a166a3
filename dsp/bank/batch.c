/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/bank/batch.h"

#include <string.h>

#include "dsp/bank/channel.h"

static const FirBankTiles *tiles_of(const FirBankOutput *output)
{
    return &output->channel->playing.response->tiles;
}

static size_t sum_floats(const FirBankOutput *output)
{
    return tiles_of(output)->sum_floats;
}

/* Returns whether any of the channels has a further slice. */
static bool fold_slice(FirBankAnalysis *window, const FirBankOutput *first,
                       const FirBankOutput *end, size_t slice)
{
    float *sums = window->sums;
    bool more = false;
    for (const FirBankOutput *output = first; output < end; sums += sum_floats(output++)) {
        const FirBankTiles *tiles = tiles_of(output);
        if (slice < tiles->slice_count && tiles->slices[slice].run_count) {
            window->kernels->bank->fold(sums, window->spectra, window->stride, window->block_count,
                                        &tiles->slices[slice]);
        }
        more |= slice + 1 < tiles->slice_count;
    }
    return more;
}

/* The sums of these channels, `floats` in all, lie side by side. */
static void run_group(FirBankAnalysis *window, FirBankOutput *first, const FirBankOutput *end,
                      size_t floats)
{
    for (size_t block = 0; block < window->block_count; block++)
        memset(window->sums + block * window->stride, 0, floats * sizeof(float));
    for (size_t slice = 0; fold_slice(window, first, end, slice); slice++)
        continue;

    float *sums = window->sums;
    for (FirBankOutput *output = first; output < end; sums += sum_floats(output++)) {
        for (size_t block = 0; block < window->block_count; block++) {
            output->samples = fir_bank_channel_read(output->channel, window, block,
                                                    sums + block * window->stride, output->samples);
        }
    }
}

void fir_bank_batch_run(FirBankAnalysis *window, FirBankOutput *outputs, size_t count)
{
    for (size_t first = 0, end = 0; window->block_count && first < count; first = end) {
        size_t floats = 0;
        while (end < count && floats + sum_floats(&outputs[end]) <= window->stride)
            floats += sum_floats(&outputs[end++]);
        run_group(window, outputs + first, outputs + end, floats);
    }
    window->block_count = 0;
}

static bool any_ready(const FirBankAnalysis *window, const FirBankOutput *outputs, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (fir_bank_channel_ready(outputs[i].channel, window->start + window->fill))
            return true;
    }
    return false;
}

void fir_bank_batch_add(FirBankAnalysis *window, FirBankOutput *outputs, size_t count)
{
    if (!any_ready(window, outputs, count))
        return;
    if (fir_bank_analysis_is_silent(window)) {
        fir_bank_batch_run(window, outputs, count);
        for (FirBankOutput *output = outputs; output < outputs + count; output++)
            output->samples =
                fir_bank_channel_read_silence(output->channel, window, output->samples);
        return;
    }
    for (unsigned signal = 0; signal < window->config.signals; signal++) {
        fir_bank_analysis_transform(window, signal);
        if (window->block_count == window->batch)
            fir_bank_batch_run(window, outputs, count);
    }
}
