/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The level and the delay of a filter, from its taps. A level is linear, and is that of the loudest
 * output. Any thread may call these, but they read every tap, so not the audio path. */
#pragma once

#include "dsp/core/types.h"

/* The index of the first tap of the largest magnitude; 0 if there is none. */
size_t fir_largest_tap(const double *taps, size_t length);

/* Of any tap of any path. */
double fir_largest_magnitude(const FirPath *paths, size_t count);

/* The root of the summed squares of the taps into an output: its gain for white noise. */
double fir_energy_gain(const FirPath *paths, size_t count);

/* The summed magnitudes of the taps into an output: no input comes out larger by more. */
double fir_worst_case_gain(const FirPath *paths, size_t count);

/* (length - 1) / 2 if each path, padded with zeros to `length`, is symmetric or antisymmetric.
 * Otherwise the index of the largest tap of all. */
size_t fir_find_delay(const FirPath *paths, size_t count, size_t length);
