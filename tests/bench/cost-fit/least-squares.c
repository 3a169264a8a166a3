/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/bench/cost-fit/least-squares.h"

#include <math.h>

/* Coordinate descent is slow where terms are alike, but a sweep takes only a microsecond. */
#define SWEEPS 200000

void fit_add_row(FitEquations *equations, const double *row, double target)
{
    for (size_t i = 0; i < equations->terms; i++) {
        equations->targets[i] += row[i] * target;
        for (size_t j = 0; j < equations->terms; j++)
            equations->products[i][j] += row[i] * row[j];
    }
}

void fit_solve(const FitEquations *equations, double *unknowns)
{
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        for (size_t i = 0; i < equations->terms; i++) {
            double residual = equations->targets[i];

            for (size_t j = 0; j < equations->terms; j++)
                residual -= equations->products[i][j] * unknowns[j];
            if (equations->products[i][i] > 0)
                unknowns[i] = fmax(0, unknowns[i] + residual / equations->products[i][i]);
        }
    }
}
