/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/fft/complex.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "dsp/core/alloc.h"

/* Up to the first, splitting gains nothing. FFTW is at its best up to the second. */
#define LONGEST_WHOLE 4096
#define LONGEST_PART 2048

/* Complex numbers in a cache line. Parts are whole lines, which keeps them aligned. */
#define LINE (FIR_ALIGNMENT / (2 * sizeof(float)))

struct FirBankFft {
    const FirKernels *kernels;
    bool inverse;
    size_t length;
    unsigned levels;
    FirFft *part;
    float *parts;    /* the input, sorted into them */
    float *twiddles; /* of the last level, then of the one before, and so on */
};

unsigned fir_bank_fft_levels(size_t length)
{
    unsigned levels = 0;
    if (length <= LONGEST_WHOLE)
        return 0;
    for (; length > LONGEST_PART && length % (4 * LINE) == 0; length /= 4)
        levels++;
    return levels;
}

static void make_twiddles(const FirBankFft *fft)
{
    float *to = fft->twiddles;
    for (size_t level = 0, length = fft->length; level < fft->levels; level++, length /= 4) {
        const double step = (fft->inverse ? 2 : -2) * M_PI / (double)length;
        for (size_t bin = 0; bin < length / 4; bin++, to += 2) {
            to[0] = (float)cos(step * (double)bin);
            to[1] = (float)sin(step * (double)bin);
        }
    }
}

FirBankFft *fir_bank_fft_new(const FirKernels *kernels, FirFftKind kind, size_t length)
{
    FirBankFft *fft = malloc(sizeof *fft);
    if (!fft)
        return NULL;
    *fft = (FirBankFft){.kernels = kernels,
                        .inverse = kind == FIR_FFT_INVERSE,
                        .length = length,
                        .levels = fir_bank_fft_levels(length)};
    fft->part = fir_fft_new(FIR_F32, kind, length >> 2 * fft->levels);
    if (fft->part && !fft->levels)
        return fft;

    fft->parts = fir_alloc(length, 2 * sizeof(float));
    fft->twiddles = fir_alloc(length / 3, 2 * sizeof(float));
    if (!fft->part || !fft->parts || !fft->twiddles) {
        fir_bank_fft_free(fft);
        return NULL;
    }
    make_twiddles(fft);
    return fft;
}

void fir_bank_fft_free(FirBankFft *fft)
{
    if (!fft)
        return;
    fir_fft_free(fft->part);
    free(fft->parts);
    free(fft->twiddles);
    free(fft);
}

/* Part p is every count-th sample from p on. It moves a line at a time, since the parts lie a power
 * of two apart and would push each other out of the cache. */
static void sort_into_parts(float *parts, const float *in, size_t length, size_t count)
{
    const size_t part_length = length / count;
    for (size_t first = 0; first < part_length; first += LINE) {
        for (size_t part = 0; part < count; part++) {
            float *to = parts + 2 * (part * part_length + first);
            const float *from = in + 2 * (first * count + part);
#pragma GCC unroll 8
            for (size_t i = 0; i < LINE; i++)
                memcpy(to + 2 * i, from + 2 * i * count, 2 * sizeof(float));
        }
    }
}

/* The transform of every step-th sample from `first` on. */
static void transform(const FirBankFft *fft, float *out, size_t first, size_t step,
                      const float *twiddles)
{
    const size_t length = fft->length / step, quarter = length / 4;
    if (step >> 2 * fft->levels) {
        fir_fft_run(fft->part, fft->parts + 2 * first * length, out);
        return;
    }
    for (size_t i = 0; i < 4; i++)
        transform(fft, out + 2 * i * quarter, first + i * step, 4 * step, twiddles + 2 * quarter);
    fft->kernels->bank->combine(out, twiddles, quarter, fft->inverse);
}

void fir_bank_fft_run(const FirBankFft *fft, float *in, float *out)
{
    if (!fft->levels) {
        fir_fft_run(fft->part, in, out);
        return;
    }
    sort_into_parts(fft->parts, in, fft->length, (size_t)1 << 2 * fft->levels);
    transform(fft, out, 0, 1, fft->twiddles);
}
