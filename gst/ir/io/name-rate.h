/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The sample rate that a file's name gives away: 44100, 44.1k, 44k1, 48kHz, Cor1L48. */
#pragma once

#include "gst/ir/io/load-context.h"

/* The rate in the name of the file, or else of its folder; 0 for none, or for several. Rates below
 * 44.1 kHz do not count, since a name's "8k" is more often a corner frequency or a length. */
int fir_name_rate(const char *path);

/* The rate for the taps in `path`, which state none: `ir-rate`, where FIR_IR_RATE_FROM_NAME takes
 * any common rate from the name, and fails if there is none. The error does not name the file. */
gboolean fir_load_rate(const FirLoad *load, const char *path, int *rate, GError **error);

/* The common sample rate that is nearest to `rate`, as a ratio. */
int fir_nearest_common_rate(double rate);
