/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/bank/bank.h"

#include <stdlib.h>

#include "dsp/bank/batch.h"
#include "dsp/bank/channel.h"
#include "dsp/core/denormals.h"

struct FirBank {
    FirBankConfig config;
    FirBankAnalysis *window;
    FirBankChannel *channels;
    uint64_t sound_end;
};

FirBank *fir_bank_new(const FirBankConfig *config)
{
    FirBank *bank = calloc(1, sizeof *bank);
    if (!bank)
        return NULL;
    bank->config = *config;
    bank->window = fir_bank_analysis_new(config, (FirBankShape){.length = 256});
    if (bank->window)
        return bank;
    free(bank);
    return NULL;
}

void fir_bank_free(FirBank *bank)
{
    if (!bank)
        return;
    while (bank->channels)
        fir_bank_remove(bank, bank->channels);
    fir_bank_analysis_free(bank->window);
    free(bank);
}

const FirBankConfig *fir_bank_config(const FirBank *bank)
{
    return &bank->config;
}

FirBankChannel *fir_bank_add(FirBank *bank)
{
    FirBankChannel *channel = calloc(1, sizeof *channel);
    if (channel) {
        channel->link = bank->channels;
        bank->channels = channel;
    }
    return channel;
}

void fir_bank_remove(FirBank *bank, FirBankChannel *channel)
{
    FirBankChannel **link = &bank->channels;
    while (*link != channel)
        link = &(*link)->link;
    *link = channel->link;
    fir_bank_channel_free(channel);
}

/* The shape for all staged tunings, with `tuning` as that of `changed`. */
static FirBankStatus shape_for(const FirBank *bank, const FirBankChannel *changed,
                               const FirBankTuning *tuning, FirBankShape *shape)
{
    FirBankNeeds needs = {0};
    bool started = false;
    for (const FirBankChannel *channel = bank->channels; channel; channel = channel->link) {
        fir_bank_channel_needs(channel, channel == changed ? tuning : NULL, &needs);
        started |= channel->started;
    }
    *shape = started || !needs.channels ? bank->window->shape : (FirBankShape){0};
    return fir_bank_shape_fit(shape, &needs, &bank->config);
}

FirBankStatus fir_bank_tune(FirBank *bank, FirBankChannel *channel, const FirBankTuning *tuning)
{
    FirBankShape shape;
    FirBankStatus status = shape_for(bank, channel, tuning, &shape);
    if (status == FIR_BANK_OK && !fir_bank_channel_stage(channel, tuning))
        return FIR_BANK_ERROR_MEMORY;
    return status;
}

/* The present window or a new one, with all channels prepared for it; NULL when memory is short. */
static FirBankAnalysis *prepare(FirBank *bank, FirBankShape shape)
{
    FirBankAnalysis *window = bank->window;
    if (shape.length != window->shape.length || shape.overlap != window->shape.overlap)
        window = fir_bank_analysis_new(&bank->config, shape);

    FirFloatMode mode = fir_float_mode_flush_denormals();
    bool whole = window;
    for (FirBankChannel *channel = bank->channels; whole && channel; channel = channel->link)
        whole = fir_bank_channel_prepare(channel, window, window != bank->window);
    fir_float_mode_restore(mode);

    if (!whole && window != bank->window)
        fir_bank_analysis_free(window);
    return whole ? window : NULL;
}

FirBankStatus fir_bank_commit(FirBank *bank)
{
    FirBankShape shape;
    FirBankStatus status = shape_for(bank, NULL, NULL, &shape);
    FirBankAnalysis *window = status == FIR_BANK_OK ? prepare(bank, shape) : NULL;
    if (!window) {
        for (FirBankChannel *channel = bank->channels; channel; channel = channel->link)
            fir_bank_channel_cancel(channel);
        return status == FIR_BANK_OK ? FIR_BANK_ERROR_MEMORY : status;
    }

    bool new_window = window != bank->window;
    if (new_window) {
        fir_bank_analysis_resume(window, bank->window);
        fir_bank_analysis_free(bank->window);
        bank->window = window;
    }
    for (FirBankChannel *channel = bank->channels; channel; channel = channel->link)
        fir_bank_channel_switch(channel, window, new_window);
    return FIR_BANK_OK;
}

uint64_t fir_bank_position(const FirBank *bank)
{
    return bank->window->start + bank->window->fill;
}

uint64_t fir_bank_sound_end(const FirBank *bank)
{
    return bank->sound_end;
}

bool fir_bank_settled(const FirBank *bank)
{
    uint64_t position = fir_bank_position(bank);
    for (const FirBankChannel *channel = bank->channels; channel; channel = channel->link) {
        if (channel->next < channel->fade_end &&
            channel->next + fir_bank_channel_ready(channel, position) < channel->fade_end)
            return false;
    }
    return true;
}

void fir_bank_reset(FirBank *bank, uint64_t position)
{
    bank->sound_end = 0;
    fir_bank_analysis_reset(bank->window, position);
    for (FirBankChannel *channel = bank->channels; channel; channel = channel->link) {
        if (channel->playing.taps)
            fir_bank_channel_restart(channel, position);
    }
}

void fir_bank_skip(FirBank *bank, uint64_t frames)
{
    uint64_t position = fir_bank_position(bank) + frames;
    fir_bank_analysis_reset(bank->window, position);
    for (FirBankChannel *channel = bank->channels; channel; channel = channel->link) {
        if (channel->playing.taps)
            channel->next += fir_bank_channel_ready(channel, position);
    }
}

size_t fir_bank_due(const FirBank *bank, const FirBankChannel *channel, size_t frames, bool drain)
{
    const FirBankAnalysis *window = bank->window;
    size_t reached = window->fill + frames;
    if (!drain)
        reached -= reached % fir_bank_shape_hop(window->shape);
    return (size_t)fir_bank_channel_ready(channel, window->start + reached);
}

size_t fir_bank_channel_latency(const FirBank *bank, const FirBankChannel *channel)
{
    return fir_bank_shape_hop(bank->window->shape) - 1 + channel->lag;
}

void fir_bank_process(FirBank *bank, const float *input, size_t frames, bool drain,
                      FirBankOutput *outputs, size_t count)
{
    FirBankAnalysis *window = bank->window;
    size_t frame_floats = bank->config.signals * (bank->config.iq ? 2 : 1);
    if (input && frames)
        bank->sound_end = fir_bank_position(bank) + frames;
    FirFloatMode mode = fir_float_mode_flush_denormals();
    while (frames) {
        size_t taken = fir_bank_analysis_write(window, input, frames);
        frames -= taken;
        if (input)
            input += taken * frame_floats;
        if (window->fill == fir_bank_shape_hop(window->shape)) {
            fir_bank_batch_add(window, outputs, count);
            fir_bank_analysis_advance(window);
        }
    }
    fir_bank_batch_run(window, outputs, count);
    if (drain) {
        fir_bank_batch_add(window, outputs, count);
        fir_bank_batch_run(window, outputs, count);
    }
    fir_float_mode_restore(mode);
}
