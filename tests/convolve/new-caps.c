/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What still rings when the caps change, and filters that need other caps. */
#include <math.h>

#include "tests/support/rig.h"

#define BUFFER 480

/* A step in the tone's own slope, with room for a fade. */
#define SMOOTH (1.25 * G_PI * 101 / RATE)

static const char *const ways[] = {"method=auto", "method=overlap-save",
                                   "method=partitioned max-latency=50000000", "wet=0.5 dry=0.25"};

static GstAudioInfo planar(GstAudioInfo info)
{
    info.layout = GST_AUDIO_LAYOUT_NON_INTERLEAVED;
    return info;
}

GST_START_TEST(a_new_sample_format_is_one_convolution)
{
    /* The second track is shorter than the tail, so some sound crosses two changes. */
    const size_t ends[] = {9000, 11000, 20000, 26000};
    const GstAudioInfo formats[] = {audio_info(GST_AUDIO_FORMAT_F32, RATE, 2),
                                    audio_info(GST_AUDIO_FORMAT_F64, RATE, 2),
                                    planar(audio_info(GST_AUDIO_FORMAT_F32, RATE, 2)),
                                    audio_info(GST_AUDIO_FORMAT_S32, RATE, 2)};
    Sound x = noise(26000, 2), h = scaled(sparse_room(6000, 2), 0.5), want = convolve(x, h);
    g_autoptr(Rig) rig = rig_new("ir=%s %s", write_wav(h, RATE), ways[__i__]);

    for (size_t i = 0; i < G_N_ELEMENTS(ends); i++) {
        rig_set_info(rig, formats[i]);
        assert_equals_int(rig->frames_out, rig->frames_in);
        rig_push(rig, part(x, rig->frames_in, ends[i] - rig->frames_in), 0);
    }
    if (strstr(ways[__i__], "dry")) {
        want = scaled(want, 0.5);
        add_to(want, x, 0.25);
    }
    assert_close(rig_end(rig), want, EXACT_F32);
}
GST_END_TEST

GST_START_TEST(a_new_rate_carries_the_sound_on_in_time)
{
    static const int rates[][2] = {{44100, 48000}, {48000, 44100}, {48000, 96000}, {96000, 8000}};
    const int old = rates[__i__][0], new = rates[__i__][1];
    const double delay = 0.2;
    g_autoptr(Rig) rig = rig_new("ir=%s", write_wav(spike(old / 2, old / 5), old));

    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_F32, old, 2));
    rig_push(rig, tone(old / 2, 2, old, 0), 0);
    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_F32, new, 2));
    rig_push(rig, tone(new / 2, 2, new, 0.5), 0);

    Sound got = part(rig_end(rig), 0, new / 2), want = tone(new / 2, 2, new, 0.5 - delay);

    /* Its first frames too, where the resampler has no past. */
    assert_close(part(got, 0, 20), part(want, 0, 20), -65);
    assert_close(part(got, 0, new / 6), part(want, 0, new / 6), -80);
    /* The two tracks' edges meet at the delay, each band-limited in its own way. */
    assert_close(got, want, -40);
}
GST_END_TEST

GST_START_TEST(taps_without_a_rate_lose_no_music_at_a_higher_one)
{
    g_autoptr(Rig) rig = rig_new("tail=false");

    set_kernel(rig->element, spike(2001, 2000));
    rig_push(rig_begin(rig, 1), tone(4800, 1, RATE, 0), 0);
    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_F32, 2 * RATE, 1));
    rig_push(rig, silence(3800, 1), 0);
    assert_close(rig_sound(rig), tone(3800, 1, 2 * RATE, 2800.0 / RATE), -60);
}
GST_END_TEST

/* What is left of one loud channel of `from` in a stream of `to` channels. */
static Sound carried(unsigned from, unsigned loud, unsigned to)
{
    g_autoptr(Rig) rig = rig_new("ir=%s", write_wav(spike(101, 100), RATE));
    Sound x = silence(100, from);

    for (size_t i = 0; i < x.frames; i++)
        *sample_at(x, i, loud) = 0.5;
    rig_push(rig_begin(rig, from), x, 0);
    rig_push(rig_begin(rig, to), silence(100, to), 0);
    return part(rig_sound(rig), 50, 1);
}

GST_START_TEST(new_channels_get_the_sound_by_position)
{
    Sound front_right = silence(1, 6);

    front_right.samples[1] = 0.5;
    assert_close(carried(1, 0, 2), constant(1, 2, 0.5), EXACT_F32);
    assert_close(carried(2, 1, 1), constant(1, 1, 0.25), EXACT_F32);
    assert_close(carried(2, 1, 6), front_right, EXACT_F32);

    Sound centre = carried(6, 2, 2), rear_left = carried(6, 4, 2);

    fail_unless(centre.samples[0] > 0.1 && fabs(centre.samples[0] - centre.samples[1]) < 1e-6);
    fail_unless(rear_left.samples[0] > 0.05 && fabs(rear_left.samples[1]) < 1e-6);
}
GST_END_TEST

GST_START_TEST(the_tail_comes_although_no_buffer_follows_the_caps)
{
    Sound x = noise(3000, 2), h = sparse_room(5000, 2);
    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s", write_wav(h, RATE)), 2);

    rig_push(rig, x, 0);
    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_S16, 8000, 1));
    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_F64, RATE, 2));
    assert_close(rig_end(rig), from(convolve(x, h), x.frames), EXACT_F32);
}
GST_END_TEST

GST_START_TEST(the_sound_rings_on_through_a_gap)
{
    Sound x = noise(3000, 2), h = sparse_room(5000, 2), want = convolve(x, h);
    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s", write_wav(h, RATE)), 2);

    rig_push(rig, x, 0);
    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_F64, RATE, 2));
    rig_gap(rig, RATE);
    assert_close(rig_sound(rig), want, EXACT_F32);
}
GST_END_TEST

/* The flush comes before the new caps' first buffer, or after it. */
GST_START_TEST(a_flush_forgets_what_was_carried)
{
    Sound x = noise(3000, 2), h = sparse_room(5000, 2);
    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s", write_wav(h, RATE)), 2);

    rig_push(rig, noise(3000, 2), 0);
    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_F64, RATE, 2));
    rig_push(rig, noise(100 * __i__, 2), 0);
    rig_flush(rig);
    rig_segment(rig, segment_from(0));
    rig_push(rig, x, 0);
    assert_close(rig_end(rig), convolve(x, h), EXACT_F64);
}
GST_END_TEST

/* The caps come while the new filter loads, while it warms up, or before it is set. */
GST_START_TEST(a_change_of_filter_and_caps_together_is_smooth)
{
    Sound x = tone(5 * RATE, 2, RATE, 0);
    const char *late = write_wav(spike(20000, 15000), RATE);
    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s", write_wav(spike(9000, 8000), RATE)), 2);

    rig_push(rig, part(x, 0, 30120), BUFFER);
    if (__i__ < 2)
        g_object_set(rig->element, "ir", late, NULL);
    g_usleep(__i__ == 1 ? 100000 : 0);
    rig_push(rig, part(x, rig->frames_in, __i__ == 1 ? BUFFER : 0), BUFFER);
    g_usleep(__i__ == 1 ? 20000 : 0);
    rig_push(rig, part(x, rig->frames_in, __i__ == 1 ? BUFFER : 0), BUFFER);
    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_F64, RATE, 2));
    rig_push(rig, part(x, rig->frames_in, BUFFER), BUFFER);
    if (__i__ == 2)
        g_object_set(rig->element, "ir", late, NULL);
    rig_play_until(rig, x, GST_MESSAGE_ELEMENT, 3);
    rig_push(rig, part(x, rig->frames_in, 30000), BUFFER);
    assert_equals_int(rig_stat(rig, "taps"), 20000);

    Sound y = from(rig_sound(rig), 8000);

    fail_unless(largest_step(y) < SMOOTH, "a step of %g", largest_step(y));
    fail_unless(quietest_peak(y, 4800) > 0.2, "a hole");
}
GST_END_TEST

static GstBusSyncReply dawdle(G_GNUC_UNUSED GstBus *bus, G_GNUC_UNUSED GstMessage *message,
                              G_GNUC_UNUSED gpointer data)
{
    g_usleep(30000);
    return GST_BUS_PASS;
}

/* A slow application lets the worker finish before the first buffer of the new caps is played. */
GST_START_TEST(a_filter_that_is_ready_at_once_after_new_caps_is_still_faded_in)
{
    Sound x = tone(5 * RATE, 1, RATE, 0);
    g_autoptr(Rig) rig = rig_begin(rig_new("kernel=<1.0>"), 1);

    rig_push(rig, part(x, 0, 4920), BUFFER);
    g_object_set(rig->element, "ir", write_wav(spike(3000, 2999), RATE), NULL);
    gst_bus_set_sync_handler(rig->bus, dawdle, NULL, NULL);
    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_F64, RATE, 1));
    rig_play_until(rig, x, GST_MESSAGE_ELEMENT, 3);
    rig_push(rig, part(x, rig->frames_in, 9600), BUFFER);
    fail_unless(largest_step(rig_sound(rig)) < SMOOTH, "%g", largest_step(rig_sound(rig)));
}
GST_END_TEST

GST_START_TEST(a_fade_that_new_caps_cut_short_leaves_no_step_at_any_gain)
{
    Sound x = constant(5 * RATE, 1, 0.5);
    g_autoptr(Rig) rig = rig_begin(rig_new("kernel=<1.0> wet=0.25"), 1);

    rig_push(rig, part(x, 0, BUFFER), BUFFER);
    set_kernel(rig->element, constant(1, 1, -1));
    rig_play_until(rig, x, GST_MESSAGE_ELEMENT, 2);
    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_F64, RATE, 1));
    rig_push(rig, part(x, 0, 4800), BUFFER);
    fail_unless(largest_step(rig_sound(rig)) < 1e-3, "%g", largest_step(rig_sound(rig)));
}
GST_END_TEST

GST_START_TEST(a_short_bypass_just_after_new_caps_is_smooth)
{
    Sound x = tone(RATE, 1, RATE, 0), echo = scaled(spike(12001, 0), 0.8);

    echo.samples[12000] = 0.2;

    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s", write_wav(echo, RATE)), 1);

    rig_push(rig, part(x, 0, 24120), BUFFER);
    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_F64, RATE, 1));
    g_object_set(rig->element, "bypass", TRUE, NULL);
    rig_push(rig, part(x, rig->frames_in, 4800), BUFFER);
    g_object_set(rig->element, "bypass", FALSE, NULL);
    rig_push(rig, from(x, rig->frames_in), BUFFER);
    fail_unless(largest_step(rig_sound(rig)) < SMOOTH, "%g", largest_step(rig_sound(rig)));
}
GST_END_TEST

GST_START_TEST(in_reverse_nothing_is_carried)
{
    Sound x = noise(3000, 1), h = sparse_room(2000, 1);
    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s", write_wav(h, RATE)), 1);
    GstSegment segment = segment_from(0);

    segment.rate = -1;
    segment.stop = 10 * GST_SECOND;
    rig_segment(rig, segment);
    rig->at = 5 * RATE;
    rig_push(rig, noise(3000, 1), 0);
    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_F64, RATE, 1));
    rig_push(rig, x, 0);
    assert_close(from(rig_end(rig), 3000), part(convolve(x, h), 0, 3000), EXACT_F64);
}
GST_END_TEST

GST_START_TEST(after_silence_new_caps_start_with_the_newest_filter)
{
    Sound x = noise(3000, 2), h = sparse_room(5000, 2);
    g_autoptr(Rig) rig = rig_begin(rig_new("kernel=<1.0>"), 2);

    rig_push(rig, noise(3000, 2), 0);
    rig_flush(rig);
    g_object_set(rig->element, "ir", write_wav(h, RATE), NULL);
    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_F64, RATE, 2));
    rig_segment(rig, segment_from(0));
    rig_push(rig, x, 0);
    assert_close(rig_end(rig), convolve(x, h), EXACT_F64);
}
GST_END_TEST

static GstPadProbeReturn offer_anything(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *probe,
                                        G_GNUC_UNUSED gpointer data)
{
    GstCaps *filter;

    if (GST_QUERY_TYPE(probe->data) != GST_QUERY_CAPS)
        return GST_PAD_PROBE_OK;
    gst_query_parse_caps(probe->data, &filter);
    gst_query_set_caps_result(probe->data, filter ? filter : GST_CAPS_ANY);
    return GST_PAD_PROBE_HANDLED;
}

static gboolean was_asked_to_renegotiate(Rig *rig)
{
    gboolean asked = FALSE;

    for (GstEvent *event; (event = gst_harness_try_pull_upstream_event(rig->harness));) {
        asked |= GST_EVENT_TYPE(event) == GST_EVENT_RECONFIGURE;
        gst_event_unref(event);
    }
    return asked;
}

/* Plays `x` on until upstream is asked, and returns the most channels that it is then offered. */
static int play_until_asked(Rig *rig, Sound x)
{
    int channels = 0;

    for (gulong pause = 100; !was_asked_to_renegotiate(rig); pause += pause / 8) {
        g_usleep(pause);
        rig_push(rig, part(x, rig->frames_in, BUFFER), BUFFER);
    }

    g_autoptr(GstCaps) offered =
        gst_caps_make_writable(gst_pad_peer_query_caps(rig->harness->srcpad, NULL));
    GstStructure *first = gst_caps_get_structure(offered, 0);

    gst_structure_fixate_field_nearest_int(first, "channels", 64);
    gst_structure_get_int(first, "channels", &channels);
    return channels;
}

static Rig *playing_surround_from_a_converter(Sound x)
{
    Rig *rig = rig_begin(rig_new("tail=false"), 6);

    gst_pad_add_probe(rig->harness->srcpad, GST_PAD_PROBE_TYPE_QUERY_UPSTREAM, offer_anything, NULL,
                      NULL);
    rig_push(rig, part(x, 0, BUFFER), BUFFER);
    was_asked_to_renegotiate(rig);
    return rig;
}

GST_START_TEST(a_stereo_filter_has_upstream_give_stereo_for_as_long_as_it_plays)
{
    Sound surround = noise(60000, 6), x = noise(200000, 2), h = room(100, 2);
    g_autoptr(Rig) rig = playing_surround_from_a_converter(surround);

    g_object_set(rig->element, "ir", write_wav(h, RATE), NULL);
    assert_equals_int(play_until_asked(rig, surround), 2);
    /* What a queue still holds plays on. */
    rig_push(rig, part(surround, rig->frames_in, BUFFER), BUFFER);
    assert_close(rig_sound(rig), part(surround, 0, rig->frames_in), -300);

    size_t start = rig->frames_in;
    size_t onset = rig_play_until(rig_begin(rig, 2), x, GST_MESSAGE_ELEMENT, 1);

    rig_push(rig, part(x, rig->frames_in, 4800), BUFFER);
    assert_close(rig_sound(rig),
                 part(crossfaded(x, convolve(x, h), onset, 2400), start, rig->frames_in - start),
                 EXACT_F32);
    fail_if(was_asked_to_renegotiate(rig));
    g_object_set(rig->element, "ir", NULL, NULL);
    assert_equals_int(play_until_asked(rig, x), 64);
    assert_equals_string(rig_complaints(rig, GST_MESSAGE_ANY), "");
}
GST_END_TEST

GST_START_TEST(if_upstream_does_not_follow_the_old_filter_stays)
{
    Sound x = noise(130000, 6);
    g_autoptr(Rig) rig = playing_surround_from_a_converter(x);

    g_object_set(rig->element, "ir", write_wav(room(100, 2), RATE), NULL);
    play_until_asked(rig, x);
    rig_push(rig, part(x, rig->frames_in, RATE), BUFFER);
    assert_equals_int(rig_count(rig, GST_MESSAGE_WARNING), 0);
    rig_push(rig, from(x, rig->frames_in), BUFFER);
    assert_contains(rig_complaints(rig, GST_MESSAGE_WARNING), "6 channels");
    assert_equals_int(rig_count(rig, GST_MESSAGE_WARNING), 1);
    assert_close(rig_end(rig), x, -300);
}
GST_END_TEST

static Suite *new_caps_suite(void)
{
    Suite *suite = suite_create("new-caps");
    TCase *tests = sound_case_new(suite, "new-caps");

    tcase_add_loop_test(tests, a_new_sample_format_is_one_convolution, 0, G_N_ELEMENTS(ways));
    tcase_add_loop_test(tests, a_new_rate_carries_the_sound_on_in_time, 0, 4);
    tcase_add_test(tests, taps_without_a_rate_lose_no_music_at_a_higher_one);
    tcase_add_test(tests, new_channels_get_the_sound_by_position);
    tcase_add_test(tests, the_tail_comes_although_no_buffer_follows_the_caps);
    tcase_add_test(tests, the_sound_rings_on_through_a_gap);
    tcase_add_loop_test(tests, a_flush_forgets_what_was_carried, 0, 2);
    tcase_add_loop_test(tests, a_change_of_filter_and_caps_together_is_smooth, 0, 3);
    tcase_add_test(tests, a_filter_that_is_ready_at_once_after_new_caps_is_still_faded_in);
    tcase_add_test(tests, a_fade_that_new_caps_cut_short_leaves_no_step_at_any_gain);
    tcase_add_test(tests, a_short_bypass_just_after_new_caps_is_smooth);
    tcase_add_test(tests, in_reverse_nothing_is_carried);
    tcase_add_test(tests, after_silence_new_caps_start_with_the_newest_filter);
    tcase_add_test(tests, a_stereo_filter_has_upstream_give_stereo_for_as_long_as_it_plays);
    tcase_add_test(tests, if_upstream_does_not_follow_the_old_filter_stays);
    return suite;
}

GST_CHECK_MAIN(new_caps)
