/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The shape of the power-of-two transform, shared by its butterflies and its twiddle table.
 *
 * Convolution modulo x^2n + 1 of real samples is convolution modulo x^n - i of n complex ones whose
 * real parts are the first half of the samples and whose imaginary parts are the second. A problem
 * modulo x^n - c splits into four modulo x^(n/4) - s i^k, where s^4 = c (or into two or eight
 * likewise), and so on down to single bins. So planar samples go in as they are, one s serves a
 * whole pass, and nothing is untangled or put in order afterwards. Problems are split depth first,
 * which keeps the small ones in the cache.
 *
 * Two interleaved channels are the even and the odd coefficients of one such problem. Its split
 * ends modulo x^2 - c, where each coefficient is a bin of its own channel.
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
 * two). First runs of four frames move, if a vector has several; then single frames. A radix of 1
 * is no pass. */
INLINE int wide_radix(int width)
{
    return LANES / width > 4 ? LANES / width / 4 : 1;
}

INLINE int narrow_radix(int width)
{
    return LANES / width > 4 ? 4 : LANES / width;
}

/* Samples of twiddles, which have two numbers each. A pass of radix 2 has one twiddle, radix 4 has
 * three, and radix 8 five. A tile's scalars take whole vectors, so that the vectors after them stay
 * aligned. */
#define PASS_TWIDDLES ((size_t)10)
#define TILE_SCALARS ((size_t)(LANES > 8 ? LANES : 8))

/* Two channels share a twiddle, so its two numbers take their two lanes. */
INLINE size_t lane_twiddles(int radix, int width)
{
    return (size_t)(radix - 1) * CVEC / (size_t)width;
}

INLINE size_t tile_twiddles(int width)
{
    return TILE_SCALARS + lane_twiddles(wide_radix(width), width) +
           lane_twiddles(narrow_radix(width), width);
}

/* The same for a width that is not known to the compiler. */
INLINE size_t tile_twiddles_at(size_t tile, unsigned width)
{
    return tile * (width == 2 ? tile_twiddles(2) : tile_twiddles(1));
}

/* Where the twiddles of a problem of several tiles lie. Problems are numbered as in a binary heap.
 */
INLINE size_t pass_twiddles_at(size_t all_tiles, unsigned width, FirFftProblem problem)
{
    const size_t number = (all_tiles + problem.first_tile) >> __builtin_ctzll(problem.tiles);

    return tile_twiddles_at(all_tiles, width) + number * PASS_TWIDDLES;
}
