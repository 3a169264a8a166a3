/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a bank and its channels are asked to do. A channel is mixed down, filtered and decimated:
 *
 *     y[m] = sum over k of h[k] x[n - k] exp(-2 pi i f (n - k) / rate),  n = m D + delay
 *
 * Samples are interleaved, and complex ones are (real, imaginary) pairs. */
#pragma once

#include "dsp/kernels/kernels.h"

#define FIR_BANK_MAX_TAPS ((size_t)1 << 24)
/* The least bandwidth as a share of the rate. That filter rings for about 2^28 frames. */
#define FIR_BANK_MIN_WIDTH 2e-7
/* Of the least common multiple of the decimations of all channels with given taps. */
#define FIR_BANK_MAX_MULTIPLE ((size_t)1 << 20)
/* Of a transform, and of a designed stage. */
#define FIR_BANK_MAX_LENGTH ((size_t)1 << 25)

/* An error floor in dB that skips nothing but rounding errors. */
#define FIR_BANK_EXACT (-200.0)

typedef enum {
    FIR_BANK_OK,
    FIR_BANK_ERROR_MEMORY,
    /* The decimations' common multiple is above FIR_BANK_MAX_MULTIPLE. */
    FIR_BANK_ERROR_MULTIPLE,
    /* A transform or a stage would be above FIR_BANK_MAX_LENGTH, or all spectra above 4 GiB. */
    FIR_BANK_ERROR_SIZE,
} FirBankStatus;

typedef struct {
    FirIsa isa; /* must be available */
    unsigned rate;
    unsigned signals;
    bool iq;              /* the signals are complex */
    size_t fft_size;      /* least transform length; 0 chooses by cost, perhaps no transform */
    double error_floor;   /* dB; the weakest bins of given taps are skipped up to this power */
    FirBankFormat format; /* of the input */
    bool live;            /* short blocks matter more than cost */
} FirBankConfig;

typedef struct {
    /* h. With NULL a linear-phase low-pass is designed and its delay taken out. It is flat within
     * `bandwidth`, and 90 dB down outside 1.25 times that. */
    const double *taps;
    size_t length;    /* 1 to FIR_BANK_MAX_TAPS */
    size_t delay;     /* below `length` */
    double frequency; /* f in Hz, at most half the rate either way */
    unsigned decimation;
    bool iq;          /* give complex samples, else their real parts */
    double bandwidth; /* Hz, both sides together; from FIR_BANK_MIN_WIDTH to the output rate */
} FirBankTuning;

/* A tuning that is ready to play, with all its memory. */
typedef struct FirBankFilter FirBankFilter;
