/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* ir-start, ir-duration, phase, normalize=safe and pre-delay, alone and together. */
#include <math.h>

#include "tests/ir/prepare/magnitude.h"
#include "tests/ir/support.h"

#define SHAPED(h, rate, ...) REQUEST(FILES(write_wav(h, rate)), .shaping = {__VA_ARGS__})

/* The taps into each output of a mono stream. */
static Sound taps_of(const FirIrRequest *request, int rate)
{
    g_autoptr(FirFilter) filter = fit(request, rate, 1);

    return matrix_of(filter);
}

static Sound delayed(Sound h, size_t frames)
{
    Sound later = silence(frames + h.frames, h.channels);

    add_to(from(later, frames), h, 1);
    return later;
}

static Sound faded(Sound h)
{
    Sound out = scaled(h, 1);
    const size_t fade = h.frames / 10;

    for (size_t i = 0; i < fade * h.channels; i++) {
        const size_t frame = i / h.channels;

        from(out, h.frames - fade).samples[i] *=
            pow(cos(G_PI / 2 * ((double)frame + 0.5) / (double)fade), 2);
    }
    return out;
}

static double magnitude_sum(Sound h, unsigned channel)
{
    double sum = 0;

    for (size_t i = 0; i < h.frames; i++)
        sum += fabs(*sample_at(h, i, channel));
    return sum;
}

GST_START_TEST(start_and_duration_keep_a_window)
{
    Sound h = room(2000, 2);
    const size_t first = random_between(1, 500), length = random_between(20, 1400);
    /* At this rate a frame is no whole number of nanoseconds; round them down, then up. */
    const gint64 start = (gint64)time_of(first, 44100) + __i__;
    const GstClockTime duration = time_of(length, 44100) + __i__;

    assert_same(taps_of(SHAPED(h, 44100, .start = start), 44100), from(h, first));
    assert_same(taps_of(SHAPED(h, 44100, .start = start + 1000), 44100), from(h, first + 1));
    assert_close(taps_of(SHAPED(h, 44100, .start = start, .duration = duration), 44100),
                 faded(part(h, first, length)), EXACT_F64);
}
GST_END_TEST

GST_START_TEST(a_duration_that_cuts_nothing_fades_nothing)
{
    Sound h = room(480, 1);

    assert_same(taps_of(SHAPED(h, RATE, .duration = 10 * GST_MSECOND), RATE), h);
    assert_same(taps_of(SHAPED(h, RATE, .duration = G_MAXUINT64), RATE), h);
    assert_same(taps_of(SHAPED(h, RATE, .duration = G_MAXUINT64 - 1), RATE), h);
    assert_same(taps_of(SHAPED(h, RATE, .duration = 1), RATE), part(h, 0, 1));
}
GST_END_TEST

GST_START_TEST(times_count_at_the_rate_of_the_taps)
{
    Sound h = room(960, 1);
    const FirIrShaping shaping = {.start = GST_MSECOND, .duration = 5 * GST_MSECOND};
    const FirIrRequest kernel = {.kernel = h.samples, .kernel_length = 960, .shaping = shaping};

    assert_close(taps_of(&kernel, 96000), faded(part(h, 96, 480)), EXACT_F64);
    assert_close(taps_of(REQUEST(FILES(write_wav(h, RATE)), .shaping = shaping), 96000),
                 taps_of(REQUEST(FILES(write_wav(faded(part(h, 48, 240)), RATE))), 96000), -250);
}
GST_END_TEST

GST_START_TEST(a_short_channel_is_cut_with_the_long_one)
{
    Sound longer = room(960, 1), shorter = room(__i__ ? 500 : 40, 1), both = silence(960, 2);
    const FirIrShaping shaping = {.start = GST_MSECOND, .duration = 10 * GST_MSECOND};

    for (size_t i = 0; i < both.frames; i++) {
        *sample_at(both, i, 0) = longer.samples[i];
        *sample_at(both, i, 1) = i < shorter.frames ? shorter.samples[i] : 0;
    }
    assert_close(taps_of(REQUEST(FILES(write_wav(longer, RATE), write_wav(shorter, RATE)),
                                 .shaping = shaping),
                         RATE),
                 faded(part(both, 48, 480)), EXACT_F64);
}
GST_END_TEST

GST_START_TEST(the_onset_is_the_first_loud_tap_of_any_channel)
{
    Sound h = scaled(noise(3000, 2), 0.01);

    *sample_at(h, 2000, 0) = -1;
    *sample_at(h, 1000, 1) = -0.032; /* -29.9 dB */
    *sample_at(h, 500, 0) = 0.031;   /* -30.2 dB */
    assert_same(taps_of(SHAPED(h, RATE, .start = FIR_IR_START_FIND), RATE), from(h, 1000 - 48));
    *sample_at(h, 30, 1) = 1;
    assert_same(taps_of(SHAPED(h, RATE, .start = FIR_IR_START_FIND), RATE), h);
    h = silence(100, 1);
    assert_same(taps_of(SHAPED(h, RATE, .start = FIR_IR_START_FIND), RATE), h);
}
GST_END_TEST

GST_START_TEST(settings_past_the_taps_are_refused)
{
    Sound h = room(480, 1);

    assert_refusal(SHAPED(h, RATE, .start = 10 * GST_MSECOND), "ir-start");
    assert_refusal(SHAPED(h, RATE, .start = G_MAXINT64), "ir-start");
    assert_refusal(SHAPED(h, RATE, .pre_delay = 350 * GST_SECOND), "pre-delay");
    assert_refusal(SHAPED(h, 44100, .pre_delay = G_MAXUINT64), "pre-delay");
    assert_refusal(REQUEST(FILES(write_wav(h, RATE)), .delay = 48, .shaping.duration = GST_MSECOND),
                   "ir-delay");
}
GST_END_TEST

GST_START_TEST(pre_delay_counts_the_streams_frames)
{
    const int rate = __i__ ? 44100 : RATE;
    Sound h = room(300, 2);
    g_autoptr(FirFilter) plain = fit(REQUEST(FILES(write_wav(h, rate)), .delay = 7), RATE, 1);
    /* That is 100.8 frames. */
    g_autoptr(FirFilter) later =
        fit(REQUEST(FILES(write_wav(h, rate)), .delay = 7, .shaping.pre_delay = 2100000), RATE, 1);

    assert_same(matrix_of(later), delayed(matrix_of(plain), 101));
    assert_equals_int(later->delay, plain->delay);
    assert_equals_int(later->leading_zeros, later->delay);
}
GST_END_TEST

GST_START_TEST(leading_zeros_within_the_delay_are_trimmed)
{
    Sound h = delayed(constant(50, 3, 0.5), 20);

    *sample_at(h, 12, 2) = 1e-30;
    for (gint64 delay = 0; delay < 30; delay += 5) {
        g_autoptr(FirFilter) filter =
            fit(REQUEST(FILES(write_wav(h, RATE), write_wav(silence(3, 1), RATE)), .delay = delay),
                RATE, 1);
        FirFilter trimmed = *filter;

        assert_equals_int(filter->leading_zeros, MIN(delay, 12));
        trimmed.paths = filter->trimmed_paths;
        trimmed.length -= filter->leading_zeros;
        assert_same(matrix_of(&trimmed), from(matrix_of(filter), filter->leading_zeros));
    }
}
GST_END_TEST

GST_START_TEST(safe_sums_the_magnitudes_into_an_output)
{
    Sound h = noise(200, 4);
    g_autoptr(FirFilter) filter = fit(SHAPED(h, RATE, .normalize = FIR_NORMALIZE_SAFE), RATE, 2);
    double sum =
        fmax(magnitude_sum(h, 0) + magnitude_sum(h, 2), magnitude_sum(h, 1) + magnitude_sum(h, 3));

    assert_close(matrix_of(filter), scaled(h, 1 / sum), EXACT_F64);
    fail_unless(fabs(filter->gain_db + 20 * log10(sum)) < 1e-9);
}
GST_END_TEST

GST_START_TEST(safe_holds_after_resampling)
{
    Sound spike = constant(1, 1, 4);
    g_autoptr(FirFilter) plain = fit(REQUEST(FILES(write_wav(spike, 44100))), RATE, 2);
    g_autoptr(FirFilter) safe = fit(SHAPED(spike, 44100, .normalize = FIR_NORMALIZE_SAFE), RATE, 2);

    fail_unless(fabs(magnitude_sum(matrix_of(safe), 3) - 1) < 1e-12);
    assert_close(matrix_of(safe), scaled(matrix_of(plain), pow(10, safe->gain_db / 20)), -250);
}
GST_END_TEST

GST_START_TEST(the_steps_come_in_order)
{
    Sound h = delayed(noise(2000, 1), 300), cut = faded(part(h, 240, 960));
    g_autoptr(FirFilter) filter =
        fit(REQUEST(FILES(write_wav(h, RATE)), .delay = FIR_IR_DELAY_FIND,
                    .shaping = {0, 5 * GST_MSECOND, 20 * GST_MSECOND, FIR_PHASE_MINIMUM,
                                FIR_NORMALIZE_SAFE, GST_MSECOND}),
            RATE, 1);
    Sound got = from(matrix_of(filter), 48);
    const double gain = pow(10, filter->gain_db / 20);

    assert_equals_int(got.frames, 960);
    assert_same(part(matrix_of(filter), 0, 48), silence(48, 1));
    fail_unless(fabs(magnitude_sum(got, 0) - 1) < 1e-12);
    assert_equals_int(filter->delay, 0);
    for (int step = 1; step < 30; step++) {
        double ratio = magnitude_at(got, 0, step / 10.0) / magnitude_at(cut, 0, step / 10.0);

        fail_unless(fabs(20 * log10(ratio / gain)) < 0.1);
    }
}
GST_END_TEST

static FirFilter *prepare_as(const FirIr *ir, FirIrShaping shaping, int rate)
{
    g_autoptr(FirIr) reshaped = fir_ir_reshape(ir, &shaping);

    return fir_ir_prepare(reshaped, rate, 1, NULL, NULL);
}

GST_START_TEST(reshaping_starts_from_the_taps_as_read)
{
    Sound h = noise(400, 1);
    FirIrRequest request = {.kernel = h.samples, .kernel_length = h.frames};
    g_autoptr(FirIr) ir = load(&request);

    /* One setting changes at a time, so that a cache that ignores it shows. */
    for (int round = 0, rate = RATE; round < 60; round++) {
        FirIrShaping *shaping = &request.shaping;
        const size_t choice = random_between(0, 4), value = random_between(0, 2);

        shaping->start = choice == 0 ? (gint64)value * GST_MSECOND : shaping->start;
        shaping->duration = choice == 1 ? value * GST_MSECOND : shaping->duration;
        shaping->pre_delay = choice == 2 ? value * GST_MSECOND : shaping->pre_delay;
        rate = choice == 3 ? RATE + 8000 * (int)value : rate;
        shaping->phase = choice == 4 ? FIR_PHASE_ORIGINAL : FIR_PHASE_MINIMUM;

        g_autoptr(FirFilter) filter = prepare_as(ir, *shaping, rate);

        assert_same(matrix_of(filter), taps_of(&request, rate));
    }
}
GST_END_TEST

GST_START_TEST(minimum_phase_is_worked_out_once)
{
    g_autoptr(FirIr) ir = load(REQUEST(FILES(write_wav(noise(100, 1), RATE))));
    g_autoptr(FirFilter) first = prepare_as(ir, (FirIrShaping){.phase = FIR_PHASE_MINIMUM}, RATE);
    g_autoptr(FirFilter) second = prepare_as(ir, (FirIrShaping){.phase = FIR_PHASE_MINIMUM}, RATE);

    fail_unless(first->paths[0].taps == second->paths[0].taps);
}
GST_END_TEST

static Suite *shaping_suite(void)
{
    Suite *suite = suite_create("shaping");
    TCase *tests = sound_case_new(suite, "shaping");

    tcase_add_loop_test(tests, start_and_duration_keep_a_window, 0, 2);
    tcase_add_test(tests, a_duration_that_cuts_nothing_fades_nothing);
    tcase_add_test(tests, times_count_at_the_rate_of_the_taps);
    tcase_add_loop_test(tests, a_short_channel_is_cut_with_the_long_one, 0, 2);
    tcase_add_test(tests, the_onset_is_the_first_loud_tap_of_any_channel);
    tcase_add_test(tests, settings_past_the_taps_are_refused);
    tcase_add_loop_test(tests, pre_delay_counts_the_streams_frames, 0, 2);
    tcase_add_test(tests, leading_zeros_within_the_delay_are_trimmed);
    tcase_add_test(tests, safe_sums_the_magnitudes_into_an_output);
    tcase_add_test(tests, safe_holds_after_resampling);
    tcase_add_test(tests, the_steps_come_in_order);
    tcase_add_test(tests, reshaping_starts_from_the_taps_as_read);
    tcase_add_test(tests, minimum_phase_is_worked_out_once);
    return suite;
}

GST_CHECK_MAIN(shaping)
