/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Puts files whose names differ by a channel in the order of their channels. */
#pragma once

#include <glib.h>

/* The most files that can make a layout. */
#define FIR_MAX_NAMED_CHANNELS 8

/* Sets `order` to the indices of the `count` names, first channel first. Fails unless the names
 * differ only in their endings and by the channels of stereo (L, R), true stereo (LL, LR, RL, RR),
 * 5.1 or 7.1. `order` has room for FIR_MAX_NAMED_CHANNELS. */
gboolean fir_order_by_channel(const char *const *names, unsigned count, unsigned *order);
