/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/instance.h"

#include "dsp/core/alloc.h"

/* Up to this length, moving the samples costs as much as filtering them, so chunks are kept about
 * the size of the first-level cache. Longer filters do better on large calls, and so do threads. */
#define SHORT_FILTER 128
#define SMALL_CHUNK_SAMPLES 4096
#define SMALL_CHUNK_FRAMES 512
#define LARGE_CHUNK_SAMPLES 65536
#define LARGE_CHUNK_FRAMES 8192

/* Within those limits there is room for buffers this large, whatever the usual size. */
#define ROOMY_CHUNK_FRAMES 4096

/* A new plan has to promise this share of the old one's cost, or less. */
#define WORTH_RETUNING 0.92

FirInstance *fir_instance_new(FirIr *ir)
{
    FirInstance *instance = g_new0(FirInstance, 1);

    instance->ir = ir ? fir_ir_ref(ir) : NULL;
    return instance;
}

void fir_instance_free(FirInstance *instance)
{
    if (!instance)
        return;
    fir_planes_clear(&instance->output);
    fir_history_clear(&instance->history);
    fir_convolver_free(instance->convolver);
    g_clear_pointer(&instance->filter, fir_filter_unref);
    g_clear_pointer(&instance->ir, fir_ir_unref);
    g_free(instance);
}

static size_t chunk_limit(const FirInstance *instance)
{
    const FirFormat *format = &instance->setup.format;
    size_t channels = fir_max(format->info.channels, instance->outputs);

    if (format->pool)
        return 2 * fir_max(LARGE_CHUNK_FRAMES, LARGE_CHUNK_SAMPLES / channels);
    if (instance->taps > SHORT_FILTER)
        return fir_max(LARGE_CHUNK_FRAMES, LARGE_CHUNK_SAMPLES / channels);
    return fir_max(SMALL_CHUNK_FRAMES, SMALL_CHUNK_SAMPLES / channels);
}

/* Buffers above the limit are cut into chunks of a power of two, which every plan likes. */
static FirCallSize call_size(const FirInstance *instance, FirCallSize buffers)
{
    size_t limit = chunk_limit(instance);

    if (buffers.frames <= limit)
        return buffers;
    return (FirCallSize){.frames = (size_t)1 << (g_bit_storage(limit) - 1)};
}

static FirConvolverConfig config_for(const FirInstance *instance)
{
    const FirInstanceSetup *setup = &instance->setup;

    return (FirConvolverConfig){
        .precision = fir_format_precision(&setup->format),
        .isa = setup->format.isa,
        .method = setup->method,
        .inputs = instance->filter->inputs,
        .outputs = instance->filter->outputs,
        .paths = instance->filter->paths,
        .path_count = instance->filter->path_count,
        .max_latency = setup->max_latency,
        .fft_size = setup->fft_size,
        .calls = call_size(instance, setup->buffers),
        .pool = setup->format.pool,
    };
}

static gboolean succeeded(const FirInstance *instance, FirStatus status, GError **error)
{
    const char *name = instance->ir ? fir_ir_name(instance->ir) : "the stream";

    if (status == FIR_ERROR_FFT_SIZE)
        g_set_error(error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
                    "fft-size=%zu is too %s for the %zu taps of %s; 0 chooses one that fits",
                    instance->setup.fft_size,
                    instance->setup.fft_size < instance->taps ? "small" : "large", instance->taps,
                    name);
    else if (status != FIR_OK)
        g_set_error(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT,
                    "Not enough memory to convolve with %s", name);
    return status == FIR_OK;
}

gboolean fir_instance_plan(FirInstance *instance, const FirInstanceSetup *setup, GError **error)
{
    const GstAudioInfo *stream = &setup->format.info;

    instance->setup = *setup;
    instance->outputs = stream->channels;
    instance->info.block = 1;
    if (!instance->ir)
        return TRUE;

    instance->filter =
        fir_ir_prepare(instance->ir, stream->rate, stream->channels,
                       GST_AUDIO_INFO_IS_UNPOSITIONED(stream) ? NULL : stream->position, error);
    if (!instance->filter)
        return FALSE;
    instance->outputs = instance->filter->outputs;
    instance->taps = instance->filter->length;
    instance->gain_db = instance->filter->gain_db;
    instance->delay = instance->filter->delay;
    instance->tail = instance->taps - 1 - instance->delay;

    FirConvolverConfig config = config_for(instance);
    FirStatus status = fir_convolver_plan(&config, &instance->info);

    instance->hold = instance->delay + instance->info.latency;
    return succeeded(instance, status, error);
}

static gboolean allocate_planes(FirInstance *instance)
{
    const FirInstanceSetup *setup = &instance->setup;
    FirPrecision precision = fir_format_precision(&setup->format);
    size_t limit = chunk_limit(instance);
    size_t usual = call_size(instance, setup->buffers).frames;
    size_t block = instance->info.block <= limit ? fir_max(instance->info.block, 1) : 1;
    size_t roomy = fir_min(limit, fir_max(2 * usual, ROOMY_CHUNK_FRAMES));
    size_t chunk = fir_round_up(setup->buffers.frames > limit ? usual : roomy, block);
    size_t reach = instance->tail + fir_max(instance->hold, setup->old_hold);

    if (!fir_history_init(&instance->history, precision, setup->format.info.channels, reach, chunk,
                          usual > 0 && setup->buffers.frames <= limit ? usual : chunk) ||
        !fir_planes_init(&instance->output, precision, instance->outputs, chunk))
        return FALSE;
    fir_planes_at(&instance->output, 0, instance->planes);
    return TRUE;
}

gboolean fir_instance_build(FirInstance *instance, FirCallSize buffers, GError **error)
{
    instance->setup.buffers = buffers;
    if (instance->filter) {
        FirConvolverConfig config = config_for(instance);

        if (!succeeded(instance, fir_convolver_new(&config, &instance->convolver), error))
            return FALSE;
        instance->info = *fir_convolver_info(instance->convolver);
        instance->hold = instance->delay + instance->info.latency;
    }
    instance->built = allocate_planes(instance);
    if (instance->built) {
        /* Resampled taps are a quarter of all the memory. */
        g_clear_pointer(&instance->filter, fir_filter_unref);
    } else {
        g_clear_pointer(&instance->convolver, fir_convolver_free);
        fir_history_clear(&instance->history);
    }
    return succeeded(instance, instance->built ? FIR_OK : FIR_ERROR_MEMORY, error);
}

gboolean fir_instance_is_off_its_blocks(const FirInstance *instance, size_t buffer_frames)
{
    size_t block = instance->info.block;

    return instance->info.method == FIR_METHOD_PARTITIONED && instance->info.latency == 0 &&
           buffer_frames % block == 0 && (guint64)(instance->fed - instance->origin) % block != 0;
}

gboolean fir_instance_wants_retuning(const FirInstance *instance, FirCallSize buffers)
{
    if (!instance->convolver || fir_call_size_equal(buffers, instance->setup.buffers))
        return FALSE;

    FirCallSize calls = call_size(instance, buffers);

    return calls.frames > 2 * instance->history.chunk ||
           fir_convolver_cost_if_replanned(instance->convolver, calls) < WORTH_RETUNING;
}

void fir_instance_restart(FirInstance *instance, gint64 first, gint64 boundary)
{
    /* With latency the convolver gathers whole blocks anyway, and they may be huge. */
    size_t block = instance->info.latency == 0 ? instance->info.block : 1;

    if (instance->convolver && instance->fed != instance->origin)
        fir_convolver_reset(instance->convolver);
    instance->origin = instance->fed = boundary - (gint64)fir_round_up(boundary - first, block);
}

/* Feeds the convolver up to `frames`, and returns how many. If the output is `wanted` it goes to
 * frame `at` of the planes. */
static size_t feed(FirInstance *instance, const FirHistory *history, guint64 frames,
                   gboolean wanted, size_t at)
{
    void *inputs[FIR_MAX_CHANNELS], *outputs[FIR_MAX_CHANNELS];
    size_t count = fir_history_read(history, instance->fed, frames, inputs);

    fir_planes_at(&instance->output, at, outputs);
    if (instance->convolver)
        fir_convolver_process(instance->convolver, (const void *const *)inputs,
                              wanted ? outputs : NULL, count);
    else if (wanted)
        fir_planes_copy(&instance->output, at, inputs, count);
    instance->fed += (gint64)count;
    return count;
}

static void skip_to(FirInstance *instance, const FirHistory *history, gint64 frame)
{
    while (instance->fed < frame)
        feed(instance, history, frame - instance->fed, FALSE, 0);
}

size_t fir_instance_backlog(const FirInstance *instance, const FirHistory *history, gint64 position)
{
    gint64 goal = MIN(history->end, position + (gint64)instance->hold);

    return MAX(goal - instance->fed, 0);
}

void fir_instance_catch_up(FirInstance *instance, const FirHistory *history, gint64 position)
{
    skip_to(instance, history,
            instance->fed + (gint64)fir_instance_backlog(instance, history, position));
}

void fir_instance_render(FirInstance *instance, const FirHistory *history, gint64 position,
                         size_t frames)
{
    gint64 first = position + (gint64)instance->hold;
    gint64 last = first + (gint64)frames;
    void *outputs[FIR_MAX_CHANNELS];
    size_t done = 0;

    /* What the input so far settles, the convolver already holds: no need to feed it silence. */
    if (last - (gint64)instance->info.latency <= history->end)
        last = MIN(last, history->end);
    skip_to(instance, history, MIN(first, last));
    while (instance->fed < last)
        done += feed(instance, history, last - instance->fed, TRUE, done);
    if (done < frames) {
        fir_planes_at(&instance->output, done, outputs);
        fir_convolver_peek(instance->convolver, outputs, first + (gint64)done - instance->fed,
                           frames - done);
    }
}
