/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Events and metas while frames are held, and what does not need holding. */
#include <sched.h>

#include "tests/support/rig.h"

#define DELAY 4800

static Rig *delayed_rig(const char *more)
{
    return rig_begin(
        rig_new("ir=%s ir-delay=%d %s", write_wav(sparse_room(9601, 1), RATE), DELAY, more), 2);
}

static GstEvent *ending(int which)
{
    return which ? gst_event_new_stream_group_done(1)
                 : gst_event_new_segment_done(GST_FORMAT_TIME, GST_SECOND);
}

GST_START_TEST(ending_events_leave_at_once)
{
    g_autoptr(Rig) rig = delayed_rig("method=overlap-save");
    g_autoptr(GstEvent) event = ending(__i__);

    rig_push(rig, noise(DELAY + 1000, 2), 0);
    rig_send(rig, gst_event_ref(event));
    fail_unless(rig_last_event(rig, GST_EVENT_TYPE(event)));
    assert_equals_int(rig_last_event(rig, GST_EVENT_TYPE(event))->frames_before, 1000);
    fail_if(rig_last_event(rig, GST_EVENT_GAP));
}
GST_END_TEST

/* After each flush, too. The third run ends on a short gap. */
GST_START_TEST(a_sink_can_preroll_although_all_frames_are_held)
{
    g_autoptr(Rig) rig = delayed_rig("");
    GstClockTime start, duration;

    rig_push(rig, noise(2 * DELAY, 2), 0);
    rig_flush(rig);
    rig_segment(rig, segment_from(GST_SECOND));
    rig_push(rig, noise(100, 2), 0);
    fail_if(rig_last_event(rig, GST_EVENT_GAP));
    if (__i__ < 2)
        rig_send(rig, ending(__i__));
    else
        rig_gap(rig, 100);
    fail_unless(rig_last_event(rig, GST_EVENT_GAP));
    gst_event_parse_gap(rig_last_event(rig, GST_EVENT_GAP)->event, &start, &duration);
    assert_equals_uint64(start, GST_SECOND);
    assert_equals_uint64(duration, 0);
    assert_equals_int(rig->frames_out, 0);
}
GST_END_TEST

/* The runs: frames are held or not, and the buffer can be written in place or not. */
GST_START_TEST(a_meta_stays_with_its_frames_or_is_dropped)
{
    const gboolean held = __i__ % 2, shared = __i__ / 2;
    g_autoptr(Rig) rig = held ? delayed_rig("") : rig_begin(rig_new("kernel=<0.5,0.5>"), 2);
    g_autoptr(GstCaps) clock = gst_caps_new_empty_simple("timestamp/x-ntp");
    size_t metas = 0;

    for (int i = 0; i < 30; i++) {
        GstBuffer *buffer = rig_buffer(rig, noise(480, 2));

        gst_buffer_add_reference_timestamp_meta(buffer, clock, buffer->pts, buffer->duration);
        GST_BUFFER_FLAG_SET(buffer, i == 15 ? GST_BUFFER_FLAG_MARKER : 0);
        if (shared)
            gst_buffer_ref(buffer);
        assert_equals_int(gst_harness_push(rig->harness, buffer), GST_FLOW_OK);
        if (shared)
            gst_buffer_unref(buffer);
    }
    FOR_ITEMS(item, rig) {
        if (!item->buffer)
            continue;

        GstReferenceTimestampMeta *meta =
            gst_buffer_get_reference_timestamp_meta(item->buffer, NULL);

        metas += meta != NULL;
        fail_unless(!meta || meta->timestamp == item->buffer->pts);
        fail_if(GST_BUFFER_FLAG_IS_SET(item->buffer, GST_BUFFER_FLAG_MARKER) &&
                item->frames_before != 15 * 480);
    }
    fail_unless(held || metas == 30);
}
GST_END_TEST

GST_START_TEST(leading_zeros_within_the_delay_hold_nothing_back)
{
    /* The delay is within the zeros, at their end, or past it. */
    const size_t zeros = 20000, delay = zeros - 100 + 100 * __i__, held = __i__ == 2 ? 100 : 0;
    Sound x = noise(9000, 2), h = silence(zeros + 500, 2);

    add_to(from(h, zeros), room(500, 2), 1);

    g_autoptr(Rig) rig =
        rig_begin(rig_new("ir=%s ir-delay=%zu dry=0.5", write_wav(h, RATE), delay), 2);
    Sound want = from(convolve(x, h), delay);

    add_to(want, x, 0.5);
    rig_push(rig, x, 480);
    assert_equals_int(rig->most_held, held);
    assert_equals_int(rig_latency(rig), held);
    assert_equals_int(rig_stat(rig, "ir-delay"), delay);
    assert_close(rig_end(rig), want, EXACT_F32);
}
GST_END_TEST

static GstPadProbeReturn refuse(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *probe,
                                G_GNUC_UNUSED gpointer data)
{
    gst_buffer_unref(probe->data);
    GST_PAD_PROBE_INFO_FLOW_RETURN(probe) = GST_FLOW_NOT_LINKED;
    return GST_PAD_PROBE_HANDLED;
}

GST_START_TEST(the_buffer_after_a_lost_one_is_a_discont)
{
    g_autoptr(Rig) rig = rig_begin(rig_new("%s", __i__ ? "kernel=<0.5>" : "tail=true"), 2);
    g_autoptr(GstPad) source = gst_element_get_static_pad(rig->element, "src");

    rig_push(rig, noise(300, 2), 100);

    gulong probe = gst_pad_add_probe(source, GST_PAD_PROBE_TYPE_BUFFER, refuse, NULL, NULL);

    assert_equals_int(gst_harness_push(rig->harness, rig_buffer(rig, noise(100, 2))),
                      GST_FLOW_NOT_LINKED);
    gst_pad_remove_probe(source, probe);
    rig_push(rig, noise(300, 2), 100);
    FOR_ITEMS(item, rig)
        fail_unless(!item->buffer ||
                    GST_BUFFER_IS_DISCONT(item->buffer) == (item->frames_before == 300));
}
GST_END_TEST

#ifdef SCHED_BATCH
static GstBusSyncReply note_policy(G_GNUC_UNUSED GstBus *bus, GstMessage *message, gpointer policy)
{
    if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_WARNING)
        g_atomic_int_set((int *)policy, sched_getscheduler(0));
    return GST_BUS_PASS;
}

/* SCHED_BATCH is inherited as the real-time policies are, and needs no privilege. */
GST_START_TEST(the_worker_does_not_inherit_the_policy)
{
    g_autoptr(Rig) rig = rig_begin(rig_new("kernel=<1.0>"), 1);
    static int policy = -1;

    rig_push(rig, noise(480, 1), 480);
    gst_bus_set_sync_handler(rig->bus, note_policy, &policy, NULL);
    assert_equals_int(sched_setscheduler(0, SCHED_BATCH, &(struct sched_param){0}), 0);
    g_object_set(rig->element, "ir", test_path("nowhere.wav"), NULL);
    sched_setscheduler(0, SCHED_OTHER, &(struct sched_param){0});
    rig_play_until(rig, silence(RATE, 1), GST_MESSAGE_WARNING, 1);
    assert_equals_int(g_atomic_int_get(&policy), SCHED_OTHER);
}
GST_END_TEST
#endif

static Suite *events_suite(void)
{
    Suite *suite = suite_create("events");
    TCase *tests = sound_case_new(suite, "events");

    tcase_add_loop_test(tests, ending_events_leave_at_once, 0, 2);
    tcase_add_loop_test(tests, a_sink_can_preroll_although_all_frames_are_held, 0, 3);
    tcase_add_loop_test(tests, a_meta_stays_with_its_frames_or_is_dropped, 0, 4);
    tcase_add_loop_test(tests, leading_zeros_within_the_delay_hold_nothing_back, 0, 3);
    tcase_add_loop_test(tests, the_buffer_after_a_lost_one_is_a_discont, 0, 2);
#ifdef SCHED_BATCH
    tcase_add_test(tests, the_worker_does_not_inherit_the_policy);
#endif
    return suite;
}

GST_CHECK_MAIN(events)
