/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Tables of numbers that are no impulse response: curves, decibels, biquads, equaliser settings.
 * Played as taps they can be loud enough to damage a speaker. */
#pragma once

#include "gst/ir/formats/text/scan.h"

/* Fails if `taps`, from which any index and time have been dropped, are such a table. */
gboolean fir_impostors_check(const FirScan *scan, const FirTaps *taps, GError **error);
