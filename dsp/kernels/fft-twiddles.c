/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The twiddle table of the transform. Angles count turns, in which they are exact. No angle is a
 * multiple of a quarter turn, so no cosine is 0. */
#include "dsp/kernels/fft-layout.h"

#include <math.h>

size_t KERNEL(twiddle_count)(size_t tiles, unsigned width)
{
    return tile_twiddles_at(tiles, width) + (tiles / 2 + 2) * PASS_TWIDDLES;
}

/* The twiddles of one butterfly, which are powers of `root`. They lie `stride` apart, and the two
 * numbers of each `step` apart. */
static void put_twiddles(real *table, size_t stride, size_t step, int radix, double root)
{
    const double angle = 2 * M_PI * root, first_cosine = cos(angle), first_sine = sin(angle);
    double cosine = 1, sine = 0;

    for (int k = 0; k < radix - 1; k++, table += stride) {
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

/* A pass within vectors. `moduli` has the angle of c for the problem in each frame of each vector,
 * and gets those after the pass. Taking the root nearest to 1 sorts the bins into bands. */
static void put_lane_pass(real *table, double moduli[FIR_BANDS][LANES], int radix, int run,
                          int width)
{
    for (int lane = 0; radix > 1 && lane < LANES / width; lane++) {
        const double modulus = moduli[lane / run % radix][lane];
        const double root = (modulus - round(modulus)) / radix;

        put_twiddles(table + lane * width, CVEC / width, width == 2 ? 1 : LANES, radix, root);
        /* The second butterfly of radix 2 is a quarter turn further on. */
        for (int k = 0; k < FIR_BANDS; k++)
            moduli[k][lane] = root + (double)(k % radix) / radix + (k < radix ? 0 : 0.25);
    }
}

static void put_tile(real *table, int width, double modulus)
{
    double moduli[FIR_BANDS][LANES];

    put_twiddles(table, 2, 1, 4, modulus / 4);
    for (int k = 0; k < FIR_BANDS; k++) {
        for (int lane = 0; lane < LANES; lane++)
            moduli[k][lane] = (modulus + k) / 4;
    }
    table += TILE_SCALARS;
    put_lane_pass(table, moduli, wide_radix(width), 4, width);
    table += lane_twiddles(wide_radix(width), width);
    put_lane_pass(table, moduli, narrow_radix(width), 1, width);
}

static void put_problem(real *table, size_t all_tiles, unsigned width, FirFftProblem problem,
                        double modulus)
{
    const int radix = fir_fft_radix(problem);

    if (radix == 1) {
        put_tile(table + tile_twiddles_at(problem.first_tile, width), (int)width, modulus);
        return;
    }

    real *own = table + pass_twiddles_at(all_tiles, width, problem);
    const int first_radix = radix == 8 ? 4 : radix;

    put_twiddles(own, 2, 1, first_radix, modulus / first_radix);
    /* The other two butterflies of radix 2 are a quarter turn further on. */
    for (int k = 0; radix == 8 && k < 2; k++)
        put_twiddles(own + 6 + 2 * k, 2, 1, 2, (modulus + k) / 8);
    for (int k = 0; k < radix; k++) {
        const int root = radix == 8 ? k / 2 + k % 2 * 4 : k;

        put_problem(table, all_tiles, width, fir_fft_part(problem, k), (modulus + root) / radix);
    }
}

void KERNEL(make_twiddles)(void *twiddles, size_t tiles, unsigned width)
{
    put_problem(twiddles, tiles, width, (FirFftProblem){0, tiles}, 0.25);
}
