/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The steps that a graph's paths take at one rate. Planning takes no memory for taps, and holds
 * their lengths and the work of making them to the limits. */
#pragma once

#include "gst/ir/config/graph/graph.h"
#include "gst/ir/config/graph/steps.h"

typedef struct {
    unsigned input;
    unsigned output;
    FirStepTerm term; /* in a finished plan: a FIR_STEP_SUM, with no gain or delay */
} FirPlannedPath;

typedef struct {
    FirSteps steps;
    GArray *paths;      /* FirPlannedPath, at least one, by input and then output */
    guint *uses;        /* how many paths and needed steps read each step; 0 if it is not needed */
    size_t pre_ringing; /* frames by which resampled taps make all paths late */
} FirFoldPlan;

/* Claims the paths from `budget`. The graph must outlast the plan. NULL on failure. */
FirFoldPlan *fir_fold_plan_new(const FirGraph *graph, int rate, FirBudget *budget, GError **error);
void fir_fold_plan_free(FirFoldPlan *plan);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(FirFoldPlan, fir_fold_plan_free)
