/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Filters single blocks with transforms of FFTW's that each hold a whole filter. It serves the
 * lengths that are no power of two; the kernels' own transform is several times faster. */
#pragma once

#include "dsp/convolver/engine.h"
#include "dsp/fft/fftw.h"

typedef struct {
    const FirEngineContext *context;
    size_t length; /* the plan's, or the next above it that FFTW runs without allocating */
    size_t tiles;  /* that hold a spectrum */
    FirFft *forward;
    FirFft *inverse;
    void **spectra; /* by filter */
    /* By thread: the spectrum of each input, the sum of products, and an aligned block. */
    void ***scratch;
} FirFftwFilter;

/* A lack of memory shows in the context's arena. */
void fir_fftw_filter_init(FirFftwFilter *filter, FirEngineContext *context);

/* Gives the circular convolution of `length` frames. The outputs are aligned. `thread` is the
 * caller's number; only thread 0 may give a pool. */
void fir_fftw_filter_run(const FirFftwFilter *filter, FirPlanarSpan in, void *const *outputs,
                         unsigned thread, FirPool *pool);
