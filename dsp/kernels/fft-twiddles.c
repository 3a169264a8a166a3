/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The twiddle table of the transform. Angles count turns, in which they are exact. No angle is a
 * multiple of a quarter turn, so no cosine is 0. */
#include "dsp/kernels/fft-layout.h"

#include <math.h>

size_t KERNEL(twiddle_count)(size_t tiles)
{
    return tiles * TILE_TWIDDLES + (tiles / 2 + 2) * PASS_TWIDDLES;
}

/* The twiddles of one butterfly, which are powers of `root`. Their numbers lie `step` apart. */
static void put_twiddles(real *table, size_t step, int radix, double root)
{
    const double angle = 2 * M_PI * root, first_cosine = cos(angle), first_sine = sin(angle);
    double cosine = 1, sine = 0;

    for (int k = 0; k < radix - 1; k++, table += 2 * step) {
        const double next_cosine = cosine * first_cosine - sine * first_sine;

        sine = sine * first_cosine + cosine * first_sine;
        cosine = next_cosine;
#if TANGENT_TWIDDLES
        table[0] = (real)(k == 2 ? cosine / first_cosine : cosine);
        table[step] = (real)(sine / cosine);
#else
        table[0] = (real)cosine;
        table[step] = (real)sine;
#endif
    }
}

/* A pass within vectors. `moduli` has the angle of c for the problem in each lane of each vector,
 * and gets those after the pass. Taking the root nearest to 1 sorts the bins into bands. */
static void put_lane_pass(real *table, double moduli[FIR_BANDS][LANES], int radix, int run)
{
    for (int lane = 0; lane < LANES; lane++) {
        const double modulus = moduli[lane / run % radix][lane];
        const double root = (modulus - round(modulus)) / radix;

        put_twiddles(table + lane, LANES, radix, root);
        /* The second butterfly of radix 2 is a quarter turn further on. */
        for (int k = 0; k < FIR_BANDS; k++)
            moduli[k][lane] = root + (double)(k % radix) / radix + (k < radix ? 0 : 0.25);
    }
}

static void put_tile(real *table, double modulus)
{
    double moduli[FIR_BANDS][LANES];

    put_twiddles(table, 1, 4, modulus / 4);
    for (int k = 0; k < FIR_BANDS; k++) {
        for (int lane = 0; lane < LANES; lane++)
            moduli[k][lane] = (modulus + k) / 4;
    }
#if WIDE_RADIX
    put_lane_pass(table + TILE_SCALARS, moduli, WIDE_RADIX, 4);
#endif
    put_lane_pass(table + TILE_SCALARS + LANE_TWIDDLES(WIDE_RADIX), moduli, NARROW_RADIX, 1);
}

static void put_problem(real *table, size_t all_tiles, FirFftProblem problem, double modulus)
{
    const int radix = fir_fft_radix(problem);

    if (radix == 1) {
        put_tile(table + problem.first_tile * TILE_TWIDDLES, modulus);
        return;
    }
    put_twiddles(table + pass_twiddles_at(all_tiles, problem), 1, radix, modulus / radix);
    for (int k = 0; k < radix; k++)
        put_problem(table, all_tiles, fir_fft_part(problem, k), (modulus + k) / radix);
}

void KERNEL(make_twiddles)(void *twiddles, size_t tiles)
{
    put_problem(twiddles, tiles, (FirFftProblem){0, tiles}, 0.25);
}
