/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One pass of the transform over memory, forward or back. */
#pragma once

#include "dsp/kernels/fft-butterflies.h"

/* Complex numbers in memory. Those from number i on, a multiple of LANES, are at i * spread. */
typedef struct {
    real *re;
    real *im;
    size_t spread;
} Numbers;

INLINE Numbers in_halves(const real *first, const real *second)
{
    return (Numbers){(real *)first, (real *)second, 1};
}

INLINE Numbers in_cvecs(real *work)
{
    return (Numbers){work, work + LANES, 2};
}

INLINE cvec load_number(Numbers from, size_t at)
{
    return (cvec){vec_load_once(from.re + at * from.spread),
                  vec_load_once(from.im + at * from.spread)};
}

INLINE void store_number(Numbers to, size_t at, cvec value, bool with_re)
{
    if (with_re)
        vec_store(to.re + at * to.spread, value.re);
    vec_store(to.im + at * to.spread, value.im);
}

/* The butterflies of a problem of `tiles`, from number `from` up to `to` of as many shares. */
typedef struct {
    const real *twiddles;
    size_t tiles;
    size_t from;
    size_t to;
} Pass;

/* Radix 8 is radix 4 on the even and on the odd tiles, then radix 2 between the two. In this order
 * few numbers have to leave 16 registers. */
INLINE void split_in_eight(Numbers to, Numbers from, size_t at, const Twiddle *w)
{
    cvec v[2][4];

    UNROLLED
    for (size_t odd = 0; odd < 2; odd++) {
        UNROLLED
        for (size_t k = 0; k < 4; k++)
            v[odd][k] = load_number(from, at + (2 * k + odd) * TILE_BINS);
        split_in_four(v[odd], w);
    }
    UNROLLED
    for (size_t k = 0; k < 4; k++) {
        cvec pair[2] = {v[0][k], v[1][k]};

        split_in_two(pair, &w[3 + k % 2], k >= 2);
        store_number(to, at + 2 * k * TILE_BINS, pair[0], true);
        store_number(to, at + (2 * k + 1) * TILE_BINS, pair[1], true);
    }
}

INLINE void join_eight(Numbers to, Numbers from, size_t at, const Twiddle *w, bool with_re)
{
    cvec v[2][4];

    UNROLLED
    for (size_t k = 0; k < 4; k++) {
        cvec pair[2] = {load_number(from, at + 2 * k * TILE_BINS),
                        load_number(from, at + (2 * k + 1) * TILE_BINS)};

        join_two(pair, &w[3 + k % 2], k >= 2);
        v[0][k] = pair[0];
        v[1][k] = pair[1];
    }
    UNROLLED
    for (size_t odd = 0; odd < 2; odd++) {
        join_four(v[odd], w);
        UNROLLED
        for (size_t k = 0; k < 4; k++)
            store_number(to, at + (2 * k + odd) * TILE_BINS, v[odd][k], with_re);
    }
}

/* `to` may be `from`. Without `with_re`, only the imaginary parts are stored. A pass of radix 8
 * does all of its shares. */
INLINE void run_pass(Numbers to, Numbers from, Pass pass, int radix, bool forward, bool with_re)
{
    const size_t share = TILE_BINS / radix, part = pass.tiles * share;
    Twiddle w[PASS_TWIDDLES / 2];

    splat_twiddles(w, radix == 8 ? 5 : radix - 1, pass.twiddles);
    if (radix == 8) {
        for (size_t at = 0; at < TILE_BINS; at += LANES)
            forward ? split_in_eight(to, from, at, w) : join_eight(to, from, at, w, with_re);
        return;
    }
    for (size_t at = pass.from * share; at < pass.to * share; at += LANES) {
        cvec v[4];

        UNROLLED
        for (int k = 0; k < radix; k++)
            v[k] = load_number(from, at + k * part);
        split_or_join(v, radix, w, forward);
        UNROLLED
        for (int k = 0; k < radix; k++)
            store_number(to, at + k * part, v[k], with_re);
    }
}
