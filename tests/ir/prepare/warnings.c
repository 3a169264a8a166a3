/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a loaded response says of itself, and the warnings that arise on a stream. */
#include <math.h>

#include "tests/ir/support.h"

/* "" if there is none. */
static const char *warning_on(FirIr *ir, int rate, unsigned channels)
{
    g_autoptr(FirFilter) filter = fir_ir_prepare(ir, rate, channels, NULL, NULL);
    char *text = fir_filter_take_warnings(filter);

    return text ? keep(text) : "";
}

static const char *warning_of(const FirIrRequest *request, unsigned channels)
{
    g_autoptr(FirIr) ir = load(request);

    return warning_on(ir, RATE, channels);
}

GST_START_TEST(a_boost_above_40_db_is_told)
{
    /* The longer ones hide it in a band so narrow that their energy is small. */
    static const size_t lengths[] = {1, 5, 5000, 100000};
    const double tap = 1.0 / (double)lengths[__i__];
    const char *loud = write_wav(constant(lengths[__i__], 2, 102 * tap), RATE);

    assert_contains(warning_of(REQUEST(FILES(loud)), 2), "40.2 dB");
    assert_contains(warning_of(REQUEST(FILES(loud)), 2), loud);
    assert_contains(warning_of(REQUEST(FILES(loud), .routing = FIR_ROUTING_MATRIX), 2), "46.2 dB");
    assert_equals_string(
        warning_of(REQUEST(FILES(loud), .shaping.normalize = FIR_NORMALIZE_ENERGY), 2), "");
    assert_equals_string(
        warning_of(REQUEST(FILES(write_wav(constant(lengths[__i__], 2, 100 * tap), RATE))), 2), "");
}
GST_END_TEST

GST_START_TEST(each_kind_is_told_once_a_load)
{
    g_autoptr(FirIr) ir = load(REQUEST(FILES(write_text("44100.txt", "200 1 1 1\n1 2 3 4\n0 0 0 0\n"
                                                                     "1 0 1 0\n0 0 0 0\n")),
                                       .shaping.normalize = FIR_NORMALIZE_PEAK));
    g_autoptr(FirIr) loud = fir_ir_reshape(ir, &(FirIrShaping){0});

    assert_equals_string(warning_on(ir, 44100, 2), "");
    assert_contains(warning_on(ir, RATE, 2), "44100 Hz");
    assert_contains(warning_on(ir, 44100, 1), "true-stereo");
    assert_contains(warning_on(loud, 44100, 2), " dB");
    assert_equals_string(warning_on(loud, RATE, 1), "");
}
GST_END_TEST

GST_START_TEST(only_a_guess_on_mono_is_doubted)
{
    const char *four = write_wav(room(9, 4), RATE), *seven = write_wav(room(9, 7), RATE);

    assert_contains(warning_of(REQUEST(FILES(four)), 1), "routing=true-stereo");
    assert_contains(warning_of(REQUEST(FILES(seven)), 1), "routing=hesuvi");
    assert_equals_string(warning_of(REQUEST(FILES(four), .routing = FIR_ROUTING_MATRIX), 1), "");
    assert_equals_string(warning_of(REQUEST(FILES(seven)), 2), "");
    assert_equals_string(warning_of(REQUEST(FILES(write_wav(room(9, 2), RATE))), 1), "");
}
GST_END_TEST

GST_START_TEST(it_says_which_stream_it_is_meant_for)
{
    static const struct {
        unsigned channels;
        FirRouting routing;
        unsigned inputs;
    } cases[] = {
        {1, FIR_ROUTING_AUTO, 1},        {2, FIR_ROUTING_AUTO, 2},
        {4, FIR_ROUTING_AUTO, 2},        {6, FIR_ROUTING_AUTO, 6},
        {14, FIR_ROUTING_AUTO, 8},       {4, FIR_ROUTING_PER_CHANNEL, 4},
        {4, FIR_ROUTING_TRUE_STEREO, 2}, {6, FIR_ROUTING_MATRIX, 2},
        {3, FIR_ROUTING_MATRIX, 1},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Sound h = room(9, cases[i].channels);
        g_autoptr(FirIr) ir = load(
            REQUEST(FILES(write_wav(h, 96000), write_wav(h, 44100)), .routing = cases[i].routing));
        const FirIrInfo info = fir_ir_describe(ir, 0);

        assert_equals_int(info.inputs, cases[i].inputs);
        assert_equals_int(info.channels, h.channels);
        assert_equals_int(info.rate, 96000);
        assert_equals_int(fir_ir_describe(ir, 44100).rate, 44100);
        assert_contains(info.format, "WAV");
        assert_equals_int(fir_ir_files(ir)->len, 2);
    }
}
GST_END_TEST

static Suite *warnings_suite(void)
{
    Suite *suite = suite_create("warnings");
    TCase *tests = sound_case_new(suite, "warnings");

    tcase_add_loop_test(tests, a_boost_above_40_db_is_told, 0, 4);
    tcase_add_test(tests, each_kind_is_told_once_a_load);
    tcase_add_test(tests, only_a_guess_on_mono_is_doubted);
    tcase_add_test(tests, it_says_which_stream_it_is_meant_for);
    return suite;
}

GST_CHECK_MAIN(warnings)
