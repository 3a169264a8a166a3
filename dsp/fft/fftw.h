/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Discrete Fourier transforms through FFTW, safe to plan beside a host that uses FFTW too.
 * Complex numbers are (real, imaginary) pairs. No transform is scaled. */
#pragma once

#include "dsp/core/types.h"

typedef enum {
    FIR_FFT_FORWARD,      /* n complex to n complex */
    FIR_FFT_INVERSE,      /* n complex to n complex */
    FIR_FFT_REAL_FORWARD, /* n real to n / 2 + 1 complex */
    FIR_FFT_REAL_INVERSE, /* n / 2 + 1 complex to n real; destroys its input */
} FirFftKind;

typedef struct FirFft FirFft;

/* The least even length from `least` up with no prime factor above 7. FFTW is fastest at those,
 * and at lengths with large prime factors it allocates while it runs. */
size_t fir_fft_smooth_length(size_t least);

/* Plans without measuring, from any thread. NULL when memory is short. */
FirFft *fir_fft_new(FirPrecision precision, FirFftKind kind, size_t length);

/* Takes NULL too. */
void fir_fft_free(FirFft *fft);

/* `in` and `out` are different arrays, aligned to FIR_ALIGNMENT. Threads may share a plan. */
void fir_fft_run(const FirFft *fft, void *in, void *out);
