/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/audio-buffer.h"

#include <stdalign.h>

#include "dsp/core/alloc.h"
#include "dsp/core/denormals.h"
#include "gst/common/hot.h"
#include "gst/convolve/programs.h"

/* Samples converted at a time, so that the steps between stay in the first-level cache. */
#define BLOCK 2048

FirFormat fir_format_new(const GstAudioInfo *info, FirIsa isa)
{
    FirPrecision precision =
        GST_AUDIO_INFO_DEPTH(info) > 32 || GST_AUDIO_INFO_FORMAT(info) == GST_AUDIO_FORMAT_S32
            ? FIR_F64
            : FIR_F32;

    return (FirFormat){
        .kernels = fir_kernels(isa, precision),
        .precision = precision,
        .channels = info->channels,
        .native = GST_AUDIO_INFO_IS_FLOAT(info) && info->layout == GST_AUDIO_LAYOUT_INTERLEAVED,
        .planar = info->layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED,
        .stored_size = GST_AUDIO_INFO_WIDTH(info) / 8,
        .frame_size = info->channels * fir_sample_size(precision),
        .info = *info,
    };
}

static unsigned plane_count(const FirFormat *format)
{
    return format->planar ? format->channels : 1;
}

static gboolean is_aligned(const FirFormat *format, const void *samples)
{
    size_t size = format->stored_size;

    return size == 3 || ((guintptr)samples & (size - 1)) == 0;
}

/* Most buffers have no meta at all, and are spared a call into another library. */
static inline const GstAudioMeta *audio_meta_of(GstBuffer *buffer)
{
    gpointer state = NULL;

    return gst_buffer_iterate_meta(buffer, &state) ? gst_buffer_get_audio_meta(buffer) : NULL;
}

FIR_HOT gboolean fir_format_count_frames(const FirFormat *format, GstBuffer *buffer, size_t *frames)
{
    const GstAudioInfo *info = &format->info;
    const GstAudioMeta *meta = audio_meta_of(buffer);
    size_t size = gst_buffer_get_size(buffer);

    if (!meta) {
        *frames = size / info->bpf;
        return size == 0 || (!format->planar && size % info->bpf == 0);
    }
    *frames = meta->samples;
    return meta->info.finfo == info->finfo && meta->info.layout == info->layout &&
           meta->info.channels == info->channels && meta->info.rate == info->rate &&
           meta->samples <= size / info->bpf;
}

GstBuffer *fir_format_new_buffer(const FirFormat *format, size_t frames)
{
    GstBuffer *buffer = gst_buffer_new_allocate(NULL, frames * format->info.bpf, NULL);

    if (format->planar)
        gst_buffer_add_audio_meta(buffer, &format->info, frames, NULL);
    return buffer;
}

static inline gboolean is_plain(GstBuffer *buffer)
{
    return gst_buffer_n_memory(buffer) == 1 && !audio_meta_of(buffer);
}

static inline gboolean open_plain(FirMapping *mapping, const FirFormat *format, GstBuffer *buffer,
                                  GstMapFlags flags)
{
    if (!gst_memory_map(gst_buffer_peek_memory(buffer, 0), &mapping->memory, flags))
        return FALSE;
    mapping->only_plane = mapping->memory.data;
    mapping->planes = &mapping->only_plane;
    mapping->frames = mapping->memory.size / format->info.bpf;
    return TRUE;
}

gboolean fir_mapping_open(FirMapping *mapping, const FirFormat *format, GstBuffer *buffer,
                          GstMapFlags flags)
{
    if (is_plain(buffer) && open_plain(mapping, format, buffer, flags))
        return TRUE;
    if (!gst_audio_buffer_map(&mapping->audio, &format->info, buffer, flags))
        return FALSE;
    mapping->memory.memory = NULL;
    mapping->planes = mapping->audio.planes;
    mapping->frames = mapping->audio.n_samples;
    return TRUE;
}

static inline gboolean open_writable(FirMapping *mapping, const FirFormat *format,
                                     GstBuffer *buffer)
{
    if (!gst_buffer_is_writable(buffer))
        return FALSE;
    /* A memory that is shared or read-only refuses by itself. */
    if (is_plain(buffer))
        return open_plain(mapping, format, buffer, GST_MAP_READWRITE);
    return gst_buffer_is_all_memory_writable(buffer) &&
           fir_mapping_open(mapping, format, buffer, GST_MAP_READWRITE);
}

FIR_HOT gboolean fir_mapping_open_in_place(FirMapping *mapping, const FirFormat *format,
                                           GstBuffer *buffer)
{
    if (!open_writable(mapping, format, buffer))
        return FALSE;
    for (unsigned p = 0; p < plane_count(format); p++) {
        if (!is_aligned(format, mapping->planes[p])) {
            fir_mapping_close(mapping);
            return FALSE;
        }
    }
    return TRUE;
}

FIR_HOT void fir_mapping_close(FirMapping *mapping)
{
    if (mapping->memory.memory)
        gst_memory_unmap(mapping->memory.memory, &mapping->memory);
    else
        gst_audio_buffer_unmap(&mapping->audio);
}

/* Converts at most BLOCK samples that follow each other, and returns how many were not finite. */
static size_t unpack(const FirFormat *format, void *floats, const void *samples, size_t count)
{
    alignas(FIR_ALIGNMENT) guint32 integers[BLOCK];
    alignas(FIR_ALIGNMENT) double aligned[BLOCK];
    const GstAudioFormatInfo *stored = format->info.finfo;

    if (!is_aligned(format, samples))
        samples = memcpy(aligned, samples, count * format->stored_size);
    if (GST_AUDIO_FORMAT_INFO_IS_FLOAT(stored))
        return format->kernels->copy_finite(floats, samples, count);
    if (stored->format == GST_AUDIO_FORMAT_S16) {
        fir_orc_s16_to_f32(floats, samples, (int)count);
        return 0;
    }
    stored->unpack_func(stored, GST_AUDIO_PACK_FLAG_TRUNCATE_RANGE, integers, (gpointer)samples,
                        (int)count);
    if (format->precision == FIR_F32)
        fir_orc_s32_to_f32(floats, integers, (int)count);
    else
        fir_orc_s32_to_f64(floats, integers, (int)count);
    return 0;
}

static void pack(const FirFormat *format, void *samples, const void *floats, size_t count)
{
    alignas(FIR_ALIGNMENT) guint32 integers[BLOCK];
    const GstAudioFormatInfo *stored = format->info.finfo;

    if (GST_AUDIO_FORMAT_INFO_IS_FLOAT(stored)) {
        memcpy(samples, floats, count * format->stored_size);
        return;
    }
    if (stored->format == GST_AUDIO_FORMAT_S16) {
        fir_orc_f32_to_s16(samples, floats, (int)count);
        return;
    }

    float scale = (float)(1U << (stored->depth - 1));

    if (format->precision == FIR_F32)
        fir_orc_f32_to_s32(integers, floats, scale, -scale, scale - 1, 32 - stored->depth,
                           (int)count);
    else
        fir_orc_f64_to_s32(integers, floats, (int)count);
    stored->pack_func(stored, 0, integers, samples, (int)count);
}

static void *stored_at(const FirFormat *format, const FirMapping *audio, unsigned plane,
                       size_t frame)
{
    size_t stride = format->planar ? format->stored_size : (size_t)format->info.bpf;

    return (guint8 *)audio->planes[plane] + frame * stride;
}

/* Cuts `block` into a plane of `frames` for each channel. */
static void lay_out_planes(const FirFormat *format, void *block, size_t frames, void **planes)
{
    for (unsigned c = 0; c < format->channels; c++)
        planes[c] = (guint8 *)block + c * frames * fir_sample_size(format->precision);
}

static size_t read_planar(const FirFormat *format, const FirMapping *audio, size_t first,
                          size_t frames, void *floats)
{
    alignas(FIR_ALIGNMENT) double block[BLOCK];
    void *planes[FIR_MAX_CHANNELS];
    size_t non_finite = 0;

    lay_out_planes(format, block, frames, planes);
    for (unsigned c = 0; c < format->channels; c++)
        non_finite += unpack(format, planes[c], stored_at(format, audio, c, first), frames);
    format->kernels->interleave(floats, &(FirPlanarSpan){planes, 0}, 1, format->channels, frames);
    return non_finite;
}

static void write_planar(const FirFormat *format, const FirMapping *audio, size_t first,
                         size_t frames, const void *floats)
{
    alignas(FIR_ALIGNMENT) double block[BLOCK];
    void *planes[FIR_MAX_CHANNELS];

    lay_out_planes(format, block, frames, planes);
    format->kernels->deinterleave((FirPlanarSpan){planes, 0}, floats, format->channels, frames);
    for (unsigned c = 0; c < format->channels; c++)
        pack(format, stored_at(format, audio, c, first), planes[c], frames);
}

static size_t frames_in_block(const FirFormat *format)
{
    return (BLOCK / format->channels) & ~(size_t)15;
}

size_t fir_format_read(const FirFormat *format, const FirMapping *audio, size_t first,
                       size_t frames, void *floats)
{
    if (format->native && is_aligned(format, audio->planes[0]))
        return format->kernels->copy_finite(floats, stored_at(format, audio, 0, first),
                                            frames * format->channels);

    FirFloatMode mode = fir_float_mode_flush_denormals();
    size_t non_finite = 0;

    for (size_t at = 0, count; at < frames; at += count) {
        void *to = (guint8 *)floats + at * format->frame_size;

        count = fir_min(frames_in_block(format), frames - at);
        non_finite += format->planar ? read_planar(format, audio, first + at, count, to)
                                     : unpack(format, to, stored_at(format, audio, 0, first + at),
                                              count * format->channels);
    }
    fir_float_mode_restore(mode);
    return non_finite;
}

void fir_format_write(const FirFormat *format, const FirMapping *audio, size_t first, size_t frames,
                      const void *floats)
{
    FirFloatMode mode = fir_float_mode_flush_denormals();

    for (size_t at = 0, count; at < frames; at += count) {
        const void *from = (const guint8 *)floats + at * format->frame_size;

        count = fir_min(frames_in_block(format), frames - at);
        if (format->planar)
            write_planar(format, audio, first + at, count, from);
        else
            pack(format, stored_at(format, audio, 0, first + at), from, count * format->channels);
    }
    fir_float_mode_restore(mode);
}

void fir_format_write_silence(const FirFormat *format, const FirMapping *audio)
{
    for (unsigned p = 0; p < plane_count(format); p++)
        memset(audio->planes[p], 0, audio->frames * format->info.bpf / plane_count(format));
}

/* Orc's accumulators miscount at some lengths, so its programs cannot do this on the way. */
size_t fir_format_count_clipped(const FirFormat *format, const void *floats, size_t frames,
                                double margin)
{
    if (GST_AUDIO_INFO_IS_FLOAT(&format->info))
        return 0;

    double half_step = 1 / (double)((guint64)1 << GST_AUDIO_INFO_DEPTH(&format->info));

    return format->kernels->count_outside(floats, frames * format->channels,
                                          -1 - half_step - margin, 1 - half_step + margin);
}
