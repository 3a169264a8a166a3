/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The steps of the transform that happen in registers, forward and back. */
#pragma once

#include "dsp/kernels/fft-layout.h"

INLINE void split_in_two(cvec *v, cvec s)
{
    cvec turned = cvec_multiply(v[1], s);

    v[1] = cvec_subtract(v[0], turned);
    v[0] = cvec_add(v[0], turned);
}

INLINE void join_two(cvec *v, cvec s)
{
    cvec difference = cvec_subtract(v[0], v[1]);

    v[0] = cvec_add(v[0], v[1]);
    v[1] = cvec_multiply_conjugate(difference, s);
}

/* A 4-point DFT. Outputs `plus` and 4 - plus are those with the roots i and -i. */
INLINE void dft4(cvec *v, int plus)
{
    cvec even_sum = cvec_add(v[0], v[2]), even = cvec_subtract(v[0], v[2]);
    cvec odd_sum = cvec_add(v[1], v[3]), odd = cvec_subtract(v[1], v[3]);

    v[0] = cvec_add(even_sum, odd_sum);
    v[2] = cvec_subtract(even_sum, odd_sum);
    v[plus] = (cvec){even.re - odd.im, even.im + odd.re};
    v[4 - plus] = (cvec){even.re + odd.im, even.im - odd.re};
}

INLINE void split(cvec *v, int radix, const cvec *powers)
{
    if (radix == 2) {
        split_in_two(v, powers[0]);
        return;
    }
    UNROLLED
    for (int k = 1; k < 4; k++)
        v[k] = cvec_multiply(v[k], powers[k - 1]);
    dft4(v, 1);
}

INLINE void join(cvec *v, int radix, const cvec *powers)
{
    if (radix == 2) {
        join_two(v, powers[0]);
        return;
    }
    dft4(v, 3);
    UNROLLED
    for (int k = 1; k < 4; k++)
        v[k] = cvec_multiply_conjugate(v[k], powers[k - 1]);
}

INLINE void splat_powers(cvec *powers, int radix, const real *table)
{
    UNROLLED
    for (int k = 0; k < radix - 1; k++)
        powers[k] = (cvec){vec_splat(table[2 * k]), vec_splat(table[2 * k + 1])};
}

/* Shuffle indices must be literals, so this one cannot be a function. */
#define ZIP_PAIR(a, b, run, span)                                                                  \
    do {                                                                                           \
        cvec low = {VEC_SHUFFLE((a).re, (b).re, ZIP, run, span, 0),                                \
                    VEC_SHUFFLE((a).im, (b).im, ZIP, run, span, 0)};                               \
        (b) = (cvec){VEC_SHUFFLE((a).re, (b).re, ZIP, run, span, 1),                               \
                     VEC_SHUFFLE((a).im, (b).im, ZIP, run, span, 1)};                              \
        (a) = low;                                                                                 \
    } while (0)

/* Transposes squares of runs of four lanes. Like the next, it undoes itself. */
INLINE void transpose_wide(cvec *v)
{
#if LANES >= 8
    ZIP_PAIR(v[0], v[1], 4, 8);
    ZIP_PAIR(v[2], v[3], 4, 8);
#endif
#if LANES == 16
    ZIP_PAIR(v[0], v[2], 8, 16);
    ZIP_PAIR(v[1], v[3], 8, 16);
#endif
    (void)v;
}

/* Transposes squares of single lanes, by the shuffles that take one instruction at each width. */
INLINE void transpose_narrow(cvec *v)
{
#if FIR_SAMPLE_BYTES == 4
    ZIP_PAIR(v[0], v[2], 1, 4);
    ZIP_PAIR(v[1], v[3], 1, 4);
    ZIP_PAIR(v[0], v[1], 1, 4);
    ZIP_PAIR(v[2], v[3], 1, 4);
#else
    ZIP_PAIR(v[0], v[1], 1, 2);
    ZIP_PAIR(v[2], v[3], 1, 2);
#if LANES > 2
    ZIP_PAIR(v[0], v[2], 2, 4);
    ZIP_PAIR(v[1], v[3], 2, 4);
#endif
#endif
}

/* A pass over a transposed tile, with a twiddle for each lane. */
INLINE void lane_pass(cvec *v, int radix, const real *table, bool forward)
{
    UNROLLED
    for (int first = 0; first < 4; first += radix) {
        cvec powers[3];
        powers[0] = cvec_load(table + first * LANES);
        powers[1] = cvec_multiply(powers[0], powers[0]);
        powers[2] = cvec_multiply(powers[1], powers[0]);
        if (forward)
            split(v + first, radix, powers);
        else
            join(v + first, radix, powers);
    }
}

/* A tile is one long chain of dependent steps. So where the registers allow, `tiles` of them go
 * side by side, a step at a time: four cvecs and TILE_TWIDDLES of the table for each. */
#define EACH_TILE(t, tiles) UNROLLED for (int t = 0; (t) < (tiles); (t)++)

INLINE void split_tiles(cvec v[][4], int tiles, const real *table)
{
    cvec powers[3];

    EACH_TILE(t, tiles) {
        splat_powers(powers, 4, table + t * TILE_TWIDDLES);
        split(v[t], 4, powers);
    }
    table += PASS_TWIDDLES;
#if WIDE_RADIX
    EACH_TILE(t, tiles)
        transpose_wide(v[t]);
    EACH_TILE(t, tiles)
        lane_pass(v[t], WIDE_RADIX, table + t * TILE_TWIDDLES, true);
#endif
    EACH_TILE(t, tiles)
        transpose_narrow(v[t]);
    EACH_TILE(t, tiles)
        lane_pass(v[t], NARROW_RADIX, table + t * TILE_TWIDDLES + LANE_TWIDDLES(WIDE_RADIX), true);
}

INLINE void join_tiles(cvec v[][4], int tiles, const real *table)
{
    const real *lanes = table + PASS_TWIDDLES;
    cvec powers[3];

    EACH_TILE(t, tiles)
        lane_pass(v[t], NARROW_RADIX, lanes + t * TILE_TWIDDLES + LANE_TWIDDLES(WIDE_RADIX), false);
    EACH_TILE(t, tiles)
        transpose_narrow(v[t]);
#if WIDE_RADIX
    EACH_TILE(t, tiles)
        lane_pass(v[t], WIDE_RADIX, lanes + t * TILE_TWIDDLES, false);
    EACH_TILE(t, tiles)
        transpose_wide(v[t]);
#endif
    EACH_TILE(t, tiles) {
        splat_powers(powers, 4, table + t * TILE_TWIDDLES);
        join(v[t], 4, powers);
    }
}
