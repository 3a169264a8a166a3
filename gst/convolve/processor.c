/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/processor.h"

#include "dsp/core/alloc.h"
#include "gst/common/hot.h"

/* After a bypass each buffer catches up by this many samples, within these multiples of itself. */
#define CATCH_UP_SAMPLES 32768
#define LEAST_CATCH_UP 4
#define MOST_CATCH_UP 32

/* A filter that builds up later than the one before by less than 25 ms leaves no hole. */
#define HOLES_PER_SECOND 40

/* The step that a fade leaves when new caps cut it short is spread over 20 ms. */
#define DECAYS_PER_SECOND 50

static const FirInstanceInfo *fading_info(const FirProcessor *self)
{
    return self->fading ? fir_instance_info(self->fading) : self->info;
}

static FirPrecision precision_of(const FirProcessor *self)
{
    return self->info->setup.format.precision;
}

/* Frame number `frame` of interleaved floats. */
static void *frame_at(const FirProcessor *self, void *samples, unsigned channels, size_t frame)
{
    return (guint8 *)samples + frame * channels * fir_sample_size(precision_of(self));
}

static void follow_active(FirProcessor *self)
{
    self->steady = FALSE;
    self->info = self->active ? fir_instance_info(self->active) : NULL;
    self->history = self->info && self->info->built ? fir_instance_history(self->active) : NULL;
    self->latency = self->info ? fir_max(self->info->latency, fading_info(self)->latency) : 0;
}

static void end_fade(FirProcessor *self)
{
    fir_instance_push(&self->retired, g_steal_pointer(&self->fading));
    fir_channel_map_clear(&self->fade_map);
    self->warming = FALSE;
    follow_active(self);
}

void fir_processor_init(FirProcessor *self)
{
    *self = (FirProcessor){.wet.target = 1, .filtered.target = 1};
}

void fir_processor_reset(FirProcessor *self)
{
    end_fade(self);
    self->position = 0;
    self->sound_end = self->warm_at = FIR_LONG_AGO;
    self->has_sound = FALSE;
    self->epoch++;
    if (!self->history)
        return;
    fir_history_restart(self->history, 0, 0, FALSE);
    fir_instance_restart(self->active, self->history, 0);
    fir_instance_set_ringing(self->active, NULL);
}

void fir_processor_set_instance(FirProcessor *self, FirInstance *instance)
{
    fir_instance_push(&self->retired, self->active);
    self->active = instance;
    fir_processor_reset(self);
}

gboolean fir_processor_build(FirProcessor *self, FirCallSize buffers, GError **error)
{
    gboolean built = fir_instance_build(self->active, buffers, error);

    follow_active(self);
    return built;
}

size_t fir_processor_delay(const FirProcessor *self)
{
    return fir_max(self->info->delay, fading_info(self)->delay);
}

/* The output frame at which the sound that was carried over from other caps ends, or 0. */
static gint64 carried_until(const FirProcessor *self)
{
    gint64 fading = self->fading ? fir_instance_ringing_end(self->fading) : 0;
    gint64 active = fir_instance_ringing_end(self->active);

    return MAX(active, fading);
}

size_t fir_processor_tail(const FirProcessor *self)
{
    if (!self->history)
        return self->info ? self->info->tail : 0;

    size_t tail = self->warming ? fading_info(self)->tail : self->info->tail;
    size_t held = fir_processor_held(self);

    if (self->fading && self->fade.remaining > held)
        tail = fir_max(tail, MIN(fading_info(self)->tail, self->fade.remaining - held));

    gint64 carried = carried_until(self) - self->history->end;
    gint64 negligible = self->info->setup.format.info.rate / FIR_NEGLIGIBLE_PER_SECOND;

    return carried > (gint64)tail + negligible ? (size_t)carried : tail;
}

/* The output frame from which all is silent, if no more sound comes. */
static gint64 silent_from(const FirProcessor *self)
{
    g_assert(self->info);

    gint64 own = self->sound_end + (gint64)fir_max(self->info->tail, fading_info(self)->tail);

    return MAX(own, carried_until(self));
}

guint64 fir_processor_ringing(const FirProcessor *self)
{
    gint64 end = self->history->end;

    if (self->position < silent_from(self))
        return MAX(silent_from(self) + (gint64)self->latency - end, 1);
    /* The filter's pre-ringing reaches D frames ahead of the next sound, so those stay held. */
    return MAX(self->position + (gint64)fir_processor_delay(self) - end, 0);
}

gboolean fir_processor_is_settled(const FirProcessor *self)
{
    const FirHistory *history = self->history;

    return !self->fading && carried_until(self) == 0 &&
           (!history->truncated || self->position - history->start >= (gint64)self->info->tail) &&
           self->position >= fir_instance_exact_from(self->active);
}

/* Where the active instance, just restarted, can be faded in without a hole. `heard` is the
 * build-up of what plays until then. */
static gint64 warm_at(const FirProcessor *self, size_t heard)
{
    const FirInstanceInfo *info = self->info;
    size_t slack = info->setup.format.info.rate / HOLES_PER_SECOND;
    gint64 frame = fir_instance_audible_from(self->active);

    /* A sound that began only lately has yet to reach the filter's weight. */
    if (self->history->start < self->sound_end && info->build_up > heard + slack)
        frame = MAX(frame, self->history->start + (gint64)info->build_up);
    return frame;
}

void fir_processor_take_over(FirProcessor *self, FirInstance *instance)
{
    g_assert(!self->fading || self->warming);
    if (self->warming)
        fir_instance_push(&self->retired, self->active);
    else
        self->fading = self->active;
    self->active = instance;
    follow_active(self);
    g_assert(self->info && self->history);

    const FirInstanceInfo *info = self->info, *old = fading_info(self);

    /* A filter that is still warming up after a bypass must not be faded in on the way. */
    if (!info->replanned && fir_ramp_rests_at(&self->filtered, 0))
        self->state = FIR_CONVOLVER_IDLE;

    gboolean old_is_heard = self->state == FIR_CONVOLVER_RUNNING && self->has_sound;

    if (self->state != FIR_CONVOLVER_RUNNING)
        self->state = info->outputs_are_ways ? FIR_CONVOLVER_RUNNING : FIR_CONVOLVER_IDLE;
    if (info->replanned || !old_is_heard) {
        end_fade(self);
        return;
    }
    /* A hole is better than full-range sound in a crossover's tweeter. */
    self->warm_at = info->outputs_are_ways && !old->outputs_are_ways ? FIR_LONG_AGO
                                                                     : warm_at(self, old->build_up);
    self->warming = TRUE;
    memset(self->residue, 0, sizeof self->residue);
    self->fade = fir_ramp_new(0, 0, 0);
    fir_channel_map_clear(&self->fade_map);
    self->fade_map = fir_channel_map_by_position(&old->outputs, &info->outputs);
}

const FirInstanceInfo *fir_processor_heard(const FirProcessor *self)
{
    g_assert(self->warming);
    return fading_info(self);
}

guint64 fir_processor_warm_up(const FirProcessor *self)
{
    return MAX(self->warm_at - self->position, 0);
}

void fir_processor_start_fade(FirProcessor *self, guint64 frames)
{
    g_assert(self->warming);
    self->warming = FALSE;
    self->fade = fir_ramp_new(0, 1, frames);
    if (frames == 0)
        end_fade(self);
}

/* True once the convolver has read all the input that it missed while it was idle. */
static gboolean resume(FirProcessor *self, guint64 frames)
{
    guint64 usual = CATCH_UP_SAMPLES / self->info->setup.format.channels;
    guint64 budget = CLAMP(usual, LEAST_CATCH_UP * frames, MOST_CATCH_UP * frames);

    if (self->state == FIR_CONVOLVER_IDLE) {
        fir_instance_restart(self->active, self->history, self->position);
        self->warm_at = warm_at(self, 0);
        self->state = FIR_CONVOLVER_CATCHING_UP;
    }
    fir_instance_catch_up(self->active, self->history, self->position, MIN(budget, G_MAXSIZE));
    return fir_instance_backlog(self->active, self->history, self->position) == 0;
}

void fir_processor_set_bypass(FirProcessor *self, gboolean bypass, guint64 fade, guint64 frames)
{
    self->steady = FALSE;
    if (!self->has_sound)
        fade = 0;
    if (!bypass) {
        if (self->state != FIR_CONVOLVER_RUNNING && resume(self, frames))
            self->state = FIR_CONVOLVER_RUNNING;
        if (self->state == FIR_CONVOLVER_RUNNING &&
            (self->warming || self->position >= self->warm_at))
            fir_ramp_aim(&self->filtered, 1, fade);
        return;
    }
    fir_ramp_aim(&self->filtered, 0, fade);
    if (self->state != FIR_CONVOLVER_IDLE && self->filtered.remaining == 0) {
        self->state = FIR_CONVOLVER_IDLE;
        end_fade(self);
        fir_instance_set_ringing(self->active, NULL);
    }
}

void fir_processor_skip(FirProcessor *self, gboolean silent)
{
    FirHistory *history = self->history;

    /* The ring's frames are now further back than their numbers say. */
    if (history->start < history->end || history->truncated == silent) {
        history->start = history->end;
        history->truncated = !silent;
        self->epoch++;
    }
    if (self->fading)
        end_fade(self);
    self->has_sound |= !silent;
    self->warm_at = FIR_LONG_AGO;
    fir_ramp_advance(&self->filtered, G_MAXUINT64);
}

static void catch_up(FirProcessor *self)
{
    if (self->state != FIR_CONVOLVER_RUNNING)
        return;
    fir_instance_catch_up(self->active, self->history, self->position, G_MAXSIZE);
    if (self->fading)
        fir_instance_catch_up(self->fading, self->history, self->position, G_MAXSIZE);
}

size_t fir_processor_write(FirProcessor *self, const FirMapping *audio, size_t first, size_t frames,
                           size_t *non_finite)
{
    FirHistory *history = self->history;
    void *samples = fir_history_reserve(history, &frames);

    if (audio) {
        *non_finite += fir_format_read(&self->info->setup.format, audio, first, frames, samples);
        self->sound_end = history->end + (gint64)frames;
        self->has_sound = TRUE;
    } else {
        memset(samples, 0, frames * history->frame_size);
    }
    fir_history_commit(history, frames);
    /* While the latency fills up, do the work as it comes and not all with the first output. */
    if (fir_processor_held(self) <= self->latency)
        catch_up(self);
    return frames;
}

void *fir_processor_scratch(FirProcessor *self)
{
    return fir_instance_scratch(self->active);
}

size_t fir_processor_convolve(FirProcessor *self, void *output, size_t frames)
{
    frames = fir_min(frames, self->history->chunk);
    if (self->state != FIR_CONVOLVER_RUNNING) {
        const void *input = fir_history_read(self->history, self->position, &frames);

        fir_channel_map_apply(&self->info->bypass_map, precision_of(self), output, input, frames);
        return frames;
    }
    if (self->fading) {
        frames = fir_min(frames, fir_instance_history(self->fading)->chunk);
        if (!self->warming)
            frames = MIN(frames, self->fade.remaining);
        fir_instance_render(self->fading, self->history, self->position,
                            fir_instance_scratch(self->fading), frames);
    }
    fir_instance_render(self->active, self->history, self->position, output, frames);
    return frames;
}

/* output = output * gain + the input that is in time with it, through `input`'s map and gain. */
static void mix_input(const FirProcessor *self, void *output, FirRamp gain, FirMixInput input,
                      size_t frames)
{
    for (size_t done = 0, count; done < frames; done += count) {
        count = frames - done;
        input.samples = fir_history_read(self->history, self->position + (gint64)done, &count);
        fir_mix(precision_of(self), frame_at(self, output, input.map->outputs, done), gain, input,
                count);
        fir_ramp_advance(&gain, count);
        fir_ramp_advance(&input.gain, count);
    }
}

static inline gboolean is_all_wet(const FirProcessor *self)
{
    return fir_ramp_rests_at(&self->dry, 0) && fir_ramp_rests_at(&self->wet, 1);
}

static void mix_dry(const FirProcessor *self, const FirInstanceInfo *info, void *output,
                    size_t frames)
{
    if (info->ir && !is_all_wet(self))
        mix_input(self, output, self->wet, (FirMixInput){NULL, &info->dry_map, self->dry}, frames);
}

static void mix_fade(FirProcessor *self, void *output, size_t first, size_t frames)
{
    void *old = frame_at(self, fir_instance_scratch(self->fading), self->fade_map.inputs, first);
    const unsigned channels = self->fade_map.outputs;
    const void *last = frame_at(self, output, channels, frames - 1);

    for (unsigned c = 0; c < channels; c++)
        self->residue[c] = -fir_sample_get(precision_of(self), last, c);
    mix_dry(self, fading_info(self), old, frames);
    fir_mix(precision_of(self), output, self->fade,
            (FirMixInput){old, &self->fade_map, fir_ramp_complement(&self->fade)}, frames);
    for (unsigned c = 0; c < channels; c++)
        self->residue[c] += fir_sample_get(precision_of(self), last, c);
    fir_ramp_advance(&self->fade, frames);
    if (fir_ramp_rests_at(&self->fade, 1))
        end_fade(self);
}

void fir_processor_mix(FirProcessor *self, void *output, size_t first, size_t frames)
{
    if (self->state == FIR_CONVOLVER_RUNNING) {
        FirMixInput input = {NULL, &self->info->bypass_map, fir_ramp_complement(&self->filtered)};

        output = frame_at(self, output, input.map->outputs, first);
        mix_dry(self, self->info, output, frames);
        if (self->fading)
            mix_fade(self, output, first, frames);
        if (!fir_processor_is_filtering(self))
            mix_input(self, output, self->filtered, input, frames);
    }
    fir_ramp_advance(&self->dry, frames);
    fir_ramp_advance(&self->wet, frames);
    fir_ramp_advance(&self->filtered, frames);
    self->position += (gint64)frames;
}

void fir_processor_check_steady(FirProcessor *self)
{
    const FirInstanceInfo *info = self->info;

    self->steady =
        self->latency == 0 && info->ir && info->outputs.channels == info->setup.format.channels &&
        self->state == FIR_CONVOLVER_RUNNING && fir_processor_is_filtering(self) &&
        self->has_sound && self->position == self->history->end && fir_processor_is_settled(self);
}

FIR_HOT size_t fir_processor_run(FirProcessor *self, void *samples, size_t frames)
{
    const FirFormat *format = &self->info->setup.format;
    FirHistory *history = self->history;
    size_t non_finite = 0;

    for (size_t count; frames > 0; frames -= count) {
        count = frames;

        void *input = fir_history_reserve(history, &count);

        non_finite += format->kernels->copy_finite(input, samples, count * format->channels);
        fir_history_commit(history, count);
        fir_instance_run(self->active, input, samples, count);
        if (is_all_wet(self))
            self->position += (gint64)count;
        else
            fir_processor_mix(self, samples, 0, count);
        samples = (guint8 *)samples + count * history->frame_size;
    }
    self->sound_end = history->end;
    return non_finite;
}

static void rewind_instance(const FirProcessor *self, FirInstance *instance)
{
    if (instance && fir_instance_is_ahead(instance, self->history))
        fir_instance_restart(instance, self->history, self->position);
}

void fir_processor_rewind(FirProcessor *self)
{
    rewind_instance(self, self->active);
    rewind_instance(self, self->fading);
    catch_up(self);
}

/* Fills `ringing` with the output on silence, before the gains and the bypass. */
static void record(FirProcessor *self, FirRinging *ringing)
{
    const FirRamp dry = self->dry, wet = self->wet, filtered = self->filtered;

    fir_processor_set_gains(self, 0, 1, 0);
    fir_ramp_aim(&self->filtered, 1, 0);
    for (size_t done = 0, count; done < ringing->frames; done += count) {
        void *output = frame_at(self, ringing->samples, ringing->layout.channels, done);

        count = fir_processor_convolve(self, output, ringing->frames - done);
        fir_processor_mix(self, output, 0, count);
    }
    self->dry = dry;
    self->wet = wet;
    self->filtered = filtered;
}

gboolean fir_processor_ring_out(FirProcessor *self, FirRinging **ringing)
{
    const FirInstanceInfo *info = self->info;
    const int rate = info->setup.format.info.rate;
    const double gain = info->ir ? fir_ramp_after(&self->wet, 0) : 1;
    size_t decay = 0;

    g_assert(!*ringing && fir_processor_held(self) == 0);
    /* Only one filter goes on, and the ringing has to be all that one's to join up with it. */
    if (self->fading && !self->warming) {
        decay = gain > 0 ? rate / DECAYS_PER_SECOND : 0;
        end_fade(self);
    }

    gint64 frames = MAX(silent_from(self) - self->position, (gint64)decay);

    if (!self->has_sound || (decay == 0 && silent_from(self) < self->position))
        return TRUE;
    if (fir_ramp_rests_at(&self->filtered, 0)) {
        self->state = FIR_CONVOLVER_IDLE;
        frames = decay = 0;
    }
    *ringing = fir_ringing_new(precision_of(self), rate, &info->outputs, frames);
    if (!*ringing)
        return FALSE;
    record(self, *ringing);
    if (decay > 0)
        fir_ringing_add_decay(*ringing, self->residue, 1 / gain, decay);
    return TRUE;
}

gboolean fir_processor_ring_on(FirProcessor *self, const FirRinging *ringing)
{
    const FirInstanceInfo *info = self->info;
    const int rate = info->setup.format.info.rate;
    const FirIrInfo ir = info->ir ? fir_ir_describe(info->ir, rate) : (FirIrInfo){0};
    /* Taps without a rate ring for less time at a higher one. Any other filter's ringing ends where
     * the new stream's sound takes over, and a fade there would leave a step. */
    const gboolean shrinks = info->ir && !ir.rate && !ir.is_designed && rate > ringing->rate;
    FirRinging *converted = fir_ringing_convert(ringing, precision_of(self), rate, &info->outputs,
                                                shrinks ? info->tail : G_MAXSIZE);

    g_assert(self->position == 0);
    fir_instance_set_ringing(self->active, converted);
    self->history->truncated = TRUE;
    self->has_sound = TRUE;
    return converted != NULL;
}
