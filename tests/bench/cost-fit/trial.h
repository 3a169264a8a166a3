/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Two rival plans, drawn at random and timed in turns. */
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
} FitPlan;

typedef struct {
    FitPlan plans[2];
    double yardstick_ns; /* a frame of one fixed plan, timed in turns with these */
} FitTrial;

/* Nanoseconds a frame, by the model. */
double fit_estimate(const FitModel *model, const FitPlan *plan);

/* Seconds on a steady clock. */
double fit_now(void);

/* Draws filters, a size of call and two plans that are nearly the best for them, with rand().
 * Prints a line about each if `verbose`. Ends the program when memory is short. */
FitTrial fit_run_trial(FirIsa isa, bool verbose);
