/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Timestamps, latency, segments, gaps and tails of firbank. Most tests run with given taps and
 * with a designed filter, which holds frames back, and compare with an uneventful stream. */
#include "tests/bank/rig.h"

#define D ((size_t)6)
#define TAPS 400

/* The same in every rig of a test. */
static Channel channel_for(int designed)
{
    Channel channel = {silence(designed ? 0 : TAPS, 1), 1234.5, D, .iq = TRUE};

    for (size_t k = 0; k < channel.taps.frames; k++)
        channel.taps.samples[k] = 1.0 / (double)(k + 3);
    return channel;
}

static Rig *new_rig(int designed)
{
    return rig_begin(bank_rig_new("", channel_for(designed)), 1);
}

static Sound uneventful(int designed, Sound x)
{
    return rig_run(bank_rig_new("", channel_for(designed)), x, 4096);
}

static size_t kept(size_t frames)
{
    return (frames + D - 1) / D;
}

/* The buffer that follows the last event of `type`. */
static const Item *buffer_after(const Rig *rig, GstEventType type)
{
    const Item *item = rig_last_event(rig, type);

    while (!item->buffer)
        item++;
    return item;
}

GST_START_TEST(stamps_have_no_holes_or_drift)
{
    g_autoptr(Rig) rig = bank_rig_new("", channel_for(__i__));
    GstClockTime next = 0;

    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_F32, 44100, 1));
    rig_push(rig, noise(200001, 1), 0);
    rig_end(rig);
    FOR_ITEMS(item, rig) {
        if (!item->buffer)
            continue;
        assert_equals_uint64(item->buffer->pts, next);
        next += item->buffer->duration;
        assert_equals_uint64(next, time_of(item->frames_before + item->frames, 44100 / D));
        assert_equals_uint64(item->buffer->offset, item->frames_before);
        assert_equals_uint64(item->buffer->offset_end, item->frames_before + item->frames);
        fail_if(GST_BUFFER_IS_DISCONT(item->buffer));
    }
    fail_unless(rig->frames_out > kept(200001));
    assert_equals_int(rig_last_event(rig, GST_EVENT_EOS)->frames_before, rig->frames_out);
}
GST_END_TEST

GST_START_TEST(latency_is_the_most_that_is_held)
{
    g_autoptr(Rig) rig = rig_begin(bank_rig_new("fft-size=1000", channel_for(__i__)), 1);
    size_t most = 0;

    assert_equals_int(rig_count(rig, GST_MESSAGE_LATENCY), 1);
    for (int i = 0; i < 3000; i++) {
        rig_push(rig, noise(1, 1), 1);
        most = MAX(most, rig->frames_in - MIN(rig->frames_in, rig->frames_out * D));
    }
    assert_equals_int(rig_latency(rig), most);
}
GST_END_TEST

GST_START_TEST(a_stream_without_frames_has_no_tail)
{
    g_autoptr(Rig) rig = new_rig(__i__);

    assert_equals_int(gst_harness_push(rig->harness, gst_buffer_new()), GST_FLOW_OK);
    assert_equals_int(rig_end(rig).frames, 0);
    fail_unless(rig_last_event(rig, GST_EVENT_EOS));
}
GST_END_TEST

/* Input past the stop is left out. In the last run the filter grows after the segment was sent. */
GST_START_TEST(the_stop_moves_out_by_the_tail)
{
    g_autoptr(Rig) rig = new_rig(__i__ == 1);
    GstSegment segment = segment_from(0);
    Sound x = noise(12000, 1);

    segment.stop = time_of(9601, RATE);
    rig_segment(rig, segment);
    rig_push(rig, part(x, 0, 4000), 0);
    if (__i__ == 2)
        set_kernel((GstElement *)bank_pad(rig, 0), room(5000, 1));
    bank_settle(rig);
    rig_push(rig, from(x, 4000), 8000);
    assert_equals_int(gst_harness_push(rig->harness, rig_buffer(rig, x)), GST_FLOW_OK);

    Sound y = rig_end(rig);

    if (__i__ == 2)
        fail_unless(y.frames == kept(9601 + 4999));
    else
        assert_close(y, uneventful(__i__, part(x, 0, 9601)), EXACT_BANK);
    gst_event_copy_segment(rig_last_event(rig, GST_EVENT_SEGMENT)->event, &segment);
    fail_unless(segment.stop + 1 >= time_of(y.frames, RATE / D));
    fail_unless(segment.stop <= time_of(y.frames + 1, RATE / D));
}
GST_END_TEST

GST_START_TEST(a_flush_forgets)
{
    g_autoptr(Rig) rig = new_rig(__i__);
    Sound x = noise(9000, 1);

    rig_push(rig, noise(10001, 1), 0);
    rig_flush(rig);
    rig_segment(rig, segment_from(5 * GST_SECOND));
    rig_push(rig, x, 0);
    assert_close(rig_end(rig), uneventful(__i__, x), EXACT_BANK);
    assert_equals_uint64(buffer_after(rig, GST_EVENT_SEGMENT)->buffer->pts, 5 * GST_SECOND);
}
GST_END_TEST

/* The join falls between two kept frames, so the second track starts a little after its 0. */
GST_START_TEST(gapless_tracks_ring_into_each_other)
{
    g_autoptr(Rig) rig = new_rig(__i__);
    GstSegment track = segment_from(0);
    Sound x = noise(20000, 1);

    track.base = time_of(9601, RATE);
    rig_push(rig, part(x, 0, 9601), 0);
    rig_send(rig, gst_event_new_stream_start("next"));
    rig_set_info(rig, rig->info);
    rig_segment(rig, track);
    rig_push(rig, from(x, 9601), 0);
    assert_close(rig_end(rig), uneventful(__i__, x), EXACT_BANK);
    assert_equals_int(rig_last_event(rig, GST_EVENT_STREAM_START)->frames_before, kept(9601));
    assert_equals_int(rig_last_event(rig, GST_EVENT_SEGMENT)->frames_before, kept(9601));
    assert_equals_uint64(buffer_after(rig, GST_EVENT_SEGMENT)->buffer->pts, time_of(5, RATE));
}
GST_END_TEST

GST_START_TEST(a_loop_keeps_its_history_and_has_no_tail)
{
    g_autoptr(Rig) rig = new_rig(__i__);
    GstSegment loop = segment_from(0), sent;
    Sound x = noise(3 * (size_t)4800, 1);

    loop.flags = GST_SEGMENT_FLAG_SEGMENT;
    loop.stop = time_of(4800, RATE);
    for (size_t round = 0; round < 3; round++, loop.base += loop.stop) {
        rig_segment(rig, loop);
        rig_push(rig, part(x, round * 4800, 4800), 0);
        rig_send(rig, gst_event_new_segment_done(GST_FORMAT_TIME, (gint64)loop.stop));
        fail_unless(rig_last_event(rig, GST_EVENT_SEGMENT_DONE) ==
                    &g_array_index(rig->items, Item, rig->items->len - 1));
    }
    assert_close(rig_end(rig), part(uneventful(__i__, x), 0, kept(x.frames)), EXACT_BANK);
    gst_event_copy_segment(rig_last_event(rig, GST_EVENT_SEGMENT)->event, &sent);
    assert_equals_uint64(sent.stop, loop.stop);
}
GST_END_TEST

GST_START_TEST(in_reverse_each_chunk_starts_from_silence)
{
    g_autoptr(Rig) rig = new_rig(__i__);
    GstSegment reverse = segment_from(0);
    Sound chunks[] = {noise(4800, 1), noise(4800, 1)};

    reverse.rate = -1;
    reverse.stop = time_of(9600, RATE);
    rig_segment(rig, reverse);
    for (size_t i = 2; i--;) {
        rig->at = i * 4800;
        rig->flags = GST_BUFFER_FLAG_DISCONT;
        rig_push(rig, chunks[i], 0);
    }
    assert_equals_int(rig_end(rig).frames, 1600);
    for (size_t i = 0; i < 2; i++) {
        assert_close(part(rig_sound_by_time(rig, 1600), i * 800, 800),
                     part(uneventful(__i__, chunks[i]), 0, 800), EXACT_BANK);
    }
}
GST_END_TEST

GST_START_TEST(a_jump_keeps_the_history)
{
    g_autoptr(Rig) rig = new_rig(__i__);
    Sound x = noise(20000, 1), want = uneventful(__i__, x);

    rig_push(rig, part(x, 0, 10001), 0);
    rig->at += RATE;
    rig->flags = GST_BUFFER_FLAG_DISCONT;
    rig_push(rig, part(x, 10001, 1), 1); /* holds no kept frame */
    rig_push(rig, from(x, 10002), 0);
    assert_close(rig_end(rig), want, EXACT_BANK);
    FOR_ITEMS(item, rig) {
        if (!item->buffer)
            continue;

        size_t place = item->frames_before + (item->frames_before >= kept(10001) ? RATE / D : 0);

        fail_unless(llabs(GST_CLOCK_DIFF(item->buffer->pts, time_of(place, RATE / D))) <= 1);
        assert_equals_int(GST_BUFFER_IS_DISCONT(item->buffer), item->frames_before == kept(10001));
    }
}
GST_END_TEST

GST_START_TEST(the_filter_rings_through_gaps)
{
    const size_t gap = 100003;
    g_autoptr(Rig) rig = new_rig(__i__ % 2);
    Sound x = silence(gap + 10000, 1);
    GstClockTime marked = 0;

    add_to(x, noise(5000, 1), 1);
    add_to(from(x, gap + 5000), noise(5000, 1), 1);
    rig_push(rig, part(x, 0, 5000), 0);
    if (__i__ / 2) {
        rig_gap(rig, 77);
        rig_gap(rig, gap - 77);
    } else {
        rig->flags = GST_BUFFER_FLAG_GAP;
        rig_push(rig, noise(gap, 1), 0);
        rig->flags = 0;
    }
    rig_push(rig, from(x, gap + 5000), 0);
    rig_end(rig);

    Sound want = uneventful(__i__ % 2, x);
    GstClockTime next = 0;

    assert_close(rig_sound_by_time(rig, want.frames), want, EXACT_BANK);
    FOR_ITEMS(item, rig) {
        GstClockTime start, duration;

        if (item->buffer) {
            start = item->buffer->pts;
            duration = item->buffer->duration;
        } else if (GST_EVENT_TYPE(item->event) == GST_EVENT_GAP) {
            gst_event_parse_gap(item->event, &start, &duration);
        } else {
            continue;
        }
        assert_equals_uint64(start, next);
        next += duration;
        if (!item->buffer || GST_BUFFER_FLAG_IS_SET(item->buffer, GST_BUFFER_FLAG_GAP)) {
            Sound silent = item_sound(item);

            for (size_t i = 0; i < silent.frames * silent.channels; i++)
                fail_if(silent.samples[i] != 0, "sound is marked GAP");
            marked += duration;
        }
    }
    fail_unless(marked > time_of(gap - 20000, RATE));
}
GST_END_TEST

/* The mixer goes on counting through it, here to beyond 10^10 frames. */
GST_START_TEST(a_gap_of_days_is_no_work)
{
    const guint64 days = (guint64)3 * 86400 * RATE;
    g_autoptr(Rig) rig = new_rig(__i__);
    Sound x = silence(9000, 1);

    add_to(from(x, 1200), noise(7800, 1), 1);
    rig_push(rig, noise(1200, 1), 0);
    rig_send(rig, gst_event_new_gap(time_of(1200, RATE), time_of(days, RATE)));
    rig->at += days;
    rig_push(rig, from(x, 1200), 0);

    Sound y = rig_end(rig), want = from(uneventful(__i__, x), 1200 / D);

    fail_unless(y.frames < 20000);
    assert_close(from(y, y.frames - want.frames), want, EXACT_BANK);
}
GST_END_TEST

GST_START_TEST(a_gap_of_unknown_length_waits_for_nothing)
{
    g_autoptr(Rig) rig = new_rig(__i__);
    Sound x = noise(3000, 1);

    rig_push(rig, part(x, 0, 60), 0);
    rig_send(rig, gst_event_new_gap(time_of(60, RATE), GST_CLOCK_TIME_NONE));
    fail_unless(rig_last_event(rig, GST_EVENT_GAP));
    rig_push(rig, from(x, 60), 0);
    assert_close(rig_end(rig), uneventful(__i__, x), EXACT_BANK);
}
GST_END_TEST

GST_START_TEST(held_frames_leave_before_new_caps)
{
    g_autoptr(Rig) rig = new_rig(__i__), fresh = bank_rig_new("", channel_for(__i__));
    Sound before = noise(9600, 1), after = noise(9000, 3);

    rig_push(rig, before, 0);
    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_F32, 96000, 3));
    assert_equals_int(rig_last_event(rig, GST_EVENT_CAPS)->frames_before, 1600);
    rig_push(rig, after, 0);
    rig_set_info(fresh, rig->info);
    rig_push(fresh, after, 0);
    assert_close(rig_end(rig), rig_end(fresh), EXACT_BANK);
    assert_equals_int(rig->output.rate, 16000);
    assert_equals_uint64(buffer_after(rig, GST_EVENT_CAPS)->buffer->pts, GST_SECOND / 5);
}
GST_END_TEST

GST_START_TEST(needs_no_timestamps_and_can_be_used_again)
{
    g_autoptr(Rig) rig = new_rig(__i__);
    g_autoptr(GstCaps) caps = gst_audio_info_to_caps(&rig->info);
    Sound x = noise(9000, 1);

    rig_push(rig, noise(5000, 1), 0);
    rig_flush(rig);
    gst_element_set_state(rig->element, GST_STATE_NULL);
    gst_element_set_state(rig->element, GST_STATE_PLAYING);
    rig_send(rig, gst_event_new_stream_start("again"));
    rig_send(rig, gst_event_new_caps(caps));
    rig_segment(rig, segment_from(0));
    rig->unstamped = TRUE;
    rig_push(rig, x, 0);
    assert_close(rig_end(rig), uneventful(__i__, x), EXACT_BANK);
}
GST_END_TEST

GST_START_TEST(seeks_go_upstream_once_and_in_time)
{
    g_autoptr(Rig) rig = new_rig(0);
    GstEvent *seek = gst_event_new_seek(1, GST_FORMAT_DEFAULT, 0, GST_SEEK_TYPE_SET, RATE / D,
                                        GST_SEEK_TYPE_NONE, -1);
    GstEvent *event;
    int seeks = 0;

    fail_unless(gst_harness_push_upstream_event(rig->harness, gst_event_ref(seek)));
    fail_unless(gst_harness_push_upstream_event(rig->harness, seek));
    for (; (event = gst_harness_try_pull_upstream_event(rig->harness)); gst_event_unref(event)) {
        GstFormat format;
        gint64 start;

        if (GST_EVENT_TYPE(event) != GST_EVENT_SEEK)
            continue;
        gst_event_parse_seek(event, NULL, &format, NULL, NULL, &start, NULL, NULL);
        fail_unless(format == GST_FORMAT_TIME && start == GST_SECOND);
        seeks++;
    }
    assert_equals_int(seeks, 1);
}
GST_END_TEST

static Suite *bank_time_suite(void)
{
    Suite *suite = suite_create("bank-time");
    TCase *tests = sound_case_new(suite, "time");

    tcase_add_loop_test(tests, stamps_have_no_holes_or_drift, 0, 2);
    tcase_add_loop_test(tests, latency_is_the_most_that_is_held, 0, 2);
    tcase_add_loop_test(tests, a_stream_without_frames_has_no_tail, 0, 2);
    tcase_add_loop_test(tests, the_stop_moves_out_by_the_tail, 0, 3);
    tcase_add_loop_test(tests, a_flush_forgets, 0, 2);
    tcase_add_loop_test(tests, gapless_tracks_ring_into_each_other, 0, 2);
    tcase_add_loop_test(tests, a_loop_keeps_its_history_and_has_no_tail, 0, 2);
    tcase_add_loop_test(tests, in_reverse_each_chunk_starts_from_silence, 0, 2);
    tcase_add_loop_test(tests, a_jump_keeps_the_history, 0, 2);
    tcase_add_loop_test(tests, the_filter_rings_through_gaps, 0, 4);
    tcase_add_loop_test(tests, a_gap_of_days_is_no_work, 0, 2);
    tcase_add_loop_test(tests, a_gap_of_unknown_length_waits_for_nothing, 0, 2);
    tcase_add_loop_test(tests, held_frames_leave_before_new_caps, 0, 2);
    tcase_add_loop_test(tests, needs_no_timestamps_and_can_be_used_again, 0, 2);
    tcase_add_test(tests, seeks_go_upstream_once_and_in_time);
    return suite;
}

GST_CHECK_MAIN(bank_time)
