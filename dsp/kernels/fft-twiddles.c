/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The twiddle table of the transform. Angles count turns, in which they are exact. */
#include "dsp/kernels/fft-layout.h"

#include <math.h>

size_t KERNEL(twiddle_count)(size_t bins)
{
    if (bins == TILE_BINS)
        return TILE_TWIDDLES;
    return PASS_TWIDDLES + pass_radix(bins) * KERNEL(twiddle_count)(bins / pass_radix(bins));
}

static void put_root(real *re, real *im, double turns)
{
    const double angle = 2 * M_PI * (turns - round(turns));

    *re = (real)cos(angle);
    *im = (real)sin(angle);
}

/* A pass within vectors. `moduli` has the angle of c for the problem in each lane of each vector,
 * and gets those after the pass. */
static real *put_lane_pass(real *table, double moduli[4][LANES], int radix, int run)
{
    double before[4][LANES];

    memcpy(before, moduli, sizeof before);
    for (int first = 0; first < 4; first += radix) {
        for (int lane = 0; lane < LANES; lane++) {
            double root = before[first + lane / run % radix][lane] / radix;
            put_root(table + lane, table + LANES + lane, root);
            for (int k = 0; k < radix; k++)
                moduli[first + k][lane] = root + (double)k / radix;
        }
        table += 2 * LANES;
    }
    return table;
}

static real *put_problem(real *table, size_t bins, double modulus)
{
    int radix = pass_radix(bins);

    for (int k = 0; k < radix - 1; k++)
        put_root(table + 2 * k, table + 2 * k + 1, (k + 1) * modulus / radix);
    table += PASS_TWIDDLES;
    if (bins > TILE_BINS) {
        for (int k = 0; k < radix; k++)
            table = put_problem(table, bins / radix, (modulus + k) / radix);
        return table;
    }

    double moduli[4][LANES];
    for (int k = 0; k < 4; k++) {
        for (int lane = 0; lane < LANES; lane++)
            moduli[k][lane] = (modulus + k) / 4;
    }
#if WIDE_RADIX
    table = put_lane_pass(table, moduli, WIDE_RADIX, 4);
#endif
    return put_lane_pass(table, moduli, NARROW_RADIX, 1);
}

void KERNEL(make_twiddles)(void *twiddles, size_t bins)
{
    put_problem(twiddles, bins, 0.25);
}
