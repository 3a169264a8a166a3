/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The minimum-phase filter of a graphic equaliser's curve, as Equalizer APO defines it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Decibels are linear over the logarithm of frequency between the points, and flat outside them. */
typedef struct {
    const double *frequencies; /* Hz, not negative and not falling */
    const double *gains_db;
    size_t count; /* at least 1 */
} FirCurve;

/* 16384 taps up to 48 kHz, and as long in time at higher rates. */
size_t fir_curve_length(double rate);

/* Writes fir_curve_length() taps. Returns false when memory is short. */
bool fir_curve_design(const FirCurve *curve, double rate, double *taps);
