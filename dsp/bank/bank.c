/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/bank/bank.h"

#include <stdlib.h>

#include "dsp/bank/channel.h"
#include "dsp/bank/input.h"
#include "dsp/bank/subband.h"
#include "dsp/core/alloc.h"
#include "dsp/core/assert.h"
#include "dsp/core/denormals.h"

/* Frames that the direct fronts take in turn, while they are in the first-level cache. */
#define CHUNK ((size_t)1024)

struct FirBank {
    FirBankConfig config;
    FirBankChannel *channels;
    FirBankAnalysis *analyses; /* those that a filter reads */
    FirBankFilter *direct;     /* the filters that read none */
    FirBankFilter *retired;
    int64_t origin; /* the position at the last reset */
    int64_t position;
    uint64_t sound_end;
    bool changed; /* a channel has, since all last moved on */
    float *chunk; /* complex samples, and then room for real ones */
};

FirBank *fir_bank_new(const FirBankConfig *config)
{
    FirBank *bank = calloc(1, sizeof *bank);

    if (!bank)
        return NULL;
    bank->config = *config;
    bank->chunk = fir_alloc(3 * CHUNK, sizeof(float));
    if (bank->chunk)
        return bank;
    free(bank);
    return NULL;
}

void fir_bank_free(FirBank *bank)
{
    if (!bank)
        return;
    FIR_ASSERT(!bank->channels && !bank->retired);
    fir_free(bank->chunk);
    free(bank);
}

static FirBankFilter **list_of(FirBank *bank, const FirBankFilter *filter)
{
    return filter->design->analysis ? &filter->design->analysis->filters : &bank->direct;
}

static const FirBankAnalysis *longest_history(const FirBank *bank)
{
    const FirBankAnalysis *longest = bank->analyses;

    for (const FirBankAnalysis *other = longest; other; other = other->link) {
        if (fir_bank_analysis_oldest(other) < fir_bank_analysis_oldest(longest))
            longest = other;
    }
    return longest;
}

/* Lets the filter hear the input from now on. */
static void attach(FirBank *bank, FirBankFilter *filter)
{
    FirBankAnalysis *analysis = filter->design->analysis;
    FirBankFilter **list = list_of(bank, filter);

    if (analysis && !analysis->filters) {
        if (bank->sound_end)
            fir_bank_analysis_resume(analysis, bank->position, longest_history(bank));
        else
            fir_bank_analysis_reset(analysis, bank->position);
        analysis->link = bank->analyses;
        bank->analyses = analysis;
    }
    bank->changed = true;
    filter->link = *list;
    *list = filter;
    fir_bank_filter_restart(filter, bank->position);
}

/* Takes NULL too. */
static void retire(FirBank *bank, FirBankFilter *filter)
{
    if (!filter)
        return;

    FirBankAnalysis *analysis = filter->design->analysis, **in_use = &bank->analyses;
    FirBankFilter **link = list_of(bank, filter);

    for (; *link != filter; link = &(*link)->link)
        FIR_ASSERT(*link);
    *link = filter->link;
    filter->link = bank->retired;
    bank->retired = filter;
    if (analysis && !analysis->filters) {
        for (; *in_use != analysis; in_use = &(*in_use)->link)
            FIR_ASSERT(*in_use);
        *in_use = analysis->link;
    }
}

FirBankFilter *fir_bank_take_retired(FirBank *bank)
{
    FirBankFilter *filter = bank->retired;

    if (filter)
        bank->retired = filter->link;
    return filter;
}

FirBankChannel *fir_bank_add(FirBank *bank, FirBankFilter *filter, const FirBankMixing *mixing)
{
    FirBankChannel *channel = fir_bank_channel_new(filter, mixing, bank->config.rate);

    if (!channel)
        return NULL;
    channel->link = bank->channels;
    bank->channels = channel;
    attach(bank, filter);
    fir_bank_channel_restart(channel, bank->position);
    return channel;
}

void fir_bank_remove(FirBank *bank, FirBankChannel *channel)
{
    FirBankChannel **link = &bank->channels;

    while (*link != channel)
        link = &(*link)->link;
    *link = channel->link;
    retire(bank, channel->outgoing);
    retire(bank, channel->filter);
    fir_bank_channel_free(channel);
}

void fir_bank_retune(FirBank *bank, FirBankChannel *channel, const FirBankMixing *mixing)
{
    channel->mixing = *mixing;
    if (bank->position == bank->origin)
        fir_bank_channel_restart(channel, bank->position);
    else
        fir_bank_channel_retune(channel, bank->position);
}

/* The first position at which the output of a filter that has just been connected is right. */
static int64_t settled_at(const FirBank *bank, const FirBankFilter *filter)
{
    const FirBankDesign *design = filter->design;
    const FirBankStage *front = &design->plan.front;

    if (!design->analysis)
        return bank->position + (int64_t)design->settling;

    const size_t stages_reach = design->timing.reach - (front->length - 1 - front->delay);
    const int64_t stages_full = filter->next * front->factor + (int64_t)stages_reach;
    const int64_t front_full = design->analysis->known_from + (int64_t)design->settling;

    return stages_full > front_full ? stages_full : front_full;
}

bool fir_bank_replace(FirBank *bank, FirBankChannel *channel, FirBankFilter *filter)
{
    FirBankFade fade;

    if (!fir_bank_fade_init(&fade, channel, filter))
        return false;
    attach(bank, filter);
    retire(bank, fir_bank_channel_change(channel, filter, fade, settled_at(bank, filter),
                                         bank->position));
    if (bank->position == bank->origin) {
        retire(bank, fir_bank_channel_complete(channel));
        fir_bank_channel_restart(channel, bank->position);
    }
    return true;
}

uint64_t fir_bank_position(const FirBank *bank)
{
    return (uint64_t)bank->position;
}

uint64_t fir_bank_sound_end(const FirBank *bank)
{
    return bank->sound_end;
}

/* Leaves every channel with one filter, which has heard only silence before `position`. */
static void forget(FirBank *bank, int64_t position)
{
    bank->position = position;
    for (FirBankChannel *channel = bank->channels; channel; channel = channel->link)
        retire(bank, fir_bank_channel_complete(channel));
    for (FirBankAnalysis *analysis = bank->analyses; analysis; analysis = analysis->link)
        fir_bank_analysis_reset(analysis, position);
    for (FirBankChannel *channel = bank->channels; channel; channel = channel->link)
        fir_bank_filter_restart(channel->filter, position);
}

void fir_bank_reset(FirBank *bank, uint64_t position)
{
    bank->sound_end = 0;
    bank->origin = (int64_t)position;
    forget(bank, bank->origin);
    for (FirBankChannel *channel = bank->channels; channel; channel = channel->link)
        fir_bank_channel_restart(channel, bank->origin);
}

void fir_bank_skip(FirBank *bank, uint64_t frames)
{
    forget(bank, bank->position + (int64_t)frames);
    for (FirBankChannel *channel = bank->channels; channel; channel = channel->link)
        channel->next = fir_bank_channel_reach(channel, bank->position, 0);
}

/* The end of the input that the filter's front will have had after such a call. */
static int64_t front_end(const FirBank *bank, const FirBankFilter *filter, size_t frames,
                         bool drain)
{
    const FirBankAnalysis *analysis = filter ? filter->design->analysis : NULL;

    if (!analysis || drain)
        return bank->position + (int64_t)frames;

    const size_t reached = analysis->fill + frames;

    return analysis->start + (int64_t)(reached - reached % fir_bank_shape_hop(analysis->shape));
}

size_t fir_bank_due(const FirBank *bank, const FirBankChannel *channel, size_t frames, bool drain)
{
    return (size_t)(fir_bank_channel_reach(channel, front_end(bank, channel->filter, frames, drain),
                                           front_end(bank, channel->outgoing, frames, drain)) -
                    channel->next);
}

bool fir_bank_only_gathers(const FirBank *bank, size_t frames, bool drain)
{
    if (drain || bank->direct || bank->changed)
        return false;
    for (const FirBankAnalysis *analysis = bank->analyses; analysis; analysis = analysis->link) {
        if (analysis->fill + frames >= fir_bank_shape_hop(analysis->shape))
            return false;
    }
    return true;
}

static void read_chunk(FirBank *bank, const void *input, unsigned signal, size_t frames)
{
    float *real = bank->chunk + 2 * CHUNK;

    fir_bank_read_signal(&bank->config, bank->config.iq ? bank->chunk : real, input, signal,
                         frames);
    /* The imaginary parts stay 0. */
    for (size_t i = 0; !bank->config.iq && i < frames; i++)
        bank->chunk[2 * i] = real[i];
}

static void process_direct(FirBank *bank, const char *input, size_t frames)
{
    const size_t frame_size = fir_bank_frame_size(&bank->config);

    for (size_t done = 0; done < frames; done += CHUNK) {
        const size_t count = fir_min(CHUNK, frames - done);

        for (unsigned signal = 0; signal < bank->config.signals; signal++) {
            read_chunk(bank, input ? input + done * frame_size : NULL, signal, count);
            for (FirBankFilter *filter = bank->direct; filter; filter = filter->link) {
                fir_bank_filter_push(filter, signal, filter->next + (int64_t)done, bank->chunk,
                                     count);
            }
        }
    }
    for (FirBankFilter *filter = bank->direct; filter; filter = filter->link) {
        for (unsigned signal = 0; signal < bank->config.signals; signal++)
            fir_bank_filter_flush(filter, signal);
        filter->next += (int64_t)frames;
    }
}

bool fir_bank_process(FirBank *bank, const void *input, size_t frames, bool drain,
                      const FirBankOutput *outputs, size_t count)
{
    const FirFloatMode mode = fir_float_mode_flush_denormals();
    const bool gathers = fir_bank_only_gathers(bank, frames, drain);

    FIR_ASSERT(frames <= FIR_BANK_MAX_FRAMES);
    for (size_t i = 0; i < count; i++)
        outputs[i].channel->output = outputs[i].samples;
    for (FirBankAnalysis *analysis = bank->analyses; analysis; analysis = analysis->link)
        fir_bank_subbands_process(analysis, input, frames, drain);
    if (bank->direct)
        process_direct(bank, input, frames);
    bank->position += (int64_t)frames;
    if (input && frames)
        bank->sound_end = (uint64_t)bank->position;

    bank->changed = false;
    for (FirBankChannel *channel = bank->channels; channel && !gathers; channel = channel->link) {
        retire(bank, fir_bank_channel_advance(channel));
        bank->changed |= channel->fade.ring && !channel->outgoing;
    }
    fir_float_mode_restore(mode);
    return bank->changed;
}
