/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a configuration can do to one signal, described for any rate. */
#pragma once

#include "dsp/design/equaliser/biquad.h"
#include "dsp/design/equaliser/poles.h"
#include "gst/ir/model/limits.h"
#include "gst/ir/model/taps.h"

/* Where a configuration asks for something. */
typedef struct {
    const char *file; /* an included file, or NULL for the configuration itself */
    size_t line;      /* from 1 */
} FirPlace;

/* A stretch of one channel of taps. The taps are borrowed, and need their values only for folding.
 * If they turn out shorter than the stretch, the rest is zeros. */
typedef struct {
    const FirTaps *taps;
    size_t channel;
    size_t offset;
    size_t length;
    int rate; /* 0: whichever the graph is folded at */
} FirTapSpan;

typedef struct {
    double amount;
    gboolean in_seconds; /* else in frames */
    gboolean fractional; /* by an all-pass; else it is rounded to whole frames */
} FirDelaySpec;

typedef enum {
    FIR_OPERATION_GAIN,
    FIR_OPERATION_DELAY,
    FIR_OPERATION_BIQUAD,
    FIR_OPERATION_TAPS,
    FIR_OPERATION_POLES, /* `span` is the denominator */
    FIR_OPERATION_CURVE, /* `span` has the frequencies, and the next channel the gains in dB */
} FirOperationKind;

typedef struct {
    FirOperationKind kind;
    FirPlace place;
    union {
        double gain;
        FirDelaySpec delay;
        FirBiquadSpec biquad;
        struct {
            FirTapSpan span;
            FirDecay decay; /* of the poles */
        };
    };
} FirOperation;

/* Whether it leaves a signal as it is. */
gboolean fir_operation_is_neutral(const FirOperation *operation);

/* Fails, with the cause but not the place, if no rate could make a stable filter of it. */
gboolean fir_operation_check(const FirOperation *operation, GError **error);

/* Puts the place before the message, and returns FALSE. */
gboolean fir_blame_place(GError **error, FirPlace place);

/* Adds a warning about that place in the configuration at `path`. */
void fir_warn_at(GString *warnings, const char *path, FirPlace place, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

double fir_gain_from_db(double db);
