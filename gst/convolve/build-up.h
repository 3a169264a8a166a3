/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Where in time a prepared filter has its weight. */
#pragma once

#include "gst/ir/ir.h"

/* The taps after which every path has given nine tenths of its energy, rounded up by less than a
 * hundredth of its length. A filter has to know this much of the input to be heard in full. */
size_t fir_filter_build_up(const FirFilter *filter);
