/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/bank/channel.h"

#include <stdlib.h>
#include <string.h>

#include "dsp/core/alloc.h"

#define RETUNE_SECONDS 0.01
#define NEW_FILTER_SECONDS 0.05

static uint64_t divide_up(uint64_t value, uint64_t divisor)
{
    return (value + divisor - 1) / divisor;
}

static void clear_voice(FirBankFilter *voice)
{
    fir_bank_response_free(voice->prepared);
    fir_bank_response_free(voice->response);
    free(voice->taps);
    *voice = (FirBankFilter){0};
}

static void end_fade(FirBankChannel *channel)
{
    channel->fade_end = 0;
    channel->fade_reach = 0;
}

void fir_bank_channel_free(FirBankChannel *channel)
{
    clear_voice(&channel->playing);
    clear_voice(&channel->staged);
    fir_bank_response_free(channel->fading);
    free(channel);
}

bool fir_bank_channel_stage(FirBankChannel *channel, const FirBankTuning *tuning)
{
    double *taps = fir_alloc(tuning->length, sizeof *taps);
    if (!taps)
        return false;
    memcpy(taps, tuning->taps, tuning->length * sizeof *taps);
    clear_voice(&channel->staged);
    channel->staged = (FirBankFilter){.tuning = *tuning, .taps = taps};
    channel->staged.tuning.taps = taps;
    return true;
}

static size_t reach(const FirBankTuning *tuning)
{
    return tuning->length - 1 - tuning->delay;
}

static size_t lag_for(const FirBankChannel *channel, const FirBankTuning *tuning)
{
    return fir_round_up(fir_max(channel->started ? channel->lag : 0, tuning->delay),
                        tuning->decimation);
}

static bool fades_to(const FirBankChannel *channel, const FirBankTuning *tuning)
{
    const FirBankTuning *playing = &channel->playing.tuning;
    return channel->started && playing->decimation == tuning->decimation &&
           playing->iq == tuning->iq;
}

void fir_bank_channel_needs(const FirBankChannel *channel, const FirBankTuning *tuning,
                            FirBankNeeds *needs)
{
    const FirBankTuning *playing = &channel->playing.tuning;
    if (!tuning && channel->staged.taps)
        tuning = &channel->staged.tuning;
    if (tuning) {
        size_t most = fir_max(reach(tuning), fades_to(channel, tuning) ? reach(playing) : 0);
        fir_bank_needs_add(needs, tuning->decimation, lag_for(channel, tuning) + most);
    } else if (playing->taps) {
        fir_bank_needs_add(needs, playing->decimation, channel->lag + reach(playing));
    }
}

static bool prepare_voice(FirBankFilter *voice, FirBankAnalysis *window, size_t lag)
{
    voice->prepared = fir_bank_response_new(window, &voice->tuning, lag);
    return voice->prepared;
}

bool fir_bank_channel_prepare(FirBankChannel *channel, FirBankAnalysis *window, bool new_window)
{
    FirBankFilter *playing = &channel->playing, *staged = &channel->staged;
    if (!staged->taps)
        return !playing->taps || !new_window || prepare_voice(playing, window, channel->lag);

    size_t lag = lag_for(channel, &staged->tuning);
    if (fades_to(channel, &staged->tuning) && (new_window || lag != channel->lag) &&
        !prepare_voice(playing, window, lag))
        return false;
    return prepare_voice(staged, window, lag);
}

void fir_bank_channel_cancel(FirBankChannel *channel)
{
    clear_voice(&channel->staged);
    fir_bank_response_free(channel->playing.prepared);
    channel->playing.prepared = NULL;
}

static void take_prepared(FirBankFilter *voice)
{
    if (!voice->prepared)
        return;
    fir_bank_response_free(voice->response);
    voice->response = voice->prepared;
    voice->prepared = NULL;
}

static void start_fade(FirBankChannel *channel, unsigned rate)
{
    const FirBankTuning *from = &channel->playing.tuning, *to = &channel->staged.tuning;
    bool same_taps = from->length == to->length &&
                     memcmp(from->taps, to->taps, to->length * sizeof *to->taps) == 0;
    double seconds = same_taps ? RETUNE_SECONDS : NEW_FILTER_SECONDS;
    FirPhase lead = fir_phase_step(to->frequency, rate) - fir_phase_step(from->frequency, rate);

    channel->fading = channel->playing.response;
    channel->playing.response = NULL;
    channel->fade_start = channel->next;
    channel->fade_end = channel->next + (uint64_t)ceil(seconds * rate / to->decimation);
    channel->fade_reach = reach(from);
    channel->glide = fir_phase_radians(lead * channel->next * to->decimation);
}

void fir_bank_channel_switch(FirBankChannel *channel, const FirBankAnalysis *window,
                             bool new_window)
{
    FirBankFilter *playing = &channel->playing, *staged = &channel->staged;
    take_prepared(playing);
    if (staged->taps || new_window || channel->next >= channel->fade_end) {
        end_fade(channel);
        fir_bank_response_free(channel->fading);
        channel->fading = NULL;
    }
    if (!staged->taps)
        return;

    if (fades_to(channel, &staged->tuning)) {
        start_fade(channel, window->config.rate);
    } else {
        /* A channel that is waiting for its first frame still owes it, if its lag allows. */
        uint64_t position = window->start + window->fill;
        uint64_t owed = playing->taps ? channel->next * playing->tuning.decimation : position;
        uint64_t lag = lag_for(channel, &staged->tuning);
        channel->next =
            divide_up(owed + lag < position ? position - lag : owed, staged->tuning.decimation);
    }
    channel->lag = lag_for(channel, &staged->tuning);
    take_prepared(staged);
    clear_voice(playing);
    *playing = *staged;
    *staged = (FirBankFilter){0};
}

void fir_bank_channel_restart(FirBankChannel *channel, uint64_t position)
{
    end_fade(channel);
    channel->started = false;
    channel->next = divide_up(position, channel->playing.tuning.decimation);
}

uint64_t fir_bank_channel_ready(const FirBankChannel *channel, uint64_t position)
{
    unsigned decimation = channel->playing.tuning.decimation;
    uint64_t needed = channel->next * decimation + channel->lag;
    return position > needed ? divide_up(position - needed, decimation) : 0;
}

/* Both responses go through the new mixer, turned back at first to the old one's phase. What both
 * pass thus keeps its level and its phase, where two mixers would beat. */
static void fade(const FirBankChannel *channel, float *samples, const float *old, size_t count)
{
    double length = (double)(channel->fade_end - channel->fade_start);
    double complex align =
        fir_phase_phasor(channel->fading->turn - channel->playing.response->turn);
    for (size_t i = 0; i < count && channel->next + i < channel->fade_end; i++) {
        double rest = (double)(channel->fade_end - channel->next - i) / length;
        double complex blend = (1 - rest) * fir_complex_load(samples + 2 * i) +
                               rest * align * fir_complex_load(old + 2 * i);
        fir_complex_store(samples + 2 * i, blend * fir_phasor(rest * channel->glide));
    }
}

static void scatter(float *to, const float *from, size_t count, size_t step, bool pairs)
{
    if (pairs) {
        for (size_t i = 0; i < count; i++)
            memcpy(to + i * step, from + 2 * i, 2 * sizeof(float));
    } else {
        for (size_t i = 0; i < count; i++)
            to[i * step] = from[2 * i];
    }
}

static void read_signal(const FirBankChannel *channel, const FirBankAnalysis *window, size_t index,
                        float *sums, float *output, size_t count)
{
    const FirBankBlock *block = &window->blocks[index];
    const FirBankResponse *response = channel->playing.response;
    const FirBankTuning *tuning = &channel->playing.tuning;
    uint64_t needed = channel->next * tuning->decimation + channel->lag;
    size_t first = (size_t)(needed - block->start + window->shape.overlap) / tuning->decimation;
    float *samples = fir_bank_response_invert(response, sums, window->scratch[1], first);

    if (channel->next < channel->fade_end) {
        float *old_sums = fir_bank_response_fold(channel->fading, window, index);
        fade(channel, samples,
             fir_bank_response_invert(channel->fading, old_sums, window->scratch[2], first), count);
    }
    if (tuning->iq && window->config.signals == 1) {
        fir_bank_response_mix(response, output, samples, channel->next, count);
        return;
    }
    size_t width = tuning->iq ? 2 : 1;
    fir_bank_response_mix(response, samples, samples, channel->next, count);
    scatter(output + block->signal * width, samples, count, window->config.signals * width,
            tuning->iq);
}

/* Counts frames as given, and returns their floats. */
static size_t advance(FirBankChannel *channel, const FirBankAnalysis *window, size_t count)
{
    channel->next += count;
    channel->started = true;
    return count * window->config.signals * (channel->playing.tuning.iq ? 2 : 1);
}

float *fir_bank_channel_read(FirBankChannel *channel, const FirBankAnalysis *window, size_t block,
                             float *sums, float *output)
{
    size_t count = (size_t)fir_bank_channel_ready(channel, window->blocks[block].end);
    if (!count)
        return output;
    read_signal(channel, window, block, sums, output, count);
    if (window->blocks[block].signal + 1 < window->config.signals)
        return output;
    return output + advance(channel, window, count);
}

float *fir_bank_channel_read_silence(FirBankChannel *channel, const FirBankAnalysis *window,
                                     float *output)
{
    size_t count = (size_t)fir_bank_channel_ready(channel, window->start + window->fill);
    if (!count)
        return output;
    size_t floats = advance(channel, window, count);
    memset(output, 0, floats * sizeof(float));
    return output + floats;
}

const FirBankTuning *fir_bank_channel_tuning(const FirBankChannel *channel)
{
    return &channel->playing.tuning;
}

size_t fir_bank_channel_lag(const FirBankChannel *channel)
{
    return channel->lag;
}

uint64_t fir_bank_channel_next(const FirBankChannel *channel)
{
    return channel->next;
}

uint64_t fir_bank_channel_end(const FirBankChannel *channel, uint64_t position)
{
    const FirBankTuning *tuning = &channel->playing.tuning;
    uint64_t end = divide_up(position + reach(tuning), tuning->decimation);
    uint64_t old_end = divide_up(position + channel->fade_reach, tuning->decimation);
    if (old_end > channel->fade_end)
        old_end = channel->fade_end;
    return end > old_end ? end : old_end;
}

double fir_bank_channel_share(const FirBankChannel *channel)
{
    return channel->playing.response->tiles.share;
}
