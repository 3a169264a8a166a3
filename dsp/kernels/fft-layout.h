/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The shape of the power-of-two transform, shared by its butterflies and its twiddle table.
 *
 * Convolution modulo x^2n + 1 of real samples is convolution modulo x^n - i of n complex ones whose
 * real parts are the first half of the samples and whose imaginary parts are the second. A problem
 * modulo x^n - c splits into four modulo x^(n/4) - s i^k, where s^4 = c (or into two likewise), and
 * so on down to single bins. So planar samples go in as they are, one s serves a whole pass, and
 * nothing is untangled or put in order afterwards.
 *
 * Problems are split depth first, which keeps the small ones in the cache. The table holds their
 * twiddles in that order: s, s^2 and s^3 as pairs of scalars for each pass; and for each tile those
 * of a pass across its vectors, then a cvec of s for each butterfly within vectors. Their powers
 * are cheaper to work out than to fetch. */
#pragma once

#include "dsp/kernels/variant.h"

#define TILE_BINS (TILE / 2)

/* To split within vectors, a tile is transposed so that what lay in one vector lies across four (or
 * two). First runs of four lanes move, if a vector has several; then single lanes. */
#define WIDE_RADIX (LANES > 4 ? LANES / 4 : 0)
#define NARROW_RADIX (LANES > 2 ? 4 : 2)

/* Samples of twiddles. Scalars take whole vectors, so the vectors after them stay aligned. Two
 * butterflies of radix 2 go side by side in a tile, each with its own twiddle. */
#define PASS_TWIDDLES ((size_t)(LANES > 8 ? LANES : 8))
#define LANE_TWIDDLES(radix) ((size_t)((radix) == 4 ? 1 : (radix)) * 2 * LANES)
#define TILE_TWIDDLES (PASS_TWIDDLES + LANE_TWIDDLES(WIDE_RADIX) + LANE_TWIDDLES(NARROW_RADIX))

/* Only the first pass may have radix 2. */
INLINE int pass_radix(size_t bins)
{
    return __builtin_ctzl(bins / TILE_BINS) % 2 ? 2 : 4;
}
