/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/bank/channel.h"

#include <stdlib.h>
#include <string.h>

#include "dsp/bank/prepare.h"
#include "dsp/core/alloc.h"
#include "dsp/core/assert.h"

#define RETUNE_SECONDS 0.01
#define NEW_FILTER_SECONDS 0.05

static int64_t later(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static int64_t earlier(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

/* Whether the frames still have the outgoing filter's format, and the newest has another. */
static bool is_switching(const FirBankChannel *channel)
{
    return channel->info.decimation != channel->filter->design->decimation ||
           channel->info.iq != channel->filter->iq;
}

/* The format is that of the filter that is heard first. */
static void update_info(FirBankChannel *channel)
{
    const FirBankFilter *filters[] = {channel->filter, channel->outgoing};
    FirBankChannelInfo *info = &channel->info;

    *info = (FirBankChannelInfo){0};
    for (size_t i = 0; i < 2 && filters[i]; i++) {
        const FirBankDesign *design = filters[i]->design;

        info->decimation = design->decimation;
        info->iq = filters[i]->iq;
        info->lag = fir_max(info->lag, design->timing.lag);
        info->latency = fir_max(info->latency, design->timing.latency);
        /* The last frame may start on the last input frame that the filter reaches. */
        info->tail = fir_max(info->tail, design->timing.reach + design->decimation - 1);
    }
}

static void interleave(float *to, const float *from, size_t count, size_t step, bool pairs)
{
    if (pairs && step == 2) {
        if (to != from)
            memcpy(to, from, 2 * count * sizeof *to);
    } else if (pairs) {
        for (size_t i = 0; i < count; i++)
            memcpy(to + i * step, from + 2 * i, 2 * sizeof *to);
    } else {
        for (size_t i = 0; i < count; i++)
            to[i * step] = from[2 * i];
    }
}

/* Shifts and writes those of the frames from number `first` on that lie from `next` to `end`. */
static void write_frames(FirBankChannel *channel, unsigned signal, int64_t first, float *samples,
                         int64_t end)
{
    const int64_t start = later(first, channel->next);
    const size_t width = channel->info.iq ? 2 : 1, step = width * channel->filter->signals;

    if (start >= end)
        return;

    const FirNcoSpan span = {start * channel->info.decimation, channel->info.decimation,
                             (size_t)(end - start)};

    samples += 2 * (start - first);
    fir_nco_mix(&channel->shifter, channel->shift_table, channel->filter->design->kernels, samples,
                samples, span, 0);
    interleave(channel->output + (size_t)(start - channel->next) * step + signal * width, samples,
               span.count, step, channel->info.iq);
}

static float *ring_at(const FirBankFade *fade, unsigned signal, int64_t frame)
{
    return fade->ring + 2 * (signal * fade->capacity +
                             (size_t)((frame - fade->start) % (int64_t)fade->capacity));
}

/* The new filter is turned forward to the old one's phase at first, and both glide from there. What
 * both pass thus keeps its level, where a plain crossfade would beat. */
static double complex weight_at(const FirBankFade *fade, int64_t frame, bool outgoing)
{
    if (frame >= fade->end)
        return 1;

    const double rest = (double)(fade->end - frame) / (double)(fade->end - fade->start);
    const double share = outgoing ? rest : 1 - rest;

    return fade->lead == 0 ? share : share * fir_phasor((rest - outgoing) * fade->lead);
}

static void add_to_ring(const FirBankFade *fade, unsigned signal, int64_t first,
                        const float *samples, int64_t end, bool outgoing)
{
    for (int64_t frame = later(first, fade->start); frame < end; frame++) {
        float *sum = ring_at(fade, signal, frame);

        fir_complex_store(sum, fir_complex_load(sum) +
                                   weight_at(fade, frame, outgoing) *
                                       fir_complex_load(samples + 2 * (frame - first)));
    }
}

static void put_newest(void *owner, unsigned signal, int64_t first, float *samples, size_t count)
{
    FirBankChannel *channel = owner;

    if (channel->fade.ring)
        add_to_ring(&channel->fade, signal, first, samples, first + (int64_t)count, false);
    else
        write_frames(channel, signal, first, samples, first + (int64_t)count);
}

static void put_outgoing(void *owner, unsigned signal, int64_t first, float *samples, size_t count)
{
    FirBankChannel *channel = owner;
    const int64_t end = first + (int64_t)count;

    if (!is_switching(channel))
        add_to_ring(&channel->fade, signal, first, samples, earlier(end, channel->fade.end), true);
    write_frames(channel, signal, first, samples, earlier(end, channel->fade.old_end));
}

static float *place_in_output(void *owner, int64_t first)
{
    const FirBankChannel *channel = owner;
    const bool as_it_is = !channel->fade.ring && channel->info.iq && channel->filter->signals == 1;

    return as_it_is && first >= channel->next ? channel->output + 2 * (first - channel->next)
                                              : NULL;
}

static void adopt(FirBankChannel *channel, FirBankFilter *filter)
{
    channel->filter = filter;
    filter->mixer = &channel->mixer;
    filter->sink = (FirBankSink){put_newest, place_in_output, channel};
    update_info(channel);
}

FirBankChannel *fir_bank_channel_new(FirBankFilter *filter, const FirBankMixing *mixing,
                                     unsigned rate)
{
    FirBankChannel *channel = calloc(1, sizeof *channel);

    if (!channel)
        return NULL;
    channel->rate = rate;
    channel->mixing = *mixing;
    channel->shift_table = calloc(1, sizeof *channel->shift_table);
    if (!channel->shift_table || !fir_nco_init(&channel->mixer) ||
        !fir_nco_init(&channel->shifter)) {
        fir_bank_channel_free(channel);
        return NULL;
    }
    adopt(channel, filter);
    return channel;
}

void fir_bank_channel_free(FirBankChannel *channel)
{
    fir_nco_clear(&channel->mixer);
    fir_nco_clear(&channel->shifter);
    free(channel->shift_table);
    free(channel->fade.ring);
    free(channel);
}

static bool follows_filter(const FirBankChannel *channel)
{
    return fir_bank_filter_is_pinned(channel->filter) && !channel->mixing.continuous;
}

static FirNcoPhase mixer_step(const FirBankChannel *channel)
{
    return follows_filter(channel) ? channel->filter->design->step
                                   : fir_phase_step(channel->mixing.frequency, channel->rate);
}

/* An oscillator mixes down, so the shift is its negative frequency. */
static FirNcoPhase shifter_step(const FirBankChannel *channel)
{
    return fir_phase_step(-channel->mixing.shift, channel->rate);
}

void fir_bank_channel_restart(FirBankChannel *channel, int64_t position)
{
    FIR_ASSERT(!channel->fade.ring);
    channel->next = fir_bank_divide_up(position, channel->info.decimation);
    fir_nco_reset(&channel->mixer, mixer_step(channel));
    fir_nco_reset(&channel->shifter, shifter_step(channel));
}

static void retune(FirBankChannel *channel, FirNco *nco, FirNcoPhase step, int64_t position)
{
    const size_t glide =
        channel->mixing.continuous ? 0 : (size_t)ceil(RETUNE_SECONDS * channel->rate);

    fir_nco_retune(nco, position, step, glide, channel->next * channel->info.decimation);
}

void fir_bank_channel_retune(FirBankChannel *channel, int64_t position)
{
    retune(channel, &channel->mixer, mixer_step(channel), position);
    retune(channel, &channel->shifter, shifter_step(channel), position);
}

bool fir_bank_can_replace(const FirBankChannel *channel)
{
    return !channel->fade.ring ||
           (channel->outgoing &&
            fir_bank_filter_end(channel->outgoing, FIR_BANK_ALWAYS) <= channel->fade.old_end);
}

bool fir_bank_fade_init(FirBankFade *fade, const FirBankChannel *channel,
                        const FirBankFilter *filter)
{
    /* One filter can be ahead by the other's latency and a call, and a switch takes a call more. */
    const size_t ahead = fir_max(channel->info.latency, filter->design->timing.latency) +
                         channel->info.decimation + 2 * FIR_BANK_MAX_FRAMES;
    /* An interpolator gives a whole step at once, which the tail covers. */
    const size_t step =
        filter->design->given ? 0 : fir_max(channel->info.tail, filter->design->timing.reach) / 16;

    *fade = (FirBankFade){.capacity = (ahead + step) / filter->design->decimation + 2};
    fade->ring = calloc(fade->capacity, 2 * sizeof(float) * filter->signals);
    return fade->ring != NULL;
}

/* Sets the frames of a fade that starts no earlier than input frame `settled`. */
static void schedule(FirBankChannel *channel, int64_t settled)
{
    const FirBankDesign *from = channel->outgoing->design, *to = channel->filter->design;
    const bool same_taps = to->given && from->fingerprint == to->fingerprint;
    const double seconds = same_taps ? RETUNE_SECONDS : NEW_FILTER_SECONDS;
    FirBankFade *fade = &channel->fade;

    fade->old_end = later(channel->next, fir_bank_divide_up(settled, from->decimation));
    fade->end = fade->start = fir_bank_divide_up(fade->old_end * from->decimation, to->decimation);
    if (!is_switching(channel))
        fade->end += (int64_t)ceil(seconds * channel->rate / to->decimation);
    if (same_taps && from->analysis && to->analysis)
        fade->lead = fir_phase_radians((from->step - to->step) * (uint64_t)to->peak);
}

FirBankFilter *fir_bank_channel_change(FirBankChannel *channel, FirBankFilter *filter,
                                       FirBankFade fade, int64_t settled, int64_t position)
{
    FirBankFilter *unheard = channel->outgoing ? channel->filter : NULL;

    FIR_ASSERT(channel->filter && fir_bank_can_replace(channel));
    if (!channel->outgoing) {
        channel->outgoing = channel->filter;
        channel->outgoing->sink.put = put_outgoing;
    }
    free(channel->fade.ring);
    channel->fade = fade;
    adopt(channel, filter);
    schedule(channel, later(settled, position));
    retune(channel, &channel->mixer, mixer_step(channel),
           follows_filter(channel) ? channel->fade.start * filter->design->decimation : position);
    return unheard;
}

/* Goes over to the newest filter's format. */
static FirBankFilter *drop_outgoing(FirBankChannel *channel)
{
    FirBankFilter *outgoing = channel->outgoing;

    channel->next = fir_bank_divide_up(channel->next * channel->info.decimation,
                                       channel->filter->design->decimation);
    channel->outgoing = NULL;
    update_info(channel);
    return outgoing;
}

FirBankFilter *fir_bank_channel_complete(FirBankChannel *channel)
{
    free(channel->fade.ring);
    channel->fade = (FirBankFade){0};
    return drop_outgoing(channel);
}

int64_t fir_bank_channel_reach(const FirBankChannel *channel, int64_t end, int64_t outgoing_end)
{
    const FirBankFade *fade = &channel->fade;
    int64_t reach = fir_bank_filter_end(channel->filter, end);

    if (channel->outgoing) {
        const int64_t old = fir_bank_filter_end(channel->outgoing, outgoing_end);

        if (is_switching(channel))
            reach = earlier(old, fade->old_end);
        else
            reach = earlier(later(reach, fade->start), old < fade->end ? old : INT64_MAX);
    }
    return later(reach, channel->next);
}

static void write_ring(FirBankChannel *channel, int64_t end)
{
    const FirBankFade *fade = &channel->fade;

    for (int64_t first = later(channel->next, fade->start), count; first < end; first += count) {
        const int64_t capacity = (int64_t)fade->capacity;

        count = earlier(end - first, capacity - (first - fade->start) % capacity);
        for (unsigned signal = 0; signal < channel->filter->signals; signal++) {
            write_frames(channel, signal, first, ring_at(fade, signal, first), first + count);
            memset(ring_at(fade, signal, first), 0, 2 * (size_t)count * sizeof(float));
        }
    }
}

FirBankFilter *fir_bank_channel_advance(FirBankChannel *channel)
{
    const FirBankFade *fade = &channel->fade;
    const int64_t reach = fir_bank_channel_reach(channel, FIR_BANK_ALWAYS, FIR_BANK_ALWAYS);

    if (fade->ring && !is_switching(channel)) {
        FIR_ASSERT(fir_bank_filter_end(channel->filter, FIR_BANK_ALWAYS) -
                       later(channel->next, fade->start) <=
                   (int64_t)fade->capacity);
        write_ring(channel, reach);
    }
    channel->next = reach;
    if (is_switching(channel))
        return reach == fade->old_end ? drop_outgoing(channel) : NULL;
    return fade->ring && reach >= fade->end ? fir_bank_channel_complete(channel) : NULL;
}

const FirBankChannelInfo *fir_bank_channel_info(const FirBankChannel *channel)
{
    return &channel->info;
}

uint64_t fir_bank_channel_next(const FirBankChannel *channel)
{
    return (uint64_t)channel->next;
}

static int64_t filter_end_after(const FirBankFilter *filter, uint64_t position)
{
    const FirBankDesign *design = filter->design;

    return fir_bank_divide_up((int64_t)(position + design->timing.reach), design->decimation) *
           design->decimation;
}

uint64_t fir_bank_channel_end(const FirBankChannel *channel, uint64_t position)
{
    const int64_t end = filter_end_after(channel->filter, position);

    if (!channel->outgoing)
        return (uint64_t)end;

    const FirBankFade *fade = &channel->fade;
    const int64_t decimation = channel->filter->design->decimation;
    const int64_t old_stop =
        (is_switching(channel) ? fade->old_end : fade->end) * channel->info.decimation;
    const int64_t old = earlier(filter_end_after(channel->outgoing, position), old_stop);

    return (uint64_t)(end > fade->start * decimation ? later(end, old) : old);
}
