/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The Hilbert transformer that jconvolver's configurations ask for. */
#pragma once

#include <stddef.h>

/* Writes the ideal response under a raised cosine to the zeroed `taps`. It leads a plain delay of
 * length / 2 frames by 90 degrees. */
void fir_hilbert_design(double *taps, size_t length);
