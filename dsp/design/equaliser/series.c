/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/design/equaliser/series.h"

#include <string.h>

#include "dsp/core/alloc.h"
#include "dsp/core/assert.h"
#include "dsp/fft/fftw.h"

#define MAX_DIRECT_LENGTH 80 /* about where the transforms become cheaper */

static void convolve_directly(const double *a, size_t a_length, const double *b, size_t b_length,
                              double *taps, size_t length)
{
    for (size_t k = 0; k < fir_min(b_length, length); k++)
        for (size_t i = 0; i < fir_min(a_length, length - k); i++)
            taps[k + i] += b[k] * a[i];
}

static void transform(const FirFft *forward, const double *taps, size_t length, double *padded,
                      size_t size, double *spectrum)
{
    memcpy(padded, taps, length * sizeof *taps);
    memset(padded + length, 0, (size - length) * sizeof *taps);
    fir_fft_run(forward, padded, spectrum);
}

static void multiply(double *x, const double *y, size_t bins, double scale)
{
    for (size_t i = 0; i < 2 * bins; i += 2) {
        const double real = x[i] * y[i] - x[i + 1] * y[i + 1];

        x[i + 1] = (x[i] * y[i + 1] + x[i + 1] * y[i]) * scale;
        x[i] = real * scale;
    }
}

static bool convolve_by_fft(const double *a, size_t a_length, const double *b, size_t b_length,
                            double *taps, size_t length)
{
    const size_t full = a_length + b_length - 1, size = fir_fft_smooth_length(full);
    FirFft *forward = fir_fft_new(FIR_F64, FIR_FFT_REAL_FORWARD, size);
    FirFft *inverse = fir_fft_new(FIR_F64, FIR_FFT_REAL_INVERSE, size);
    double *padded = fir_alloc(size, sizeof(double));
    double *x = fir_alloc(size + 2, sizeof(double)), *y = fir_alloc(size + 2, sizeof(double));
    const bool has_memory = forward && inverse && padded && x && y;

    if (has_memory) {
        transform(forward, a, a_length, padded, size, x);
        transform(forward, b, b_length, padded, size, y);
        multiply(x, y, size / 2 + 1, 1 / (double)size);
        fir_fft_run(inverse, x, padded);
        memcpy(taps, padded, fir_min(length, full) * sizeof *taps);
    }
    fir_free(y);
    fir_free(x);
    fir_free(padded);
    fir_fft_free(inverse);
    fir_fft_free(forward);
    return has_memory;
}

bool fir_convolve_taps(const double *a, size_t a_length, const double *b, size_t b_length,
                       double *taps, size_t length)
{
    FIR_ASSERT(a_length > 0 && b_length > 0);

    if (a_length < b_length)
        return fir_convolve_taps(b, b_length, a, a_length, taps, length);
    if (b_length > MAX_DIRECT_LENGTH)
        return convolve_by_fft(a, a_length, b, b_length, taps, length);
    convolve_directly(a, a_length, b, b_length, taps, length);
    return true;
}
