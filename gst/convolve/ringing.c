/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/ringing.h"

#include "dsp/core/alloc.h"
#include "gst/convolve/mix.h"

/* Frames given to the resampler at a time. */
#define BLOCK 4096

FirRinging *fir_ringing_new(FirPrecision precision, int rate, const FirChannelLayout *layout,
                            size_t frames)
{
    void *samples =
        g_try_malloc0_n(fir_max(frames, 1), layout->channels * fir_sample_size(precision));

    if (!samples)
        return NULL;

    FirRinging *ringing = g_new(FirRinging, 1);

    *ringing = (FirRinging){samples, frames, precision, rate, *layout};
    return ringing;
}

void fir_ringing_free(FirRinging *ringing)
{
    if (ringing)
        g_free(ringing->samples);
    g_free(ringing);
}

static double get(const FirRinging *ringing, size_t frame, unsigned channel)
{
    size_t i = frame * ringing->layout.channels + channel;

    if (frame >= ringing->frames)
        return 0;
    return fir_sample_get(ringing->precision, ringing->samples, i);
}

void fir_ringing_add_decay(FirRinging *ringing, const double *offsets, double gain, size_t frames)
{
    const unsigned channels = ringing->layout.channels;

    g_assert(frames <= ringing->frames);
    for (size_t i = 0; i < frames; i++) {
        double share = gain * (double)(frames - i) / (double)(frames + 1);

        for (unsigned c = 0; c < channels; c++)
            fir_sample_set(ringing->precision, ringing->samples, i * channels + c,
                           get(ringing, i, c) + share * offsets[c]);
    }
}

/* Reads `frames` from number `first` on. The sound goes on from what was played before frame 0, so
 * there it is reflected about its first sample: silence would be a step, on which a resampler
 * rings. */
static void read_frames(const FirRinging *from, gint64 first, size_t frames, double *to)
{
    for (gint64 i = first; i < first + (gint64)frames; i++) {
        for (unsigned c = 0; c < from->layout.channels; c++)
            *to++ = i < 0 ? 2 * get(from, 0, c) - get(from, -i, c) : get(from, i, c);
    }
}

/* Writes `frames` from number `first` on, but for those that fall outside `to`. */
static void write_frames(FirRinging *to, gint64 first, size_t frames, const double *from,
                         const FirChannelMap *map)
{
    double frame[FIR_MAX_CHANNELS];

    for (gint64 i = MAX(first, 0); i < MIN(first + (gint64)frames, (gint64)to->frames); i++) {
        fir_channel_map_apply(map, FIR_F64, frame, from + (i - first) * map->inputs, 1);
        for (unsigned c = 0; c < map->outputs; c++)
            fir_sample_set(to->precision, to->samples, i * map->outputs + c, frame[c]);
    }
}

static void copy(FirRinging *to, const FirRinging *from, const FirChannelMap *map, double *block)
{
    for (gint64 at = 0; at < (gint64)to->frames; at += BLOCK) {
        read_frames(from, at, BLOCK, block);
        write_frames(to, at, BLOCK, block, map);
    }
}

static GstAudioResampler *new_resampler(const FirRinging *from, int rate)
{
    const GstAudioResamplerMethod method = GST_AUDIO_RESAMPLER_METHOD_KAISER;
    g_autoptr(GstStructure) options = gst_structure_new_empty("options");

    gst_audio_resampler_options_set_quality(method, GST_AUDIO_RESAMPLER_QUALITY_MAX, from->rate,
                                            rate, options);
    /* Interpolated coefficients would be a 32nd of a frame late. */
    gst_structure_set(options, GST_AUDIO_RESAMPLER_OPT_FILTER_INTERPOLATION,
                      GST_TYPE_AUDIO_RESAMPLER_FILTER_INTERPOLATION,
                      GST_AUDIO_RESAMPLER_FILTER_INTERPOLATION_NONE, NULL);
    return gst_audio_resampler_new(method, 0, GST_AUDIO_FORMAT_F64, (int)from->layout.channels,
                                   from->rate, rate, options);
}

static gboolean resample(FirRinging *to, const FirRinging *from, const FirChannelMap *map,
                         double *block)
{
    size_t room = gst_util_uint64_scale_int_ceil(BLOCK, to->rate, from->rate) + 1;
    g_autofree double *resampled = g_try_malloc_n(room, map->inputs * sizeof(double));

    if (!resampled)
        return FALSE;

    GstAudioResampler *resampler = new_resampler(from, to->rate);
    /* The run-in covers the resampler's kernel, and is a whole number of frames at both rates. */
    size_t period = from->rate / gst_util_greatest_common_divisor(from->rate, to->rate);
    size_t run_in = fir_round_up(gst_audio_resampler_get_max_latency(resampler), period);
    gint64 written = -(gint64)gst_util_uint64_scale_int(run_in, to->rate, from->rate);

    for (gint64 at = -(gint64)run_in; written < (gint64)to->frames; at += BLOCK) {
        size_t count = gst_audio_resampler_get_out_frames(resampler, BLOCK);
        gpointer in = block, out = resampled;

        g_assert(count <= room);
        read_frames(from, at, BLOCK, block);
        gst_audio_resampler_resample(resampler, &in, BLOCK, &out, count);
        write_frames(to, written, count, resampled, map);
        written += (gint64)count;
    }
    gst_audio_resampler_free(resampler);
    return TRUE;
}

static void fade_out(FirRinging *ringing, size_t frames)
{
    const unsigned channels = ringing->layout.channels;
    size_t skipped = (ringing->frames - frames) * channels * fir_sample_size(ringing->precision);

    fir_scale(ringing->precision, (guint8 *)ringing->samples + skipped, channels,
              fir_ramp_new(1, 0, frames + 1), frames);
}

FirRinging *fir_ringing_convert(const FirRinging *ringing, FirPrecision precision, int rate,
                                const FirChannelLayout *layout, size_t tail)
{
    guint64 whole = gst_util_uint64_scale_int_ceil(ringing->frames, rate, ringing->rate);
    guint64 excess = whole - MIN(whole, tail);
    size_t cut = excess <= (guint64)rate / FIR_NEGLIGIBLE_PER_SECOND ? excess : 0;
    g_autofree double *block = g_try_malloc_n(BLOCK, ringing->layout.channels * sizeof(double));
    FirRinging *converted =
        block && whole <= G_MAXINT ? fir_ringing_new(precision, rate, layout, whole - cut) : NULL;

    if (!converted)
        return NULL;

    FirChannelMap map = fir_channel_map_by_position(&ringing->layout, layout);

    if (rate == ringing->rate)
        copy(converted, ringing, &map, block);
    else if (!resample(converted, ringing, &map, block))
        g_clear_pointer(&converted, fir_ringing_free);
    if (converted)
        fade_out(converted, fir_min(cut, converted->frames / 4));
    fir_channel_map_clear(&map);
    return converted;
}
