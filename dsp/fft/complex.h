/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The bank's complex transforms, in F32 and with their bins in order.
 *
 * Without measuring, FFTW plans long transforms several times slower than short ones. So a long
 * one is split by fours into short ones for FFTW, whose results the kernels combine. */
#pragma once

#include "dsp/fft/fftw.h"
#include "dsp/kernels/kernels.h"

typedef struct FirBankFft FirBankFft;

/* How many times a transform of this length is split. */
unsigned fir_bank_fft_levels(size_t length);

/* `kind` is FIR_FFT_FORWARD or FIR_FFT_INVERSE. NULL when memory is short. */
FirBankFft *fir_bank_fft_new(const FirKernels *kernels, FirFftKind kind, size_t length);

/* Takes NULL too. */
void fir_bank_fft_free(FirBankFft *fft);

/* As fir_fft_run(), but for one thread at a time. */
void fir_bank_fft_run(const FirBankFft *fft, float *in, float *out);
