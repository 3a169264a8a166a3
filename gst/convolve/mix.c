/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/mix.h"

#include <stdalign.h>

#include "dsp/core/alloc.h"
#include "dsp/core/denormals.h"
#include "gst/convolve/programs.h"

#define BLOCK 512

static const alignas(FIR_ALIGNMENT) double silence[BLOCK];

static void *samples_of(FirPrecision precision, const FirMixSide *side, unsigned channel, size_t at)
{
    return (char *)side->planes[channel] + (side->first + at) * fir_sample_size(precision);
}

static const void *partner_of(FirPrecision precision, const FirMixSide *other, unsigned channel,
                              size_t at)
{
    if (other->channels == 1)
        channel = 0;
    return channel < other->channels ? samples_of(precision, other, channel, at) : silence;
}

static void mix_steady(FirPrecision precision, const FirMixSide *own, const FirMixSide *other,
                       size_t at, int frames)
{
    for (unsigned c = 0; c < own->channels; c++) {
        void *to = samples_of(precision, own, c, at);
        const void *from = partner_of(precision, other, c, at);

        if (precision == FIR_F32)
            fir_orc_mix_f32(to, from, (float)own->gain.target, (float)other->gain.target, frames);
        else
            fir_orc_mix_f64(to, from, own->gain.target, other->gain.target, frames);
    }
}

static void mix_moving(FirPrecision precision, const FirMixSide *own, const FirMixSide *other,
                       size_t at, int frames)
{
    alignas(FIR_ALIGNMENT) double own_gains[BLOCK];
    alignas(FIR_ALIGNMENT) double other_gains[BLOCK];

    for (int i = 0; i < frames; i++) {
        own_gains[i] = fir_ramp_after(&own->gain, at + i + 1);
        other_gains[i] = fir_ramp_after(&other->gain, at + i + 1);
    }
    for (unsigned c = 0; c < own->channels; c++) {
        void *to = samples_of(precision, own, c, at);
        const void *from = partner_of(precision, other, c, at);

        if (precision == FIR_F32)
            fir_orc_mix_curves_f32(to, from, (void *)own_gains, (void *)other_gains, frames);
        else
            fir_orc_mix_curves_f64(to, from, (void *)own_gains, (void *)other_gains, frames);
    }
}

void fir_mix(FirPrecision precision, const FirMixSide *own, const FirMixSide *other, size_t frames)
{
    FirFloatMode mode = fir_float_mode_flush_denormals();

    for (size_t at = 0; at < frames; at += BLOCK) {
        int count = (int)fir_min(BLOCK, frames - at);

        if (at < own->gain.remaining || at < other->gain.remaining)
            mix_moving(precision, own, other, at, count);
        else
            mix_steady(precision, own, other, at, count);
    }
    fir_float_mode_restore(mode);
}
