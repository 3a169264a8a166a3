/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The passes of the transform over memory. transform.h explains the algorithm. */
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

INLINE void gather(cvec *v, int count, Numbers from, size_t at, size_t step)
{
    UNROLLED
    for (int k = 0; k < count; k++) {
        size_t offset = (at + k * step) * from.spread;
        v[k] = (cvec){vec_load_once(from.re + offset), vec_load_once(from.im + offset)};
    }
}

INLINE void scatter(Numbers to, size_t at, size_t step, const cvec *v, int count, bool with_re)
{
    UNROLLED
    for (int k = 0; k < count; k++) {
        size_t offset = (at + k * step) * to.spread;
        if (with_re)
            vec_store(to.re + offset, v[k].re);
        vec_store(to.im + offset, v[k].im);
    }
}

INLINE void forward_pass(Numbers to, Numbers from, size_t bins, int radix, const real *table)
{
    const size_t part = bins / radix;
    cvec powers[3], v[4];

    splat_powers(powers, radix, table);
    for (size_t at = 0; at < part; at += LANES) {
        gather(v, radix, from, at, part);
        split(v, radix, powers);
        scatter(to, at, part, v, radix, true);
    }
}

INLINE void inverse_pass(Numbers to, Numbers from, size_t bins, int radix, const real *table,
                         bool with_re)
{
    const size_t part = bins / radix;
    cvec powers[3], v[4];

    splat_powers(powers, radix, table);
    for (size_t at = 0; at < part; at += LANES) {
        gather(v, radix, from, at, part);
        join(v, radix, powers);
        scatter(to, at, part, v, radix, with_re);
    }
}

#define TILES_ABREAST (REGISTERS / 16)

INLINE void forward_tiles(real *spectrum, size_t tile_stride, Numbers from, int tiles,
                          const real *table)
{
    cvec v[TILES_ABREAST][4];

    EACH_TILE(t, tiles)
        gather(v[t], 4, from, t * TILE_BINS, LANES);
    split_tiles(v, tiles, table);
    EACH_TILE(t, tiles)
        scatter(in_cvecs(spectrum + t * tile_stride), 0, LANES, v[t], 4, true);
}

INLINE void inverse_tiles(Numbers to, real *spectrum, int tiles, const real *table, bool with_re)
{
    cvec v[TILES_ABREAST][4];

    EACH_TILE(t, tiles)
        gather(v[t], 4, in_cvecs(spectrum), t * TILE_BINS, LANES);
    join_tiles(v, tiles, table);
    EACH_TILE(t, tiles)
        scatter(to, t * TILE_BINS, LANES, v[t], 4, with_re);
}

/* Finishes `count` problems of `bins` that lie side by side. Returns the table's next entry. */
static const real *forward_problems(real *spectrum, size_t tile_stride, real *work, size_t bins,
                                    int count, const real *table)
{
    if (bins == TILE_BINS) {
        for (int k = 0; k < count; k += TILES_ABREAST)
            forward_tiles(spectrum + k * tile_stride, tile_stride, in_cvecs(work + k * TILE),
                          TILES_ABREAST, table + k * TILE_TWIDDLES);
        return table + count * TILE_TWIDDLES;
    }
    for (int k = 0; k < count; k++, work += 2 * bins) {
        forward_pass(in_cvecs(work), in_cvecs(work), bins, 4, table);
        table = forward_problems(spectrum + k * (bins / TILE_BINS) * tile_stride, tile_stride, work,
                                 bins / 4, 4, table + PASS_TWIDDLES);
    }
    return table;
}

static const real *inverse_problems(real *work, size_t bins, int count, const real *table)
{
    if (bins == TILE_BINS) {
        for (int k = 0; k < count; k += TILES_ABREAST)
            inverse_tiles(in_cvecs(work + k * TILE), work + k * TILE, TILES_ABREAST,
                          table + k * TILE_TWIDDLES, true);
        return table + count * TILE_TWIDDLES;
    }
    for (int k = 0; k < count; k++, work += 2 * bins) {
        const real *next = inverse_problems(work, bins / 4, 4, table + PASS_TWIDDLES);
        inverse_pass(in_cvecs(work), in_cvecs(work), bins, 4, table, true);
        table = next;
    }
    return table;
}

void KERNEL(forward)(void *spectrum, size_t tile_stride, const void *first_half,
                     const void *second_half, void *work, const void *twiddles, size_t bins)
{
    Numbers samples = in_halves(first_half, second_half);
    const real *table = twiddles;

    if (bins == TILE_BINS) {
        forward_tiles(spectrum, tile_stride, samples, 1, table);
    } else if (pass_radix(bins) == 2) {
        forward_pass(in_cvecs(work), samples, bins, 2, table);
        forward_problems(spectrum, tile_stride, work, bins / 2, 2, table + PASS_TWIDDLES);
    } else {
        forward_pass(in_cvecs(work), samples, bins, 4, table);
        forward_problems(spectrum, tile_stride, work, bins / 4, 4, table + PASS_TWIDDLES);
    }
}

INLINE void inverse(Numbers samples, real *work, size_t bins, const real *table, bool with_re)
{
    if (bins == TILE_BINS) {
        inverse_tiles(samples, work, 1, table, with_re);
    } else if (pass_radix(bins) == 2) {
        inverse_problems(work, bins / 2, 2, table + PASS_TWIDDLES);
        inverse_pass(samples, in_cvecs(work), bins, 2, table, with_re);
    } else {
        inverse_problems(work, bins / 4, 4, table + PASS_TWIDDLES);
        inverse_pass(samples, in_cvecs(work), bins, 4, table, with_re);
    }
}

void KERNEL(inverse)(void *first_half, void *second_half, void *spectrum, const void *twiddles,
                     size_t bins)
{
    if (first_half)
        inverse(in_halves(first_half, second_half), spectrum, bins, twiddles, true);
    else
        inverse(in_halves(first_half, second_half), spectrum, bins, twiddles, false);
}
