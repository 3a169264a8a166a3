/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Runs the time-domain stages of a design on one signal: polyphase decimators and interpolators,
 * each with a delay line. A stage runs when its line is full, so that the kernels get long runs,
 * or when the cascade is flushed. Samples are complex, and numbered from input frame 0. */
#pragma once

#include "dsp/bank/design.h"

typedef struct {
    /* Takes the output from sample number `first` on, which it may overwrite. */
    void (*put)(void *owner, unsigned signal, int64_t first, float *samples, size_t count);
    /* Where that output would need no copy, or NULL. */
    float *(*place)(void *owner, int64_t first);
    void *owner;
} FirBankSink;

typedef struct FirBankCascade FirBankCascade;

/* The design has at least one stage. Both pointers must outlive the cascade, which must be
 * restarted before use. NULL when memory is short; release with fir_free(). */
FirBankCascade *fir_bank_cascade_new(const FirBankDesign *design, const FirBankSink *sink,
                                     unsigned signal);

/* The next sample is number `first`, and all before it were silence. */
void fir_bank_cascade_restart(FirBankCascade *cascade, int64_t first);

/* Where to write the next samples. It lowers *count to what fits, which is at least one. */
float *fir_bank_cascade_append(FirBankCascade *cascade, size_t *count);

/* Gives the sink all that the samples so far allow. */
void fir_bank_cascade_flush(FirBankCascade *cascade);
