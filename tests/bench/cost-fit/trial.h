/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One plan, drawn at random and timed. */
#pragma once

#include "dsp/convolver/cost-model.h"

#define FIT_TERMS (sizeof(FirCostModel) / sizeof(double))

/* A model as the unknowns of the fit. */
typedef union {
    FirCostModel model;
    double terms[FIT_TERMS];
} FitModel;

typedef struct {
    double counts[FIT_TERMS]; /* of what each constant stands for, in a frame */
    double ns;                /* a frame */
    double yardstick_ns;      /* the same for one fixed plan, timed in turns with this one */
} FitTrial;

/* Seconds on a steady clock. */
double fit_now(void);

/* Draws filters, a size of call and a plan that is nearly the best for them, with rand(). Prints a
 * line about it if `verbose`. Ends the program when memory is short. */
FitTrial fit_run_trial(FirIsa isa, bool verbose);
