/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/fft/negacyclic.h"

#include <string.h>

static void release_fft(void *fft)
{
    fir_fft_free(fft);
}

static FirFft *plan_fft(FirEngineContext *setup, FirFftKind kind, size_t length)
{
    return fir_arena_adopt(&setup->arena, fir_fft_new(setup->kernels->precision, kind, length),
                           release_fft);
}

void fir_transform_init(FirTransform *transform, FirEngineContext *setup, size_t least)
{
    const FirKernels *kernels = setup->kernels;
    const size_t length = fir_fft_smooth_length(least), tile = fir_tile_samples(kernels);

    *transform = (FirTransform){.setup = setup, .length = length};
    if (length >= tile && (length & (length - 1)) == 0) {
        transform->spectrum_samples = transform->work_samples = length;
        transform->twiddles =
            fir_arena_alloc(&setup->arena, kernels->twiddle_count(length / 2), fir_bytes(setup, 1));
        if (transform->twiddles)
            kernels->make_twiddles(transform->twiddles, length / 2);
    } else {
        /* The work area holds the pairs, and after them an aligned copy of the block. */
        transform->spectrum_samples = fir_round_up(length + 2, tile);
        transform->work_samples = transform->spectrum_samples + length;
        transform->forward = plan_fft(setup, FIR_FFT_REAL_FORWARD, length);
        transform->inverse = plan_fft(setup, FIR_FFT_REAL_INVERSE, length);
    }
    transform->tiles = transform->spectrum_samples / tile;
}

void fir_transform_forward(const FirTransform *transform, void *spectrum, size_t tile_stride,
                           const void *first_half, const void *second_half, void *work)
{
    const FirEngineContext *setup = transform->setup;
    const size_t half = transform->length / 2;

    if (transform->twiddles) {
        setup->kernels->forward(spectrum, tile_stride, first_half, second_half, work,
                                transform->twiddles, half);
        return;
    }

    void *block = fir_at(setup, work, transform->spectrum_samples);
    memcpy(block, first_half, fir_bytes(setup, half));
    memcpy(fir_at(setup, block, half), second_half, fir_bytes(setup, half));
    fir_fft_run(transform->forward, block, work);
    setup->kernels->pairs_to_tiles(spectrum, tile_stride, work, transform->tiles);
}

void fir_transform_inverse(const FirTransform *transform, void *first_half, void *second_half,
                           void *spectrum, void *work)
{
    const FirEngineContext *setup = transform->setup;
    const size_t half = transform->length / 2;

    if (transform->twiddles) {
        setup->kernels->inverse(first_half, second_half, spectrum, transform->twiddles, half);
        return;
    }

    void *block = fir_at(setup, work, transform->spectrum_samples);
    setup->kernels->tiles_to_pairs(work, spectrum, transform->tiles);
    fir_fft_run(transform->inverse, work, block);
    if (first_half)
        memcpy(first_half, block, fir_bytes(setup, half));
    memcpy(second_half, fir_at(setup, block, half), fir_bytes(setup, half));
}

void fir_transform_taps(const FirTransform *transform, void *spectrum, size_t tile_stride,
                        const double *taps, size_t count, void *block, void *work)
{
    const FirEngineContext *setup = transform->setup;
    const double gain = (transform->twiddles ? 2.0 : 1.0) / (double)transform->length;

    setup->kernels->from_doubles(block, taps, 1, gain, count);
    memset(fir_at(setup, block, count), 0, fir_bytes(setup, transform->length - count));
    fir_transform_forward(transform, spectrum, tile_stride, block,
                          fir_at(setup, block, transform->length / 2), work);
}
