/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The cost model: what a plan will take, from the counts of its vector operations and of the bytes
 * it moves. The constants were fitted on one machine; only their ratios decide anything. */
#pragma once

#include "dsp/convolver/planner.h"

/* Nanoseconds a frame, for calls of a known size. */
double fir_plan_cost(const FirPlan *plan, const FirMatrix *graph, const FirKernels *kernels,
                     FirCallSize calls);

/* Nanoseconds for one transform of `bins`, forward or back. */
double fir_transform_cost(const FirKernels *kernels, size_t bins);
