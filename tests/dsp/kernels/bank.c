/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The filter bank's kernels of every table against plain C. */
#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include "dsp/kernels/kernels.h"
#include "tests/dsp/kernels/support.h"

#define MAX_RUNS 5
#define MAX_HEIGHT 9

/* Noise, both as the kernels and as C take it. */
typedef struct {
    double complex *values;
    Guarded samples;
} Numbers;

static Numbers numbers_new(FirPrecision precision, size_t count)
{
    double *noise = test_noise(2 * count);

    return (Numbers){(double complex *)noise, guarded_new(precision, noise, 2 * count)};
}

/* Only for the kernels. */
static void numbers_set(Numbers *numbers, size_t index, double complex value)
{
    guarded_set(&numbers->samples, 2 * index, creal(value));
    guarded_set(&numbers->samples, 2 * index + 1, cimag(value));
}

static void numbers_free(Numbers *numbers)
{
    free(numbers->values);
    guarded_free(&numbers->samples);
}

static void require_values(Numbers *numbers, const char *what)
{
    double error = guarded_error_db(&numbers->samples, (const double *)numbers->values, 0);

    REQUIRE(error < test_allowed_db(numbers->samples.precision), "%s, %zu samples: %.1f dB", what,
            numbers->samples.count, error);
    numbers_free(numbers);
}

/* The sample at which a tile starts; often the last that fits, right before the guard. */
static uint32_t random_tile(size_t bins)
{
    return (uint32_t)(2 * (test_random(0, 3) ? test_random(0, bins - FIR_FOLD_TILE)
                                             : bins - FIR_FOLD_TILE));
}

static void check_fold(const FirKernels *kernels)
{
    const size_t count = test_random(1, FIR_FOLD_BATCH), bins = test_random(FIR_FOLD_TILE, 200);
    FirFoldRun runs[MAX_RUNS];
    uint32_t offsets[2 * MAX_RUNS * MAX_HEIGHT];
    FirFold fold = {NULL, offsets, runs, test_random(0, MAX_RUNS), test_random(0, 1)};
    const size_t parts = fold.real ? 2 : 1;
    size_t tiles = 0;

    for (size_t run = 0; run < fold.run_count; run++) {
        runs[run] = (FirFoldRun){random_tile(bins), (uint32_t)test_random(1, MAX_HEIGHT)};
        tiles += runs[run].height;
    }

    Numbers spectra = numbers_new(kernels->precision, count * bins);
    Numbers sums = numbers_new(kernels->precision, count * bins);
    Numbers filter = numbers_new(kernels->precision, tiles * FIR_FOLD_TILE);

    for (size_t run = 0, term = 0; run < fold.run_count; run++) {
        for (size_t row = 0; row < parts * runs[run].height; row++, term++) {
            offsets[term] = random_tile(bins);
            for (size_t i = 0; i < count * FIR_FOLD_TILE; i++) {
                size_t bin = i % FIR_FOLD_TILE, at = i / FIR_FOLD_TILE * bins + bin;
                double complex gain = filter.values[term / parts * FIR_FOLD_TILE + bin];

                if (fold.real)
                    gain = term % 2 ? cimag(gain) : creal(gain);
                sums.values[runs[run].place / 2 + at] +=
                    spectra.values[offsets[term] / 2 + at] * gain;
            }
        }
    }
    fold.filter = filter.samples.data;
    kernels->bank->fold(sums.samples.data, spectra.samples.data, 2 * bins, count, &fold);
    require_values(&sums, "fold");
    numbers_free(&spectra);
    numbers_free(&filter);
}

static void test_fold(FirIsa isa, FirPrecision precision)
{
    if (precision != FIR_F32)
        return;
    for (int round = 0; round < 100; round++)
        check_fold(fir_kernels(isa, precision));
}

static void check_rotate(const FirKernels *kernels, size_t count, bool in_place)
{
    Numbers from = numbers_new(kernels->precision, count);
    Numbers other = numbers_new(kernels->precision, count), *to = in_place ? &from : &other;
    Numbers rotors = numbers_new(kernels->precision, count);
    Numbers first = numbers_new(kernels->precision, 1);

    for (size_t i = 0; i < count; i++)
        to->values[i] = from.values[i] * rotors.values[i] * first.values[0];
    kernels->bank->rotate(to->samples.data, from.samples.data, rotors.samples.data,
                          first.samples.data, count);
    require_values(&from, "rotate");
    require_values(&other, "rotate");
    numbers_free(&rotors);
    numbers_free(&first);
}

static void test_rotate(FirIsa isa, FirPrecision precision)
{
    if (precision != FIR_F32)
        return;
    for (size_t count = 0; count < 40; count++) {
        check_rotate(fir_kernels(isa, precision), count, false);
        check_rotate(fir_kernels(isa, precision), count, true);
    }
}

static void test_mirror(FirIsa isa, FirPrecision precision)
{
    if (precision != FIR_F32)
        return;
    for (size_t length = 1; length < 80; length++) {
        Numbers spectrum = numbers_new(precision, length);

        for (size_t bin = 1; 2 * bin < length; bin++)
            spectrum.values[length - bin] = conj(spectrum.values[bin]);
        fir_kernels(isa, precision)->bank->mirror(spectrum.samples.data, length);
        require_values(&spectrum, "mirror");
    }
}

/* A bin of the DFT of every step-th of `count` samples. */
static double complex dft(const double complex *samples, size_t count, size_t step, size_t bin,
                          double sign)
{
    double complex sum = 0;

    for (size_t n = 0; n < count; n += step)
        sum += samples[n] * cexp(sign * 2 * M_PI * I * (double)(n * bin % count) / (double)count);
    return sum;
}

static void check_combine(const FirKernels *kernels, size_t quarter, bool inverse)
{
    const double sign = inverse ? 1 : -1;
    const size_t count = 4 * quarter;
    double complex *samples = (double complex *)test_noise(2 * count);
    Numbers spectra = numbers_new(kernels->precision, count);
    Numbers twiddles = numbers_new(kernels->precision, quarter);

    for (size_t bin = 0; bin < count; bin++) {
        numbers_set(&spectra, bin, dft(samples + bin / quarter, count, 4, bin % quarter, sign));
        spectra.values[bin] = dft(samples, count, 1, bin, sign);
    }
    for (size_t bin = 0; bin < quarter; bin++)
        numbers_set(&twiddles, bin, cexp(sign * 2 * M_PI * I * (double)bin / (double)count));
    kernels->bank->combine(spectra.samples.data, twiddles.samples.data, quarter, inverse);
    require_values(&spectra, "combine");
    numbers_free(&twiddles);
    free(samples);
}

static void test_combine(FirIsa isa, FirPrecision precision)
{
    if (precision != FIR_F32)
        return;
    check_combine(fir_kernels(isa, precision), 8, false);
    check_combine(fir_kernels(isa, precision), 24, false);
    check_combine(fir_kernels(isa, precision), 16, true);
}

int main(void)
{
    test_each_variant("combine", test_combine);
    test_each_variant("fold", test_fold);
    test_each_variant("rotate", test_rotate);
    test_each_variant("mirror", test_mirror);
    return 0;
}
