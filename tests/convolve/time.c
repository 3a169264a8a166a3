/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Timestamps, latency, segments, gaps and tails. Most tests run once for each way of holding. */
#include <math.h>

#include "tests/support/rig.h"

#define DELAY 700

typedef struct {
    const char *properties;
    size_t delay;
} Way;

static const Way ways[] = {
    {"method=auto", 0},
    {"method=direct", 0},
    {"method=overlap-add", 0},
    {"method=overlap-save", 0},
    {"method=partitioned max-latency=50000000", 0},
    {"method=auto", DELAY},
    {"method=overlap-save", DELAY},
};

static Rig *new_rig(int way, Sound h, const char *more)
{
    return rig_begin(rig_new("ir=%s %s ir-delay=%zu %s", write_wav(h, RATE), ways[way].properties,
                             ways[way].delay, more),
                     2);
}

static Sound filtered(int way, Sound x, Sound h)
{
    return from(convolve(x, h), ways[way].delay);
}

static GstSegment segment_of(const Item *item)
{
    GstSegment segment;

    gst_event_copy_segment(item->event, &segment);
    return segment;
}

GST_START_TEST(stamps_have_no_holes_or_drift)
{
    const guint64 start = 44100 * 36000;
    g_autoptr(Rig) rig = rig_new("ir=%s %s ir-delay=%zu", write_wav(sparse_room(20000, 1), 44100),
                                 ways[__i__].properties, ways[__i__].delay);

    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_F32, 44100, 1));
    rig->at = start;
    rig->flags = GST_BUFFER_FLAG_DISCONT;
    rig_push(rig, noise(60000, 1), 0);
    assert_equals_int(rig_end(rig).frames, 60000 + 19999 - ways[__i__].delay);
    FOR_ITEMS(item, rig) {
        guint64 frame = start + item->frames_before, last = frame + item->frames;

        if (!item->buffer)
            continue;
        assert_equals_uint64(item->buffer->pts, time_of(frame, 44100));
        assert_equals_uint64(item->buffer->pts + item->buffer->duration, time_of(last, 44100));
        assert_equals_uint64(item->buffer->offset, frame);
        assert_equals_uint64(item->buffer->offset_end, last);
        assert_equals_int(GST_BUFFER_IS_DISCONT(item->buffer), frame == start);
        fail_unless(item->frames <= 5000, "the tail is not cut into bounded buffers");
    }
}
GST_END_TEST

GST_START_TEST(latency_is_what_is_held)
{
    g_autoptr(Rig) rig = new_rig(__i__, sparse_room(5000, 1), "");

    rig_push(rig, noise(70000, 2), 100);
    assert_equals_int(rig_latency(rig), rig->most_held);
    assert_equals_int(rig_count(rig, GST_MESSAGE_LATENCY) > 0, rig->most_held > 0);
    if (strstr(ways[__i__].properties, "max-latency"))
        fail_unless(rig->most_held > 0 && rig->most_held <= RATE / 20);
}
GST_END_TEST

GST_START_TEST(the_tail_can_be_left_out)
{
    Sound h = sparse_room(3000, 2);

    for (size_t frames = 1; frames < 20000; frames *= 20) {
        Sound x = noise(frames, 2);
        g_autoptr(Rig) rig = new_rig(__i__, h, "tail=false");
        g_autoptr(Rig) ringing = new_rig(__i__, h, "dry=0.5");
        Sound want = filtered(__i__, x, h);

        rig_push(rig, x, 0);
        rig_push(ringing, x, 0);
        assert_equals_int(rig_end(rig).frames, frames);
        if (frames > 1000)
            assert_close(rig_sound(rig), part(want, 0, frames), EXACT_F32);
        add_to(want, x, 0.5);
        assert_close(rig_end(ringing), want, EXACT_F32);
    }
}
GST_END_TEST

GST_START_TEST(a_stream_without_frames_has_no_tail)
{
    g_autoptr(Rig) rig = new_rig(__i__, room(2000, 1), "");

    assert_equals_int(gst_harness_push(rig->harness, gst_buffer_new()), GST_FLOW_OK);
    assert_equals_int(rig_end(rig).frames, 0);
    fail_unless(rig_last_event(rig, GST_EVENT_EOS));
}
GST_END_TEST

GST_START_TEST(the_stop_moves_out_by_the_tail)
{
    Sound x = noise(6000, 2), h = sparse_room(4801 + ways[__i__].delay, 1);
    g_autoptr(Rig) rig = new_rig(__i__, h, "");
    GstSegment segment = segment_from(0);

    segment.stop = 100 * GST_MSECOND;
    rig_segment(rig, segment);
    rig_push(rig, x, 1000);
    /* What lay past the stop is not heard. */
    assert_close(rig_end(rig), filtered(__i__, part(x, 0, 4800), h), EXACT_F32);
    assert_equals_uint64(segment_of(rig_last_event(rig, GST_EVENT_SEGMENT)).stop,
                         200 * GST_MSECOND);
}
GST_END_TEST

GST_START_TEST(a_flush_forgets)
{
    Sound x = noise(9000, 2), h = sparse_room(4000, 2);
    g_autoptr(Rig) rig = new_rig(__i__, h, "");

    rig_push(rig, noise(9001, 2), 0);
    rig_flush(rig);
    rig_segment(rig, segment_from(GST_SECOND));
    rig_push(rig, x, 0);
    assert_close(rig_end(rig), filtered(__i__, x, h), EXACT_F32);
    assert_close(from(rig_sound_by_time(rig, RATE + rig->frames_out), RATE), rig_sound(rig), -300);
}
GST_END_TEST

GST_START_TEST(gapless_tracks_ring_into_each_other)
{
    Sound x = noise(19200, 2), h = sparse_room(4000, 2);
    g_autoptr(Rig) rig = new_rig(__i__, h, "");
    GstSegment next = segment_from(0);

    rig_push(rig, part(x, 0, 9600), 0);
    rig_send(rig, gst_event_new_stream_start("next"));
    rig_set_info(rig, rig->info);
    next.base = 200 * GST_MSECOND;
    rig_segment(rig, next);
    assert_equals_int(rig->frames_out, 9600 - ways[__i__].delay);
    rig_push(rig, part(x, 9600, 5000), 0);
    rig_send(rig, gst_event_new_tag(gst_tag_list_new(GST_TAG_TITLE, "next", NULL)));
    rig_push(rig, from(x, 14600), 0);
    assert_close(rig_end(rig), filtered(__i__, x, h), EXACT_F32);
    assert_equals_int(rig_last_event(rig, GST_EVENT_STREAM_START)->frames_before, 9600);
    assert_equals_int(rig_last_event(rig, GST_EVENT_SEGMENT)->frames_before, 9600);
    assert_equals_int(rig_last_event(rig, GST_EVENT_TAG)->frames_before, 14600);
    assert_equals_uint64(rig_last_event(rig, GST_EVENT_SEGMENT)[1].buffer->pts, 0);
}
GST_END_TEST

GST_START_TEST(a_loop_keeps_its_history_and_has_no_tail)
{
    Sound x = noise(3 * 4800, 2), h = sparse_room(4000, 2);
    g_autoptr(Rig) rig = new_rig(__i__, h, "");
    GstSegment loop = segment_from(GST_SECOND);

    loop.flags = GST_SEGMENT_FLAG_SEGMENT;
    loop.stop = 1100 * GST_MSECOND;
    for (size_t turn = 0; turn < 3; turn++, loop.base += 100 * GST_MSECOND) {
        rig_segment(rig, loop);
        rig_push(rig, part(x, turn * 4800, 4800), 0);
        rig_send(rig, gst_event_new_segment_done(GST_FORMAT_TIME, (gint64)loop.stop));
        assert_equals_int(rig->frames_out, rig->frames_in - ways[__i__].delay);
    }
    assert_close(rig_end(rig), part(filtered(__i__, x, h), 0, x.frames), EXACT_F32);
    assert_equals_uint64(segment_of(rig_last_event(rig, GST_EVENT_SEGMENT)).stop, loop.stop);
}
GST_END_TEST

GST_START_TEST(in_reverse_each_chunk_starts_from_silence)
{
    Sound x = noise(3 * 4800, 2), h = sparse_room(2000, 2);
    g_autoptr(Rig) rig = new_rig(__i__, h, "");
    GstSegment reverse = segment_from(0);

    reverse.rate = -1;
    reverse.stop = 300 * GST_MSECOND;
    rig_segment(rig, reverse);
    for (size_t chunk = 3; chunk-- > 0;) {
        rig->at = chunk * 4800;
        /* Not every decoder flags its chunks. */
        rig->flags = chunk ? GST_BUFFER_FLAG_DISCONT : 0;
        rig_push(rig, part(x, chunk * 4800, 4800), 1200);
    }
    assert_equals_int(rig_end(rig).frames, x.frames);
    for (size_t first = 0; first < x.frames; first += 4800)
        assert_close(part(rig_sound_by_time(rig, x.frames), first, 4800),
                     part(filtered(__i__, part(x, first, 4800), h), 0, 4800), EXACT_F32);
    assert_equals_uint64(segment_of(rig_last_event(rig, GST_EVENT_SEGMENT)).stop, reverse.stop);
}
GST_END_TEST

GST_START_TEST(a_jump_keeps_the_history)
{
    for (int flagged = 0; flagged < 2; flagged++) {
        Sound x = noise(20000, 2), h = sparse_room(4000, 2), want = filtered(__i__, x, h);
        g_autoptr(Rig) rig = new_rig(__i__, h, "");

        rig_push(rig, part(x, 0, 10000), 0);
        rig->at += RATE;
        rig->flags = flagged ? GST_BUFFER_FLAG_DISCONT : 0;
        rig_push(rig, from(x, 10000), 0);
        assert_close(rig_end(rig), want, EXACT_F32);

        Sound timed = rig_sound_by_time(rig, RATE + want.frames);

        assert_close(part(timed, 0, 10000), part(want, 0, 10000), EXACT_F32);
        assert_close(from(timed, RATE + 10000), from(want, 10000), EXACT_F32);
        FOR_ITEMS(item, rig)
            fail_unless(!item->buffer || GST_BUFFER_IS_DISCONT(item->buffer) ==
                                             (flagged && item->frames_before == 10000));
    }
}
GST_END_TEST

GST_START_TEST(the_filter_rings_through_gaps)
{
    /* The latency depends on the processor's kernels, and the gap outlasts the longest. */
    enum {
        TAPS = 5000,
        START = 4800,
        GAP = 60000,
        PIECE = 1000
    };

    for (int by_event = 0; by_event < 2; by_event++) {
        Sound x = noise(START + GAP + 5200, 2), h = sparse_room(TAPS, 2);
        g_autoptr(Rig) rig = new_rig(__i__, h, "");
        size_t gap_frames = 0;

        rig_push(rig, part(x, 0, START), 0);
        rig->flags = GST_BUFFER_FLAG_GAP;
        /* The flag counts, whatever the samples are. */
        for (size_t at = START; at < START + GAP; at += PIECE) {
            if (by_event)
                rig_gap(rig, PIECE);
            else
                rig_push(rig, part(x, at, PIECE), PIECE);
        }
        rig->flags = 0;
        rig_push(rig, from(x, START + GAP), 0);

        size_t ringing = TAPS + rig_latency(rig) + 2 * (size_t)PIECE;

        rig_end(rig);
        memset(sample_at(x, START, 0), 0, sizeof(double[GAP][2]));

        Sound want = filtered(__i__, x, h);
        GstClockTime end = 0, start, duration;

        assert_close(rig_sound_by_time(rig, want.frames), want, EXACT_F32);
        FOR_ITEMS(item, rig) {
            if (item->buffer && GST_BUFFER_FLAG_IS_SET(item->buffer, GST_BUFFER_FLAG_GAP)) {
                assert_close(item_sound(item), silence(item->frames, 2), -300);
                gap_frames += item->frames;
            }
            if (item->buffer) {
                start = item->buffer->pts;
                duration = item->buffer->duration;
            } else if (GST_EVENT_TYPE(item->event) == GST_EVENT_GAP) {
                gst_event_parse_gap(item->event, &start, &duration);
                gap_frames += duration * RATE / GST_SECOND;
            } else {
                continue;
            }
            fail_unless(llabs(GST_CLOCK_DIFF(start, end)) <= 1, "a hole before %" G_GUINT64_FORMAT,
                        start);
            end = start + duration;
        }
        fail_unless(ringing < GAP && gap_frames > GAP - ringing,
                    "only %zu frames are passed on as a gap", gap_frames);
    }
}
GST_END_TEST

GST_START_TEST(a_gap_of_days_is_no_work)
{
    g_autoptr(Rig) rig = new_rig(__i__, sparse_room(3000, 1), "");

    rig_gap(rig, 1000000 * (size_t)RATE);
    assert_equals_int(rig->frames_out, 0);
    rig_push(rig, noise(100, 2), 0);
    rig_gap(rig, 1000000 * (size_t)RATE);
    fail_unless(rig->frames_out >= 3099 - ways[__i__].delay && rig->frames_out < RATE);
}
GST_END_TEST

GST_START_TEST(a_gap_of_unknown_length_waits_for_nothing)
{
    Sound x = noise(9000, 2), h = sparse_room(3000, 2), want = filtered(__i__, x, h);
    g_autoptr(Rig) rig = new_rig(__i__, h, "");

    rig_push(rig, part(x, 0, 4800), 0);
    rig_send(rig, gst_event_new_gap(100 * GST_MSECOND, GST_CLOCK_TIME_NONE));
    assert_equals_int(rig_last_event(rig, GST_EVENT_GAP)->frames_before, 4800);
    rig_push(rig, from(x, 4800), 0);
    assert_close(from(rig_end(rig), 4800), from(want, 4800), EXACT_F32);
}
GST_END_TEST

GST_START_TEST(held_frames_leave_before_new_caps)
{
    Sound a = noise(4800, 2), b = noise(9000, 6), h = room(900, 1);
    g_autoptr(Rig) rig = rig_new("%s ir-delay=%zu", ways[__i__].properties, ways[__i__].delay);

    set_kernel(rig->element, h);
    rig_push(rig_begin(rig, 2), a, 0);
    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_S16, RATE, 2));
    assert_close(rig_sound(rig), part(filtered(__i__, a, h), 0, 4800), EXACT_F32);
    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_F64, 96000, 6));
    rig_push(rig, b, 0);
    assert_close(from(rig_end(rig), 900), from(filtered(__i__, b, h), 900), EXACT_F64);
    assert_equals_uint64(rig_last_event(rig, GST_EVENT_CAPS)[1].buffer->pts, 100 * GST_MSECOND);
}
GST_END_TEST

GST_START_TEST(needs_no_timestamps_and_can_be_used_again)
{
    Sound x = noise(9000, 2), h = sparse_room(2000, 2);
    g_autoptr(Rig) rig = new_rig(__i__, h, "");

    rig->unstamped = TRUE;
    rig_push(rig, noise(3000, 2), 0);
    gst_element_set_state(rig->element, GST_STATE_NULL);
    gst_harness_play(rig->harness);
    rig_flush(rig);
    rig_send(rig, gst_event_new_stream_start("again"));
    rig_set_info(rig, rig->info);
    rig_segment(rig, segment_from(0));
    rig_push(rig, x, 0);
    assert_close(rig_end(rig), filtered(__i__, x, h), EXACT_F32);
}
GST_END_TEST

static GstFlowReturn refuse(G_GNUC_UNUSED GstPad *pad, G_GNUC_UNUSED GstObject *parent,
                            GstBuffer *buffer)
{
    gst_buffer_unref(buffer);
    return GST_FLOW_FLUSHING;
}

GST_START_TEST(the_tail_stops_when_downstream_does)
{
    g_autoptr(Rig) rig = new_rig(__i__, sparse_room(100000, 1), "");

    rig_push(rig, noise(1000, 2), 0);
    gst_pad_set_chain_function(rig->harness->sinkpad, refuse);
    fail_unless(rig_end(rig).frames < 10000);
    fail_unless(rig_last_event(rig, GST_EVENT_EOS));
}
GST_END_TEST

static Suite *time_suite(void)
{
    Suite *suite = suite_create("time");
    TCase *tests = sound_case_new(suite, "time");
    const int count = G_N_ELEMENTS(ways);

    tcase_add_loop_test(tests, stamps_have_no_holes_or_drift, 0, count);
    tcase_add_loop_test(tests, latency_is_what_is_held, 0, count);
    tcase_add_loop_test(tests, the_tail_can_be_left_out, 0, count);
    tcase_add_loop_test(tests, a_stream_without_frames_has_no_tail, 0, count);
    tcase_add_loop_test(tests, the_stop_moves_out_by_the_tail, 0, count);
    tcase_add_loop_test(tests, a_flush_forgets, 0, count);
    tcase_add_loop_test(tests, gapless_tracks_ring_into_each_other, 0, count);
    tcase_add_loop_test(tests, a_loop_keeps_its_history_and_has_no_tail, 0, count);
    tcase_add_loop_test(tests, in_reverse_each_chunk_starts_from_silence, 0, count);
    tcase_add_loop_test(tests, a_jump_keeps_the_history, 0, count);
    tcase_add_loop_test(tests, the_filter_rings_through_gaps, 0, count);
    tcase_add_loop_test(tests, a_gap_of_days_is_no_work, 0, count);
    tcase_add_loop_test(tests, a_gap_of_unknown_length_waits_for_nothing, 0, count);
    tcase_add_loop_test(tests, held_frames_leave_before_new_caps, 0, count);
    tcase_add_loop_test(tests, needs_no_timestamps_and_can_be_used_again, 0, count);
    tcase_add_loop_test(tests, the_tail_stops_when_downstream_does, 0, count);
    return suite;
}

GST_CHECK_MAIN(time)
