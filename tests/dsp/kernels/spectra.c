/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The transform and the products of every table against plain C. */
#include <math.h>
#include <stdlib.h>

#include "dsp/kernels/kernels.h"
#include "tests/dsp/kernels/support.h"

#define MOST_PARTITIONS 11
#define TAPS 6 /* that are not 0, in each partition */

typedef struct {
    const FirKernels *kernels;
    size_t tiles;
    unsigned width;
    size_t length; /* of a block */
    Guarded twiddles;
    Guarded work;
} Transform;

static Transform transform_new(const FirKernels *kernels, size_t tiles, unsigned width)
{
    const size_t length = tiles * fir_tile_samples(kernels);
    Transform transform = {
        kernels,
        tiles,
        width,
        length,
        guarded_new(kernels->precision, NULL, kernels->twiddle_count(tiles, width)),
        guarded_new(kernels->precision, NULL, length)};

    kernels->make_twiddles(transform.twiddles.data, tiles, width);
    return transform;
}

static void transform_free(Transform *transform)
{
    guarded_free(&transform->twiddles);
    guarded_free(&transform->work);
}

static void forward(const Transform *transform, void *spectrum, size_t stride, double *peaks,
                    const double *values)
{
    Guarded block = guarded_new(transform->kernels->precision, values, transform->length);

    transform->kernels->forward(spectrum, stride, peaks, block.data, transform->work.data,
                                transform->twiddles.data, transform->tiles, transform->width);
    guarded_free(&block);
}

static Guarded zeros(FirPrecision precision, size_t count)
{
    double *values = test_zeros(count + 1);
    Guarded samples = guarded_new(precision, values, count);

    free(values);
    return samples;
}

typedef struct {
    size_t partitions;
    size_t places[MOST_PARTITIONS][TAPS]; /* among the taps of the channels in turn */
    double gains[MOST_PARTITIONS][TAPS];
    Guarded spectra;
} Filter;

static Filter random_filter(const Transform *transform, size_t partitions)
{
    const size_t cvec = 2 * transform->kernels->lanes;
    Filter filter = {.partitions = partitions,
                     .spectra = guarded_new(transform->kernels->precision, NULL,
                                            partitions * transform->length)};

    for (size_t p = 0; p < partitions; p++) {
        double *h = test_zeros(transform->length), peaks[FIR_BANDS];

        for (int k = 0; k < TAPS; k++) {
            filter.places[p][k] = test_random(0, transform->length / 2 - 1) * 2 + k % 2;
            filter.gains[p][k] = (double)test_random(1, 100);
            h[filter.places[p][k]] += filter.gains[p][k];
        }
        forward(transform, guarded_at(&filter.spectra, p * cvec), partitions * cvec, peaks, h);
        free(h);
    }
    return filter;
}

/* Adds a path's output for block t of `x`, in which what wraps around changes sign. */
static void add_expected(double *want, const Filter *filter, const double *x,
                         const Transform *transform, size_t t)
{
    const size_t length = transform->length, width = transform->width;

    for (size_t p = 0; p < filter->partitions && p <= t; p++) {
        for (int k = 0; k < TAPS; k++) {
            const size_t channel = filter->places[p][k] % width;
            const size_t delay = filter->places[p][k] - channel;
            const double gain = filter->gains[p][k] * (double)length / (double)(2 * width);

            for (size_t i = channel; i < length; i += width)
                want[(i + delay) % length] +=
                    (i + delay < length ? gain : -gain) * x[(t - p) * length + i];
        }
    }
}

/* Takes the outer passes in two stretches each, where the transform is long enough. */
static void convolve_in_steps(const FirKernels *kernels, const FirBlockJob *job)
{
    const FirFftProblem whole = {0, job->tiles};
    const size_t cut = test_random(0, job->tiles);

    if (job->tiles <= FIR_FFT_MOST_RADIX || test_random(0, 1)) {
        kernels->convolve(job, whole);
        return;
    }
    kernels->split(job, whole, 0, cut);
    kernels->split(job, whole, cut, job->tiles);
    for (int k = 0; k < fir_fft_radix(whole); k++)
        kernels->convolve(job, fir_fft_part(whole, k));
    kernels->rejoin(job, whole, 0, cut);
    kernels->rejoin(job, whole, cut, job->tiles);
}

/* The order of the bins is the table's own, so they are judged by the convolution they make. The
 * paths all lead from one input to one output. */
static void check_blocks(const FirKernels *kernels, size_t tiles, size_t partitions,
                         size_t path_count, unsigned width)
{
    const FirPrecision precision = kernels->precision;
    Transform transform = transform_new(kernels, tiles, width);
    const size_t length = transform.length, blocks = 2 * partitions + 1;
    double *x = test_noise((blocks + 1) * length);
    Guarded in = guarded_new(precision, x, (blocks + 1) * length);
    Guarded line = zeros(precision, (partitions - 1) * length);
    Guarded sums = zeros(precision, FIR_BLOCKS_AHEAD * length);
    Filter filters[2];
    FirSpectralPath paths[2];
    const FirSpectralPath *end = paths + path_count;
    const uint8_t channel = 0;
    const FirSpectralGroup group = {
        1,         1,         &channel,        &channel,         paths, &end, partitions - 1,
        line.data, sums.data, path_count == 1, test_random(0, 1)};

    for (size_t i = 0; i < path_count; i++) {
        const uint32_t count = i ? test_random(1, partitions) : partitions;

        filters[i] = random_filter(&transform, count);
        paths[i] =
            (FirSpectralPath){filters[i].spectra.data, count, {count, count, count, count}, 0};
    }
    for (size_t t = 0; t < blocks; t++) {
        const bool both_halves = test_random(0, 1);
        Guarded out = guarded_new(precision, NULL, both_halves ? length : length / 2);
        double *want = test_zeros(length);
        FirBlockJob job = {.group = &group,
                           .twiddles = transform.twiddles.data,
                           .tiles = tiles,
                           .width = width,
                           .work = transform.work.data,
                           .inputs = &in.data,
                           .first_half = (t + 1) * length,
                           .second_half = t * length,
                           .outputs = &out.data,
                           .both_halves = both_halves,
                           .number = t};

        /* An unfinished block must leave no trace. */
        kernels->convolve(&job, (FirFftProblem){0, tiles});
        job.first_half = t * length;
        job.second_half = t * length + length / 2;
        job.complete = true;
        convolve_in_steps(kernels, &job);
        for (size_t i = 0; i < path_count; i++)
            add_expected(want, &filters[i], x, &transform, t);

        const double error = guarded_error_db(&out, want + length - out.count, 0);
        REQUIRE(error < test_allowed_db(precision),
                "%zu tiles of width %u, %zu partitions, block %zu: %.1f dB", tiles, width,
                partitions, t, error);
        guarded_free(&out);
        free(want);
    }
    for (size_t i = 0; i < path_count; i++)
        guarded_free(&filters[i].spectra);
    guarded_free(&in);
    guarded_free(&line);
    guarded_free(&sums);
    transform_free(&transform);
    free(x);
}

static void test_convolve(FirIsa isa, FirPrecision precision)
{
    const FirKernels *kernels = fir_kernels(isa, precision);

    for (size_t tiles = 1; tiles * fir_tile_bins(kernels) <= 16384; tiles *= 2) {
        check_blocks(kernels, tiles, 1, 1, 1);
        check_blocks(kernels, tiles, 1, 1, 2);
    }
    for (size_t partitions = 1; partitions <= MOST_PARTITIONS; partitions++) {
        check_blocks(kernels, (size_t)1 << test_random(0, 5), partitions, 1, 1);
        check_blocks(kernels, (size_t)1 << test_random(0, 5), partitions, 2, 1);
        check_blocks(kernels, (size_t)1 << test_random(0, 5), partitions, 1, 2);
    }
}

/* A windowed tone shows in the band that its frequency belongs to, and hardly in any other. */
static void check_bands(const FirKernels *kernels, unsigned width)
{
    const struct {
        double frequency; /* of the sample rate */
        unsigned bands;
    } tones[] = {{0.02, 1}, {0.11, 1}, {0.14, 2 | 8}, {0.36, 2 | 8}, {0.39, 4}, {0.48, 4}};
    Transform transform = transform_new(kernels, 64, width);
    const size_t length = transform.length, frames = length / width;
    Guarded spectrum = guarded_new(kernels->precision, NULL, length);
    double *x = test_zeros(length), peaks[FIR_BANDS];

    for (size_t tone = 0; kernels->lanes / width > 2 && tone < sizeof tones / sizeof *tones;
         tone++) {
        for (size_t i = 0; i < frames; i++) {
            x[i * width + width - 1] = cos(2 * M_PI * tones[tone].frequency * (double)i) *
                                       pow(sin(M_PI * (double)i / (double)frames), 4);
        }
        forward(&transform, spectrum.data, 2 * kernels->lanes, peaks, x);
        for (int band = 0; band < FIR_BANDS; band++) {
            const double level = peaks[band] / (double)frames;

            REQUIRE(tones[tone].bands >> band & 1 ? level > 0.05 && level < 0.3 : level < 1e-4,
                    "a tone at %g has %g in band %d", tones[tone].frequency, level, band);
        }
    }
    guarded_free(&spectrum);
    transform_free(&transform);
    free(x);
}

static void test_bands(FirIsa isa, FirPrecision precision)
{
    check_bands(fir_kernels(isa, precision), 1);
    check_bands(fir_kernels(isa, precision), 2);
}

static void test_pairs(FirIsa isa, FirPrecision precision)
{
    const FirKernels *kernels = fir_kernels(isa, precision);
    const size_t tiles = 3, count = tiles * fir_tile_samples(kernels);

    for (int add = 0; add < 2; add++) {
        double *a = test_noise(count), *b = test_noise(count);
        double *want = add ? test_noise(count) : test_zeros(count);
        Guarded left = guarded_new(precision, a, count), right = guarded_new(precision, b, count);
        Guarded sum = guarded_new(precision, add ? want : NULL, count);

        for (size_t i = 0; i < count; i += 2) {
            want[i] += a[i] * b[i] - a[i + 1] * b[i + 1];
            want[i + 1] += a[i] * b[i + 1] + a[i + 1] * b[i];
        }
        kernels->multiply_pairs(sum.data, left.data, right.data, tiles, add);
        REQUIRE(guarded_error_db(&sum, want, 0) < test_allowed_db(precision), "add is %d", add);
        guarded_free(&left);
        guarded_free(&right);
        guarded_free(&sum);
        free(a);
        free(b);
        free(want);
    }
}

int main(void)
{
    test_each_variant("pairs", test_pairs);
    test_each_variant("convolve", test_convolve);
    test_each_variant("bands", test_bands);
    return 0;
}
