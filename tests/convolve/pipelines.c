/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The element among real ones: in playbin, behind a demuxer, before a mixer, and live. */
#include <gst/app/gstappsink.h>

#include "tests/support/rig.h"

#define SINK "appsink name=sink sync=false caps=\"audio/x-raw,format=F64LE,layout=interleaved\""

static GstElement *launch(const char *format, ...) G_GNUC_PRINTF(1, 2);

static GstElement *launch(const char *format, ...)
{
    g_autoptr(GError) error = NULL;
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    GstElement *element = gst_parse_launch(line, &error);

    fail_unless(!error, "%s", error ? error->message : "");
    return element;
}

static void set_state(GstElement *pipeline, GstState state)
{
    gst_element_set_state(pipeline, state);
    fail_if(gst_element_get_state(pipeline, NULL, NULL, GST_CLOCK_TIME_NONE) ==
            GST_STATE_CHANGE_FAILURE);
}

/* Plays to the end and takes the pipeline. Each buffer must start where the one before ended, in
 * running time. */
static Sound collect(GstElement *pipeline, unsigned channels)
{
    GstElement *sink = gst_bin_get_by_name(GST_BIN(pipeline), "sink");
    GByteArray *bytes = g_byte_array_new();
    GstSample *sample;
    GstMapInfo map;

    set_state(pipeline, GST_STATE_PLAYING);
    while ((sample = gst_app_sink_pull_sample(GST_APP_SINK(sink)))) {
        GstBuffer *buffer = gst_sample_get_buffer(sample);
        GstClockTime running = gst_segment_to_running_time(gst_sample_get_segment(sample),
                                                           GST_FORMAT_TIME, buffer->pts);

        assert_equals_int(gst_util_uint64_scale_int_round(running, RATE, GST_SECOND),
                          bytes->len / channels / sizeof(double));
        gst_buffer_map(buffer, &map, GST_MAP_READ);
        g_byte_array_append(bytes, map.data, map.size);
        gst_buffer_unmap(buffer, &map);
        gst_sample_unref(sample);
    }
    set_state(pipeline, GST_STATE_NULL);
    gst_object_unref(sink);
    gst_object_unref(pipeline);

    size_t frames = bytes->len / channels / sizeof(double);

    return (Sound){keep(g_byte_array_free(bytes, FALSE)), frames, channels};
}

static char *uri_of(Sound sound)
{
    return keep(gst_filename_to_uri(write_wav(sound, RATE), NULL));
}

static GstElement *new_playbin(Sound x, Sound h, size_t delay)
{
    GstElement *playbin = launch("playbin flags=audio uri=%s", uri_of(x));

    g_object_set(playbin, "audio-filter",
                 launch("firconvolve ir=%s ir-delay=%zu", write_wav(h, RATE), delay), "audio-sink",
                 launch(SINK), NULL);
    set_state(playbin, GST_STATE_READY);
    return playbin;
}

static void queue_next(GstElement *playbin, char **uri)
{
    if (*uri)
        g_object_set(playbin, "uri", g_steal_pointer(uri), NULL);
}

GST_START_TEST(playbin_plays_tracks_without_a_gap)
{
    Sound x = noise(2 * RATE, 2), h = sparse_room(20000, 2);
    size_t delay = __i__ * 999;
    GstElement *playbin = new_playbin(part(x, 0, RATE), h, delay);
    char *next = uri_of(from(x, RATE));

    g_signal_connect(playbin, "about-to-finish", G_CALLBACK(queue_next), &next);
    set_state(playbin, GST_STATE_PAUSED);
    assert_close(collect(playbin, 2), from(convolve(x, h), delay), EXACT_F64);
}
GST_END_TEST

GST_START_TEST(playbin_seeks_to_a_range)
{
    Sound x = noise(2 * RATE, 1), h = sparse_room(20000, 2);
    GstElement *playbin = new_playbin(x, h, 0);

    set_state(playbin, GST_STATE_PAUSED);
    fail_unless(gst_element_seek(playbin, 1, GST_FORMAT_TIME,
                                 GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE, GST_SEEK_TYPE_SET,
                                 GST_SECOND / 2, GST_SEEK_TYPE_SET, GST_SECOND));
    assert_close(collect(playbin, 2), convolve(part(x, RATE / 2, RATE / 2), h), EXACT_F64);
}
GST_END_TEST

GST_START_TEST(the_tail_outlasts_the_stop_of_a_container)
{
    static const char *const ways[][2] = {
        {"audioconvert ! vorbisenc ! oggmux", "oggdemux ! vorbisdec"},
        {"audioconvert ! qtmux", "qtdemux"}};
    const char *file = test_path("contained");
    Sound h = sparse_room(30000, 2);
    g_autoptr(GstElement) writer =
        launch("filesrc location=%s ! wavparse ! %s ! filesink location=%s",
               write_wav(noise(RATE, 2), RATE), ways[__i__][0], file);

    set_state(writer, GST_STATE_PLAYING);
    gst_message_unref(
        gst_bus_timed_pop_filtered(writer->bus, GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS));
    set_state(writer, GST_STATE_NULL);

    const char *source = keep(g_strdup_printf("filesrc location=%s ! %s", file, ways[__i__][1]));
    Sound x = collect(launch("%s ! audioconvert ! " SINK, source), 2);

    assert_close(
        collect(launch("%s ! audioconvert ! audio/x-raw,format=F32LE ! firconvolve ir=%s ! "
                       "audioconvert ! " SINK,
                       source, write_wav(h, RATE)),
                2),
        convolve(x, h), EXACT_F32);
}
GST_END_TEST

GST_START_TEST(a_mixer_hears_what_rings_through_gaps)
{
    Sound x = noise(4800, 1), h = sparse_room(20000, 1), want = silence(4800 + RATE + 19999, 1);
    GstElement *pipeline =
        launch("concat name=c ! firconvolve ir=%s ! audiomixer ! " SINK
               " filesrc location=%s ! wavparse ! c. audiotestsrc wave=silence num-buffers=100 "
               "samplesperbuffer=480 ! audio/x-raw,format=F64LE,channels=1,rate=48000 ! c.",
               write_wav(h, RATE), write_wav(x, RATE));

    add_to(want, convolve(x, h), 1);
    assert_close(part(collect(pipeline, 1), 0, RATE), part(want, 0, RATE), EXACT_F64);
}
GST_END_TEST

GST_START_TEST(audioconvert_adapts_to_the_ir)
{
    Sound h = room(100, 2);
    Sound y =
        collect(launch("filesrc location=%s ! wavparse ! audioconvert ! firconvolve ir=%s ! " SINK,
                       write_wav(noise(5000, 6), RATE), write_wav(h, RATE)),
                2);

    assert_equals_int(y.frames, 5099);
}
GST_END_TEST

GST_START_TEST(a_forced_channel_count_is_named)
{
    g_autoptr(GstElement) pipeline = launch(
        "audiotestsrc ! audio/x-raw,channels=3,channel-mask=(bitmask)7 ! firconvolve ir=%s ! "
        "fakesink",
        write_wav(room(100, 5), RATE));
    g_autoptr(GError) error = NULL;

    gst_element_set_state(pipeline, GST_STATE_PLAYING);

    g_autoptr(GstMessage) message = gst_bus_timed_pop_filtered(
        pipeline->bus, GST_CLOCK_TIME_NONE, GST_MESSAGE_WARNING | GST_MESSAGE_ERROR);

    gst_element_set_state(pipeline, GST_STATE_NULL);
    assert_equals_int(message->type, GST_MESSAGE_WARNING);
    gst_message_parse_warning(message, &error, NULL);
    assert_contains(error->message, "5 channels");
    assert_contains(error->message, " 3");
}
GST_END_TEST

GST_START_TEST(a_clocked_sink_learns_the_latency)
{
    GstClockTime latencies[2];

    for (int i = 0; i < 2; i++) {
        g_autoptr(GstElement) pipeline =
            launch("audiotestsrc is-live=true num-buffers=20 samplesperbuffer=480 ! "
                   "audio/x-raw,rate=48000 ! firconvolve ir=%s ir-delay=%d ! fakesink name=sink "
                   "sync=true",
                   write_wav(scaled(sparse_room(4801, 1), 0.1), RATE), i * 2400);
        g_autoptr(GstElement) sink = gst_bin_get_by_name(GST_BIN(pipeline), "sink");
        GstMessageType type;

        gst_element_set_state(pipeline, GST_STATE_PLAYING);
        do {
            g_autoptr(GstMessage) message = gst_bus_timed_pop(pipeline->bus, GST_CLOCK_TIME_NONE);

            type = message->type;
            fail_if(type == GST_MESSAGE_ERROR);
            if (type == GST_MESSAGE_LATENCY)
                gst_bin_recalculate_latency(GST_BIN(pipeline));
        } while (type != GST_MESSAGE_EOS);
        latencies[i] = gst_base_sink_get_latency(GST_BASE_SINK(sink));
        set_state(pipeline, GST_STATE_NULL);
    }
    assert_equals_uint64(latencies[1] - latencies[0], 50 * GST_MSECOND);
}
GST_END_TEST

static Suite *pipelines_suite(void)
{
    Suite *suite = suite_create("pipelines");
    TCase *tests = sound_case_new(suite, "pipelines");

    tcase_add_loop_test(tests, playbin_plays_tracks_without_a_gap, 0, 2);
    tcase_add_test(tests, playbin_seeks_to_a_range);
    tcase_add_loop_test(tests, the_tail_outlasts_the_stop_of_a_container, 0, 2);
    tcase_add_test(tests, a_mixer_hears_what_rings_through_gaps);
    tcase_add_test(tests, audioconvert_adapts_to_the_ir);
    tcase_add_test(tests, a_forced_channel_count_is_named);
    tcase_add_test(tests, a_clocked_sink_learns_the_latency);
    return suite;
}

GST_CHECK_MAIN(pipelines)
