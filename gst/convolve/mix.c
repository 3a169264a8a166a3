/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/mix.h"

#include <stdalign.h>

#include "dsp/core/alloc.h"
#include "dsp/core/denormals.h"
#include "gst/convolve/programs.h"

/* Samples mixed at a time. */
#define BLOCK 1024

static const alignas(FIR_ALIGNMENT) double silence[BLOCK];

/* Writes the gain of each frame once for each channel. */
static void draw_curve(double *gains, const FirRamp *ramp, unsigned channels, size_t frames)
{
    for (size_t i = 0; i < frames; i++) {
        double gain = fir_ramp_after(ramp, i + 1);

        for (unsigned c = 0; c < channels; c++)
            *gains++ = gain;
    }
}

static void mix_moving(FirPrecision precision, void *own, const FirRamp *own_gain,
                       const void *other, const FirRamp *other_gain, unsigned channels,
                       size_t frames)
{
    alignas(FIR_ALIGNMENT) double own_gains[BLOCK];
    alignas(FIR_ALIGNMENT) double other_gains[BLOCK];
    int count = (int)(frames * channels);

    draw_curve(own_gains, own_gain, channels, frames);
    draw_curve(other_gains, other_gain, channels, frames);
    if (precision == FIR_F32)
        fir_orc_mix_curves_f32(own, other, (void *)own_gains, (void *)other_gains, count);
    else
        fir_orc_mix_curves_f64(own, other, (void *)own_gains, (void *)other_gains, count);
}

/* `other` is silence, or has the channels of `own`. */
static const void *mapped(FirPrecision precision, const FirMixInput *other, size_t first,
                          size_t frames, void *block)
{
    if (fir_ramp_rests_at(&other->gain, 0))
        return silence;

    const void *samples =
        (const guint8 *)other->samples + first * other->map->inputs * fir_sample_size(precision);

    if (!other->map->gains)
        return samples;
    fir_channel_map_apply(other->map, precision, block, samples, frames);
    return block;
}

void fir_mix(FirPrecision precision, void *own, FirRamp own_gain, FirMixInput other, size_t frames)
{
    alignas(FIR_ALIGNMENT) double block[BLOCK];
    const FirFloatMode mode = fir_float_mode_flush_denormals();
    const unsigned channels = other.map->outputs;

    for (size_t at = 0, count; at < frames; at += count) {
        count = fir_min(BLOCK / channels, frames - at);

        void *to = (guint8 *)own + at * channels * fir_sample_size(precision);
        const void *from = mapped(precision, &other, at, count, block);
        int samples = (int)(count * channels);

        if (own_gain.remaining > 0 || other.gain.remaining > 0)
            mix_moving(precision, to, &own_gain, from, &other.gain, channels, count);
        else if (precision == FIR_F32)
            fir_orc_mix_f32(to, from, (float)own_gain.target, (float)other.gain.target, samples);
        else
            fir_orc_mix_f64(to, from, own_gain.target, other.gain.target, samples);
        fir_ramp_advance(&own_gain, count);
        fir_ramp_advance(&other.gain, count);
    }
    fir_float_mode_restore(mode);
}

void fir_scale(FirPrecision precision, void *samples, unsigned channels, FirRamp gain,
               size_t frames)
{
    const FirChannelMap same = {channels, channels, NULL};

    fir_mix(precision, samples, gain, (FirMixInput){NULL, &same, fir_ramp_new(0, 0, 0)}, frames);
}
