/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Minimum-phase filters by the real cepstrum: of all filters with one magnitude response, the one
 * with the least delay. Any thread may call these, but they plan and allocate, so not the audio
 * path. They are false when memory is short. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Writes `length` taps with the magnitude and the polarity of `taps` to `out`, another array. The
 * magnitude holds to 0.1 dB down to 60 dB below its peak. Above 2^17 taps the floor of a notch
 * that is narrower than rate / length may be further off. */
bool fir_minimum_phase(double *out, const double *taps, size_t length);

/* The memory that fir_minimum_phase() takes while it works, beside FFTW's own. */
size_t fir_minimum_phase_bytes(size_t length);

/* Writes the first `length` taps, at most points / 2, of the filter with this magnitude.
 * `log_magnitude` has points / 2 + 1 finite natural logarithms, evenly spaced from 0 Hz to the
 * Nyquist frequency. `points` is even. */
bool fir_minimum_phase_from_magnitude(double *out, size_t length, const double *log_magnitude,
                                      size_t points);
