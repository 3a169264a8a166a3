/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/processor.h"

#include "dsp/core/alloc.h"

#define LONG_AGO (G_MININT64 / 2)

static void retire(FirProcessor *chain, FirInstance **instance)
{
    if (!*instance)
        return;
    (*instance)->next = chain->retired;
    chain->retired = g_steal_pointer(instance);
}

static void end_fade(FirProcessor *chain)
{
    retire(chain, &chain->fading);
    chain->fade = fir_ramp_new(1, 1, 0);
}

void fir_processor_reset(FirProcessor *chain)
{
    end_fade(chain);
    chain->position = 0;
    chain->sound_end = LONG_AGO;
    chain->epoch++;
    if (chain->instance && chain->instance->built) {
        fir_history_restart(&chain->instance->history, 0, 0);
        fir_instance_restart(chain->instance, 0, 0);
    }
}

void fir_processor_set_instance(FirProcessor *chain, FirInstance *instance)
{
    retire(chain, &chain->instance);
    chain->instance = instance;
    fir_processor_reset(chain);
}

void fir_processor_fade_to(FirProcessor *chain, FirInstance *instance, guint64 frames)
{
    chain->fading = chain->instance;
    chain->instance = instance;
    chain->fade = fir_ramp_new(0, 1, frames);
    if (frames == 0)
        end_fade(chain);
}

static void aim(FirRamp *ramp, double gain, guint64 frames)
{
    if (gain != ramp->target || frames == 0)
        *ramp = fir_ramp_new(fir_ramp_after(ramp, 0), gain, frames);
}

void fir_processor_set_gains(FirProcessor *chain, double dry, double wet, guint64 frames)
{
    aim(&chain->dry, dry, frames);
    aim(&chain->wet, wet, frames);
}

size_t fir_processor_tail(const FirProcessor *chain)
{
    size_t tail = chain->instance->tail;
    size_t held = fir_processor_held(chain);

    if (chain->fading && chain->fade.remaining > held)
        tail = fir_max(tail, MIN(chain->fading->tail, chain->fade.remaining - held));
    return tail;
}

guint64 fir_processor_ringing(const FirProcessor *chain)
{
    gint64 tail = (gint64)fir_max(chain->instance->tail, chain->fading ? chain->fading->tail : 0);
    gint64 end = chain->instance->history.end;
    gint64 silent_from = chain->sound_end + tail;

    if (chain->position < silent_from)
        return MAX(silent_from + (gint64)fir_processor_hold(chain) - end, 1);
    /* The frames ahead of the next sound stay in the chain, for it rings before its time. */
    return MAX(chain->position + (gint64)fir_processor_delay(chain) - end, 0);
}

void fir_processor_bypass(FirProcessor *chain)
{
    FirHistory *history = &chain->instance->history;

    /* That sound is further back than the history says, and a longer filter must not hear it. */
    if (history->start < chain->sound_end) {
        history->start = chain->sound_end;
        chain->epoch++;
    }
    end_fade(chain);
    fir_ramp_advance(&chain->dry, G_MAXUINT64);
    fir_ramp_advance(&chain->wet, G_MAXUINT64);
}

static void catch_up(FirProcessor *chain)
{
    fir_instance_catch_up(chain->instance, &chain->instance->history, chain->position);
    if (chain->fading)
        fir_instance_catch_up(chain->fading, &chain->instance->history, chain->position);
}

size_t fir_processor_write(FirProcessor *chain, const FirMapping *audio, size_t first,
                           guint64 frames, size_t *non_finite)
{
    FirHistory *history = &chain->instance->history;
    void *planes[FIR_MAX_CHANNELS];
    size_t count = fir_history_reserve(history, frames, planes);

    if (audio) {
        *non_finite += fir_format_read(&chain->instance->setup.format, audio, first, count, planes);
        chain->sound_end = history->end + (gint64)count;
    } else {
        for (unsigned c = 0; c < history->ring.channels; c++)
            memset(planes[c], 0, count * history->ring.sample_size);
    }
    fir_history_commit(history, count);
    /* While the hold fills up, do the work as it comes and not all with the first output. */
    if (fir_processor_held(chain) <= fir_processor_hold(chain))
        catch_up(chain);
    return count;
}

size_t fir_processor_convolve(FirProcessor *chain, size_t frames)
{
    const FirHistory *history = &chain->instance->history;

    frames = fir_min(frames, history->chunk);
    if (chain->fading) {
        frames = MIN(fir_min(frames, chain->fading->history.chunk), chain->fade.remaining);
        fir_instance_render(chain->fading, history, chain->position, frames);
    }
    fir_instance_render(chain->instance, history, chain->position, frames);
    return frames;
}

static void mix_dry(const FirProcessor *chain, const FirInstance *instance, size_t first,
                    size_t frames)
{
    if (!instance->ir || (fir_ramp_rests_at(&chain->dry, 0) && fir_ramp_rests_at(&chain->wet, 1)))
        return;

    const FirHistory *history = &chain->instance->history;
    void *input[FIR_MAX_CHANNELS];
    FirMixSide wet = {instance->planes, instance->outputs, first, chain->wet};
    FirMixSide dry = {input, history->ring.channels, 0, chain->dry};

    for (size_t done = 0, count; done < frames; done += count) {
        count = fir_history_read(history, chain->position + (gint64)done, frames - done, input);
        fir_mix(fir_format_precision(&instance->setup.format), &wet, &dry, count);
        wet.first += count;
        fir_ramp_advance(&wet.gain, count);
        fir_ramp_advance(&dry.gain, count);
    }
}

static void mix_fade(FirProcessor *chain, size_t first, size_t frames)
{
    const FirInstance *instance = chain->instance;
    const FirInstance *fading = chain->fading;
    FirMixSide in = {instance->planes, instance->outputs, first, chain->fade};
    FirMixSide out = {
        fading->planes, fading->outputs, first, {0, -chain->fade.step, chain->fade.remaining}};

    mix_dry(chain, fading, first, frames);
    fir_mix(fir_format_precision(&instance->setup.format), &in, &out, frames);
    fir_ramp_advance(&chain->fade, frames);
    if (chain->fade.remaining == 0)
        end_fade(chain);
}

void fir_processor_mix(FirProcessor *chain, size_t first, size_t frames)
{
    mix_dry(chain, chain->instance, first, frames);
    if (chain->fading)
        mix_fade(chain, first, frames);
    fir_ramp_advance(&chain->dry, frames);
    fir_ramp_advance(&chain->wet, frames);
    chain->position += (gint64)frames;
}

static void rewind_instance(const FirProcessor *chain, FirInstance *instance)
{
    const FirHistory *history = &chain->instance->history;

    if (instance && instance->fed > history->end)
        fir_instance_restart(
            instance, MAX(history->start, chain->position - (gint64)instance->tail), history->end);
}

void fir_processor_rewind(FirProcessor *chain)
{
    rewind_instance(chain, chain->instance);
    rewind_instance(chain, chain->fading);
    catch_up(chain);
}
