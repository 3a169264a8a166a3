/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Tells columns of taps from the other things that tables of numbers hold. */
#pragma once

#include "gst/ir/formats/text/scan.h"

/* Drops from the taps that `scan` filled any column that numbers or times the rows, and fails if
 * what is left is, or may well be, no impulse response. */
gboolean fir_columns_check(const FirScan *scan, FirTaps *taps, GError **error);
