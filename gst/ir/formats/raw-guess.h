/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Tells the encoding of a file without a header from its content. */
#pragma once

#include "gst/ir/io/input.h"

/* Fails, naming `ir-format`, unless exactly one raw encoding reads as a plausible response. */
gboolean fir_raw_guess(const FirInput *input, FirIrFormat *encoding, GError **error);
