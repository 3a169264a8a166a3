/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/design/equaliser/poles.h"

#include <math.h>
#include <stdbool.h>

#include "dsp/core/alloc.h"
#include "dsp/core/assert.h"
#include "dsp/core/denormals.h"

#define SHORTEST_TIME_CONSTANT 0.25
#define LONGEST_TIME_CONSTANT 0x1p40
#define INAUDIBLE 1e-12 /* of the energy */

/* The Schur-Cohn test, on the polynomial with its roots divided by `radius`. */
static bool poles_are_within(const double *a, size_t order, double radius)
{
    double c[FIR_POLES_MAX_ORDER + 1], scale = 1;

    for (size_t i = 0; i <= order; i++) {
        c[i] = a[i] * scale;
        scale /= radius;
    }
    for (size_t n = order; n > 0; n--) {
        const double reflection = c[n], rest = (1 - reflection) * (1 + reflection);

        if (!(rest > 0))
            return false;
        for (size_t low = 1, high = n - 1; low <= high; low++, high--) {
            const double first = c[low], second = c[high];

            c[low] = (first - reflection * second) / rest;
            c[high] = (second - reflection * first) / rest;
        }
    }
    return true;
}

FirDecay fir_poles_decay(const double *a, size_t order)
{
    FIR_ASSERT(order <= FIR_POLES_MAX_ORDER);

    double low = SHORTEST_TIME_CONSTANT, high = LONGEST_TIME_CONSTANT;

    while (order > 0 && a[order] == 0)
        order--;
    if (order == 0)
        return (FirDecay){0, 0};
    if (!poles_are_within(a, order, exp(-1 / high)))
        return (FirDecay){INFINITY, INFINITY};
    while (high > 1.01 * low) {
        const double middle = sqrt(low * high);

        if (poles_are_within(a, order, exp(-1 / middle)))
            high = middle;
        else
            low = middle;
    }
    return (FirDecay){high, high * (double)order};
}

FirDecay fir_decay_in_series(FirDecay first, FirDecay second)
{
    return (FirDecay){fmax(first.longest, second.longest), first.sum + second.sum};
}

/* The envelope is a convolution of exponentials. This is Chernoff's bound on its tail for e^-20,
 * taken at 0.8 times the slowest rate of decay. */
double fir_decay_length(FirDecay decay)
{
    return ceil(25 * decay.longest + 2 * decay.sum);
}

void fir_poles_run(const double *a, size_t order, double *taps, size_t length)
{
    const FirFloatMode mode = fir_float_mode_flush_denormals();

    for (size_t i = 0; i < length; i++) {
        double sum = taps[i];

        for (size_t k = fir_min(order, i); k > 0; k--)
            sum -= a[k] * taps[i - k];
        taps[i] = sum;
    }
    fir_float_mode_restore(mode);
}

size_t fir_audible_length(const double *taps, size_t length, size_t least)
{
    const FirFloatMode mode = fir_float_mode_flush_denormals();
    double whole = 0, tail = 0;

    for (size_t i = 0; i < length; i++)
        whole += taps[i] * taps[i];
    for (; length > least; length--) {
        tail += taps[length - 1] * taps[length - 1];
        if (tail > INAUDIBLE * whole)
            break;
    }
    fir_float_mode_restore(mode);
    return length;
}
