/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The passes of the transform over memory, depth first. fft-layout.h explains the algorithm. */
#include "dsp/kernels/fft-tiles.h"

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

/* The butterflies of a problem of `tiles`, from number `from` up to `to` of as many shares. */
typedef struct {
    const real *twiddles;
    size_t tiles;
    size_t from;
    size_t to;
} Pass;

INLINE void run_pass(Numbers to, Numbers from, Pass pass, int radix, bool forward, bool with_re)
{
    const size_t share = TILE_BINS / radix, part = pass.tiles * share;
    Twiddle w[3];

    splat_twiddles(w, radix, pass.twiddles);
    for (size_t at = pass.from * share; at < pass.to * share; at += LANES) {
        cvec v[4];

        UNROLLED
        for (int k = 0; k < radix; k++) {
            const size_t offset = (at + k * part) * from.spread;
            v[k] = (cvec){vec_load_once(from.re + offset), vec_load_once(from.im + offset)};
        }
        split_or_join(v, radix, w, forward);
        UNROLLED
        for (int k = 0; k < radix; k++) {
            const size_t offset = (at + k * part) * to.spread;
            if (with_re)
                vec_store(to.re + offset, v[k].re);
            vec_store(to.im + offset, v[k].im);
        }
    }
}

/* The pass between the samples and the whole problem. */
INLINE void outer_pass(Numbers to, Numbers from, Pass pass, bool forward, bool with_re)
{
    const int radix = fir_fft_radix((FirFftProblem){0, pass.tiles});

    if (radix == 4)
        run_pass(to, from, pass, 4, forward, with_re);
    else if (radix == 2)
        run_pass(to, from, pass, 2, forward, with_re);
    else
        run_pass(to, from, pass, 1, forward, with_re);
}

INLINE void inner_pass(real *work, Pass pass, bool forward)
{
    run_pass(in_cvecs(work), in_cvecs(work), pass, 4, forward, true);
}

INLINE Pass pass_of(const FirBlockJob *job, FirFftProblem problem, size_t from, size_t to)
{
    return (Pass){(const real *)job->twiddles + pass_twiddles_at(job->tiles, problem),
                  problem.tiles, from, to};
}

INLINE real *work_of(const FirBlockJob *job, unsigned channel, size_t tile)
{
    return (real *)job->work + (channel * job->tiles + tile) * TILE;
}

INLINE void split_outer(const FirBlockJob *job, Pass pass)
{
    for (unsigned i = 0; i < job->group->input_count; i++) {
        const real *samples = job->inputs[job->group->inputs[i]];

        outer_pass(in_cvecs(work_of(job, i, 0)),
                   in_halves(samples + job->first_half, samples + job->second_half), pass, true,
                   true);
    }
}

INLINE void join_outer(const FirBlockJob *job, Pass pass)
{
    for (unsigned o = 0; o < job->group->output_count; o++) {
        real *samples = (real *)job->outputs[job->group->outputs[o]] + job->output_start;
        const Numbers work = in_cvecs(work_of(job, o, 0));

        if (job->both_halves)
            outer_pass(in_halves(samples, samples + job->tiles * TILE_BINS), work, pass, false,
                       true);
        else
            outer_pass(in_halves(samples, samples), work, pass, false, false);
    }
}

INLINE void pass_inner(const FirBlockJob *job, size_t first_tile, Pass pass, bool forward)
{
    const unsigned channels = forward ? job->group->input_count : job->group->output_count;

    for (unsigned c = 0; c < channels; c++)
        inner_pass(work_of(job, c, first_tile), pass, forward);
}

void KERNEL(split)(const FirBlockJob *job, FirFftProblem problem, size_t from, size_t to)
{
    if (problem.tiles == job->tiles)
        split_outer(job, pass_of(job, problem, from, to));
    else
        pass_inner(job, problem.first_tile, pass_of(job, problem, from, to), true);
}

void KERNEL(rejoin)(const FirBlockJob *job, FirFftProblem problem, size_t from, size_t to)
{
    if (problem.tiles == job->tiles)
        join_outer(job, pass_of(job, problem, from, to));
    else
        pass_inner(job, problem.first_tile, pass_of(job, problem, from, to), false);
}

/* The smallest problems are the most, and with a constant size their passes are straight code. */
INLINE void pass_fours(const FirBlockJob *job, FirFftProblem run, bool forward)
{
    const unsigned channels = forward ? job->group->input_count : job->group->output_count;
    const real *twiddles = pass_of(job, (FirFftProblem){run.first_tile, 4}, 0, 4).twiddles;

    for (unsigned c = 0; c < channels; c++) {
        real *work = work_of(job, c, run.first_tile);

        for (size_t i = 0; i < run.tiles / 4; i++)
            inner_pass(work + i * 4 * TILE, (Pass){twiddles + i * PASS_TWIDDLES, 4, 0, 4}, forward);
    }
}

/* Finishes problems of four tiles that lie side by side. */
static void convolve_fours(const FirBlockJob *job, const FirTileJob *tile_job, FirFftProblem run)
{
    pass_fours(job, run, true);
    convolve_tiles(tile_job, run.first_tile, run.tiles);
    pass_fours(job, run, false);
}

static void convolve_inner(const FirBlockJob *job, const FirTileJob *tile_job,
                           FirFftProblem problem)
{
    if (problem.tiles == 4) {
        convolve_fours(job, tile_job, problem);
        return;
    }

    const Pass pass = pass_of(job, problem, 0, problem.tiles);
    const size_t tiles = problem.tiles / 4;

    pass_inner(job, problem.first_tile, pass, true);
    if (tiles == 4) {
        convolve_fours(job, tile_job, problem);
    } else {
        for (size_t k = 0; k < 4; k++)
            convolve_inner(job, tile_job, (FirFftProblem){problem.first_tile + k * tiles, tiles});
    }
    pass_inner(job, problem.first_tile, pass, false);
}

void KERNEL(convolve)(const FirBlockJob *job, FirFftProblem problem)
{
    FirTileJob tile_job;

    prepare_tiles(&tile_job, job);
    if (problem.tiles < job->tiles) {
        convolve_inner(job, &tile_job, problem);
        return;
    }

    const Pass pass = pass_of(job, problem, 0, problem.tiles);

    split_outer(job, pass);
    if (problem.tiles <= 4) {
        convolve_tiles(&tile_job, 0, problem.tiles);
    } else if (problem.tiles <= 16) {
        convolve_fours(job, &tile_job, problem);
    } else {
        for (int k = 0; k < fir_fft_radix(problem); k++)
            convolve_inner(job, &tile_job, fir_fft_part(problem, k));
    }
    join_outer(job, pass);
}

/* Splits all parts of a problem whose own pass is done, down to single tiles. */
static void split_parts(const FirBlockJob *job, FirFftProblem problem)
{
    for (int k = 0; problem.tiles > 4 && k < fir_fft_radix(problem); k++) {
        const FirFftProblem part = fir_fft_part(problem, k);

        KERNEL(split)(job, part, 0, part.tiles);
        split_parts(job, part);
    }
}

void KERNEL(forward)(void *spectrum, size_t stride, double peaks[FIR_BANDS], void *block,
                     void *work, const void *twiddles, size_t tiles)
{
    const FirSpectralGroup group = {.input_count = 1, .inputs = (const uint8_t[]){0}};
    const FirBlockJob job = {.group = &group,
                             .twiddles = twiddles,
                             .tiles = tiles,
                             .work = work,
                             .inputs = &block,
                             .second_half = tiles * TILE_BINS};
    vec most[FIR_BANDS] = {{0}};

    KERNEL(split)(&job, (FirFftProblem){0, tiles}, 0, tiles);
    split_parts(&job, (FirFftProblem){0, tiles});
    for (size_t tile = 0; tile < tiles; tile++) {
        cvec v[FIR_BANDS];

        load_tile(v, work_of(&job, 0, tile));
        step_tile(v, (const real *)twiddles + tile * TILE_TWIDDLES, SPLIT_WIDE | SPLIT_NARROW);
        UNROLLED
        for (int band = 0; band < FIR_BANDS; band++) {
            cvec_store((real *)spectrum + (band * tiles + tile) * stride, v[band]);
            most[band] = vec_max(most[band], vec_add(vec_abs(v[band].re), vec_abs(v[band].im)));
        }
    }
    for (int band = 0; band < FIR_BANDS; band++) {
        peaks[band] = 0;
        for (int lane = 0; lane < LANES; lane++)
            peaks[band] = most[band][lane] > peaks[band] ? most[band][lane] : peaks[band];
    }
}
