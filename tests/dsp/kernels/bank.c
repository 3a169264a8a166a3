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

static void numbers_free(Numbers *numbers)
{
    free(numbers->values);
    guarded_free(&numbers->samples);
}

static void require_values(Numbers *numbers, const char *what)
{
    double error = guarded_error_db(&numbers->samples, (const double *)numbers->values, 1);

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

static void check_mix(const FirKernels *kernels, size_t count, bool in_place)
{
    Numbers from = numbers_new(FIR_F32, count), phasors = numbers_new(FIR_F32, FIR_MIX_PHASORS);
    Numbers other = numbers_new(FIR_F32, count), *to = in_place ? &from : &other;
    const double first[] = {0.6, -0.8}, stride[] = {0.28, 0.96};
    double complex run = first[0] + first[1] * I;

    for (size_t i = 0; i < count; i++) {
        to->values[i] = from.values[i] * phasors.values[i % FIR_MIX_PHASORS] * run;
        if ((i + 1) % FIR_MIX_PHASORS == 0)
            run *= stride[0] + stride[1] * I;
    }
    kernels->bank->mix(to->samples.data, from.samples.data, phasors.samples.data, first, stride,
                       count);
    require_values(&from, "mix");
    require_values(&other, "mix");
    numbers_free(&phasors);
}

static void check_add_weighted(const FirKernels *kernels, size_t count)
{
    Numbers sums = numbers_new(FIR_F32, count), bins = numbers_new(FIR_F32, count);
    Numbers gains = numbers_new(FIR_F32, count);

    for (size_t i = 0; i < 2 * count; i++)
        ((double *)sums.values)[i] += ((double *)bins.values)[i] * ((double *)gains.values)[i];
    kernels->bank->add_weighted(sums.samples.data, bins.samples.data, gains.samples.data,
                                2 * count);
    require_values(&sums, "add_weighted");
    numbers_free(&bins);
    numbers_free(&gains);
}

/* Real taps, each twice in a row. */
static Numbers taps_new(size_t count)
{
    Numbers taps = numbers_new(FIR_F32, count);

    for (size_t k = 0; k < count; k++)
        guarded_set(&taps.samples, 2 * k + 1, creal(taps.values[k]));
    return taps;
}

static void check_decimate(const FirKernels *kernels, size_t count)
{
    const size_t length = FIR_BANK_PADDING * test_random(1, 9), factor = test_random(1, 20);
    Numbers in = numbers_new(FIR_F32, (count - 1) * factor + length), taps = taps_new(length);
    Numbers out = numbers_new(FIR_F32, count);

    for (size_t i = 0; i < count; i++) {
        out.values[i] = 0;
        for (size_t k = 0; k < length; k++)
            out.values[i] += creal(taps.values[k]) * in.values[i * factor + k];
    }
    kernels->bank->decimate(out.samples.data, in.samples.data, taps.samples.data, length, factor,
                            count);
    require_values(&out, "decimate");
    numbers_free(&in);
    numbers_free(&taps);
}

static void check_interpolate(const FirKernels *kernels, size_t count)
{
    const size_t length = test_random(1, 20), factor = test_random(2, 20), given = count * factor;
    Numbers in = numbers_new(FIR_F32, count - 1 + length);
    Numbers taps = taps_new(length * factor + FIR_BANK_PADDING);
    Numbers out = numbers_new(FIR_F32, given + FIR_BANK_PADDING);

    for (size_t i = 0; i < given; i++) {
        out.values[i] = 0;
        for (size_t k = 0; k < length; k++)
            out.values[i] +=
                creal(taps.values[k * factor + i % factor]) * in.values[i / factor + k];
    }
    kernels->bank->interpolate(out.samples.data, in.samples.data, taps.samples.data, length, factor,
                               count);
    out.samples.count = 2 * given;
    require_values(&out, "interpolate");
    numbers_free(&in);
    numbers_free(&taps);
}

static void test_samples(FirIsa isa, FirPrecision precision)
{
    for (size_t count = 1; precision == FIR_F32 && count < 200; count += 1 + count / 20) {
        const FirKernels *kernels = fir_kernels(isa, precision);

        check_mix(kernels, count, count % 3);
        check_add_weighted(kernels, count);
        check_decimate(kernels, count);
        check_interpolate(kernels, count);
    }
}

static void test_integers(FirIsa isa, FirPrecision precision)
{
    if (precision != FIR_F32)
        return;

    enum {
        COUNT = 259
    };
    const FirBankKernels *kernels = fir_kernels(isa, precision)->bank;
    Guarded out = guarded_new(FIR_F32, NULL, COUNT);
    uint8_t bytes[COUNT];
    int16_t words[COUNT];

    for (int i = 0; i < COUNT; i++) {
        bytes[i] = (uint8_t)i;
        words[i] = (int16_t)(i * 254 - 32768);
    }
    kernels->from_integers(out.data, bytes, FIR_BANK_U8, COUNT);
    for (int i = 0; i < COUNT; i++)
        REQUIRE(guarded_get(&out, i) * 128 == i % 256 - 128, "U8 %d", i);
    kernels->from_integers(out.data, bytes, FIR_BANK_S8, COUNT);
    for (int i = 0; i < COUNT; i++)
        REQUIRE(guarded_get(&out, i) * 128 == (i + 128) % 256 - 128, "S8 %d", i);
    kernels->from_integers(out.data, words, FIR_BANK_S16, COUNT);
    for (int i = 0; i < COUNT; i++)
        REQUIRE(guarded_get(&out, i) * 32768 == words[i], "S16 %d", i);
    guarded_free(&out);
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

int main(void)
{
    test_each_variant("integers", test_integers);
    test_each_variant("fold", test_fold);
    test_each_variant("samples", test_samples);
    test_each_variant("mirror", test_mirror);
    return 0;
}
