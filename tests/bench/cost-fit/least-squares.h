/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Linear least squares with unknowns that may not be negative. */
#pragma once

#include <stddef.h>

#define FIT_MOST_TERMS 32

/* The normal equations of the rows added so far. It starts as zeros, but for `terms`. */
typedef struct {
    size_t terms;
    double products[FIT_MOST_TERMS][FIT_MOST_TERMS];
    double targets[FIT_MOST_TERMS];
} FitEquations;

/* Asks that the sum of row[i] * unknowns[i] be near `target`. */
void fit_add_row(FitEquations *equations, const double *row, double target);

/* Improves `unknowns` from where they are. One that no row uses keeps its value. */
void fit_solve(const FitEquations *equations, double *unknowns);
