/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Fits the constants of dsp/convolver/cost-model.c to this machine, and prints them as C.
 *
 * It times plans for as long as it is told to, and finds the constants with the least squared
 * relative error. Every other trial is kept out of a first fit, to show how well that predicts. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/bench/cost-fit/least-squares.h"
#include "tests/bench/cost-fit/trial.h"

#define MOST_TRIALS 20000

/* The weight, in trials, that holds a constant near its present value. Without it, terms that
 * always come together would be shared out by noise. */
#define INERTIA 0.1

/* The planner goes by the ratio of two plans alone, so its error counts this many times as much as
 * that of a time. It is also measured better. */
#define RATIO_WEIGHT 5

#define TERM_NAME(name) #name,
static const char *const names[] = {FIR_COST_TERMS(TERM_NAME)};

_Static_assert(FIT_TERMS <= FIT_MOST_TERMS, "the equations have too few terms");

static int by_yardstick(const void *one, const void *other)
{
    const FitTrial *a = one, *b = other;

    return (a->yardstick_ns > b->yardstick_ns) - (a->yardstick_ns < b->yardstick_ns);
}

/* A shared machine changes its pace. This drops the trials of its slow moments, judged by the
 * yardstick, and scales the others to its best. Returns how many are left. */
static size_t keep_quiet_trials(FitTrial *trials, size_t count)
{
    qsort(trials, count, sizeof *trials, by_yardstick);
    count -= count / 2;
    for (size_t t = 0; t < count; t++) {
        for (int p = 0; p < 2; p++)
            trials[t].plans[p].ns *= trials->yardstick_ns / trials[t].yardstick_ns;
    }
    return count;
}

static FitModel fit(const FitTrial *trials, size_t count, size_t step)
{
    FitEquations equations = {.terms = FIT_TERMS};
    FitModel model = {fir_cost_model};

    for (size_t t = 0; t < count; t += step) {
        const FitPlan *one = &trials[t].plans[0], *other = &trials[t].plans[1];
        double mean[FIT_TERMS], ratio[FIT_TERMS];

        for (size_t i = 0; i < FIT_TERMS; i++) {
            const double a = one->counts[i] / one->ns, b = other->counts[i] / other->ns;

            mean[i] = (a + b) / 2;
            ratio[i] = RATIO_WEIGHT * (a - b);
        }
        fit_add_row(&equations, mean, 1);
        fit_add_row(&equations, ratio, 0);
    }
    for (size_t i = 0; i < FIT_TERMS; i++) {
        double row[FIT_TERMS] = {0};

        row[i] = model.terms[i] > 0 ? sqrt(INERTIA) / model.terms[i] : 0;
        fit_add_row(&equations, row, sqrt(INERTIA));
    }
    fit_solve(&equations, model.terms);
    return model;
}

/* The RMS relative error of the ratio of two rivals, on the odd trials, in per cent. */
static double error_of(FitModel model, const FitTrial *trials, size_t count)
{
    double squares = 0, judged = 0;

    for (size_t t = 1; t < count; t += 2) {
        const FitPlan *one = &trials[t].plans[0], *other = &trials[t].plans[1];
        const double estimate = fit_estimate(&model, one) / fit_estimate(&model, other);

        squares += pow(estimate / (one->ns / other->ns) - 1, 2);
        judged++;
    }
    return 100 * sqrt(squares / judged);
}

int main(int argc, char **argv)
{
    static FitTrial trials[MOST_TRIALS];
    const bool verbose = argc > 1 && strcmp(argv[1], "-v") == 0;
    const char *cap_name = getenv("FIRCONVOLVE_ISA");
    char *rest = "";
    const double seconds = argc > 1 + verbose ? strtod(argv[1 + verbose], &rest) : 60;
    const double began = fit_now();
    FirIsa cap = FIR_ISA_COUNT - 1;
    size_t count = 0;

    if (argc > 2 + verbose || *rest || !(seconds > 0) ||
        (cap_name && !fir_isa_from_name(cap_name, &cap))) {
        fputs("Usage: [FIRCONVOLVE_ISA=NAME] cost-fit [-v] [SECONDS]\n", stderr);
        return 2;
    }
    while (count < 4 || (count < MOST_TRIALS && fit_now() - began < seconds))
        trials[count++] = fit_run_trial(fir_isa_best(cap), verbose);
    count = keep_quiet_trials(trials, count);

    const FitModel model = fit(trials, count, 1);

    printf("%zu pairs of plans with %s. RMS error of their ratio: %.1f%% with the present "
           "constants, %.1f%% refitted.\n\n",
           count, fir_isa_name(fir_isa_best(cap)),
           error_of((FitModel){fir_cost_model}, trials, count),
           error_of(fit(trials, count, 2), trials, count));
    puts("const FirCostModel fir_cost_model = {");
    for (size_t i = 0; i < FIT_TERMS; i++)
        printf("    .%s = %.3g,\n", names[i], model.terms[i]);
    puts("};");
    return 0;
}
