/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The words that every part of dsp/ shares. */
#pragma once

#include <stddef.h>

/* The most inputs, and the most outputs, of a stream or a filter. */
#define FIR_MAX_CHANNELS 64

/* The type behind every `void *` of samples: float or double. */
typedef enum {
    FIR_F32,
    FIR_F64,
} FirPrecision;

static inline size_t fir_sample_size(FirPrecision precision)
{
    return precision == FIR_F32 ? sizeof(float) : sizeof(double);
}

typedef enum {
    FIR_OK,
    FIR_ERROR_MEMORY,
    /* The transform length asked for is shorter than the filter, or absurdly long. */
    FIR_ERROR_FFT_SIZE,
} FirStatus;

/* One filter from one input to one output. Paths into the same output add. Paths with the same
 * pointer and length share their prepared form. Taps are finite. */
typedef struct {
    unsigned input;
    unsigned output;
    const double *taps;
    size_t length;
    const float *floats; /* the taps, if `taps` is NULL */
} FirPath;
