/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Pads of firbank that come, change and go while it plays, in a harness and in real pipelines. */
#include <math.h>

#include "tests/bank/rig.h"

static Channel steady(void)
{
    return (Channel){room(60, 1), 3000.5, 4, .iq = TRUE};
}

static void assert_undisturbed(Rig *rig, Sound x, Channel channel)
{
    Sound want = channel_of(x, FALSE, channel);

    assert_close(rig_end(rig), want, EXACT_BANK);
    assert_close(rig_sound_by_time(rig, want.frames), want, EXACT_BANK);
    FOR_ITEMS(item, rig)
        fail_if(item->buffer && GST_BUFFER_IS_DISCONT(item->buffer));
}

/* The new pad's filter is longer, and its decimation has other factors. */
GST_START_TEST(a_pad_joins_and_leaves_without_disturbing)
{
    const Channel staying = steady(), moving = {room(900, 1), -777, 25, .iq = TRUE};
    g_autoptr(Rig) rig = rig_begin(bank_rig_new("fft-size=1", staying), 1);
    Sound x = noise(40000, 1);
    GstClockTime start;

    rig_push(rig, part(x, 0, 5000), 0);

    size_t latency = rig_latency(rig);
    GstPad *pad = bank_request(rig->element, (Channel){.decimation = 7});

    /* Until it is linked its settings do not count. */
    rig_push(rig, part(x, 5000, 5001), 0);
    g_object_set(pad, "decimation", 25, "frequency", -777.0, "iq", TRUE, "ir",
                 write_wav(moving.taps, RATE), NULL);

    GstHarness *tap = tap_new(pad);

    bank_settle(rig);
    rig_push(rig, part(x, 10001, 19999), 0);
    assert_equals_int(rig_latency(rig), latency);
    assert_equals_int(rig_count(rig, GST_MESSAGE_LATENCY), 2);

    Sound y = tap_take(tap, 2, &start);

    assert_equals_uint64(start, time_of(10025, RATE));
    assert_close(from(y, 36), part(channel_of(x, FALSE, moving), 401 + 36, y.frames - 36),
                 EXACT_BANK);
    gst_harness_teardown(tap);
    assert_equals_int(rig->element->numsrcpads, 1);
    rig_push(rig, from(x, 30000), 0);
    assert_undisturbed(rig, x, staying);
    assert_equals_int(rig_count(rig, GST_MESSAGE_ERROR | GST_MESSAGE_WARNING), 0);
}
GST_END_TEST

/* Nothing drains here, so it joins while the other pad's block is still being gathered. */
GST_START_TEST(a_pad_joins_in_the_middle_of_a_block)
{
    const Channel channel = {constant(1, 1, 1), 0, 1, .iq = FALSE};
    g_autoptr(Rig) rig = rig_begin(bank_rig_new("fft-size=100000", steady()), 1);
    Sound x = noise(3000, 1);

    rig_push(rig, noise(3000, 1), 1000);

    GstPad *pad = bank_request(rig->element, channel);
    GstHarness *tap = tap_new(pad);
    GstClockTime start;

    for (; !gst_pad_has_current_caps(pad); g_usleep(1000))
        rig_push(rig, silence(1, 1), 1);

    const guint64 joined = rig->at - 1;

    rig_push(rig, x, 0);
    rig_end(rig);
    assert_close(from(tap_take(tap, 1, &start), 1), x, EXACT_BANK);
    assert_equals_uint64(start, time_of(joined, RATE));
    gst_harness_teardown(tap);
}
GST_END_TEST

/* Of many quick changes the last wins, and 100 ms later it is as if it had always been so. Where
 * the worker sets their pace, a fade can begin just before the last change. That one then waits for
 * the fade, hears its own length of input and fades, and each of the three ends with a block. */
GST_START_TEST(a_pad_is_retuned)
{
    const gboolean new_taps = __i__ & 1, drained = __i__ & 2;
    const Channel staying = steady();
    Channel moving = {room(200, 1), 100, 6, .iq = TRUE};
    g_autoptr(Rig) rig = bank_rig_new("", moving);
    GstHarness *tap = tap_new(bank_request(rig->element, staying));
    Sound x = noise(30000, 1);

    rig_push(rig_begin(rig, 1), part(x, 0, 10000), 0);
    for (size_t i = 0; i < 10; i++) {
        if (new_taps)
            set_kernel((GstElement *)bank_pad(rig, 0), moving.taps = room(100 + 70 * i, 1));
        else
            g_object_set(bank_pad(rig, 0), "frequency", moving.frequency -= 333.3, NULL);
        if (drained)
            bank_settle(rig);
        rig_push(rig, part(x, 10000 + 100 * i, 100), 0);
    }
    bank_settle(rig);
    rig_push(rig, from(x, 11000), 100);

    const size_t late = 11000 + RATE / 10 + moving.taps.frames + 3 * rig_latency(rig);
    const size_t over = drained ? 2700 : late / moving.decimation + 1;

    assert_close(from(rig_end(rig), over), from(channel_of(x, FALSE, moving), over), EXACT_BANK);
    assert_close(tap_take(tap, 2, NULL), channel_of(x, FALSE, staying), EXACT_BANK);
    gst_harness_teardown(tap);
}
GST_END_TEST

/* The input is constant, so the output is the filter's gain: it must move without a step. */
GST_START_TEST(a_change_during_a_fade_does_not_click)
{
    const unsigned decimation = __i__ ? 4 : 1;
    const size_t fade = RATE / 20;
    g_autoptr(Rig) rig = bank_rig_new("", (Channel){constant(1, 1, 1), 0, decimation, .iq = FALSE});

    rig_push(rig_begin(rig, 1), constant(5000, 1, 1), 0);
    for (int change = 0; change < 5; change++) {
        set_kernel((GstElement *)bank_pad(rig, 0), constant(1, 1, change % 2 ? 1 : -1));
        bank_settle(rig);
        rig_push(rig, constant(random_between(fade / 4, fade / 2), 1, 1), 100);
    }
    rig_push(rig, constant(4 * fade, 1, 1), 100);

    Sound y = rig_end(rig);

    for (size_t m = 1; m < y.frames; m++)
        fail_unless(fabs(y.samples[m] - y.samples[m - 1]) < 2.1 * decimation / (double)fade);
    fail_unless(fabs(y.samples[y.frames - 1] + 1) < 1e-5);
}
GST_END_TEST

GST_START_TEST(a_new_decimation_brings_new_caps)
{
    Channel channel = steady();
    g_autoptr(Rig) rig = rig_begin(bank_rig_new("", channel), 1);
    Sound x = noise(20000, 1);

    rig_push(rig, part(x, 0, 10000), 0);
    g_object_set(bank_pad(rig, 0), "decimation", channel.decimation = 10, "iq", channel.iq = FALSE,
                 NULL);
    bank_settle(rig);
    rig_push(rig, from(x, 10000), 0);

    Sound y = rig_end(rig);
    const Item *caps = rig_last_event(rig, GST_EVENT_CAPS);
    const size_t start = (4 * caps->frames_before + 9) / 10;

    /* The new filter may first have to hear its own length of input. */
    fail_unless(caps->frames_before >= 2500 && caps->frames_before <= 2515);
    assert_close(y, from(channel_of(x, FALSE, channel), start), EXACT_BANK);
    assert_equals_uint64(caps[1].buffer->pts, time_of(10 * start, RATE));
}
GST_END_TEST

GST_START_TEST(bad_changes_harm_nothing_that_plays)
{
    const Channel channel = steady();
    g_autoptr(Rig) rig = rig_begin(bank_rig_new("", channel), 1);
    Sound x = noise(20000, 1);

    rig_push(rig, part(x, 0, 5000), 0);
    g_object_set(bank_pad(rig, 0), "ir", test_path("missing.wav"), NULL);
    bank_settle(rig);
    rig_push(rig, part(x, 5000, 5000), 0);
    g_object_set(bank_pad(rig, 0), "frequency", 1e6, NULL);
    rig_push(rig, part(x, 10000, 5000), 0);
    assert_contains(rig_complaints(rig, GST_MESSAGE_WARNING), "missing.wav");
    assert_contains(rig_complaints(rig, GST_MESSAGE_WARNING), "src_0::frequency");
    assert_equals_int(rig_count(rig, GST_MESSAGE_ERROR), 0);

    /* A new pad has nothing to fall back on, and must not play a designed filter instead. */
    GstPad *pad = bank_request(rig->element, (Channel){.decimation = 1});

    g_object_set(pad, "ir", test_path("absent.wav"), NULL);

    GstHarness *tap = tap_new(pad);

    bank_settle(rig);
    rig_push(rig, from(x, 15000), 0);
    assert_contains(rig_complaints(rig, GST_MESSAGE_ERROR), "src_1::ir");
    assert_undisturbed(rig, x, channel);
    assert_equals_int(gst_harness_buffers_received(tap), 0);
    fail_unless(GST_PAD_IS_EOS(tap->sinkpad));
    gst_harness_teardown(tap);
}
GST_END_TEST

static GstPadProbeReturn answer(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *probe, gpointer flow)
{
    gst_buffer_unref(probe->data);
    GST_PAD_PROBE_INFO_FLOW_RETURN(probe) = GPOINTER_TO_INT(flow);
    return GST_PAD_PROBE_HANDLED;
}

/* One such pad stops nobody, but all of them do. */
GST_START_TEST(flows_are_combined)
{
    const GstFlowReturn flow = (GstFlowReturn[]){GST_FLOW_NOT_LINKED, GST_FLOW_EOS,
                                                 GST_FLOW_FLUSHING, GST_FLOW_ERROR}[__i__];
    g_autoptr(Rig) rig = bank_rig_new("", steady());
    GstPad *other = bank_request(rig->element, steady());
    GstHarness *tap = __i__ ? tap_new(other) : NULL;

    if (tap)
        gst_pad_add_probe(tap->sinkpad, GST_PAD_PROBE_TYPE_BUFFER, answer, GINT_TO_POINTER(flow),
                          NULL);
    rig_begin(rig, 1);
    for (int round = 0; round < 3; round++) {
        assert_equals_int(gst_harness_push(rig->harness, rig_buffer(rig, noise(9000, 1))),
                          flow == GST_FLOW_ERROR ? flow : GST_FLOW_OK);
    }
    gst_pad_add_probe(bank_pad(rig, 0), GST_PAD_PROBE_TYPE_BUFFER, answer, GINT_TO_POINTER(flow),
                      NULL);
    assert_equals_int(gst_harness_push(rig->harness, rig_buffer(rig, noise(9000, 1))), flow);
    if (tap)
        gst_harness_teardown(tap);
}
GST_END_TEST

GST_START_TEST(a_discont_follows_a_buffer_that_was_not_taken)
{
    const GstFlowReturn flow = __i__ ? GST_FLOW_FLUSHING : GST_FLOW_NOT_LINKED;
    g_autoptr(Rig) rig = rig_begin(bank_rig_new("", steady()), 1);
    guint64 next = 0;
    int holes = 0;

    rig_push(rig, noise(9000, 1), 0);

    gulong probe = gst_pad_add_probe(bank_pad(rig, 0), GST_PAD_PROBE_TYPE_BUFFER, answer,
                                     GINT_TO_POINTER(flow), NULL);

    assert_equals_int(gst_harness_push(rig->harness, rig_buffer(rig, noise(9000, 1))), flow);
    gst_pad_remove_probe(bank_pad(rig, 0), probe);
    rig_push(rig, noise(20000, 1), 0);
    FOR_ITEMS(item, rig) {
        if (!item->buffer)
            continue;
        assert_equals_int(GST_BUFFER_IS_DISCONT(item->buffer), item->buffer->offset != next);
        holes += item->buffer->offset != next;
        next = item->buffer->offset_end;
    }
    assert_equals_int(holes, 1);
}
GST_END_TEST

GST_START_TEST(there_are_up_to_1024_pads)
{
    const Channel channel = {room(9, 1), 100, 8, .iq = FALSE};
    g_autoptr(Rig) rig = bank_rig_new("", channel);
    Sound x = noise(3000, 1);

    for (int i = 1; i < 1024; i++)
        bank_request(rig->element, channel);
    fail_if(gst_element_request_pad_simple(rig->element, "src_%u"));
    assert_contains(rig_complaints(rig, GST_MESSAGE_ERROR), "at most 1024 pads");
    gst_element_release_request_pad(rig->element, bank_pad(rig, 500));
    assert_equals_string(GST_PAD_NAME(bank_request(rig->element, channel)), "src_1024");
    rig_push(rig_begin(rig, 1), x, 1000);
    assert_undisturbed(rig, x, channel);
}
GST_END_TEST

static GstElement *launch(const char *description)
{
    g_autoptr(GError) error = NULL;
    GstElement *pipeline = gst_parse_launch(description, &error);

    fail_if(error, "%s", error ? error->message : "");
    return pipeline;
}

static void finish(GstElement *pipeline)
{
    g_autoptr(GstMessage) message = gst_bus_timed_pop_filtered(
        GST_ELEMENT_BUS(pipeline), GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);

    fail_unless(message->type == GST_MESSAGE_EOS, "%s",
                (char *)keep(gst_structure_to_string(gst_message_get_structure(message))));
    gst_element_set_state(pipeline, GST_STATE_NULL);
}

static gint64 size_of(const char *name)
{
    g_autoptr(GMappedFile) file = g_mapped_file_new(test_path(name), FALSE, NULL);

    return (gint64)g_mapped_file_get_length(file);
}

/* audioconvert clips at the segment's stop, which the seek sets. */
GST_START_TEST(a_launch_line_reaches_the_pads)
{
    g_autoptr(GstElement) pipeline = launch(keep(g_strdup_printf(
        "audiotestsrc ! audio/x-raw,rate=48000,channels=1 ! firbank name=b "
        "src_0::decimation=4 src_0::ir=%s src_3::decimation=5 src_3::iq=true src_3::kernel=<1.0> "
        "b.src_0 ! queue ! audioconvert ! audio/x-raw,format=S16LE ! filesink location=%s "
        "b.src_3 ! queue ! filesink location=%s",
        write_wav(room(4002, 1), RATE), test_path("0"), test_path("3"))));

    gst_element_set_state(pipeline, GST_STATE_PAUSED);
    gst_element_get_state(pipeline, NULL, NULL, GST_CLOCK_TIME_NONE);
    fail_unless(gst_element_seek(pipeline, 1, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                 GST_SEEK_TYPE_SET, GST_SECOND, GST_SEEK_TYPE_SET, 2 * GST_SECOND));
    gst_element_set_state(pipeline, GST_STATE_PLAYING);
    finish(pipeline);
    assert_equals_int64(size_of("0"), (gint64)(12000 + 1001) * 2);
    assert_equals_int64(size_of("3"), (gint64)9600 * 8);
}
GST_END_TEST

static GstPadProbeReturn follow(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
    const GstBuffer *buffer = probe->data;
    int *frames = data;

    fail_unless(buffer->offset == 0 || buffer->offset == (guint64)g_atomic_int_get(frames));
    g_atomic_int_set(frames, (int)buffer->offset_end);
    return GST_PAD_PROBE_OK;
}

/* A branch is linked before it runs, and stopped before or after its pad is released. */
static void pass_through(GstElement *pipeline, GstElement *bank, gboolean restart)
{
    GstElement *sink = gst_element_factory_make_full("fakesink", "async", FALSE, NULL);
    GstPad *pad = bank_request(bank, (Channel){.decimation = random_between(1, 6)});
    gboolean stop_first = random_between(0, 1);

    gst_bin_add(GST_BIN(pipeline), sink);
    assert_equals_int(gst_pad_link(pad, sink->sinkpads->data), GST_PAD_LINK_OK);
    gst_element_sync_state_with_parent(sink);
    for (int change = 0; change < 4; change++) {
        g_object_set(pad, "frequency", (double)random_between(0, 9000), NULL);
        set_kernel((GstElement *)pad, room(random_between(1, 300), 1));
        g_usleep(random_between(0, 1000));
    }
    if (restart) {
        gst_element_set_state(pipeline, GST_STATE_READY);
        gst_element_set_state(pipeline, GST_STATE_PLAYING);
    }
    if (stop_first)
        gst_element_set_state(sink, GST_STATE_NULL);
    gst_element_release_request_pad(bank, pad);
    gst_element_set_locked_state(sink, TRUE);
    gst_element_set_state(sink, GST_STATE_NULL);
    gst_bin_remove(GST_BIN(pipeline), sink);
}

GST_START_TEST(pads_race_the_stream)
{
    g_autoptr(GstElement) pipeline =
        launch("audiotestsrc wave=white-noise ! audio/x-raw,rate=48000 ! firbank name=b "
               "src_0::decimation=8 b.src_0 ! fakesink async=false");
    g_autoptr(GstElement) bank = gst_bin_get_by_name(GST_BIN(pipeline), "b");
    int frames = 0;

    gst_pad_add_probe(bank->srcpads->data, GST_PAD_PROBE_TYPE_BUFFER, follow, &frames, NULL);
    gst_element_set_state(pipeline, GST_STATE_PLAYING);
    for (int round = 0; round < 60; round++)
        pass_through(pipeline, bank, round % 10 == 4);

    /* It still runs, or this ends in the test's timeout. */
    for (int seen = g_atomic_int_get(&frames); g_atomic_int_get(&frames) == seen;)
        g_usleep(1000);
    gst_element_send_event(pipeline, gst_event_new_eos());
    finish(pipeline);
}
GST_END_TEST

GST_START_TEST(releasing_a_blocked_pad_frees_the_stream)
{
    g_autoptr(GstElement) pipeline =
        launch("audiotestsrc num-buffers=50 ! firbank name=b b.src_0 ! fakesink async=false");
    g_autoptr(GstElement) bank = gst_bin_get_by_name(GST_BIN(pipeline), "b");
    g_autoptr(GAsyncQueue) blocked = g_async_queue_new();
    GstPad *pad = bank_request(bank, steady());

    block_buffers(pad, blocked);
    gst_element_set_state(pipeline, GST_STATE_PLAYING);
    g_async_queue_pop(blocked);
    gst_element_release_request_pad(bank, pad);
    finish(pipeline);
}
GST_END_TEST

static Suite *bank_pads_suite(void)
{
    Suite *suite = suite_create("bank-pads");
    TCase *tests = sound_case_new(suite, "pads");

    tcase_add_test(tests, a_pad_joins_and_leaves_without_disturbing);
    tcase_add_test(tests, a_pad_joins_in_the_middle_of_a_block);
    tcase_add_loop_test(tests, a_pad_is_retuned, 0, 4);
    tcase_add_loop_test(tests, a_change_during_a_fade_does_not_click, 0, 2);
    tcase_add_test(tests, a_new_decimation_brings_new_caps);
    tcase_add_test(tests, bad_changes_harm_nothing_that_plays);
    tcase_add_loop_test(tests, flows_are_combined, 0, 4);
    tcase_add_loop_test(tests, a_discont_follows_a_buffer_that_was_not_taken, 0, 2);
    tcase_add_test(tests, there_are_up_to_1024_pads);
    tcase_add_test(tests, a_launch_line_reaches_the_pads);
    tcase_add_test(tests, pads_race_the_stream);
    tcase_add_test(tests, releasing_a_blocked_pad_frees_the_stream);
    return suite;
}

GST_CHECK_MAIN(bank_pads)
