/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Channel counts in real pipelines: what a converter is steered to, and what a mismatch says. */
#include "tests/support/rig.h"

typedef struct {
    gboolean failed;
    gboolean failed_itself; /* the first error was the element's */
    int inputs;             /* the element's channels at the end */
    const char *said;
    const char *debug;
} Outcome;

/* `before` and `after` are launch lines. */
static Outcome run(const char *before, unsigned ir_channels, const char *settings,
                   const char *after)
{
    g_autoptr(GString) line = g_string_new(NULL);
    g_autoptr(GString) said = g_string_new(NULL);
    Outcome outcome = {.debug = ""};

    g_string_printf(line, "%s ! firconvolve name=f ir=%s %s ! %s ! fakesink", before,
                    write_wav(room(9, ir_channels), RATE), settings, after);

    g_autoptr(GstElement) pipeline = gst_parse_launch(line->str, NULL);
    g_autoptr(GstElement) element = gst_bin_get_by_name(GST_BIN(pipeline), "f");

    gst_element_set_state(pipeline, GST_STATE_PLAYING);
    for (GstMessageType type = GST_MESSAGE_WARNING; type == GST_MESSAGE_WARNING;) {
        g_autoptr(GstMessage) message =
            gst_bus_timed_pop_filtered(pipeline->bus, GST_CLOCK_TIME_NONE,
                                       GST_MESSAGE_EOS | GST_MESSAGE_ERROR | GST_MESSAGE_WARNING);
        g_autoptr(GError) error = NULL;
        char *debug;

        type = message->type;
        outcome.failed = type == GST_MESSAGE_ERROR;
        if (message->src != GST_OBJECT(element))
            continue;
        outcome.failed_itself = outcome.failed;
        (outcome.failed ? gst_message_parse_error : gst_message_parse_warning)(message, &error,
                                                                               &debug);
        g_string_append(said, error->message);
        outcome.debug = keep(debug);
    }

    g_autoptr(GstCaps) caps = gst_pad_get_current_caps(element->sinkpads->data);

    if (caps)
        gst_structure_get_int(gst_caps_get_structure(caps, 0), "channels", &outcome.inputs);
    gst_element_set_state(pipeline, GST_STATE_NULL);
    outcome.said = keep(g_strdup(said->str));
    return outcome;
}

static const char *source(const char *channels, const char *then)
{
    return keep(g_strdup_printf(
        "audiotestsrc num-buffers=2 volume=0.01 ! audio/x-raw,channels=%s ! %s", channels, then));
}

static const char *file_of(unsigned channels, const char *then)
{
    return keep(
        g_strdup_printf("filesrc location=%s ! %s", write_wav(noise(2000, channels), RATE), then));
}

GST_START_TEST(a_converter_gives_what_the_file_is_meant_for)
{
    static const struct {
        unsigned source, ir;
        const char *settings;
        int inputs;
    } cases[] = {
        {6, 4, "", 2},
        {8, 4, "", 2},
        {4, 4, "", 4},
        {1, 4, "routing=true-stereo", 2},
        {4, 4, "routing=true-stereo", 2},
        {6, 4, "routing=per-channel", 4},
        {2, 7, "", 2},
        {6, 7, "", 6},
        {6, 2, "", 2},
    };
    Outcome outcome = run(file_of(cases[__i__].source, "wavparse ! audioconvert"), cases[__i__].ir,
                          cases[__i__].settings, "audioconvert ! audio/x-raw,channels=2");

    fail_if(outcome.failed);
    assert_equals_string(outcome.said, "");
    assert_equals_int(outcome.inputs, cases[__i__].inputs);
}
GST_END_TEST

GST_START_TEST(too_many_channels_upstream_are_named)
{
    const char *const sources[] = {
        source("6", "identity"), source("[6,8]", "queue"),        file_of(6, "wavparse"),
        file_of(6, "decodebin"), file_of(6, "decodebin ! queue"), file_of(6, "decodebin ! volume"),
    };
    Outcome outcome = run(sources[__i__], 2, "", "identity");

    fail_unless(outcome.failed);
    assert_contains(outcome.said, "its 2 channels do not fit a stream of 6");
    fail_if(strstr(outcome.debug, "messages.c"), "%s", outcome.debug);
}
GST_END_TEST

GST_START_TEST(too_few_channels_downstream_are_named)
{
    const char *const sources[] = {source("1", "identity"), source("[1,8]", "identity"),
                                   file_of(1, "wavparse"), file_of(2, "wavparse ! audioconvert"),
                                   file_of(2, "decodebin")};
    Outcome outcome = run(sources[__i__], 2, "", "audio/x-raw,channels=1");

    fail_unless(outcome.failed);
    assert_contains(outcome.said, "gives 2 channels");
    assert_contains(outcome.said, "downstream takes 1");
}
GST_END_TEST

/* gst-launch-1.0 may end at the decoder's error before it has shown any warning, and decodebin may
 * lose that error and hang. */
GST_START_TEST(a_decoder_that_cannot_link_is_our_error)
{
    Outcome outcome = __i__ ? run(file_of(2, "decodebin"), 2, "", "audio/x-raw,channels=1")
                            : run(file_of(6, "decodebin ! queue"), 2, "", "identity");

    fail_unless(outcome.failed_itself, "%s", outcome.said);
}
GST_END_TEST

/* The decoder's pad is offered to the element first, and then goes to the other branch. */
GST_START_TEST(a_decoder_that_plays_elsewhere_is_only_warned_of)
{
    g_autoptr(GstElement) pipeline = gst_parse_launch(
        keep(g_strdup_printf("%s ! firconvolve ir=%s ! fakesink async=false d. ! fakesink name=s",
                             file_of(6, "decodebin name=d"), write_wav(room(9, 2), RATE))),
        NULL);
    g_autoptr(GstElement) sink = gst_bin_get_by_name(GST_BIN(pipeline), "s");

    gst_element_set_state(pipeline, GST_STATE_PAUSED);
    assert_equals_int(gst_element_get_state(sink, NULL, NULL, GST_CLOCK_TIME_NONE),
                      GST_STATE_CHANGE_SUCCESS);

    g_autoptr(GstMessage) error = gst_bus_pop_filtered(pipeline->bus, GST_MESSAGE_ERROR);

    fail_if(error);
    gst_element_set_state(pipeline, GST_STATE_NULL);
}
GST_END_TEST

static void block_pad(G_GNUC_UNUSED GstElement *decoder, GstPad *pad, gpointer blocked)
{
    block_buffers(pad, blocked);
}

GST_START_TEST(a_decoder_that_is_blocked_to_be_linked_later_is_only_warned_of)
{
    g_autoptr(GAsyncQueue) blocked = g_async_queue_new();
    g_autoptr(GstElement) pipeline = gst_parse_launch(
        keep(g_strdup_printf("%s ! firconvolve ir=%s ! fakesink async=false",
                             file_of(6, "decodebin name=d"), write_wav(room(9, 2), RATE))),
        NULL);
    g_autoptr(GstElement) decoder = gst_bin_get_by_name(GST_BIN(pipeline), "d");

    g_signal_connect(decoder, "pad-added", G_CALLBACK(block_pad), blocked);
    gst_element_set_state(pipeline, GST_STATE_PAUSED);
    g_async_queue_pop(blocked);

    g_autoptr(GstMessage) error = gst_bus_pop_filtered(pipeline->bus, GST_MESSAGE_ERROR);

    fail_if(error);
    gst_element_set_state(pipeline, GST_STATE_NULL);
}
GST_END_TEST

GST_START_TEST(channels_are_not_blamed_for_other_faults)
{
    Outcome outcome = run(file_of(2, "wavparse"), 2, "", "audio/x-raw,rate=8000");

    fail_unless(outcome.failed);
    fail_if(strstr(outcome.said, "channels"), "%s", outcome.said);
    outcome = run(file_of(6, "decodebin ! audioconvert"), 2, "", "identity");
    fail_if(outcome.failed);
    assert_equals_string(outcome.said, "");
}
GST_END_TEST

static Suite *channels_suite(void)
{
    Suite *suite = suite_create("channels");
    TCase *tests = sound_case_new(suite, "channels");

    tcase_add_loop_test(tests, a_converter_gives_what_the_file_is_meant_for, 0, 9);
    tcase_add_loop_test(tests, too_many_channels_upstream_are_named, 0, 6);
    tcase_add_loop_test(tests, too_few_channels_downstream_are_named, 0, 5);
    tcase_add_loop_test(tests, a_decoder_that_cannot_link_is_our_error, 0, 2);
    tcase_add_test(tests, a_decoder_that_plays_elsewhere_is_only_warned_of);
    tcase_add_test(tests, a_decoder_that_is_blocked_to_be_linked_later_is_only_warned_of);
    tcase_add_test(tests, channels_are_not_blamed_for_other_faults);
    return suite;
}

GST_CHECK_MAIN(channels)
