/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The time-domain and sample kernels of every table against plain C. */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "dsp/kernels/kernels.h"
#include "tests/dsp/kernels/support.h"

static void check_filter(const char *name, FirFilterKernel *kernel, FirPrecision precision,
                         size_t length, size_t frames)
{
    const bool add = test_random(0, 1);
    const size_t samples = frames + length - 1 + FIR_KERNEL_PADDING;
    double *x = test_noise(samples), *h = test_noise(length + FIR_KERNEL_PADDING);
    double *want = add ? test_noise(frames) : test_zeros(frames);

    for (size_t k = 0; k < FIR_KERNEL_PADDING; k++)
        h[length + k] = 0;

    Guarded in = guarded_new(precision, x, samples);
    Guarded taps = guarded_new(precision, h, length + FIR_KERNEL_PADDING);
    Guarded out = guarded_new(precision, add ? want : NULL, frames);
    for (size_t i = 0; i < frames; i++) {
        for (size_t k = 0; k < length; k++)
            want[i] += h[k] * x[i + k];
    }
    kernel(out.data, in.data, taps.data, length, frames, add);

    double error = guarded_error_db(&out, want, (double)length / 4);
    REQUIRE(error < test_allowed_db(precision), "%s, %zu taps, %zu frames: %.1f dB", name, length,
            frames, error);
    guarded_free(&in);
    guarded_free(&taps);
    guarded_free(&out);
    free(x);
    free(h);
    free(want);
}

static void test_filters(FirIsa isa, FirPrecision precision)
{
    const FirKernels *kernels = fir_kernels(isa, precision);

    /* Every remainder of taps over the combs. */
    for (size_t length = 1; length <= 130; length++)
        check_filter("direct", kernels->direct, precision, length, test_random_size(1, 600));
    /* Every remainder of frames over the strips. */
    for (size_t frames = 1; frames <= 530; frames++)
        check_filter("direct", kernels->direct, precision, test_random_size(1, 200), frames);
    for (size_t i = 0; i < 5 * kernels->short_length; i++) {
        check_filter("direct_short", kernels->direct_short, precision,
                     1 + i % kernels->short_length, test_random_size(1, 200));
    }
    for (int i = 0; i < 40; i++) {
        const size_t length = test_random_size(1, 300), frames = test_random_size(1, 300);
        check_filter("scalar", kernels->scalar, precision, length, frames);
        check_filter("inner", kernels->inner, precision, length, frames);
        check_filter("outer", kernels->outer, precision, length, frames);
        check_filter("outer_inner", kernels->outer_inner, precision, length, frames);
    }
}

static void test_add_and_convert(FirIsa isa, FirPrecision precision)
{
    const FirKernels *kernels = fir_kernels(isa, precision);

    for (size_t count = 1; count < 70; count++) {
        double *a = test_noise(count), *b = test_noise(count), *want = test_zeros(count);
        Guarded sum = guarded_new(precision, a, count), other = guarded_new(precision, NULL, count);
        const bool reversed = test_random(0, 1), narrow = test_random(0, 1);
        float floats[70];

        for (size_t i = 0; i < count; i++) {
            floats[i] = (float)b[i];
            want[i] = a[i] + 0.5 * b[reversed ? count - 1 - i : i];
        }
        kernels->from_taps(other.data,
                           &(FirPath){0, 0, narrow ? NULL : b, count, narrow ? floats : NULL}, 0.5,
                           reversed);
        kernels->add(sum.data, sum.data, other.data, count);
        REQUIRE(guarded_error_db(&sum, want, 1) < test_allowed_db(precision), "%zu samples", count);
        guarded_free(&sum);
        guarded_free(&other);
        free(a);
        free(b);
        free(want);
    }
}

static void test_copy_finite(FirIsa isa, FirPrecision precision)
{
    const double odd[] = {NAN, INFINITY, -INFINITY, FLT_MAX, -FLT_MAX};

    for (size_t round = 0; round < 300; round++) {
        const size_t count = test_random(1, 200);
        double *want = test_noise(count);
        Guarded from = guarded_new(precision, want, count),
                to = guarded_new(precision, NULL, count);
        Guarded *result = round % 2 ? &to : &from;
        size_t bad = 0;

        for (size_t i = test_random(0, count); i < count; i += test_random(1, count)) {
            double value = odd[test_random(0, 4)];
            guarded_set(&from, i, value);
            want[i] = isfinite(value) ? value : 0;
            bad += !isfinite(value);
        }

        size_t counted = fir_kernels(isa, precision)->copy_finite(result->data, from.data, count);
        REQUIRE(counted == bad, "counted %zu, not %zu", counted, bad);
        REQUIRE(guarded_error_db(result, want, 0) == -INFINITY, "%zu samples differ", count);
        guarded_free(&from);
        guarded_free(&to);
        free(want);
    }
}

static void test_deinterleave(FirIsa isa, FirPrecision precision)
{
    for (unsigned round = 0; round < 200; round++) {
        const unsigned channels = 1 + round % 9;
        const size_t frames = test_random(1, 150), first = test_random(0, 5);
        double *want = test_noise(frames * channels);
        Guarded interleaved = guarded_new(precision, want, frames * channels), planes[9];
        void *pointers[9];

        for (unsigned c = 0; c < channels; c++) {
            planes[c] = guarded_new(precision, NULL, first + frames);
            pointers[c] = planes[c].data;
        }
        fir_kernels(isa, precision)
            ->deinterleave((FirPlanarSpan){pointers, first}, interleaved.data, channels, frames);
        for (size_t i = 0; i < frames * channels; i++) {
            REQUIRE(guarded_get(&planes[i % channels], first + i / channels) == want[i],
                    "sample %zu of %u channels", i, channels);
        }
        for (unsigned c = 0; c < channels; c++)
            guarded_free(&planes[c]);
        guarded_free(&interleaved);
        free(want);
    }
}

static void test_interleave(FirIsa isa, FirPrecision precision)
{
    for (unsigned round = 0; round < 200; round++) {
        const unsigned channels = 1 + round % 9;
        const size_t frames = test_random(1, 150), count = 1 + round % FIR_MAX_SPANS;
        double *want = test_zeros(frames * channels);
        Guarded out = guarded_new(precision, NULL, frames * channels), planes[FIR_MAX_SPANS][9];
        void *pointers[FIR_MAX_SPANS][9];
        FirPlanarSpan spans[FIR_MAX_SPANS];

        for (size_t s = 0; s < count; s++) {
            spans[s] = (FirPlanarSpan){pointers[s], test_random(0, 5)};
            for (unsigned c = 0; c < channels; c++) {
                double *values = test_noise(spans[s].first + frames);

                planes[s][c] = guarded_new(precision, values, spans[s].first + frames);
                pointers[s][c] = planes[s][c].data;
                for (size_t i = 0; i < frames; i++)
                    want[i * channels + c] += values[spans[s].first + i];
                free(values);
            }
        }
        fir_kernels(isa, precision)->interleave(out.data, spans, count, channels, frames);
        REQUIRE(guarded_error_db(&out, want, 1) < test_allowed_db(precision),
                "%zu spans of %u channels", count, channels);
        for (size_t i = 0; i < count * channels; i++)
            guarded_free(&planes[i / channels][i % channels]);
        guarded_free(&out);
        free(want);
    }
}

/* The frames fill whole vectors, so the page after the input shows any reading past it. */
static void test_direct_interleaved(FirIsa isa, FirPrecision precision)
{
    const FirKernels *kernels = fir_kernels(isa, precision);
    const size_t lanes = kernels->lanes;

    for (size_t length = 1; length <= 130; length++) {
        const unsigned channels = 1U << test_random(0, __builtin_ctzll(lanes));
        const size_t samples = lanes * test_random_size(1, 50);
        double *x = test_noise(samples + (length - 1) * channels), *h = test_noise(length * lanes);
        double *want = test_zeros(samples);
        Guarded in = guarded_new(precision, x, samples + (length - 1) * channels);
        Guarded taps = guarded_new(precision, h, length * lanes);
        Guarded out = guarded_new(precision, NULL, samples);

        for (size_t i = 0; i < samples; i++) {
            for (size_t k = 0; k < length; k++)
                want[i] += h[k * lanes + i % lanes] * x[i + k * channels];
        }
        kernels->direct_interleaved(out.data, in.data, taps.data, length, samples / channels,
                                    channels);
        REQUIRE(guarded_error_db(&out, want, (double)length / 4) < test_allowed_db(precision),
                "%zu taps, %zu samples of %u channels", length, samples, channels);
        guarded_free(&in);
        guarded_free(&taps);
        guarded_free(&out);
        free(x);
        free(h);
        free(want);
    }
}

static void test_count_outside(FirIsa isa, FirPrecision precision)
{
    for (size_t count = 2; count < 100; count++) {
        double *x = test_noise(count);
        Guarded samples = guarded_new(precision, x, count);
        /* The bounds themselves are among the samples. */
        const double low = fmin(x[0], x[count - 1]), high = fmax(x[0], x[count - 1]);
        size_t want = 0;

        for (size_t i = 0; i < count; i++)
            want += x[i] < low || x[i] >= high;

        size_t got = fir_kernels(isa, precision)->count_outside(samples.data, count, low, high);
        REQUIRE(got == want, "counted %zu of %zu, not %zu", got, count, want);
        guarded_free(&samples);
        free(x);
    }
}

static void test_choice(void)
{
    FirIsa named = FIR_ISA_COUNT;

    for (FirIsa cap = 0; cap < FIR_ISA_COUNT; cap++) {
        FirIsa best = fir_isa_best(cap);
        REQUIRE(fir_isa_available(cap) ? best == cap : best < cap, "%s", fir_isa_name(cap));
        REQUIRE(fir_isa_from_name(fir_isa_name(cap), &named) && named == cap, "%d", cap);
    }
    REQUIRE(!fir_isa_from_name("mmx", &named), "an unknown name is accepted");

    /* For a caller that knows the processor, as under an emulator. */
    const char *expected = getenv("EXPECTED_ISA");
    const char *chosen = fir_isa_name(fir_isa_best(FIR_ISA_COUNT - 1));

    REQUIRE(!expected || strcmp(chosen, expected) == 0, "%s is chosen, not %s", chosen, expected);
}

int main(void)
{
    test_choice();
    test_each_variant("filters", test_filters);
    test_each_variant("add and convert", test_add_and_convert);
    test_each_variant("copy finite", test_copy_finite);
    test_each_variant("deinterleave", test_deinterleave);
    test_each_variant("interleave", test_interleave);
    test_each_variant("interleaved filters", test_direct_interleaved);
    test_each_variant("count outside", test_count_outside);
    return 0;
}
