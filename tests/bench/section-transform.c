/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Our transform beside FFTW's, forward and back, in nanoseconds a real point. Ours is timed as an
 * overlap-save convolver, so its figure includes a product of spectra and the copying. */
#include <fftw3.h>
#include <math.h>
#include <stdlib.h>

#include "tests/bench/engine-planar.h"
#include "tests/bench/report.h"
#include "tests/bench/sections.h"

#define POINTS_A_CALL 65536

typedef struct {
    BenchRunner runner;
    size_t length;
    float *in, *spectrum, *out;
    fftwf_plan forward, inverse;
} Transform;

static size_t prepare(G_GNUC_UNUSED BenchRunner *runner)
{
    return POINTS_A_CALL;
}

static void run(BenchRunner *runner)
{
    Transform *self = (Transform *)runner;
    for (size_t done = 0; done < POINTS_A_CALL; done += self->length) {
        fftwf_execute(self->forward);
        fftwf_execute(self->inverse);
    }
}

static void clear(BenchRunner *runner)
{
    Transform *self = (Transform *)runner;
    fftwf_destroy_plan(self->forward);
    fftwf_destroy_plan(self->inverse);
    free(self->in);
    free(self->spectrum);
    free(self->out);
}

static Transform *begin(size_t length)
{
    Transform *self = g_new(Transform, 1);
    *self = (Transform){.runner = {.prepare = prepare, .run = run, .clear = clear},
                        .length = length,
                        .in = bench_floats_new(length),
                        .spectrum = bench_floats_new(length + 2),
                        .out = bench_floats_new(length)};
    return self;
}

static BenchRunner *check_round_trip(Transform *self, size_t gain)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (size_t i = 0; i < self->length; i++)
        self->in[i] = (float)g_rand_double_range(random, -1, 1);
    bench_call(&self->runner);
    for (size_t i = 0; i < self->length; i++)
        if (!(fabs(self->out[i] / (double)gain - self->in[i]) < 1e-5))
            bench_fail("a transform of %zu points does not come back", self->length);
    return &self->runner;
}

/* The filter has one tap more than half the length, so a block of half the length is new. */
static BenchRunner *ours_new(const BenchWork *work, FirIsa cap)
{
    size_t block = work->shape.taps - 1;
    return bench_convolver_new((BenchJob){work, MAX(block, 2048), 0}, FIR_METHOD_OVERLAP_SAVE,
                               fir_isa_best(cap), 2 * block);
}

static BenchRunner *fftw_real_new(size_t length, unsigned rigour)
{
    Transform *self = begin(length);
    fftwf_complex *spectrum = (fftwf_complex *)self->spectrum;
    self->forward = fftwf_plan_dft_r2c_1d((int)length, self->in, spectrum, rigour);
    self->inverse = fftwf_plan_dft_c2r_1d((int)length, spectrum, self->out, rigour);
    fftwf_forget_wisdom();
    return check_round_trip(self, length);
}

/* The least that a real transform built on a complex one of half the length can cost. */
static BenchRunner *fftw_complex_new(size_t length)
{
    Transform *self = begin(length);
    fftwf_complex *spectrum = (fftwf_complex *)self->spectrum;
    self->forward = fftwf_plan_dft_1d((int)length / 2, (fftwf_complex *)self->in, spectrum,
                                      FFTW_FORWARD, FFTW_MEASURE);
    self->inverse = fftwf_plan_dft_1d((int)length / 2, spectrum, (fftwf_complex *)self->out,
                                      FFTW_BACKWARD, FFTW_MEASURE);
    fftwf_forget_wisdom();
    return check_round_trip(self, length / 2);
}

void bench_transform(void)
{
    BenchTable *table =
        bench_table_new("transform", "length|ours, with a product: best kernels, ns|at most "
                                     "avx2|at most avx|FFTW: estimated|measured|"
                                     "half-length complex, measured");
    for (size_t length = 256; length <= 16384; length *= 8) {
        if (!bench_wanted("%zu", length))
            continue;
        g_autoptr(BenchWork) work =
            bench_work_new((BenchShape){.taps = length / 2 + 1, .inputs = 1});
        BenchRunner *lanes[] = {
            ours_new(work, FIR_ISA_COUNT - 1),   ours_new(work, FIR_ISA_AVX2),
            ours_new(work, FIR_ISA_AVX),         fftw_real_new(length, FFTW_ESTIMATE),
            fftw_real_new(length, FFTW_MEASURE), fftw_complex_new(length),
        };
        bench_race(lanes, G_N_ELEMENTS(lanes), BENCH_QUICK);
        /* Our three lanes count samples, and transform two points for each. */
        for (size_t i = 0; i < 3; i++)
            lanes[i]->cpu /= 2;
        bench_table_row(table, "%zu%s", length, bench_cpu_cells(lanes, G_N_ELEMENTS(lanes)));
        bench_runners_free(lanes, G_N_ELEMENTS(lanes));
    }
    bench_table_end(table);
}
