/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A filter's peak gain: the maximum, over frequencies and outputs, of the summed magnitude
 * responses of the paths into an output. Gains are linear. These plan and allocate, so they are not
 * for the audio path. */
#pragma once

#include <stdbool.h>

#include "dsp/core/types.h"

/* Finds it to 0.1 dB. False when memory is short. */
bool fir_peak_gain(const FirPath *paths, size_t count, double *gain);

/* True only if it is certainly at most `limit`. For a filter well below the limit that takes a
 * small part of the time of fir_peak_gain(). */
bool fir_peak_gain_is_below(const FirPath *paths, size_t count, double limit);
