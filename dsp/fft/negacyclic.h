/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Between blocks of real samples and the tiled spectra that the kernels multiply. A product of
 * spectra is the convolution of their blocks wherever nothing has wrapped around.
 *
 * Powers of two go through the kernels' own transform, which is several times faster because it
 * never puts the bins in order. Other lengths go through FFTW. */
#pragma once

#include "dsp/convolver/engine.h"
#include "dsp/fft/fftw.h"

typedef struct {
    const FirEngineContext *setup;
    size_t length;
    size_t tiles;
    size_t spectrum_samples;
    size_t work_samples;
    void *twiddles; /* or else: */
    FirFft *forward;
    FirFft *inverse;
} FirTransform;

/* The length is `least`, or the next above it that can run without allocating. */
void fir_transform_init(FirTransform *transform, FirEngineContext *setup, size_t least);

/* The block comes in two halves. `work` is aligned and has room for work_samples. */
void fir_transform_forward(const FirTransform *transform, void *spectrum, size_t tile_stride,
                           const void *first_half, const void *second_half, void *work);

/* Destroys the spectrum, whose tiles are adjacent. `first_half` may be NULL. */
void fir_transform_inverse(const FirTransform *transform, void *first_half, void *second_half,
                           void *spectrum, void *work);

/* The spectrum of up to `length` taps, scaled so that the inverse of a product comes out right.
 * `block` is scratch with room for `length` samples. */
void fir_transform_taps(const FirTransform *transform, void *spectrum, size_t tile_stride,
                        const double *taps, size_t count, void *block, void *work);
