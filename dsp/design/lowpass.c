/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A sinc under a Kaiser window, with Kaiser's formulas for the length and the window's shape. */
#include "dsp/design/lowpass.h"

#include <math.h>

#define STOP_RATIO 1.25

/* The formulas are approximate, and at the Nyquist frequency the ripples of two edges add. */
#define DESIGN_DB 97.0

size_t fir_lowpass_length(double width, size_t most)
{
    if (width * STOP_RATIO > 1)
        return 1; /* there is no stopband */
    double transition = M_PI * width * (STOP_RATIO - 1);
    double length = 2 * ceil((DESIGN_DB - 7.95) / (2.285 * transition) / 2) + 1;
    return length <= (double)most ? (size_t)length : 0;
}

static double bessel_i0(double x)
{
    double sum = 1, term = 1;
    for (int k = 1; term > sum * 1e-17; k++) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

void fir_lowpass_design(double width, double *taps, size_t length)
{
    double beta = 0.1102 * (DESIGN_DB - 8.7);
    double cutoff = M_PI * width * (1 + STOP_RATIO) / 2;
    size_t middle = length / 2;

    double sum = taps[middle] = cutoff * bessel_i0(beta);
    for (size_t k = 1; k <= middle; k++) {
        double place = (double)k / (double)middle;
        double window = bessel_i0(beta * sqrt(1 - place * place));
        taps[middle - k] = taps[middle + k] = window * sin(cutoff * (double)k) / (double)k;
        sum += 2 * taps[middle + k];
    }
    for (size_t k = 0; k < length; k++)
        taps[k] /= sum;
}
