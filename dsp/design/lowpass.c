/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A sinc under a Kaiser window, with Kaiser's formulas for the length and the window's shape. The
 * window is lowered until its ends are zero. The stopband then falls by 12 dB an octave instead of
 * 6, so little is lost if only the bins near the passband are used. */
#include "dsp/design/lowpass.h"

#include <math.h>

/* The formulas are approximate, most of all for short filters, and at the Nyquist frequency the
 * ripples of two edges add. */
#define DESIGN_DB 101.0

double fir_lowpass_half_length(FirLowpass band)
{
    if (band.stop > 0.5)
        return 0;
    if (!(band.stop > band.pass))
        return INFINITY;
    return ceil((DESIGN_DB - 7.95) / (2.285 * 2 * M_PI * (band.stop - band.pass)) / 2) + 1;
}

/* The modified Bessel function I0 of the square root of `square`, less 1. */
static double lowered_bessel(double square)
{
    double sum = 0, term = 1;

    for (int k = 1; term > sum * 1e-12; k++) {
        term *= square / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

void fir_lowpass_design(FirLowpass band, double *taps, size_t half)
{
    const double beta = 0.1102 * (DESIGN_DB - 8.7), cutoff = M_PI * (band.pass + band.stop);
    double sum = taps[half] = cutoff * lowered_bessel(beta * beta);

    for (size_t k = 1; k <= half; k++) {
        const double place = (double)k / (double)half;
        const double window = lowered_bessel(beta * beta * (1 - place * place));

        taps[half - k] = taps[half + k] = window * sin(cutoff * (double)k) / (double)k;
        sum += 2 * taps[half + k];
    }
    for (size_t k = 0; k <= 2 * half; k++)
        taps[k] /= sum;
}
