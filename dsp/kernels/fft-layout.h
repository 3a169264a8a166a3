/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The shape of the power-of-two transform, shared by its butterflies and its twiddle table.
 *
 * Convolution modulo x^2n + 1 of real samples is convolution modulo x^n - i of n complex ones whose
 * real parts are the first half of the samples and whose imaginary parts are the second. A problem
 * modulo x^n - c splits into four modulo x^(n/4) - s i^k, where s^4 = c (or into two likewise), and
 * so on down to single bins. So planar samples go in as they are, one s serves a whole pass, and
 * nothing is untangled or put in order afterwards. Problems are split depth first, which keeps the
 * small ones in the cache.
 *
 * The table starts with the twiddles of each tile: scalars for the pass across its vectors, then
 * vectors for the passes within them. After those come the scalars of each larger problem. */
#pragma once

#include "dsp/kernels/variant.h"

/* Samples in a vector of complex numbers, and bins in a tile. */
#define CVEC ((size_t)2 * LANES)
#define TILE_BINS (TILE / 2)

/* A twiddle is cosine + i sine, or else cosine * (1 + i tangent), whose cosine rides on the sums
 * that follow: 22 multiply-adds for 28 operations in a butterfly of radix 4 (Linzer and Feig). The
 * third cosine of such a butterfly is stored divided by the first. Most processors that stop at
 * AVX2 have adders beside their multipliers, which this form would leave idle. */
#if defined(FUSED_ADD) && !defined(FIR_BUILD_avx2)
#define TANGENT_TWIDDLES 1
#else
#define TANGENT_TWIDDLES 0
#endif

/* To split within vectors, a tile is transposed so that what lay in one vector lies across four (or
 * two). First runs of four lanes move, if a vector has several; then single lanes. */
#define WIDE_RADIX (LANES > 4 ? LANES / 4 : 0)
#define NARROW_RADIX (LANES > 2 ? 4 : 2)

/* Samples of twiddles. A pass of radix r has r - 1 twiddles of two numbers each. A tile's scalars
 * take whole vectors, so that the vectors after them stay aligned. */
#define PASS_TWIDDLES ((size_t)6)
#define TILE_SCALARS ((size_t)(LANES > 8 ? LANES : 8))
#define LANE_TWIDDLES(radix) ((size_t)((radix) > 0 ? (radix)-1 : 0) * CVEC)
#define TILE_TWIDDLES (TILE_SCALARS + LANE_TWIDDLES(WIDE_RADIX) + LANE_TWIDDLES(NARROW_RADIX))

/* Where the twiddles of a problem of several tiles lie. Problems are numbered as in a binary heap.
 */
INLINE size_t pass_twiddles_at(size_t all_tiles, FirFftProblem problem)
{
    const size_t number = (all_tiles + problem.first_tile) >> __builtin_ctzll(problem.tiles);

    return all_tiles * TILE_TWIDDLES + number * PASS_TWIDDLES;
}
