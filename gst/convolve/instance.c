/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/instance.h"

#include <stdalign.h>

#include "dsp/core/alloc.h"
#include "gst/common/hot.h"
#include "gst/convolve/build-up.h"
#include "gst/convolve/mix.h"

/* Up to this length, moving the samples costs as much as filtering them, so chunks are kept about
 * the size of the first-level cache. Longer filters do better on large calls, and so do threads. */
#define SHORT_FILTER 128
#define SMALL_CHUNK_SAMPLES 4096
#define SMALL_CHUNK_FRAMES 512
#define LARGE_CHUNK_SAMPLES 65536
#define LARGE_CHUNK_FRAMES 8192

/* Within those limits there is room for buffers this large, whatever the usual size. */
#define ROOMY_CHUNK_FRAMES 1024

/* A new plan has to promise this share of the old one's cost, or less. */
#define WORTH_REPLANNING 0.92

/* The start of a truncated history is faded in over 25 ms, in blocks of this many samples. */
#define FADE_INS_PER_SECOND 40
#define FADE_IN_BLOCK 2048

struct FirInstance {
    FirConvolver *convolver;
    gint64 fed;         /* the next frame that the convolver takes */
    gint64 fade_in_end; /* input before this frame is faded in */
    FirRinging *ringing;
    FirHistory history;
    FirInstanceInfo info;

    gint64 origin; /* the first frame that the convolver took */
    void *scratch;
    FirFilter *filter; /* until it is built */
    FirInstance *next;
};

FirInstance *fir_instance_new(FirIr *ir, gboolean replanned)
{
    FirInstance *self = g_new0(FirInstance, 1);

    self->info.ir = ir ? fir_ir_ref(ir) : NULL;
    self->info.replanned = replanned;
    self->fade_in_end = FIR_LONG_AGO;
    return self;
}

static void drop_memory(FirInstance *self)
{
    g_clear_pointer(&self->convolver, fir_convolver_free);
    g_clear_pointer(&self->scratch, g_free);
    fir_history_clear(&self->history);
}

void fir_instance_free(FirInstance *self)
{
    if (!self)
        return;
    drop_memory(self);
    g_clear_pointer(&self->filter, fir_filter_unref);
    fir_ringing_free(self->ringing);
    fir_channel_map_clear(&self->info.dry_map);
    fir_channel_map_clear(&self->info.bypass_map);
    g_clear_pointer(&self->info.ir, fir_ir_unref);
    g_free(self);
}

const FirInstanceInfo *fir_instance_info(const FirInstance *self)
{
    return &self->info;
}

FirHistory *fir_instance_history(FirInstance *self)
{
    return &self->history;
}

const FirFilter *fir_instance_filter(const FirInstance *self)
{
    return self->filter;
}

void *fir_instance_scratch(FirInstance *self)
{
    return self->scratch;
}

void fir_instance_push(FirInstance **list, FirInstance *self)
{
    if (!self)
        return;
    self->next = *list;
    *list = self;
}

FirInstance *fir_instance_pop(FirInstance **list)
{
    FirInstance *first = *list;

    if (first)
        *list = g_steal_pointer(&first->next);
    return first;
}

static size_t output_frame_size(const FirInstanceInfo *info)
{
    return info->outputs.channels * fir_sample_size(info->setup.format.precision);
}

static size_t chunk_limit(const FirInstanceInfo *info)
{
    size_t channels = fir_max(info->setup.format.channels, info->outputs.channels);

    if (info->setup.pool)
        return 2 * fir_max(LARGE_CHUNK_FRAMES, LARGE_CHUNK_SAMPLES / channels);
    if (info->taps > SHORT_FILTER)
        return fir_max(LARGE_CHUNK_FRAMES, LARGE_CHUNK_SAMPLES / channels);
    return fir_max(SMALL_CHUNK_FRAMES, SMALL_CHUNK_SAMPLES / channels);
}

/* Buffers above the limit are cut into chunks of a power of two, which every plan likes. */
static FirCallSize call_size(const FirInstanceInfo *info, FirCallSize buffers)
{
    size_t limit = chunk_limit(info);

    if (buffers.frames <= limit)
        return buffers;
    return (FirCallSize){.frames = (size_t)1 << (g_bit_storage(limit) - 1)};
}

static FirConvolverConfig config_for(const FirInstance *self)
{
    const FirInstanceSetup *setup = &self->info.setup;

    return (FirConvolverConfig){
        .precision = setup->format.precision,
        .isa = setup->isa,
        .method = setup->method,
        .inputs = self->filter->inputs,
        .outputs = self->filter->outputs,
        .paths = self->filter->trimmed_paths,
        .path_count = self->filter->path_count,
        .max_latency = setup->max_latency,
        .fft_size = setup->fft_size,
        .calls = call_size(&self->info, setup->buffers),
        .pool = setup->pool,
    };
}

static gboolean succeeded(const FirInstanceInfo *info, FirStatus status, GError **error)
{
    const char *name = info->ir ? fir_ir_name(info->ir) : "the stream";

    if (status == FIR_ERROR_FFT_SIZE)
        g_set_error(error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
                    "fft-size=%zu is too %s for the %zu taps of %s; 0 chooses one that fits",
                    info->setup.fft_size, info->setup.fft_size < info->taps ? "small" : "large",
                    info->taps, name);
    else if (status != FIR_OK)
        g_set_error(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT,
                    "Not enough memory to convolve with %s", name);
    return status == FIR_OK;
}

static const GstAudioChannelPosition *positions_of(const FirFormat *format)
{
    return GST_AUDIO_INFO_IS_UNPOSITIONED(&format->info) ? NULL : format->info.position;
}

unsigned fir_instance_outputs_for(const FirIr *ir, const FirFormat *format)
{
    return ir ? fir_ir_outputs(ir, format->info.rate, format->channels, positions_of(format), NULL)
              : format->channels;
}

/* Whether each output is the input of its number, filtered. */
static gboolean keeps_channels(const FirFilter *filter)
{
    for (size_t i = 0; i < filter->path_count; i++) {
        if (filter->paths[i].input != filter->paths[i].output)
            return FALSE;
    }
    return filter->outputs == filter->inputs;
}

gboolean fir_instance_plan(FirInstance *self, const FirInstanceSetup *setup, GError **error)
{
    FirInstanceInfo *info = &self->info;
    const FirFormat *format = &setup->format;

    g_assert(info->outputs.channels == 0);
    info->setup = *setup;
    info->outputs = fir_channel_layout_new(format->channels, format->info.position);
    info->plan.block = 1;
    if (!info->ir)
        return TRUE;

    const FirFilter *filter = self->filter =
        fir_ir_prepare(info->ir, format->info.rate, format->channels, positions_of(format), error);

    if (!filter)
        return FALSE;
    info->outputs = fir_channel_layout_new(filter->outputs, filter->output_positions);
    info->outputs_are_ways = !fir_channel_layout_has_positions(&info->outputs) &&
                             (!keeps_channels(filter) || positions_of(format));
    info->taps = filter->length;
    info->gain_db = filter->gain_db;
    info->ir_delay = filter->delay;
    info->tail = filter->length - 1 - filter->delay;
    info->delay = filter->delay - filter->leading_zeros;
    info->routing = filter->routing;

    FirConvolverConfig config = config_for(self);
    FirStatus status = fir_convolver_plan(&config, &info->plan);

    info->latency = info->delay + info->plan.latency;
    return succeeded(info, status, error);
}

static size_t fade_in_frames(const FirInstance *self)
{
    return self->info.setup.format.info.rate / FADE_INS_PER_SECOND + 1;
}

static gboolean allocate_history(FirInstance *self)
{
    const FirInstanceInfo *info = &self->info;
    const FirInstanceSetup *setup = &info->setup;
    size_t limit = chunk_limit(info);
    size_t usual = call_size(info, setup->buffers).frames;
    size_t block = info->plan.block <= limit ? fir_max(info->plan.block, 1) : 1;
    size_t roomy = fir_min(limit, fir_max(2 * usual, ROOMY_CHUNK_FRAMES));
    size_t chunk = fir_round_up(setup->buffers.frames > limit ? usual : roomy, block);
    /* A longer filter fades the history's start in, which must not reach what this one hears. */
    size_t margin = fade_in_frames(self) - fir_min(fade_in_frames(self), chunk);
    size_t length = margin + info->tail + fir_max(info->latency, setup->old_latency);

    /* A steady stream of floats never touches it, so its pages are left unmapped. */
    self->scratch = g_try_malloc_n(chunk, output_frame_size(info));
    return fir_history_init(&self->history, setup->format.frame_size, length, chunk,
                            usual > 0 && setup->buffers.frames <= limit ? usual : chunk) &&
           self->scratch;
}

static FirStatus build_convolver(FirInstance *self)
{
    FirInstanceInfo *info = &self->info;
    FirConvolverConfig config = config_for(self);
    FirStatus status = fir_convolver_new(&config, &self->convolver);

    if (status != FIR_OK)
        return status;

    size_t build_up = fir_filter_build_up(self->filter);

    info->build_up = build_up - fir_min(build_up, info->ir_delay + 1);
    info->plan = *fir_convolver_info(self->convolver);
    info->latency = info->delay + info->plan.latency;
    return FIR_OK;
}

gboolean fir_instance_build(FirInstance *self, FirCallSize buffers, GError **error)
{
    FirInstanceInfo *info = &self->info;
    const FirFormat *format = &info->setup.format;

    g_assert(info->outputs.channels > 0 && !info->built);
    info->setup.buffers = buffers;

    FirStatus status = self->filter ? build_convolver(self) : FIR_OK;

    if (status == FIR_OK && !allocate_history(self))
        status = FIR_ERROR_MEMORY;
    if (!succeeded(info, status, error)) {
        drop_memory(self);
        return FALSE;
    }

    FirChannelLayout inputs = fir_channel_layout_new(format->channels, format->info.position);

    info->dry_map = fir_channel_map_by_number(inputs.channels, info->outputs.channels);
    info->bypass_map = fir_channel_map_by_position(&inputs, &info->outputs);
    info->built = TRUE;
    /* Resampled taps are a quarter of all the memory. */
    g_clear_pointer(&self->filter, fir_filter_unref);
    return TRUE;
}

gboolean fir_instance_is_off_its_blocks(const FirInstance *self, size_t buffer_frames)
{
    const FirConvolverInfo *plan = &self->info.plan;

    return plan->method == FIR_METHOD_PARTITIONED && plan->latency == 0 &&
           buffer_frames % plan->block == 0 &&
           (guint64)(self->fed - self->origin) % plan->block != 0;
}

gboolean fir_instance_wants_replanning(const FirInstance *self, FirCallSize buffers)
{
    if (!self->convolver || fir_call_size_equal(buffers, self->info.setup.buffers))
        return FALSE;

    FirCallSize calls = call_size(&self->info, buffers);

    return calls.frames > 2 * self->history.chunk ||
           fir_convolver_cost_if_replanned(self->convolver, calls) < WORTH_REPLANNING;
}

void fir_instance_set_ringing(FirInstance *self, FirRinging *ringing)
{
    g_assert(!ringing || (ringing->layout.channels == self->info.outputs.channels &&
                          ringing->precision == self->info.setup.format.precision));
    fir_ringing_free(self->ringing);
    self->ringing = ringing;
}

gint64 fir_instance_ringing_end(const FirInstance *self)
{
    return self->ringing ? (gint64)self->ringing->frames : 0;
}

void fir_instance_restart(FirInstance *self, const FirHistory *history, gint64 position)
{
    const FirInstanceInfo *info = &self->info;
    gint64 needed = position - (gint64)info->tail;
    gint64 next = MIN(history->end, position + (gint64)info->latency);
    gint64 first = MIN(MAX(needed, history->start), next);
    /* With latency the convolver gathers whole blocks anyway, and they may be huge. */
    size_t block = info->plan.latency == 0 ? info->plan.block : 1;

    g_assert(info->built);
    if (self->convolver && self->fed != self->origin)
        fir_convolver_reset(self->convolver);
    self->origin = self->fed = history->end - (gint64)fir_round_up(history->end - first, block);
    self->fade_in_end = self->convolver && history->truncated && needed < first
                            ? first + (gint64)fade_in_frames(self)
                            : FIR_LONG_AGO;
}

gint64 fir_instance_exact_from(const FirInstance *self)
{
    return self->fade_in_end + (gint64)self->info.tail;
}

gint64 fir_instance_audible_from(const FirInstance *self)
{
    const FirInstanceInfo *info = &self->info;

    /* Being exact is worth a short wait more. */
    if (info->tail <= info->build_up + fade_in_frames(self))
        return fir_instance_exact_from(self);
    return self->fade_in_end + (gint64)info->build_up;
}

gboolean fir_instance_is_ahead(const FirInstance *self, const FirHistory *history)
{
    return self->fed > history->end;
}

static void process(FirInstance *self, const void *input, void *output, size_t frames)
{
    if (self->convolver)
        fir_convolver_process(self->convolver, input, output, frames);
    else if (output)
        memcpy(output, input, frames * self->history.frame_size);
}

static G_GNUC_NO_INLINE size_t process_fading_in(FirInstance *self, const void *input, void *output,
                                                 size_t frames)
{
    alignas(FIR_ALIGNMENT) double block[FADE_IN_BLOCK];
    const FirFormat *format = &self->info.setup.format;
    FirRamp gain = fir_ramp_new(0, 1, fade_in_frames(self));

    /* Frames before the fade are silent, and never come in one piece with it. */
    gain.remaining = MIN(gain.remaining, (guint64)(self->fade_in_end - self->fed));
    frames = fir_min(frames, FADE_IN_BLOCK / format->channels);
    memcpy(block, input, frames * format->frame_size);
    fir_scale(format->precision, block, format->channels, gain, frames);
    process(self, block, output, frames);
    return frames;
}

/* Gives the convolver the input up to frame `end`. `output` may be NULL. Returns where it ends. */
static guint8 *feed(FirInstance *self, const FirHistory *history, gint64 end, guint8 *output)
{
    while (self->fed < end) {
        size_t count = MIN(end - self->fed, (gint64)self->history.chunk);
        const void *input = fir_history_read(history, self->fed, &count);

        if (self->fed < self->fade_in_end)
            count = process_fading_in(self, input, output, count);
        else
            process(self, input, output, count);
        self->fed += (gint64)count;
        if (output)
            output += count * output_frame_size(&self->info);
    }
    return output;
}

size_t fir_instance_backlog(const FirInstance *self, const FirHistory *history, gint64 position)
{
    gint64 goal = MIN(history->end, position + (gint64)self->info.latency);

    return MAX(goal - self->fed, 0);
}

void fir_instance_catch_up(FirInstance *self, const FirHistory *history, gint64 position,
                           size_t most)
{
    size_t frames = fir_min(fir_instance_backlog(self, history, position), most);

    feed(self, history, self->fed + (gint64)frames, NULL);
}

static void add_ringing(FirInstance *self, gint64 position, void *output, size_t frames)
{
    const FirRinging *ringing = self->ringing;
    const FirChannelMap same = {ringing->layout.channels, ringing->layout.channels, NULL};
    const FirRamp unity = fir_ramp_new(1, 1, 0);
    gint64 left = (gint64)ringing->frames - position;

    if (left > 0) {
        const guint8 *samples = ringing->samples;

        fir_mix(ringing->precision, output, unity,
                (FirMixInput){samples + position * output_frame_size(&self->info), &same, unity},
                fir_min(frames, left));
    }
    if (left <= (gint64)frames)
        fir_instance_set_ringing(self, NULL);
}

void fir_instance_render(FirInstance *self, const FirHistory *history, gint64 position,
                         void *output, size_t frames)
{
    const gint64 first = position + (gint64)self->info.latency;
    gint64 last = first + (gint64)frames;

    /* The convolver already holds what the input so far settles, so it needs no silence for it. */
    if (last - (gint64)self->info.plan.latency <= history->end)
        last = MIN(last, history->end);
    feed(self, history, MIN(first, last), NULL);

    guint8 *rest = feed(self, history, last, output);
    size_t done = MAX(last - first, 0);

    if (done < frames)
        fir_convolver_peek(self->convolver, rest, first + (gint64)done - self->fed, frames - done);
    if (self->ringing)
        add_ringing(self, position, output, frames);
}

FIR_HOT void fir_instance_run(FirInstance *self, const void *input, void *output, size_t frames)
{
    self->fed += (gint64)frames;
    process(self, input, output, frames);
}
