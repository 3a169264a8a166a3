/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A response at one frequency, by the definition. */
#pragma once

#include <complex.h>

#include "tests/support/sound.h"

/* `radians` is the frequency in radians a frame. */
static inline double magnitude_at(Sound taps, unsigned channel, double radians)
{
    const double complex turn = cexp(I * radians);
    double real = 0, imaginary = 0;

    for (size_t i = 0; i < taps.frames; i++) {
        double next = real * creal(turn) - imaginary * cimag(turn) + *sample_at(taps, i, channel);

        imaginary = real * cimag(turn) + imaginary * creal(turn);
        real = next;
    }
    return cabs(real + I * imaginary);
}
