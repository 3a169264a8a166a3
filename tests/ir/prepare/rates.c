/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Resampling, and the choice among files of several rates. */
#include <complex.h>
#include <math.h>

#include "tests/ir/support.h"

#define RESAMPLING_ERROR_DB (-80) /* the promise is -60 */

/* The response at `frequency`, in cycles a frame, with time counted from tap `delay`. */
static double complex response_at(const double *taps, size_t length, size_t delay, double frequency)
{
    double complex turn = cexp(-2 * I * G_PI * frequency), sum = 0;

    for (size_t i = length; i-- > 0;)
        sum = sum * turn + taps[i];
    return sum * cexp(2 * I * G_PI * frequency * (double)delay);
}

static void assert_resampled(Sound h, size_t delay, int from_rate, int to_rate)
{
    FirIrRequest request = {
        .kernel = h.samples, .kernel_length = h.frames, .rate = from_rate, .delay = (gint64)delay};
    g_autoptr(FirFilter) filter = fit(&request, to_rate, 2);
    const FirPath *path = &filter->paths[0];
    double worst = 0, peak = 0;

    for (int i = 0; i <= 100; i++) {
        double hertz = 0.0045 * i * MIN(from_rate, to_rate);
        double complex want = response_at(h.samples, h.frames, delay, hertz / from_rate);
        double complex got = response_at(path->taps, path->length, filter->delay, hertz / to_rate);

        worst = fmax(worst, cabs(got - want));
        peak = fmax(peak, cabs(want));
    }
    fail_unless(20 * log10(worst / peak) < RESAMPLING_ERROR_DB, "%d to %d Hz is %.1f dB off",
                from_rate, to_rate, 20 * log10(worst / peak));
    fail_unless((double)filter->delay / to_rate - (double)delay / from_rate < 0.005);
    fail_unless(filter->delay < filter->length && filter->length == path->length);
    fail_unless(filter->paths[1].taps == path->taps);
}

static const int pairs[][2] = {
    {44100, 48000}, {48000, 44100}, {48000, 96000},  {96000, 48000}, {44100, 384000},
    {384000, 8000}, {8000, 11025},  {192000, 44100}, {44101, 48000}, {48000, 47999},
};

static void assert_pair(int from_rate, int to_rate)
{
    assert_resampled(constant(1, 1, 1), 0, from_rate, to_rate);
    assert_resampled(room(random_between(2, 20000), 1), 0, from_rate, to_rate);
    assert_resampled(room(3000, 1), random_between(1, 2999), from_rate, to_rate);
}

GST_START_TEST(gain_and_phase_survive_resampling)
{
    assert_pair(pairs[__i__][0], pairs[__i__][1]);
}
GST_END_TEST

GST_START_TEST(any_two_rates_will_do)
{
    for (int i = 0; i < 4; i++)
        assert_pair((int)random_between(8000, 200000), (int)random_between(8000, 200000));
}
GST_END_TEST

GST_START_TEST(channels_are_resampled_alike)
{
    Sound h = room(random_between(1, 500), 3);
    int from_rate = pairs[__i__][0], to_rate = pairs[__i__][1];
    Sound together = channels_of(REQUEST(FILES(write_wav(h, from_rate))), to_rate);

    for (unsigned c = 0; c < h.channels; c++)
        assert_close(channel_of(together, c),
                     channels_of(REQUEST(FILES(write_wav(channel_of(h, c), from_rate))), to_rate),
                     EXACT_F64);
}
GST_END_TEST

GST_START_TEST(the_stream_s_rate_is_chosen_else_above_else_the_highest)
{
    static const int rates[] = {96000, 44100, 192000, 48000};
    static const int choices[][2] = {{8000, 1},  {44100, 1}, {46000, 3}, {48000, 3},
                                     {50000, 0}, {96000, 0}, {96001, 2}, {384000, 2}};
    const char *paths[G_N_ELEMENTS(rates) + 1] = {NULL};

    for (size_t i = 0; i < G_N_ELEMENTS(rates); i++)
        paths[i] = write_wav(room(10, 1), rates[i]);
    for (size_t i = 0; i < G_N_ELEMENTS(choices); i++)
        assert_same(channels_of(REQUEST(paths), choices[i][0]),
                    channels_of(REQUEST(FILES(paths[choices[i][1]])), choices[i][0]));
}
GST_END_TEST

GST_START_TEST(files_of_one_rate_are_joined_in_order)
{
    Sound pair = room(90, 2), last = room(50, 1);
    const char *const *paths =
        FILES(write_wav(pair, RATE), write_wav(room(10, 5), 44100), write_wav(last, RATE));
    Sound got = channels_of(REQUEST(paths), RATE), padded = silence(90, 1);
    g_autoptr(FirIr) ir = load(REQUEST(paths));

    add_to(padded, last, 1);
    assert_same(channel_of(got, 1), channel_of(pair, 1));
    assert_same(channel_of(got, 2), padded);
    assert_equals_int(fir_ir_outputs(ir, RATE, 5, NULL, NULL), 0);
    assert_equals_int(fir_ir_outputs(ir, 44100, 5, NULL, NULL), 5);
    assert_equals_int(fir_ir_outputs(ir, 0, 5, NULL, NULL), 5);
    assert_equals_int(fir_ir_outputs(ir, 0, 3, NULL, NULL), 3);
}
GST_END_TEST

GST_START_TEST(a_file_without_a_rate_is_not_guessed_at)
{
    const char *text = write_text("h.txt", "0.5"), *sound = write_wav(room(1, 1), 44100);

    assert_equals_int(channels_of(REQUEST(FILES(text, sound)), 44100).channels, 2);
    assert_equals_int(channels_of(REQUEST(FILES(text, sound), .rate = 44100), RATE).channels, 2);
    assert_refusal(REQUEST(FILES(sound, text)), "set ir-rate");
    assert_refusal(REQUEST(FILES(sound, write_wav(room(1, 1), RATE), text)), "set ir-rate");
}
GST_END_TEST

static Suite *rates_suite(void)
{
    Suite *suite = suite_create("rates");
    TCase *tests = sound_case_new(suite, "rates");

    tcase_add_loop_test(tests, gain_and_phase_survive_resampling, 0, G_N_ELEMENTS(pairs));
    tcase_add_test(tests, any_two_rates_will_do);
    tcase_add_loop_test(tests, channels_are_resampled_alike, 0, G_N_ELEMENTS(pairs));
    tcase_add_test(tests, the_stream_s_rate_is_chosen_else_above_else_the_highest);
    tcase_add_test(tests, files_of_one_rate_are_joined_in_order);
    tcase_add_test(tests, a_file_without_a_rate_is_not_guessed_at);
    return suite;
}

GST_CHECK_MAIN(rates)
