/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/design/equaliser/hilbert.h"

#include <math.h>

void fir_hilbert_design(double *taps, size_t length)
{
    const size_t centre = length / 2;

    for (size_t k = 1; k < centre; k += 2) {
        const double angle = M_PI * (double)k;

        taps[centre - k] = 2 / angle * (0.43 + 0.57 * cos(angle / (double)centre));
        taps[centre + k] = -taps[centre - k];
    }
}
