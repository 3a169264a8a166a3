/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The minimum-phase design, on filters whose zeros lie on or next to the unit circle. */
#include "dsp/design/minimum-phase.h"

#include <math.h>

#include "tests/ir/prepare/magnitude.h"

static Sound minimum_phase_of(Sound h)
{
    Sound out = constant(h.frames, 1, 7);

    fail_unless(fir_minimum_phase(out.samples, h.samples, h.frames));
    return out;
}

static Sound taps(size_t count, const double *values)
{
    Sound h = silence(count, 1);

    memcpy(h.samples, values, count * sizeof *values);
    return h;
}

#define TAPS(...) taps(G_N_ELEMENTS(((double[]){__VA_ARGS__})), (double[]){__VA_ARGS__})

static Sound windowed_sinc(size_t length, double cutoff, gboolean high_pass)
{
    Sound h = silence(length | 1, 1);
    const size_t centre = h.frames / 2;

    for (size_t i = 0; i < h.frames; i++) {
        double t = (double)i - (double)centre;
        double low = i == centre ? cutoff : sin(G_PI * cutoff * t) / (G_PI * t);

        low *= 0.54 + 0.46 * cos(G_PI * t / (double)centre);
        h.samples[i] = high_pass ? (i == centre) - low : low;
    }
    return h;
}

static Sound hard_filter(int kind, size_t length)
{
    Sound h = noise(length, 1);

    switch (kind) {
    case 0:
        return room(length, 1);
    case 1:
        return windowed_sinc(length, 0.1, FALSE);
    case 2:
        return windowed_sinc(length, 0.02, TRUE);
    case 3: /* a moving average: simple zeros on the circle */
        return constant(length, 1, 1e-200);
    case 4: /* two in a row: double zeros */
        return convolve(constant(length / 2, 1, 1), constant(length / 2, 1, 1));
    case 5: /* a comb, as from a reflection */
        h = silence(length, 1);
        h.samples[0] = h.samples[length - 1] = 1;
        return h;
    default: /* symmetric noise */
        for (size_t i = 0; i < length / 2; i++)
            h.samples[i] = h.samples[length - 1 - i];
        return h;
    }
}

GST_START_TEST(the_magnitude_stays)
{
    enum {
        POINTS = 20011
    };
    Sound h = hard_filter(__i__, random_between(300, 900)), got = minimum_phase_of(h);
    Sound want = silence(POINTS, 1);
    double peak = 0, worst = 0, early = 0, total = 0;

    for (size_t i = 0; i < POINTS; i++) {
        want.samples[i] = magnitude_at(h, 0, G_PI * (double)i / POINTS);
        peak = fmax(peak, want.samples[i]);
    }
    for (size_t i = 0; i < POINTS; i++) {
        double ratio = magnitude_at(got, 0, G_PI * (double)i / POINTS) / want.samples[i];

        if (want.samples[i] > 1e-3 * peak)
            worst = fmax(worst, fabs(20 * log10(ratio)));
    }
    fail_unless(worst < 0.1, "%zu taps are %g dB off", h.frames, worst);

    /* No filter of this magnitude has more of its energy out by any time. */
    for (size_t i = 0; i < h.frames; i++)
        total += pow(h.samples[i] / peak, 2);
    for (size_t i = 0; i < h.frames; i++) {
        early += pow(got.samples[i] / peak, 2) - pow(h.samples[i] / peak, 2);
        fail_unless(early > -1e-3 * total, "it is later at tap %zu", i);
    }
}
GST_END_TEST

GST_START_TEST(zeros_outside_the_circle_are_reflected)
{
    /* (1 + 2z)(1 + z/4) becomes (2 + z)(1 + z/4). */
    assert_close(minimum_phase_of(TAPS(0, 0, 1, 2.25, 0.5, 0)), TAPS(2, 1.5, 0.25, 0, 0, 0), -200);
    assert_close(minimum_phase_of(TAPS(1, -2)), TAPS(-2, 1), -200);
    assert_close(minimum_phase_of(TAPS(0, 0, -3, 0)), TAPS(-3, 0, 0, 0), -400);
    assert_close(minimum_phase_of(TAPS(0, 0)), TAPS(0, 0), -400);
}
GST_END_TEST

GST_START_TEST(a_minimum_phase_filter_stays_the_same_way_up)
{
    /* The largest tap is not the first, and has the other sign. */
    Sound h = TAPS(1, -1.6, 0.64);

    assert_close(minimum_phase_of(h), h, -200);
    assert_close(minimum_phase_of(scaled(h, -1)), scaled(h, -1), -200);
}
GST_END_TEST

GST_START_TEST(a_magnitude_becomes_taps)
{
    enum {
        POINTS = 512
    };
    Sound logarithms = silence(POINTS / 2 + 1, 1), got = silence(5, 1);

    for (size_t i = 0; i < logarithms.frames; i++)
        logarithms.samples[i] = log(magnitude_at(TAPS(1, 2.25, 0.5), 0, 2 * G_PI * i / POINTS));
    fail_unless(fir_minimum_phase_from_magnitude(got.samples, 5, logarithms.samples, POINTS));
    assert_close(got, TAPS(2, 1.5, 0.25, 0, 0), -200);
}
GST_END_TEST

static Suite *minimum_phase_suite(void)
{
    Suite *suite = suite_create("minimum-phase");
    TCase *tests = sound_case_new(suite, "minimum-phase");

    tcase_add_loop_test(tests, the_magnitude_stays, 0, 7);
    tcase_add_test(tests, zeros_outside_the_circle_are_reflected);
    tcase_add_test(tests, a_minimum_phase_filter_stays_the_same_way_up);
    tcase_add_test(tests, a_magnitude_becomes_taps);
    return suite;
}

GST_CHECK_MAIN(minimum_phase)
