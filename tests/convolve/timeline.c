/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The timeline on its own, without pads or samples. */
#include "gst/common/timeline.h"

#include "tests/support/sound.h"

/* A frame lasts a millisecond, so every expected time is a whole number. */
#define RATE 1000
#define MS GST_MSECOND

static FirTimeline timeline;

static void start(void)
{
    GstSegment segment;

    gst_segment_init(&segment, GST_FORMAT_TIME);
    fir_timeline_init(&timeline);
    fir_timeline_set_rate(&timeline, RATE);
    fir_timeline_set_segment(&timeline, &segment);
}

static void stop(void)
{
    fir_timeline_clear(&timeline);
}

static FirStamp stamp_at(GstClockTime pts, guint64 offset)
{
    return (FirStamp){pts, GST_CLOCK_TIME_NONE, offset, FALSE};
}

static void enter(GstClockTime pts, guint64 offset, guint64 frames)
{
    FirStamp stamp = stamp_at(pts, offset);

    fir_timeline_enter(&timeline, &stamp, frames);
}

static void expect_run(GstClockTime pts, guint64 offset, guint64 frames)
{
    fail_if(fir_timeline_due_event(&timeline));
    assert_equals_uint64(fir_timeline_run(&timeline), frames);

    FirStamp stamp = fir_timeline_leave(&timeline, frames);

    assert_equals_uint64(stamp.pts, pts);
    assert_equals_uint64(stamp.duration, frames * MS);
    assert_equals_uint64(stamp.offset, offset);
}

static void expect_event(GstEventType type)
{
    GstEvent *event = fir_timeline_due_event(&timeline);

    fail_unless(event);
    assert_equals_int(GST_EVENT_TYPE(event), type);
    gst_event_unref(event);
}

GST_START_TEST(jitter_ends_at_20_ms)
{
    const struct {
        GstClockTime pts;
        gboolean breaks;
    } cases[] = {{79 * MS, TRUE},   {80 * MS, FALSE},  {99 * MS, FALSE},
                 {101 * MS, FALSE}, {120 * MS, FALSE}, {121 * MS, TRUE}};

    enter(0, 0, 100);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        FirStamp stamp = stamp_at(cases[i].pts, 100);

        assert_equals_int(fir_timeline_breaks(&timeline, &stamp), cases[i].breaks);
    }
}
GST_END_TEST

GST_START_TEST(jitter_moves_the_times_and_a_jump_the_offsets_too)
{
    enter(0, 0, 100);
    enter(103 * MS, 103, 100);
    enter(500 * MS, 500, 100);
    expect_run(0, 0, 100);
    expect_run(103 * MS, 100, 100);
    expect_run(500 * MS, 500, 100);
}
GST_END_TEST

GST_START_TEST(times_do_not_drift_however_frames_are_cut)
{
    const int rate = 44100;
    guint64 entered = 0, left = 0;

    fir_timeline_set_rate(&timeline, rate);
    for (int i = 0; i < 2000; i++) {
        guint64 frames = random_between(1, 5000);

        enter(entered * GST_SECOND / rate, entered, frames);
        entered += frames;
        fail_if(fir_timeline_due_event(&timeline));
        frames = random_between(1, fir_timeline_run(&timeline));

        FirStamp stamp = fir_timeline_leave(&timeline, frames);

        assert_equals_uint64(stamp.pts, left * GST_SECOND / rate);
        assert_equals_uint64(stamp.offset, left);
        left += frames;
        assert_equals_uint64(stamp.pts + stamp.duration, left * GST_SECOND / rate);
    }
    assert_equals_uint64(fir_timeline_held(&timeline), entered - left);
}
GST_END_TEST

GST_START_TEST(an_event_keeps_its_place_among_the_frames)
{
    enter(0, 0, 30);
    fir_timeline_hold_event(&timeline, gst_event_new_tag(gst_tag_list_new_empty()));
    enter(30 * MS, 30, 20);
    expect_run(0, 0, 30);
    expect_event(GST_EVENT_TAG);
    expect_run(30 * MS, 30, 20);
}
GST_END_TEST

GST_START_TEST(a_flush_keeps_only_the_events_that_outlive_it)
{
    enter(0, 0, 30);
    fir_timeline_hold_event(&timeline, gst_event_new_segment(&timeline.segment));
    fir_timeline_hold_event(&timeline, gst_event_new_gap(0, MS));
    fir_timeline_hold_event(&timeline, gst_event_new_stream_start("next"));
    fir_timeline_hold_event(&timeline, gst_event_new_eos());
    fir_timeline_flush(&timeline);
    assert_equals_uint64(fir_timeline_held(&timeline), 0);
    expect_event(GST_EVENT_STREAM_START);
    fail_if(fir_timeline_due_event(&timeline));
}
GST_END_TEST

GST_START_TEST(a_gap_counts_only_the_time_that_has_not_entered)
{
    GstEvent *gap = gst_event_new_gap(80 * MS, 50 * MS);
    FirStamp stamp;

    enter(0, 0, 100);
    assert_equals_uint64(fir_timeline_gap(&timeline, gap, &stamp), 30);
    assert_equals_uint64(stamp.pts, 100 * MS);
    enter(100 * MS, 100, 100);
    assert_equals_uint64(fir_timeline_gap(&timeline, gap, &stamp), 0);
    gst_event_unref(gap);
}
GST_END_TEST

GST_START_TEST(a_tail_carries_on_in_a_new_segment_at_the_same_running_time)
{
    GstSegment next = timeline.segment;

    enter(0, 0, 100);
    next.start = next.time = 5000 * MS;
    next.base = 60 * MS;
    fir_timeline_set_segment(&timeline, &next);
    fir_timeline_enter(&timeline, NULL, 10);
    expect_run(0, 0, 100);
    expect_run(5040 * MS, 100, 10);
}
GST_END_TEST

GST_START_TEST(latency_adds_to_both_bounds_unless_one_is_open)
{
    const GstClockTime given[] = {30 * MS, GST_CLOCK_TIME_NONE};
    const GstClockTime wanted[] = {37 * MS, GST_CLOCK_TIME_NONE};
    GstQuery *query = gst_query_new_latency();
    GstClockTime least, most;
    gboolean live;

    gst_query_set_latency(query, TRUE, 10 * MS, given[__i__]);
    fir_query_add_latency(query, 7 * MS);
    gst_query_parse_latency(query, &live, &least, &most);
    fail_unless(live);
    assert_equals_uint64(least, 17 * MS);
    assert_equals_uint64(most, wanted[__i__]);
    gst_query_unref(query);
}
GST_END_TEST

static Suite *timeline_suite(void)
{
    Suite *suite = suite_create("timeline");
    TCase *tests = sound_case_new(suite, "timeline");

    tcase_add_checked_fixture(tests, start, stop);
    tcase_add_test(tests, jitter_ends_at_20_ms);
    tcase_add_test(tests, jitter_moves_the_times_and_a_jump_the_offsets_too);
    tcase_add_test(tests, times_do_not_drift_however_frames_are_cut);
    tcase_add_test(tests, an_event_keeps_its_place_among_the_frames);
    tcase_add_test(tests, a_flush_keeps_only_the_events_that_outlive_it);
    tcase_add_test(tests, a_gap_counts_only_the_time_that_has_not_entered);
    tcase_add_test(tests, a_tail_carries_on_in_a_new_segment_at_the_same_running_time);
    tcase_add_loop_test(tests, latency_adds_to_both_bounds_unless_one_is_open, 0, 2);
    return suite;
}

GST_CHECK_MAIN(timeline)
