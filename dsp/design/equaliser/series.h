/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Two FIR filters in series, as one. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Writes the first `length` taps of the convolution of `a` and `b`, neither of them empty, to the
 * zeroed `taps`. Returns false when memory is short. */
bool fir_convolve_taps(const double *a, size_t a_length, const double *b, size_t b_length,
                       double *taps, size_t length);
