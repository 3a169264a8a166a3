/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* No click and no hole: between filters of any shape, under a slider, and into and out of bypass.
 */
#include <math.h>

#include "tests/support/rig.h"

#define BUFFER 480
#define FADE 2400

/* A step in the tone's own slope, with room for a fade. */
#define SMOOTH (1.25 * G_PI * 101 / RATE)

static void assert_smooth(Sound y)
{
    fail_unless(largest_step(y) < SMOOTH, "a step of %g", largest_step(y));
    fail_unless(quietest_peak(y, 4800) > 0.2, "a hole: the peak is %g", quietest_peak(y, 4800));
}

/* Shape 0 is no filter. The others pass the tone at about its own level. */
#define SHAPES 5

static const char *shape(int which)
{
    Sound echo = scaled(spike(24001, 0), 0.9);

    echo.samples[24000] = 0.2;
    switch (which) {
    case 1:
        return write_wav(spike(3, 1), RATE);
    case 2:
        return write_wav(spike(24001, 12000), RATE);
    case 3:
        return write_wav(spike(30001, 30000), RATE);
    case 4:
        return write_wav(echo, RATE);
    default:
        return "";
    }
}

GST_START_TEST(any_filter_follows_any_other_smoothly)
{
    const int old = __i__ / SHAPES, new = __i__ % SHAPES;
    const size_t start = 40000 + random_between(0, 475);
    Sound x = tone(10 * RATE, 1, RATE, 0);
    g_autoptr(Rig) rig = rig_begin(rig_new("ir=\"%s\"", shape(old)), 1);

    rig_push(rig, part(x, 0, start), BUFFER);
    g_object_set(rig->element, "ir", shape(new), NULL);
    rig_play_until(rig, x, GST_MESSAGE_ELEMENT, old ? 2 : 1);
    rig_push(rig, part(x, rig->frames_in, 40000), 0);
    assert_smooth(from(rig_sound(rig), 30001));
}
GST_END_TEST

GST_START_TEST(buffers_longer_than_the_history_still_warm_a_filter_up)
{
    Sound x = tone(20 * RATE, 1, RATE, 0);
    g_autoptr(Rig) rig = rig_begin(rig_new("tail=false"), 1);

    rig_push(rig, part(x, 0, 20011), 20011);
    g_object_set(rig->element, "ir", shape(3), NULL);
    for (gulong pause = 1000; rig_stat(rig, "taps") == 0; pause += pause / 4) {
        g_usleep(pause);
        rig_push(rig, part(x, rig->frames_in, 20011), 20011);
    }
    assert_smooth(rig_sound(rig));
}
GST_END_TEST

GST_START_TEST(a_late_filter_waits_for_a_sound_that_has_just_begun)
{
    Sound x = tone(10 * RATE, 1, RATE, 0);
    g_autoptr(Rig) rig = rig_begin(rig_new("kernel=<1.0>"), 1);

    rig_push(rig, part(x, 0, BUFFER), BUFFER);
    g_object_set(rig->element, "ir", shape(2), NULL);

    size_t onset = rig_play_until(rig, x, GST_MESSAGE_ELEMENT, 2);

    rig_push(rig, part(x, rig->frames_in, 20000), 0);
    assert_smooth(rig_sound(rig));
    fail_unless(onset >= 12000);
}
GST_END_TEST

GST_START_TEST(a_filter_that_is_still_warming_up_gives_way)
{
    Sound x = tone(10 * RATE, 1, RATE, 0);
    g_autoptr(Rig) rig = rig_begin(rig_new("kernel=<1.0>"), 1);

    rig_push(rig, part(x, 0, 9600), BUFFER);
    g_object_set(rig->element, "ir", write_wav(spike(20 * RATE, 19 * RATE), RATE), "ir-delay",
                 (gint64)0, NULL);
    for (int i = 0; i < 10; i++) {
        g_usleep(20000);
        rig_push(rig, part(x, rig->frames_in, BUFFER), BUFFER);
    }
    assert_equals_int(rig_stat(rig, "taps"), 1);
    g_object_set(rig->element, "ir", shape(1), NULL);
    rig_play_until(rig, x, GST_MESSAGE_ELEMENT, 2);
    assert_equals_int(rig_stat(rig, "taps"), 3);
    rig_push(rig, part(x, rig->frames_in, 9600), BUFFER);
    assert_smooth(rig_sound(rig));
}
GST_END_TEST

GST_START_TEST(the_centre_fades_when_surround_becomes_binaural)
{
    Sound x = silence(4 * RATE, 6), centre = tone(x.frames, 1, RATE, 0);
    g_autoptr(Rig) rig = rig_begin(rig_new("tail=false"), 6);

    for (size_t i = 0; i < x.frames; i++)
        *sample_at(x, i, 2) = centre.samples[i];
    rig_push(rig, part(x, 0, BUFFER), BUFFER);
    g_object_set(rig->element, "ir", write_wav(constant(1, 14, 1e-3), RATE), NULL);
    rig_play_until(rig, x, GST_MESSAGE_ELEMENT, 1);
    fail_unless(quietest_peak(part(rig_sound(rig), 0, BUFFER), BUFFER) > 0.05);
}
GST_END_TEST

/* A slider sends 50 values a second, each a buffer of 20 ms after the last. */
GST_START_TEST(a_slider_is_followed_smoothly)
{
    Sound x = tone(20 * RATE, 2, RATE, 0);
    g_autoptr(Rig) rig = rig_begin(rig_new("kernel=<1.0>"), 2);
    size_t at = 0;

    rig_push(rig, part(x, 0, 9600), 960);
    while (rig_count(rig, GST_MESSAGE_ELEMENT) < 12) {
        set_kernel(rig->element, spike(at + 1, at));
        at += 7;
        g_usleep(2000 + 20 * at);
        rig_push(rig, part(x, rig->frames_in, 960), 960);
    }
    assert_smooth(rig_sound(rig));
    assert_equals_int(rig->most_held, 0);
}
GST_END_TEST

static const char *const ways[] = {"method=auto", "method=overlap-save", "ir-delay=300",
                                   "method=partitioned max-latency=50000000"};

GST_START_TEST(bypass_fades_to_the_input_and_back_to_the_whole_convolution)
{
    Sound x = noise(70000, 2), h = sparse_room(3000, 2);
    g_autoptr(Rig) rig = rig_begin(
        rig_new("ir=%s %s tail=false dry=0.5 output-gain=-20", write_wav(h, RATE), ways[__i__]), 2);
    Sound y = scaled(part(from(convolve(x, h), rig_stat(rig, "ir-delay")), 0, x.frames), 0.1);

    add_to(y, x, 0.05);
    rig_push(rig, part(x, 0, 24000), 2000);

    size_t latency = rig_latency(rig), on = rig->frames_out;

    g_object_set(rig->element, "bypass", TRUE, NULL);
    rig_push(rig, part(x, 24000, 24000), 0);
    assert_equals_int(rig_latency(rig), latency);
    assert_close(from(rig_sound(rig), on + FADE), from(part(x, 0, rig->frames_out), on + FADE),
                 -300);

    size_t off = rig->frames_out;

    g_object_set(rig->element, "bypass", FALSE, NULL);
    rig_push(rig, from(x, 48000), 22000);
    assert_close(rig_end(rig), crossfaded(crossfaded(y, x, on, FADE), y, off, FADE), EXACT_F32);
}
GST_END_TEST

GST_START_TEST(a_long_filter_catches_up_over_some_buffers_after_bypass)
{
    Sound x = noise(150000, 2), h = sparse_room(100000, 2), y = convolve(x, h);
    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s bypass=true crossfade=0", write_wav(h, RATE)), 2);

    rig_push(rig, part(x, 0, 120000), BUFFER);
    g_object_set(rig->element, "bypass", FALSE, NULL);
    rig_push(rig, from(x, 120000), BUFFER);

    Sound got = rig_end(rig);

    assert_close(part(got, 0, 121000), part(x, 0, 121000), -300);
    assert_close(from(got, 120000 + RATE / 10), from(y, 120000 + RATE / 10), EXACT_F32);
}
GST_END_TEST

GST_START_TEST(a_filter_that_came_during_bypass_is_heard_without_a_hole)
{
    Sound x = tone(10 * RATE, 1, RATE, 0);
    g_autoptr(Rig) rig = rig_begin(rig_new("kernel=<1.0> bypass=true"), 1);

    rig_push(rig, part(x, 0, 20011), BUFFER);
    g_object_set(rig->element, "ir", shape(3), NULL);
    rig_play_until(rig, x, GST_MESSAGE_ELEMENT, 2);
    g_object_set(rig->element, "bypass", FALSE, NULL);
    rig_push(rig, part(x, rig->frames_in, 50000), BUFFER);
    assert_smooth(rig_sound(rig));
    assert_close(from(rig_sound(rig), rig->frames_out - 9000),
                 part(x, rig->frames_out - 39000, 9000), EXACT_F32);
}
GST_END_TEST

GST_START_TEST(bypass_mixes_other_channels_by_position)
{
    Sound x = noise(2000, 1), want = silence(2000, 2);

    add_to(want, x, 1);
    assert_close(
        rig_run(rig_new("ir=%s bypass=true tail=false", write_wav(room(9, 2), RATE)), x, 0), want,
        -300);

    Sound centre = silence(1, 6);

    centre.samples[2] = 0.5;

    Sound ears = rig_run(rig_new("ir=%s bypass=true", write_wav(room(1, 14), RATE)), centre, 0);

    fail_unless(ears.samples[0] > 0.1 && ears.samples[0] == ears.samples[1]);
}
GST_END_TEST

GST_START_TEST(a_crossover_is_not_bypassed_and_says_so_once)
{
    Sound x = noise(9000, 1), h = room(100, 3);
    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s routing=matrix", write_wav(h, RATE)), 1);

    rig_push(rig, part(x, 0, 3000), BUFFER);
    assert_equals_int(rig_count(rig, GST_MESSAGE_WARNING), 0);
    g_object_set(rig->element, "bypass", TRUE, NULL);
    rig_push(rig, part(x, 3000, 3000), BUFFER);
    assert_close(rig_sound(rig), part(convolve(x, h), 0, 6000), EXACT_F32);
    assert_contains(rig_complaints(rig, GST_MESSAGE_WARNING), "bypass");
    g_object_set(rig->element, "dry", 0.5, NULL);
    rig_push(rig, from(x, 6000), BUFFER);
    assert_contains(rig_complaints(rig, GST_MESSAGE_WARNING), "dry");
    assert_equals_int(rig_count(rig, GST_MESSAGE_WARNING), 2);
}
GST_END_TEST

GST_START_TEST(a_stream_without_positions_is_bypassed_unless_its_channels_are_mixed)
{
    const gboolean mixed = __i__;
    Sound x = noise(3000, 9);
    g_autoptr(Rig) rig =
        rig_new("ir=%s routing=%s bypass=true tail=false", write_wav(room(9, mixed ? 81 : 9), RATE),
                mixed ? "matrix" : "per-channel");

    rig_push(rig_begin(rig, 9), x, 0);
    assert_equals_int(error_db(rig_end(rig), x) > EXACT_F32, mixed);
    assert_equals_int(rig_count(rig, GST_MESSAGE_WARNING), mixed);
}
GST_END_TEST

GST_START_TEST(output_gain_is_ramped_on_dry_and_wet)
{
    Sound x = noise(6000, 2), h = room(30, 2), y = convolve(x, h);
    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s dry=0.5", write_wav(h, RATE)), 2);

    add_to(y, x, 0.5);
    rig_push(rig, part(x, 0, 2000), 100);
    g_object_set(rig->element, "output-gain", 20.0, NULL);
    rig_push(rig, from(x, 2000), 100);
    assert_close(rig_end(rig), crossfaded(y, scaled(y, 10), 2000, RATE / 100), EXACT_F32);
}
GST_END_TEST

static Suite *smooth_suite(void)
{
    Suite *suite = suite_create("smooth");
    TCase *tests = sound_case_new(suite, "smooth");

    tcase_add_loop_test(tests, any_filter_follows_any_other_smoothly, 1, SHAPES * SHAPES);
    tcase_add_test(tests, buffers_longer_than_the_history_still_warm_a_filter_up);
    tcase_add_test(tests, a_late_filter_waits_for_a_sound_that_has_just_begun);
    tcase_add_test(tests, a_filter_that_is_still_warming_up_gives_way);
    tcase_add_test(tests, the_centre_fades_when_surround_becomes_binaural);
    tcase_add_test(tests, a_slider_is_followed_smoothly);
    tcase_add_loop_test(tests, bypass_fades_to_the_input_and_back_to_the_whole_convolution, 0,
                        G_N_ELEMENTS(ways));
    tcase_add_test(tests, a_long_filter_catches_up_over_some_buffers_after_bypass);
    tcase_add_test(tests, a_filter_that_came_during_bypass_is_heard_without_a_hole);
    tcase_add_test(tests, bypass_mixes_other_channels_by_position);
    tcase_add_test(tests, a_crossover_is_not_bypassed_and_says_so_once);
    tcase_add_loop_test(tests, a_stream_without_positions_is_bypassed_unless_its_channels_are_mixed,
                        0, 2);
    tcase_add_test(tests, output_gain_is_ramped_on_dry_and_wet);
    return suite;
}

GST_CHECK_MAIN(smooth)
