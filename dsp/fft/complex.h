/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The bank's complex transforms, in F32 and with their bins in order.
 *
 * Without measuring, FFTW plans long transforms two to three times slower than short ones. So it
 * gets the short ones, and the kernels' four-step transform the long ones that it can take. */
#pragma once

#include "dsp/fft/fftw.h"
#include "dsp/kernels/kernels.h"

typedef struct FirBankFft FirBankFft;

/* Whether a transform of this length goes to the kernels. */
bool fir_bank_fft_is_four_step(const FirKernels *kernels, size_t length);

/* `kind` is FIR_FFT_FORWARD or FIR_FFT_INVERSE. NULL when memory is short. */
FirBankFft *fir_bank_fft_new(const FirKernels *kernels, FirFftKind kind, size_t length);

/* Takes NULL too. */
void fir_bank_fft_free(FirBankFft *fft);

/* Work space for fir_bank_fft_run(), or NULL when memory is short. Release with fir_free(). */
float *fir_bank_fft_new_work(const FirBankFft *fft);

/* As fir_fft_run(). Threads may share a plan if each has its own `work`. */
void fir_bank_fft_run(const FirBankFft *fft, float *in, float *out, float *work);
