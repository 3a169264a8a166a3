/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/fft/complex.h"

#include <math.h>
#include <stdlib.h>

#include "dsp/core/alloc.h"
#include "dsp/core/assert.h"

/* Up to these lengths FFTW is the faster. */
#define LONGEST_FOR_FFTW 512
#define LONGEST_POWER_FOR_FFTW 2048

struct FirBankFft {
    const FirKernels *kernels;
    bool inverse;
    FirFft *fftw; /* NULL where `steps` serves */
    FirFourStep steps;
};

/* The fewest passes, with the largest last, since that one needs no twiddles. The length is
 * a multiple of 4. False if a factor above 7 is left. */
static bool factorise(size_t length, uint8_t *radices)
{
    size_t twos = 0;

    for (uint8_t radix = 7; radix > 1; radix -= 2) {
        for (; length % radix == 0; length /= radix)
            *radices++ = radix;
    }
    for (; length % 2 == 0; length /= 2)
        twos++;
    while (twos) {
        const size_t taken = twos % 3 ? fir_min(twos, 2) : 3;

        *radices++ = (uint8_t)(1 << taken);
        twos -= taken;
    }
    *radices = 0;
    return length == 1;
}

bool fir_bank_fft_is_four_step(const FirKernels *kernels, size_t length)
{
    FirFftPasses whole;

    return length > (length & (length - 1) ? LONGEST_FOR_FFTW : LONGEST_POWER_FOR_FFTW) &&
           length <= UINT32_MAX && length % (kernels->lanes * kernels->lanes) == 0 &&
           factorise(length, whole.radices);
}

/* The matrix that is nearest to a square, with both sides in whole vectors. */
static size_t rows_for(size_t length, size_t lanes)
{
    const size_t squares = length / lanes / lanes;
    size_t rows = (size_t)sqrt((double)squares);

    while (squares % rows)
        rows--;
    return rows * lanes;
}

static void put_root(float *re, float *im, size_t power, size_t length)
{
    const double angle = -2 * M_PI * (double)power / (double)length;

    *re = (float)cos(angle);
    *im = (float)sin(angle);
}

static bool init_passes(FirFftPasses *passes, size_t length)
{
    passes->length = length;
    factorise(length, passes->radices);
    passes->roots = fir_alloc(length, 2 * sizeof(float));
    passes->places = fir_alloc(length, sizeof *passes->places);
    if (!passes->roots || !passes->places)
        return false;
    for (size_t bin = 0; bin < length; bin++) {
        size_t digits = bin, size = length;

        put_root(passes->roots + 2 * bin, passes->roots + 2 * bin + 1, bin, length);
        for (const uint8_t *radix = passes->radices; *radix; digits /= *radix++) {
            size /= *radix;
            passes->places[bin] += (uint32_t)(digits % *radix * size);
        }
    }
    return true;
}

static bool init_steps(FirFourStep *steps, size_t length, size_t lanes)
{
    const size_t rows = rows_for(length, lanes), strips = length / rows / lanes;

    steps->strip_twiddles = fir_alloc(strips * rows, 2 * sizeof(float));
    steps->lane_twiddles = fir_alloc(lanes * rows, 2 * sizeof(float));
    if (!steps->strip_twiddles || !steps->lane_twiddles || !init_passes(&steps->down, rows) ||
        !init_passes(&steps->across, length / rows))
        return false;
    for (size_t row = 0; row < rows; row++) {
        for (size_t strip = 0; strip < strips; strip++) {
            float *to = steps->strip_twiddles + 2 * (strip * rows + row);

            put_root(to, to + 1, row * strip * lanes, length);
        }
        for (size_t lane = 0; lane < lanes; lane++) {
            float *to = steps->lane_twiddles + 2 * row * lanes + lane;

            put_root(to, to + lanes, row * fir_four_step_column(lane, lanes), length);
        }
    }
    return true;
}

FirBankFft *fir_bank_fft_new(const FirKernels *kernels, FirFftKind kind, size_t length)
{
    FIR_ASSERT(kind == FIR_FFT_FORWARD || kind == FIR_FFT_INVERSE);

    FirBankFft *fft = calloc(1, sizeof *fft);

    if (!fft)
        return NULL;
    fft->kernels = kernels;
    fft->inverse = kind == FIR_FFT_INVERSE;
    if (!fir_bank_fft_is_four_step(kernels, length)) {
        fft->fftw = fir_fft_new(FIR_F32, kind, length);
        if (fft->fftw)
            return fft;
    } else if (init_steps(&fft->steps, length, kernels->lanes)) {
        return fft;
    }
    fir_bank_fft_free(fft);
    return NULL;
}

void fir_bank_fft_free(FirBankFft *fft)
{
    if (!fft)
        return;
    fir_fft_free(fft->fftw);
    fir_free(fft->steps.down.roots);
    fir_free(fft->steps.down.places);
    fir_free(fft->steps.across.roots);
    fir_free(fft->steps.across.places);
    fir_free(fft->steps.strip_twiddles);
    fir_free(fft->steps.lane_twiddles);
    free(fft);
}

float *fir_bank_fft_new_work(const FirBankFft *fft)
{
    return fir_alloc(fft->steps.across.length, 2 * fft->kernels->lanes * sizeof(float));
}

void fir_bank_fft_run(const FirBankFft *fft, float *in, float *out, float *work)
{
    if (fft->fftw)
        fir_fft_run(fft->fftw, in, out);
    else
        fft->kernels->bank->four_step(out, in, work, &fft->steps, fft->inverse);
}
