/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Gains and filters that change while the stream plays. */
#include <gst/controller/controller.h>

#include "tests/support/rig.h"

#define BUFFER 480
#define FADE 2400

static const char *const methods[] = {"method=auto",
                                      "method=direct",
                                      "method=overlap-add",
                                      "method=overlap-save",
                                      "method=partitioned max-latency=50000000",
                                      "method=auto ir-delay=300"};

static Sound play_out(Rig *rig, Sound x)
{
    rig_push(rig, from(x, rig->frames_in), BUFFER);
    return rig_end(rig);
}

GST_START_TEST(gains_are_ramped_over_10_ms)
{
    Sound x = noise(4000, 1), h = room(30, 2), y = convolve(x, h);
    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s wet=0.5", write_wav(h, RATE)), 1);
    Sound after = scaled(y, 0.25);

    rig_push(rig, part(x, 0, 1000), 0);
    g_object_set(rig->element, "wet", 0.25, "dry", 2.0, NULL);
    rig_push(rig, from(x, 1000), 100);
    add_to(after, x, 2);
    assert_close(rig_end(rig), crossfaded(scaled(y, 0.5), after, 1000, RATE / 100), EXACT_F32);
}
GST_END_TEST

GST_START_TEST(dry_goes_to_the_output_of_its_number)
{
    Sound x = noise(2000, 3), want = silence(2000, 2);
    Rig *rig = rig_new("ir=%s dry=1 wet=0 tail=false", write_wav(room(9, 6), RATE));

    add_to(want, x, 1);
    assert_close(rig_run(rig, x, 0), want, -300);
}
GST_END_TEST

GST_START_TEST(a_controller_sounds_the_same_at_any_buffer_size)
{
    g_autoptr(Rig) rig = rig_begin(rig_new("kernel=<1.0>"), 1);
    g_autoptr(GstControlSource) curve = gst_interpolation_control_source_new();
    Sound want = silence(RATE, 1);

    g_object_set(curve, "mode", GST_INTERPOLATION_MODE_LINEAR, NULL);
    gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(curve), 0, 0);
    gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(curve), GST_SECOND, 1);
    gst_object_add_control_binding(
        GST_OBJECT(rig->element),
        gst_direct_control_binding_new_absolute(GST_OBJECT(rig->element), "wet", curve));
    /* Each value is reached one ramp after its time. */
    for (size_t i = RATE / 100; i < RATE; i++)
        want.samples[i] = (double)(i + 1) / RATE - 0.01;
    rig_push(rig, constant(RATE, 1, 1), __i__ ? RATE : 0);
    assert_close(rig_end(rig), want, EXACT_F32);
}
GST_END_TEST

GST_START_TEST(a_controller_may_be_bound_while_playing)
{
    g_autoptr(Rig) rig = rig_begin(rig_new("kernel=<1.0>"), 1);
    g_autoptr(GstControlSource) curve = gst_interpolation_control_source_new();

    rig_push(rig, constant(10 * BUFFER, 1, 1), BUFFER);
    gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(curve), 0, -20);
    gst_object_add_control_binding(
        GST_OBJECT(rig->element),
        gst_direct_control_binding_new_absolute(GST_OBJECT(rig->element), "output-gain", curve));
    rig_push(rig, constant(2 * BUFFER, 1, 1), BUFFER);
    assert_close(from(rig_end(rig), 11 * BUFFER), constant(BUFFER, 1, 0.1), EXACT_F32);
}
GST_END_TEST

GST_START_TEST(a_fade_is_played_out_at_the_end_of_the_stream)
{
    Sound x = noise(200000, 1), old = sparse_room(9000, 1), new = spike(1, 0);
    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s", write_wav(old, RATE)), 1);

    rig_push(rig, part(x, 0, 9600), BUFFER);
    set_kernel(rig->element, new);

    size_t onset = rig_play_until(rig, x, GST_MESSAGE_ELEMENT, 2);
    Sound played = part(x, 0, rig->frames_in), after = silence(onset + FADE, 1);

    add_to(after, played, 1);
    assert_close(rig_end(rig), crossfaded(convolve(played, old), after, onset, FADE), EXACT_F32);
}
GST_END_TEST

GST_START_TEST(a_new_filter_is_primed_and_faded_in)
{
    Sound x = noise(90000, 2), old = sparse_room(9000, 2), new = sparse_room(8000, 2);
    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s %s", write_wav(old, RATE), methods[__i__]), 2);
    size_t delay = rig_stat(rig, "ir-delay");

    rig_push(rig, part(x, 0, 20000), BUFFER);
    g_object_set(rig->element, "ir", write_wav(new, RATE), NULL);

    size_t onset = rig_play_until(rig, x, GST_MESSAGE_ELEMENT, 2);

    assert_close(
        play_out(rig, x),
        crossfaded(from(convolve(x, old), delay), from(convolve(x, new), delay), onset, FADE),
        EXACT_F32);
    assert_equals_int(rig_stat(rig, "taps"), 8000);
    assert_equals_int(rig_count(rig, GST_MESSAGE_ELEMENT), 2);
}
GST_END_TEST

GST_START_TEST(the_same_filter_again_is_inaudible)
{
    Sound x = noise(160000, 2), h = sparse_room(65536, 2);
    const char *file = write_wav(h, RATE);
    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s", file), 2);

    rig_push(rig, part(x, 0, 100000), BUFFER);
    g_object_set(rig->element, "ir", file, NULL);
    rig_play_until(rig, x, GST_MESSAGE_ELEMENT, 2);
    assert_close(play_out(rig, x), convolve(x, h), EXACT_F32);
    assert_equals_int(rig->most_held, 0);
}
GST_END_TEST

GST_START_TEST(of_many_changes_the_last_wins)
{
    Sound x = noise(90000, 1);
    g_autoptr(Rig) rig = rig_begin(rig_new("kernel=<1.0> crossfade=0"), 1);

    rig_push(rig, part(x, 0, BUFFER), BUFFER);
    for (int gain = 2; gain <= 50; gain++)
        set_kernel(rig->element, constant(1, 1, gain));
    set_kernel(rig->element, constant(2, 1, -1));
    for (guint count = 2; rig_stat(rig, "taps") == 1; count++)
        rig_play_until(rig, x, GST_MESSAGE_ELEMENT, count);

    size_t settled = rig->frames_out;

    assert_close(from(play_out(rig, x), settled), from(convolve(x, constant(2, 1, -1)), settled),
                 -300);
    fail_unless(rig_count(rig, GST_MESSAGE_ELEMENT) < 10);
}
GST_END_TEST

GST_START_TEST(a_bad_file_leaves_the_old_filter)
{
    Sound x = noise(70000, 2), h = room(200, 1);
    const char *bad[] = {test_path("nowhere.wav"), write_wav(room(9, 5), RATE)};
    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s", write_wav(h, RATE)), 2);

    rig_push(rig, part(x, 0, BUFFER), BUFFER);
    g_object_set(rig->element, "ir", bad[__i__], NULL);
    rig_play_until(rig, x, GST_MESSAGE_WARNING, 1);
    assert_close(play_out(rig, x), convolve(x, h), EXACT_F32);
    assert_contains(rig_complaints(rig, GST_MESSAGE_WARNING), strrchr(bad[__i__], '/') + 1);
    assert_equals_int(rig_count(rig, GST_MESSAGE_ERROR | GST_MESSAGE_ELEMENT), 1);
}
GST_END_TEST

GST_START_TEST(a_new_delay_changes_the_latency_and_not_the_timeline)
{
    const gint64 delays[] = {__i__ ? 1500 : 0, __i__ ? 0 : 1500};
    Sound x = noise(80000, 2), h = sparse_room(3000, 2), y = convolve(x, h);
    const char *file = write_wav(h, RATE);
    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s ir-delay=%d", file, (int)delays[0]), 2);

    rig_push(rig, part(x, 0, 9600), BUFFER);

    guint messages = rig_count(rig, GST_MESSAGE_LATENCY);

    /* Loading starts when the call ends, so the order is free. */
    g_object_set(rig->element, "ir", file, "ir-delay", delays[1], NULL);

    size_t onset = rig_play_until(rig, x, GST_MESSAGE_ELEMENT, 2);
    Sound want = crossfaded(from(y, delays[0]), from(y, delays[1]), onset, FADE);

    assert_close(play_out(rig, x), want, EXACT_F32);
    assert_close(rig_sound_by_time(rig, want.frames), want, EXACT_F32);
    assert_equals_int(rig_latency(rig), delays[1]);
    assert_equals_int(rig_count(rig, GST_MESSAGE_LATENCY), messages + 1);
}
GST_END_TEST

GST_START_TEST(a_short_filter_takes_over_all_that_a_long_delay_held)
{
    const size_t delay = 15000;
    Sound x = noise(100000, 2), old = sparse_room(16000, 2), new = room(100, 2);
    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s ir-delay=%zu", write_wav(old, RATE), delay), 2);

    rig_push(rig, part(x, 0, 24000), BUFFER);
    g_object_set(rig->element, "ir", write_wav(new, RATE), "ir-delay", (gint64)0, NULL);

    size_t onset = rig_play_until(rig, x, GST_MESSAGE_ELEMENT, 2);

    assert_close(play_out(rig, x),
                 crossfaded(from(convolve(x, old), delay), convolve(x, new), onset, FADE),
                 EXACT_F32);
}
GST_END_TEST

/* For one buffer after such a fade, more is held than the latency says. */
GST_START_TEST(the_next_filter_takes_over_what_is_still_held_after_the_fade)
{
    Sound x = noise(200000, 1), late = spike(15001, 15000);

    late.samples[0] = 1e-9;

    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s ir-delay=15000", write_wav(late, RATE)), 1);

    rig_push(rig, part(x, 0, 24000), BUFFER);
    g_object_set(rig->element, "ir", write_wav(spike(1, 0), RATE), "ir-delay", (gint64)0, NULL);
    rig_play_until(rig, x, GST_MESSAGE_ELEMENT, 2);
    while (rig_latency(rig) > 0)
        rig_push(rig, part(x, rig->frames_in, BUFFER), BUFFER);
    set_kernel(rig->element, spike(1, 0));
    g_usleep(50000);
    assert_close(play_out(rig, x), x, EXACT_F32);
}
GST_END_TEST

/* The edge of its history is faded in, which must spare all that the old filter could hear. */
GST_START_TEST(a_longer_filter_hears_in_full_what_the_old_one_did)
{
    const int rate = __i__ ? 384000 : RATE;
    Sound x = noise(200000, 1), h = silence(3000, 1), padded = silence(40000, 1);

    /* So faint an echo is not waited for. */
    h.samples[0] = 1;
    h.samples[h.frames - 1] = 0.01;
    add_to(padded, h, 1);

    g_autoptr(Rig) rig = rig_new("ir=%s crossfade=0 tail=false", write_wav(h, rate));

    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_F32, rate, 1));
    rig_push(rig, part(x, 0, 48000), BUFFER);
    g_object_set(rig->element, "ir", write_wav(padded, rate), NULL);
    rig_play_until(rig, x, GST_MESSAGE_ELEMENT, 2);
    assert_close(play_out(rig, x), part(convolve(x, h), 0, x.frames), EXACT_F32);
}
GST_END_TEST

GST_START_TEST(a_longer_filter_does_not_hear_what_came_before_a_gap)
{
    Sound x = silence(100000, 1), h = sparse_room(3000, 1);
    g_autoptr(Rig) rig = rig_begin(rig_new("kernel=<1.0> crossfade=0"), 1);

    rig_push(rig, noise(BUFFER, 1), BUFFER);
    rig->flags = GST_BUFFER_FLAG_GAP;
    rig_push(rig, part(x, BUFFER, 10000), BUFFER);
    g_object_set(rig->element, "ir", write_wav(h, RATE), NULL);
    rig_play_until(rig, x, GST_MESSAGE_ELEMENT, 2);
    rig->flags = 0;
    add_to(from(x, rig->frames_in), noise(2000, 1), 1);
    assert_close(from(play_out(rig, x), BUFFER), from(convolve(x, h), BUFFER), EXACT_F32);
}
GST_END_TEST

/* The pauses differ, so that one of the seeks falls into the priming on any machine. */
GST_START_TEST(a_seek_during_a_change_keeps_the_new_filter)
{
    Sound x = noise(60000, 2), old = sparse_room(9000, 2), new = sparse_room(8000, 2);
    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s crossfade=0", write_wav(old, RATE)), 2);

    rig_push(rig, noise(20000, 2), BUFFER);
    g_object_set(rig->element, "ir", write_wav(new, RATE), NULL);
    g_usleep(1000UL << 3 * __i__);
    rig_push(rig, noise(BUFFER, 2), BUFFER);
    rig_flush(rig);
    rig_segment(rig, segment_from(0));

    size_t onset = rig_play_until(rig, x, GST_MESSAGE_ELEMENT, 2);

    assert_close(play_out(rig, x), crossfaded(convolve(x, old), convolve(x, new), onset, 1),
                 EXACT_F32);
}
GST_END_TEST

GST_START_TEST(a_new_channel_count_is_negotiated)
{
    Sound x = noise(70000, 1), mono = room(200, 1), stereo = room(200, 2);
    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s", write_wav(mono, RATE)), 1);

    rig_push(rig, part(x, 0, BUFFER), BUFFER);
    g_object_set(rig->element, "ir", write_wav(stereo, RATE), NULL);

    size_t onset = rig_play_until(rig, x, GST_MESSAGE_ELEMENT, 2);

    assert_close(play_out(rig, x),
                 from(crossfaded(convolve(x, mono), convolve(x, stereo), onset, FADE), onset),
                 EXACT_F32);
}
GST_END_TEST

GST_START_TEST(a_channel_count_that_downstream_refuses_leaves_the_old_filter)
{
    Sound x = noise(70000, 1), mono = room(200, 1);
    g_autoptr(Rig) rig = rig_new("ir=%s", write_wav(mono, RATE));

    gst_harness_set_sink_caps_str(rig->harness, "audio/x-raw, channels=1");
    rig_push(rig_begin(rig, 1), part(x, 0, BUFFER), BUFFER);
    g_object_set(rig->element, "ir", write_wav(room(200, 2), RATE), NULL);
    rig_play_until(rig, x, GST_MESSAGE_WARNING, 1);
    assert_close(play_out(rig, x), convolve(x, mono), EXACT_F32);
    assert_contains(rig_complaints(rig, GST_MESSAGE_WARNING), "2 channels");
}
GST_END_TEST

GST_START_TEST(the_filter_fades_out_and_in_again)
{
    Sound x = noise(140000, 2);
    g_autoptr(Rig) rig = rig_begin(rig_new("kernel=<-1.0> crossfade=10000000"), 2);

    rig_push(rig, part(x, 0, BUFFER), BUFFER);
    g_object_set(rig->element, "ir", NULL, NULL);

    Sound want =
        crossfaded(scaled(x, -1), x, rig_play_until(rig, x, GST_MESSAGE_ELEMENT, 2), BUFFER);

    assert_equals_int(rig_stat(rig, "taps"), 0);
    set_kernel(rig->element, constant(1, 1, 2));
    want = crossfaded(want, scaled(x, 2), rig_play_until(rig, x, GST_MESSAGE_ELEMENT, 3), BUFFER);
    assert_close(play_out(rig, x), want, EXACT_F32);
}
GST_END_TEST

GST_START_TEST(a_filter_set_before_the_first_buffer_is_there_for_it)
{
    Sound x = noise(3000, 1), h = sparse_room(100000, 2);
    g_autoptr(Rig) rig = rig_new("%s", __i__ % 2 ? "kernel=<1.0>" : "tail=true");

    if (__i__ / 2)
        rig_begin(rig, 1);
    g_object_set(rig->element, "ir", write_wav(h, RATE), NULL);
    rig_push(rig_begin(rig, 1), x, 0);
    assert_close(rig_end(rig), convolve(x, h), EXACT_F32);
    assert_equals_int(rig_count(rig, GST_MESSAGE_ELEMENT), 1);
}
GST_END_TEST

GST_START_TEST(a_longer_tail_gets_its_room)
{
    Sound x = noise(2 * RATE, 1);
    g_autoptr(Rig) rig = rig_begin(rig_new("kernel=<1.0>"), 1);
    GstSegment segment = segment_from(0);

    segment.stop = 2 * GST_SECOND;
    rig_segment(rig, segment);
    rig_push(rig, part(x, 0, BUFFER), BUFFER);
    g_object_set(rig->element, "ir", write_wav(sparse_room(RATE + 1, 1), RATE), NULL);
    rig_play_until(rig, x, GST_MESSAGE_ELEMENT, 2);
    assert_equals_int(play_out(rig, x).frames, 3 * RATE);
    gst_event_copy_segment(rig_last_event(rig, GST_EVENT_SEGMENT)->event, &segment);
    assert_equals_uint64(segment.stop, 3 * GST_SECOND);
}
GST_END_TEST

static gboolean runs_direct(Rig *rig)
{
    g_autoptr(GstStructure) stats = NULL;

    g_object_get(rig->element, "stats", &stats, NULL);
    return g_str_equal(gst_structure_get_string(stats, "method"), "direct");
}

/* The second run has buffers of random sizes. */
GST_START_TEST(larger_buffers_get_a_new_plan_unheard)
{
    Sound x = noise(300000, 1), h = room(300, 1);
    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s", write_wav(h, RATE)), 1);

    rig_push(rig, part(x, 0, 1), 1);
    fail_unless(runs_direct(rig));
    for (gulong pause = 100; runs_direct(rig); pause += pause / 8) {
        g_usleep(pause);
        rig_push(rig, part(x, rig->frames_in, 2048), __i__ ? 0 : 2048);
    }
    assert_close(play_out(rig, x), convolve(x, h), EXACT_F32);
    assert_equals_int(rig->most_held, 0);
    assert_equals_int(rig_count(rig, GST_MESSAGE_ELEMENT), 1);
}
GST_END_TEST

static Suite *changes_suite(void)
{
    Suite *suite = suite_create("changes");
    TCase *tests = sound_case_new(suite, "changes");

    tcase_add_test(tests, gains_are_ramped_over_10_ms);
    tcase_add_test(tests, dry_goes_to_the_output_of_its_number);
    tcase_add_loop_test(tests, a_controller_sounds_the_same_at_any_buffer_size, 0, 2);
    tcase_add_loop_test(tests, a_new_filter_is_primed_and_faded_in, 0, G_N_ELEMENTS(methods));
    tcase_add_test(tests, the_same_filter_again_is_inaudible);
    tcase_add_test(tests, of_many_changes_the_last_wins);
    tcase_add_loop_test(tests, a_bad_file_leaves_the_old_filter, 0, 2);
    tcase_add_loop_test(tests, a_new_delay_changes_the_latency_and_not_the_timeline, 0, 2);
    tcase_add_test(tests, a_controller_may_be_bound_while_playing);
    tcase_add_test(tests, a_fade_is_played_out_at_the_end_of_the_stream);
    tcase_add_test(tests, a_short_filter_takes_over_all_that_a_long_delay_held);
    tcase_add_test(tests, the_next_filter_takes_over_what_is_still_held_after_the_fade);
    tcase_add_loop_test(tests, a_longer_filter_hears_in_full_what_the_old_one_did, 0, 2);
    tcase_add_test(tests, a_longer_filter_does_not_hear_what_came_before_a_gap);
    tcase_add_loop_test(tests, a_seek_during_a_change_keeps_the_new_filter, 0, 4);
    tcase_add_test(tests, a_new_channel_count_is_negotiated);
    tcase_add_test(tests, a_channel_count_that_downstream_refuses_leaves_the_old_filter);
    tcase_add_test(tests, the_filter_fades_out_and_in_again);
    tcase_add_loop_test(tests, a_filter_set_before_the_first_buffer_is_there_for_it, 0, 4);
    tcase_add_test(tests, a_longer_tail_gets_its_room);
    tcase_add_loop_test(tests, larger_buffers_get_a_new_plan_unheard, 0, 2);
    return suite;
}

GST_CHECK_MAIN(changes)
