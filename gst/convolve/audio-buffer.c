/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/audio-buffer.h"

#include <stdalign.h>
#include <stdatomic.h>

#include "dsp/convolver/convolver.h"
#include "dsp/core/alloc.h"
#include "dsp/core/denormals.h"
#include "dsp/kernels/passes.h"
#include "gst/convolve/programs.h"

/* Samples converted at a time, so that the steps between stay in the first-level cache. */
#define BLOCK 2048

/* About what a sample costs here, for deciding whether threads pay. */
#define NANOSECONDS_PER_SAMPLE 0.25

/* Channels whose samples alternate in one array: all of an interleaved buffer's, else one. */
typedef struct {
    guint8 *samples;
    void *const *planes;
    size_t plane_first; /* the frame of the planes that goes with `samples` */
    unsigned channels;
    size_t frames;
} Weave;

typedef size_t (*Convert)(const FirFormat *format, const Weave *weave);

typedef struct {
    const FirFormat *format;
    Convert convert;
    const FirMapping *audio;
    size_t first;
    size_t frames;
    void *const *planes;
    size_t share; /* frames for each task */
    atomic_size_t count;
} Job;

static size_t stored_size(const FirFormat *format)
{
    return GST_AUDIO_INFO_WIDTH(&format->info) / 8;
}

static size_t float_size(const FirFormat *format)
{
    return fir_sample_size(fir_format_precision(format));
}

static void *plane_of(const FirFormat *format, const Weave *weave, unsigned channel)
{
    return (guint8 *)weave->planes[channel] + weave->plane_first * float_size(format);
}

static size_t split(const FirFormat *format, const Weave *weave, const void *interleaved)
{
    return fir_samples_split_finite(format->isa, fir_format_precision(format), weave->planes,
                                    weave->plane_first, interleaved, weave->channels,
                                    weave->frames);
}

static void join(const FirFormat *format, const Weave *weave, void *interleaved)
{
    fir_samples_join(format->isa, fir_format_precision(format), interleaved, weave->planes,
                     weave->plane_first, weave->channels, weave->frames);
}

/* The commonest integers have Orc programs that convert and (de)interleave in one pass. */
static gboolean is_s16_stereo(const FirFormat *format, unsigned channels)
{
    return G_BYTE_ORDER == G_LITTLE_ENDIAN && channels == 2 &&
           GST_AUDIO_INFO_FORMAT(&format->info) == GST_AUDIO_FORMAT_S16;
}

static gboolean is_aligned(const FirFormat *format, const void *samples, unsigned channels)
{
    size_t size = stored_size(format) * (is_s16_stereo(format, channels) ? 2 : 1);

    return size == 3 || ((guintptr)samples & (size - 1)) == 0;
}

/* The weave's samples, or a copy of them in `block`. */
static const void *aligned_samples(const FirFormat *format, const Weave *weave, void *block)
{
    if (is_aligned(format, weave->samples, weave->channels))
        return weave->samples;
    return memcpy(block, weave->samples, weave->frames * weave->channels * stored_size(format));
}

static size_t read_floats(const FirFormat *format, const Weave *weave)
{
    alignas(FIR_ALIGNMENT) double block[BLOCK];

    return split(format, weave, aligned_samples(format, weave, block));
}

static size_t write_floats(const FirFormat *format, const Weave *weave)
{
    join(format, weave, weave->samples);
    return 0;
}

static size_t read_integers(const FirFormat *format, const Weave *weave)
{
    alignas(FIR_ALIGNMENT) guint32 integers[BLOCK];
    alignas(FIR_ALIGNMENT) double block[BLOCK];
    const GstAudioFormatInfo *stored = format->info.finfo;
    const void *samples = aligned_samples(format, weave, block);
    int count = (int)(weave->frames * weave->channels);

    if (is_s16_stereo(format, weave->channels)) {
        fir_orc_split_s16(plane_of(format, weave, 0), plane_of(format, weave, 1), samples,
                          (int)weave->frames);
        return 0;
    }
    stored->unpack_func(stored, GST_AUDIO_PACK_FLAG_TRUNCATE_RANGE, integers, (gpointer)samples,
                        count);
    if (fir_format_precision(format) == FIR_F32)
        fir_orc_s32_to_f32((void *)block, integers, count);
    else
        fir_orc_s32_to_f64((void *)block, integers, count);
    return split(format, weave, block);
}

/* Orc's accumulators miscount at some lengths, so its programs cannot do this on the way. */
static size_t count_clipped(const FirFormat *format, const Weave *weave)
{
    double half_step = 1 / (double)((guint64)1 << GST_AUDIO_INFO_DEPTH(&format->info));
    size_t clipped = 0;

    for (unsigned c = 0; c < weave->channels; c++)
        clipped += fir_samples_count_outside(format->isa, fir_format_precision(format),
                                             plane_of(format, weave, c), weave->frames,
                                             -1 - half_step, 1 - half_step);
    return clipped;
}

static size_t write_integers(const FirFormat *format, const Weave *weave)
{
    alignas(FIR_ALIGNMENT) guint32 integers[BLOCK];
    alignas(FIR_ALIGNMENT) double block[BLOCK];
    const GstAudioFormatInfo *stored = format->info.finfo;
    int count = (int)(weave->frames * weave->channels);
    float scale = (float)(1U << (stored->depth - 1));

    if (is_s16_stereo(format, weave->channels)) {
        fir_orc_join_s16((void *)weave->samples, plane_of(format, weave, 0),
                         plane_of(format, weave, 1), (int)weave->frames);
        return count_clipped(format, weave);
    }
    join(format, weave, block);
    if (fir_format_precision(format) == FIR_F32)
        fir_orc_f32_to_s32(integers, (void *)block, scale, -scale, scale - 1, 32 - stored->depth,
                           count);
    else
        fir_orc_f64_to_s32(integers, (void *)block, count);
    stored->pack_func(stored, 0, integers, weave->samples, count);
    return count_clipped(format, weave);
}

static unsigned woven_channels(const FirFormat *format)
{
    return format->info.layout == GST_AUDIO_LAYOUT_INTERLEAVED ? format->info.channels : 1;
}

static size_t convert_range(const Job *job, size_t start, size_t end)
{
    unsigned channels = woven_channels(job->format);
    size_t stride = channels * stored_size(job->format);
    size_t step = (BLOCK / channels) & ~(size_t)15;
    size_t count = 0;
    gboolean by_orc = GST_AUDIO_INFO_IS_INTEGER(&job->format->info);
    FirFloatMode mode = by_orc ? fir_float_mode_flush_denormals() : 0;

    for (int p = 0; p < job->audio->plane_count; p++) {
        for (size_t at = start; at < end; at += step) {
            Weave weave = {(guint8 *)job->audio->planes[p] + (job->first + at) * stride,
                           job->planes + p, at, channels, fir_min(step, end - at)};

            count += job->convert(job->format, &weave);
        }
    }
    if (by_orc)
        fir_float_mode_restore(mode);
    return count;
}

static void convert_share(void *context, size_t index, G_GNUC_UNUSED unsigned thread)
{
    Job *job = context;
    size_t start = index * job->share;

    job->count += convert_range(job, start, fir_min(start + job->share, job->frames));
}

static size_t convert_all(const FirFormat *format, Convert convert, const FirMapping *audio,
                          size_t first, size_t frames, void *const *planes)
{
    Job job = {format, convert, audio, first, frames, planes, 0, 0};
    FirPool *pool = format->pool;

    if (pool)
        pool = fir_pool_if_worthwhile(pool, NANOSECONDS_PER_SAMPLE * (double)frames *
                                                format->info.channels);
    if (!pool)
        return convert_range(&job, 0, frames);
    job.share = fir_round_up(fir_divide_up(frames, fir_pool_threads(pool)), FIR_ALIGNMENT);
    fir_pool_run(pool, fir_divide_up(frames, job.share), convert_share, &job);
    return job.count;
}

size_t fir_format_read(const FirFormat *format, const FirMapping *audio, size_t first,
                       size_t frames, void *const *planes)
{
    Convert convert = GST_AUDIO_INFO_IS_FLOAT(&format->info) ? read_floats : read_integers;

    return convert_all(format, convert, audio, first, frames, planes);
}

size_t fir_format_write(const FirFormat *format, const FirMapping *audio, size_t first,
                        size_t frames, void *const *planes)
{
    Convert convert = GST_AUDIO_INFO_IS_FLOAT(&format->info) ? write_floats : write_integers;

    return convert_all(format, convert, audio, first, frames, planes);
}

gboolean fir_format_is_aligned(const FirFormat *format, const FirMapping *audio)
{
    for (int p = 0; p < audio->plane_count; p++) {
        if (!is_aligned(format, audio->planes[p], woven_channels(format)))
            return FALSE;
    }
    return TRUE;
}

void fir_format_write_silence(const FirFormat *format, const FirMapping *audio)
{
    for (int p = 0; p < audio->plane_count; p++)
        memset(audio->planes[p], 0, audio->frames * woven_channels(format) * stored_size(format));
}

GstBuffer *fir_format_new_buffer(const FirFormat *format, size_t frames)
{
    GstBuffer *buffer = gst_buffer_new_allocate(NULL, frames * format->info.bpf, NULL);

    if (format->info.layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED)
        gst_buffer_add_audio_meta(buffer, &format->info, frames, NULL);
    return buffer;
}

gboolean fir_format_count_frames(const FirFormat *format, GstBuffer *buffer, size_t *frames)
{
    const GstAudioInfo *info = &format->info;
    const GstAudioMeta *meta = gst_buffer_get_audio_meta(buffer);
    size_t size = gst_buffer_get_size(buffer);

    if (!meta) {
        *frames = size / info->bpf;
        return size == 0 || (info->layout == GST_AUDIO_LAYOUT_INTERLEAVED && size % info->bpf == 0);
    }
    *frames = meta->samples;
    return meta->info.finfo == info->finfo && meta->info.layout == info->layout &&
           meta->info.channels == info->channels && meta->info.rate == info->rate &&
           meta->samples <= size / info->bpf;
}
