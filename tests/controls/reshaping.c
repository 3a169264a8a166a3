/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The shaping properties while playing. */
#include <glib/gstdio.h>

#include "tests/controls/listen.h"

#define FRAMES 400

static Sound echo(size_t at, double height)
{
    return scaled(spike(FRAMES, at), height);
}

static void set(Rig *rig, const char *name, const char *value)
{
    gst_util_set_object_arg(G_OBJECT(rig->element), name, value);
}

GST_START_TEST(each_acts_on_the_taps_that_were_read)
{
    static const struct {
        const char *name, *value, *initial;
        size_t at;
        double height;
    } cases[] = {
        {"ir-start", "1000000", "0", 52, 4},    {"ir-start", "-1", "0", 48, 4},
        {"phase", "minimum", "original", 0, 4}, {"normalize", "safe", "none", 100, 1},
        {"pre-delay", "2000000", "0", 196, 4},
    };
    const char *path = write_wav(part(echo(100, 4), 0, 200), RATE);
    g_autoptr(Rig) rig = rig_playing("ir=%s", path);

    g_remove(path);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        set(rig, cases[i].name, cases[i].value);
        assert_becomes(rig, echo(cases[i].at, cases[i].height));
        set(rig, cases[i].name, cases[i].initial);
        assert_becomes(rig, echo(100, 4));
    }
    set(rig, "ir-duration", "3000000");
    play_until(rig, GST_MESSAGE_ELEMENT, 2 * G_N_ELEMENTS(cases) + 2);
    assert_equals_int(rig_stat(rig, "taps"), 144);
    assert_equals_int(rig_count(rig, GST_MESSAGE_WARNING), 0);
}
GST_END_TEST

GST_START_TEST(the_same_value_and_the_next_loads_options_change_nothing)
{
    g_autoptr(Rig) rig = rig_playing("kernel=<0,0,2> normalize=peak");

    g_object_set(rig->element, "ir-delay", (gint64)2, "routing", 2, NULL);
    set(rig, "normalize", "peak");
    play_for(rig, 50);
    assert_equals_int(rig_count(rig, GST_MESSAGE_ELEMENT), 1);
    set(rig, "normalize", "none");
    assert_becomes(rig, echo(2, 2));
}
GST_END_TEST

GST_START_TEST(a_slider_is_heard_while_it_moves_and_ends_on_its_last_value)
{
    g_autoptr(Rig) rig = rig_playing("kernel=<1>");

    g_object_set(rig->element, "crossfade", 20 * GST_MSECOND, NULL);
    for (guint64 step = 1; rig_count(rig, GST_MESSAGE_ELEMENT) < 5; step++) {
        g_object_set(rig->element, "pre-delay", step % 7 * GST_MSECOND, NULL);
        play_for(rig, 1);
    }
    g_object_set(rig->element, "pre-delay", 8 * GST_MSECOND, NULL);
    assert_becomes(rig, echo(384, 1));
}
GST_END_TEST

GST_START_TEST(shaping_goes_to_a_filter_that_is_on_its_way)
{
    const gboolean playing = __i__ % 2;
    g_autoptr(Rig) rig = playing ? rig_playing("kernel=<1>") : rig_new("kernel=<1>");

    set(rig, "kernel", "<3>");
    /* With no buffer, the loaded filter is not taken. */
    g_usleep(__i__ < 2 ? 0 : 50000);
    set(rig, "pre-delay", "1000000");
    if (!playing)
        assert_close(impulse_response(rig_begin(rig, 1), FRAMES), echo(48, 3), EXACT_F32);
    assert_becomes(rig, echo(48, 3));
}
GST_END_TEST

GST_START_TEST(after_a_refusal_shaping_goes_to_the_filter_that_stayed)
{
    g_autoptr(Rig) rig = rig_new("kernel=<2> crossfade=0");
    const char *refused[] = {test_path("missing.wav"), write_wav(room(9, 2), RATE),
                             write_wav(room(9, 3), RATE), write_wav(room(9, 1), 1 << 30)};

    gst_harness_set_sink_caps_str(rig->harness, "audio/x-raw,channels=1");
    start_playing(rig);
    /* They fail to load, at the source pad, at the sink pad, and to be built. */
    set(rig, "routing", __i__ == 2 ? "per-channel" : "auto");
    set(rig, "ir", refused[__i__]);
    play_until(rig, GST_MESSAGE_WARNING, 1);
    set(rig, "pre-delay", "1000000");
    assert_becomes(rig, echo(48, 2));
    assert_equals_int(rig_count(rig, GST_MESSAGE_WARNING), 1);
}
GST_END_TEST

GST_START_TEST(shaping_that_came_with_a_missing_file_spares_the_old_one)
{
    g_autoptr(Rig) rig = rig_playing("kernel=<50> normalize=safe");

    g_object_set(rig->element, "normalize", 0, "ir", test_path("missing.wav"), NULL);
    play_until(rig, GST_MESSAGE_WARNING, 1);
    play_for(rig, 50);
    assert_close(impulse_response(rig, FRAMES), echo(0, 1), EXACT_F32);
}
GST_END_TEST

GST_START_TEST(a_start_past_the_end_is_refused_and_can_be_taken_back)
{
    g_autoptr(Rig) rig = rig_playing("ir=%s", write_wav(echo(100, 2), RATE));

    set(rig, "ir-start", "1000000000");
    play_until(rig, GST_MESSAGE_WARNING, 1);
    assert_contains(rig_complaints(rig, GST_MESSAGE_WARNING), "ir-start");
    assert_close(impulse_response(rig, FRAMES), echo(100, 2), EXACT_F32);
    set(rig, "ir-start", "1000000");
    assert_becomes(rig, echo(52, 2));
}
GST_END_TEST

GST_START_TEST(without_a_filter_there_is_nothing_to_shape)
{
    g_autoptr(Rig) rig = rig_playing("kernel=<2>");

    set(rig, "ir", "");
    set(rig, "pre-delay", "1000000");
    assert_becomes(rig, echo(0, 1));
    set(rig, "pre-delay", "2000000");
    play_for(rig, 50);
    assert_close(impulse_response(rig, FRAMES), echo(0, 1), EXACT_F32);
    set(rig, "kernel", "<3>");
    assert_becomes(rig, echo(96, 3));
}
GST_END_TEST

GST_START_TEST(pre_delay_leaves_the_dry_signal_in_place)
{
    g_autoptr(Rig) rig = rig_playing("kernel=<2> dry=0.5 pre-delay=1000000");
    Sound want = echo(48, 2);

    want.samples[0] = 0.5;
    assert_close(impulse_response(rig, FRAMES), want, EXACT_F32);
}
GST_END_TEST

GST_START_TEST(a_great_boost_is_told_once)
{
    g_autoptr(Rig) rig = rig_playing("kernel=<1000> normalize=%s", __i__ ? "peak" : "none");

    assert_equals_int(rig_count(rig, GST_MESSAGE_WARNING), !__i__);
    set(rig, "normalize", "none");
    assert_becomes(rig, echo(0, 1000));
    set(rig, "pre-delay", "1000000");
    assert_becomes(rig, echo(48, 1000));
    assert_equals_int(rig_count(rig, GST_MESSAGE_WARNING), 1);
    assert_contains(rig_complaints(rig, GST_MESSAGE_WARNING), "60.0 dB");
}
GST_END_TEST

static Suite *reshaping_suite(void)
{
    Suite *suite = suite_create("reshaping");
    TCase *tests = sound_case_new(suite, "reshaping");

    tcase_add_test(tests, each_acts_on_the_taps_that_were_read);
    tcase_add_test(tests, the_same_value_and_the_next_loads_options_change_nothing);
    tcase_add_test(tests, a_slider_is_heard_while_it_moves_and_ends_on_its_last_value);
    tcase_add_loop_test(tests, shaping_goes_to_a_filter_that_is_on_its_way, 0, 4);
    tcase_add_loop_test(tests, after_a_refusal_shaping_goes_to_the_filter_that_stayed, 0, 4);
    tcase_add_test(tests, shaping_that_came_with_a_missing_file_spares_the_old_one);
    tcase_add_test(tests, a_start_past_the_end_is_refused_and_can_be_taken_back);
    tcase_add_test(tests, without_a_filter_there_is_nothing_to_shape);
    tcase_add_test(tests, pre_delay_leaves_the_dry_signal_in_place);
    tcase_add_loop_test(tests, a_great_boost_is_told_once, 0, 2);
    return suite;
}

GST_CHECK_MAIN(reshaping)
