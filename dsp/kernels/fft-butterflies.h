/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The steps of the transform that happen in registers, forward and back. */
#pragma once

#include "dsp/kernels/fft-layout.h"

/* fft-layout.h has the two forms of a twiddle. */
typedef struct {
    vec cosine;
    vec slope; /* the tangent, or the sine */
} Twiddle;

#if TANGENT_TWIDDLES
/* v * w, short of the factor that add_scaled() brings in. */
INLINE cvec turn(cvec v, Twiddle w)
{
    return (cvec){vec_multiply_subtract(w.slope, v.im, v.re),
                  vec_multiply_add(w.slope, v.re, v.im)};
}

INLINE vec add_scaled(vec a, vec turned, Twiddle w)
{
    return vec_multiply_add(w.cosine, turned, a);
}

INLINE vec subtract_scaled(vec a, vec turned, Twiddle w)
{
    return vec_multiply_subtract(w.cosine, turned, a);
}

/* v times the conjugate of twiddle number k. */
INLINE cvec turn_back(cvec v, const Twiddle *w, int k)
{
    const vec cosine = k == 2 ? vec_multiply(w[0].cosine, w[2].cosine) : w[k].cosine;

    return (cvec){vec_multiply(cosine, vec_multiply_add(w[k].slope, v.im, v.re)),
                  vec_multiply(cosine, vec_multiply_subtract(w[k].slope, v.re, v.im))};
}
#else
INLINE cvec turn(cvec v, Twiddle w)
{
    return cvec_multiply(v, (cvec){w.cosine, w.slope});
}

INLINE vec add_scaled(vec a, vec turned, Twiddle w)
{
    (void)w;
    return a + turned;
}

INLINE vec subtract_scaled(vec a, vec turned, Twiddle w)
{
    (void)w;
    return a - turned;
}

INLINE cvec turn_back(cvec v, const Twiddle *w, int k)
{
    return cvec_multiply_conjugate(v, (cvec){w[k].cosine, w[k].slope});
}
#endif

/* Gives a + b and a - b, where b is `turned` with its scale, and times i if `by_i`. */
INLINE void butterfly(cvec *sum, cvec *difference, cvec a, cvec turned, Twiddle w, bool by_i)
{
    if (by_i) {
        *sum = (cvec){subtract_scaled(a.re, turned.im, w), add_scaled(a.im, turned.re, w)};
        *difference = (cvec){add_scaled(a.re, turned.im, w), subtract_scaled(a.im, turned.re, w)};
    } else {
        *sum = (cvec){add_scaled(a.re, turned.re, w), add_scaled(a.im, turned.im, w)};
        *difference =
            (cvec){subtract_scaled(a.re, turned.re, w), subtract_scaled(a.im, turned.im, w)};
    }
}

/* (a - b) / i */
INLINE cvec difference_over_i(cvec a, cvec b)
{
    return (cvec){vec_subtract(a.im, b.im), vec_subtract(b.re, a.re)};
}

/* With `by_i` the twiddle is i times the one given. */
INLINE void split_in_two(cvec *v, const Twiddle *w, bool by_i)
{
    butterfly(&v[0], &v[1], v[0], turn(v[1], w[0]), w[0], by_i);
}

INLINE void join_two(cvec *v, const Twiddle *w, bool by_i)
{
    const cvec difference = by_i ? difference_over_i(v[0], v[1]) : cvec_subtract(v[0], v[1]);

    v[0] = cvec_add(v[0], v[1]);
    v[1] = turn_back(difference, w, 0);
}

INLINE void split_in_four(cvec *v, const Twiddle *w)
{
    cvec even_sum, even, odd_sum, odd;

    butterfly(&even_sum, &even, v[0], turn(v[2], w[1]), w[1], false);
    butterfly(&odd_sum, &odd, turn(v[1], w[0]), turn(v[3], w[2]), w[2], false);
    butterfly(&v[0], &v[2], even_sum, odd_sum, w[0], false);
    butterfly(&v[1], &v[3], even, odd, w[0], true);
}

INLINE void join_four(cvec *v, const Twiddle *w)
{
    const cvec even_sum = cvec_add(v[0], v[2]), odd_sum = cvec_subtract(v[0], v[2]);
    const cvec even = cvec_add(v[1], v[3]), odd = difference_over_i(v[1], v[3]);

    v[0] = cvec_add(even_sum, even);
    v[2] = turn_back(cvec_subtract(even_sum, even), w, 1);
    v[1] = turn_back(cvec_add(odd_sum, odd), w, 0);
    v[3] = turn_back(cvec_subtract(odd_sum, odd), w, 2);
}

/* One butterfly. Radix 1 does nothing. */
INLINE void split_or_join(cvec *v, int radix, const Twiddle *w, bool forward)
{
    if (radix == 4)
        forward ? split_in_four(v, w) : join_four(v, w);
    if (radix == 2)
        forward ? split_in_two(v, w, false) : join_two(v, w, false);
}

INLINE void splat_twiddles(Twiddle *w, int count, const real *table)
{
    UNROLLED
    for (int k = 0; k < count; k++)
        w[k] = (Twiddle){vec_splat(table[2 * k]), vec_splat(table[2 * k + 1])};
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

/* Transposes squares of runs of four frames. Like the next, it undoes itself. */
INLINE void transpose_wide(cvec *v, int width)
{
#if LANES >= 8
    if (width == 1) {
        ZIP_PAIR(v[0], v[1], 4, 8);
        ZIP_PAIR(v[2], v[3], 4, 8);
    }
#endif
#if LANES == 16
    if (width == 1) {
        ZIP_PAIR(v[0], v[2], 8, 16);
        ZIP_PAIR(v[1], v[3], 8, 16);
    } else {
        ZIP_PAIR(v[0], v[1], 8, 16);
        ZIP_PAIR(v[2], v[3], 8, 16);
    }
#endif
    (void)v;
    (void)width;
}

INLINE void zip_pairs_of_lanes(cvec *v)
{
#ifdef NEON32
    /* For a shuffle, GCC would look these up in a table byte by byte. */
    const cvec a = v[0], b = v[1];

    v[0] = (cvec){vcombine_f32(vget_low_f32(a.re), vget_low_f32(b.re)),
                  vcombine_f32(vget_low_f32(a.im), vget_low_f32(b.im))};
    v[1] = (cvec){vcombine_f32(vget_high_f32(a.re), vget_high_f32(b.re)),
                  vcombine_f32(vget_high_f32(a.im), vget_high_f32(b.im))};
#elif LANES >= 4
    ZIP_PAIR(v[0], v[1], 2, 4);
#endif
    (void)v;
}

/* Transposes squares of single frames, by the shuffles that take one instruction. */
INLINE void transpose_narrow(cvec *v, int width)
{
    if (width == 2) {
        zip_pairs_of_lanes(v);
        zip_pairs_of_lanes(v + 2);
#if LANES >= 8
        ZIP_PAIR(v[0], v[2], 4, 8);
        ZIP_PAIR(v[1], v[3], 4, 8);
#endif
        return;
    }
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

#define TWICE(l, odd) ((l) / 2 * 2 + (odd))

INLINE Twiddle lane_twiddle(const real *table, int k, int width)
{
    if (width == 1)
        return (Twiddle){vec_load_once(table + k * CVEC), vec_load_once(table + k * CVEC + LANES)};

    const vec both = vec_load(table + k * LANES);

    return (Twiddle){VEC_SHUFFLE(both, both, TWICE, 0), VEC_SHUFFLE(both, both, TWICE, 1)};
}

/* A pass over a transposed tile, with twiddles for each frame. */
INLINE void lane_pass(cvec *v, int radix, const real *table, int width, bool forward)
{
    Twiddle w[3];

    UNROLLED
    for (int k = 0; k < radix - 1; k++)
        w[k] = lane_twiddle(table, k, width);
    split_or_join(v, radix, w, forward);
    if (radix == 2)
        forward ? split_in_two(v + 2, w, true) : join_two(v + 2, w, true);
}

/* The way from a problem of one tile down to its bins, and back. A set of steps runs in this order.
 */
enum {
    SPLIT_WIDE = 1,   /* across the vectors, and down to runs of four frames */
    SPLIT_NARROW = 2, /* within those */
    JOIN_NARROW = 4,
    JOIN_WIDE = 8,
};
typedef unsigned TileSteps;

/* `table` is at the tile's twiddles. */
INLINE void step_tile(cvec *v, const real *table, TileSteps steps, int width)
{
    const real *wide = table + TILE_SCALARS;
    const real *narrow = wide + lane_twiddles(wide_radix(width), width);
    Twiddle w[3];

    if (steps & SPLIT_WIDE) {
        splat_twiddles(w, 3, table);
        split_in_four(v, w);
        transpose_wide(v, width);
        lane_pass(v, wide_radix(width), wide, width, true);
    }
    if (steps & SPLIT_NARROW) {
        transpose_narrow(v, width);
        lane_pass(v, narrow_radix(width), narrow, width, true);
    }
    if (steps & JOIN_NARROW) {
        lane_pass(v, narrow_radix(width), narrow, width, false);
        transpose_narrow(v, width);
    }
    if (steps & JOIN_WIDE) {
        lane_pass(v, wide_radix(width), wide, width, false);
        transpose_wide(v, width);
        splat_twiddles(w, 3, table);
        join_four(v, w);
    }
}

INLINE void load_tile(cvec *v, const real *from)
{
    UNROLLED
    for (int k = 0; k < FIR_BANDS; k++)
        v[k] = cvec_load(from + k * CVEC);
}

INLINE void store_tile(real *to, const cvec *v)
{
    UNROLLED
    for (int k = 0; k < FIR_BANDS; k++)
        cvec_store(to + k * CVEC, v[k]);
}
