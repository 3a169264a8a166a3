/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Impulse responses as expressions, before any taps exist. Equal expressions are one step, so equal
 * paths are worked out once and share their taps. Gains and delays take no step: they commute with
 * every filter, and ride along in the terms. */
#pragma once

#include "gst/ir/config/graph/operation.h"
#include "gst/ir/model/resample.h"

typedef struct FirStep FirStep;

/* A step's response, scaled and delayed. Without a step it is silence. */
typedef struct {
    FirStep *step;
    double gain;
    gint64 delay; /* frames; negative for a resampler's pre-ringing */
} FirStepTerm;

typedef enum {
    FIR_STEP_IMPULSE,
    FIR_STEP_TAPS,
    FIR_STEP_CURVE,
    FIR_STEP_BIQUAD,  /* of one term */
    FIR_STEP_POLES,   /* of one term */
    FIR_STEP_PRODUCT, /* the convolution of two terms */
    FIR_STEP_SUM,     /* the only kind whose terms have gains and delays, which are not negative */
} FirStepKind;

struct FirStep {
    /* These tell steps apart. */
    FirStepKind kind;
    FirStepTerm *terms;
    guint term_count;
    FirBiquad biquad;
    FirTapSpan span;

    /* These follow from them. Lengths are doubles, as they are yet to be held to the limits. */
    FirResampling *resampling; /* of taps at another rate */
    double given_length;       /* what files and delays make, which is never cut */
    double finite_length;      /* that and the curves */
    FirDecay decay;            /* of the ringing after that */
    FirPlace place;            /* of the line that added most to the length */

    guint index; /* in the list; a step's terms come before it */
};

#define FIR_MAX_STEP_TERMS (1 << 18) /* steps and their terms */

typedef struct {
    int rate;
    GPtrArray *list;                    /* FirStep */
    gboolean is_too_large;              /* the limit was reached, and the steps are wrong */
    const FirOperation *beyond_nyquist; /* the first biquad that did not fit the rate */

    GHashTable *set;
    GPtrArray *resamplings;
    gsize size;
} FirSteps;

/* `rate` may be 0 if no operation will depend on it. */
void fir_steps_init(FirSteps *steps, int rate);
void fir_steps_clear(FirSteps *steps);

FirStepTerm fir_steps_impulse(FirSteps *steps);

/* Takes `term`, which is not silence, through the operation. Errors name its place. */
gboolean fir_steps_apply(FirSteps *steps, FirStepTerm *term, const FirOperation *operation,
                         GError **error);

/* The sum of `count` terms, none of them silence. It may change them. */
FirStepTerm fir_steps_add(FirSteps *steps, FirStepTerm *terms, guint count, FirPlace place);

/* A step of kind FIR_STEP_SUM for a term whose delay is not negative. */
FirStep *fir_steps_settle(FirSteps *steps, FirStepTerm term);

/* The taps that hold all of a step's response. */
static inline double fir_step_length(const FirStep *step)
{
    return step->finite_length + fir_decay_length(step->decay);
}
