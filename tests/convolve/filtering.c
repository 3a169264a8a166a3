/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The main job: the exact convolution, by every method, in every format, however it is cut. */
#include <float.h>
#include <math.h>

#include "tests/support/rig.h"

static const char *const methods[] = {"scalar",       "inner",       "outer",
                                      "outer-inner",  "direct",      "overlap-add",
                                      "overlap-save", "partitioned", "auto"};

static const GstAudioFormat formats[] = {GST_AUDIO_FORMAT_F32,    GST_AUDIO_FORMAT_F64,
                                         GST_AUDIO_FORMAT_S16,    GST_AUDIO_FORMAT_S24,
                                         GST_AUDIO_FORMAT_S24_32, GST_AUDIO_FORMAT_S32};

static const char *stat_text(Rig *rig, const char *field)
{
    g_autoptr(GstStructure) stats = NULL;

    g_object_get(rig->element, "stats", &stats, NULL);
    return keep(g_strdup(gst_structure_get_string(stats, field)));
}

GST_START_TEST(every_method_is_exact)
{
    for (int wide = 0; wide < 2; wide++) {
        Sound x = noise(9000, 2), h = room(random_between(1, 700), 2);
        g_autoptr(Rig) rig = rig_new("ir=%s method=%s", write_wav(h, RATE), methods[__i__]);

        rig_set_info(rig, audio_info(formats[wide], RATE, 2));
        rig_push(rig, x, 0);
        assert_close(rig_end(rig), convolve(x, h), wide ? EXACT_F64 : EXACT_F32);
        assert_equals_int(!strcmp(stat_text(rig, "method"), methods[__i__]),
                          strcmp(methods[__i__], "auto") != 0);
    }
}
GST_END_TEST

GST_START_TEST(each_buffer_leaves_at_once)
{
    static const size_t sizes[] = {1, 64, 441, 4096, 70000, 0};
    size_t size = sizes[__i__];
    Sound x = noise(size == 1 ? 1500 : 90000, 2), h = sparse_room(50000, 2);
    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s", write_wav(h, RATE)), 2);

    rig_push(rig, x, size);
    assert_equals_int(rig->most_held, 0);
    assert_equals_int(rig_latency(rig), 0);
    FOR_ITEMS(item, rig)
        fail_unless(!item->buffer || !size ||
                    item->frames == MIN(size, x.frames - item->frames_before));
    assert_close(rig_end(rig), convolve(x, h), EXACT_F32);
}
GST_END_TEST

GST_START_TEST(channels_meet_the_ir)
{
    static const unsigned counts[][2] = {{1, 1}, {1, 2}, {1, 5}, {3, 1}, {6, 6}, {64, 1}, {64, 64}};
    Sound x = noise(3000, counts[__i__][0]), h = sparse_room(900, counts[__i__][1]);

    assert_close(rig_run(rig_new("ir=%s", write_wav(h, RATE)), x, 0), convolve(x, h), EXACT_F32);
}
GST_END_TEST

static Rig *rig_in_format(int index, unsigned channels, const char *properties)
{
    GstAudioInfo info = audio_info(formats[index / 2], RATE, channels);
    Rig *rig = rig_new("%s", properties);

    info.layout = index % 2 ? GST_AUDIO_LAYOUT_NON_INTERLEAVED : GST_AUDIO_LAYOUT_INTERLEAVED;
    rig_set_info(rig, info);
    return rig;
}

GST_START_TEST(every_format_is_rounded)
{
    for (unsigned channels = 1; channels <= 3; channels++) {
        Sound x = noise(7000, channels), h = scaled(room(60, MAX(channels, 2)), 0.5);
        g_autoptr(Rig) rig =
            rig_in_format(__i__, channels, keep(g_strconcat("ir=", write_wav(h, RATE), NULL)));
        int depth = rig->info.finfo->depth;
        double allowed = depth == 64 ? 1e-14 : 2e-7;

        if (GST_AUDIO_INFO_IS_INTEGER(&rig->info))
            allowed = ldexp(0.5, 1 - depth) + (depth == 32 ? 1e-14 : allowed);
        rig_push(rig, x, 0);

        Sound y = rig_end(rig), want = convolve(x, h);

        fail_unless(rig->output.finfo == rig->info.finfo && rig->output.layout == rig->info.layout);
        assert_equals_int(y.frames, want.frames);
        for (size_t i = 0; i < y.frames * y.channels; i++) {
            if (fabs(y.samples[i] - want.samples[i]) > allowed)
                fail("sample %zu is %g off", i, y.samples[i] - want.samples[i]);
        }
        assert_equals_int(rig_count(rig, GST_MESSAGE_WARNING), 0);
    }
}
GST_END_TEST

GST_START_TEST(integers_saturate_with_one_warning)
{
    Sound x = noise(9000, 2), want = scaled(x, 8);
    g_autoptr(Rig) rig = rig_in_format(__i__, 2, "kernel=<8.0>");
    double highest = 1 - ldexp(1, 1 - rig->info.finfo->depth);
    size_t clipped = 0;

    for (size_t i = 0; i < 2 * x.frames; i++) {
        clipped += want.samples[i] < -1 || want.samples[i] > highest;
        want.samples[i] = CLAMP(want.samples[i], -1, highest);
    }
    rig_push(rig, x, 0);
    assert_close(rig_end(rig), want, -300);
    assert_equals_int(rig_stat(rig, "clipped"), clipped);
    assert_equals_int(rig_count(rig, GST_MESSAGE_WARNING), 1);
    assert_contains(rig_complaints(rig, GST_MESSAGE_WARNING), "normalize");
}
GST_END_TEST

GST_START_TEST(non_finite_input_is_silence)
{
    Sound x = noise(9000, 2), h = room(300, 1), bad = scaled(x, 1);
    g_autoptr(Rig) rig =
        rig_in_format(__i__, 2, keep(g_strconcat("dry=1 ir=", write_wav(h, RATE), NULL)));

    x.samples[0] = x.samples[777] = x.samples[17999] = 0;
    bad.samples[0] = NAN;
    bad.samples[777] = INFINITY;
    bad.samples[17999] = -INFINITY;
    rig_push(rig, bad, 0);

    Sound want = convolve(x, h);

    add_to(want, x, 1);
    assert_close(rig_end(rig), want, EXACT_F32);
    assert_equals_int(rig_stat(rig, "non-finite"), 3);
}
GST_END_TEST

GST_START_TEST(denormals_are_flushed_for_us_alone)
{
    volatile float smallest = FLT_MIN;
    g_autoptr(Rig) rig = rig_in_format(__i__, 2, "kernel=<0.5,0.25> dry=0.5");

    rig_push(rig, constant(3000, 2, FLT_MIN / 4), 0);
    fail_unless(smallest / 8 > 0, "flush-to-zero was left on");
    if (formats[__i__ / 2] == GST_AUDIO_FORMAT_F32)
        assert_close(rig_end(rig), silence(3001, 2), -300);
}
GST_END_TEST

GST_START_TEST(shared_and_unaligned_buffers_are_left_alone)
{
    Sound x = noise(1000, 2), h = room(50, 2);
    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s", write_wav(h, RATE)), 2);
    g_autoptr(GstBuffer) shared = rig_buffer(rig, part(x, 0, 500));
    g_autoptr(GstBuffer) later = rig_buffer(rig, from(x, 500));
    g_autoptr(GstCaps) reference = gst_caps_new_empty_simple("timestamp/x-test");
    GstBuffer *odd = gst_buffer_new_allocate(NULL, 4000, &(GstAllocationParams){.prefix = 1});
    GstMapInfo map;

    gst_buffer_map(later, &map, GST_MAP_READ);
    gst_buffer_fill(odd, 0, map.data, map.size);
    gst_buffer_unmap(later, &map);
    gst_buffer_add_reference_timestamp_meta(shared, reference, 5, 1);
    /* A copy is a buffer of its own around the same memory. */
    assert_equals_int(
        gst_harness_push(rig->harness, __i__ ? gst_buffer_copy(shared) : gst_buffer_ref(shared)),
        GST_FLOW_OK);
    fail_unless(gst_buffer_get_reference_timestamp_meta(
        g_array_index(rig->items, Item, rig->items->len - 1).buffer, reference));
    assert_equals_int(gst_harness_push(rig->harness, odd), GST_FLOW_OK);
    assert_close(rig_end(rig), convolve(x, h), EXACT_F32);
    assert_close(item_sound(&(Item){.buffer = shared, .info = rig->info, .frames = 500}),
                 part(x, 0, 500), -300);
}
GST_END_TEST

GST_START_TEST(the_source_set_last_holds)
{
    Sound x = noise(2000, 2);
    const char *file = write_wav(constant(1, 1, 2), RATE);

    assert_close(rig_run(rig_new("ir=%s kernel=<0.5>", file), x, 0), scaled(x, 0.5), -300);
    assert_close(rig_run(rig_new("kernel=<0.5> ir=%s", file), x, 0), scaled(x, 2), -300);
    assert_close(rig_run(rig_new("kernel=<0.5> ir=\"\" wet=0.1"), x, 0), x, -300);
    assert_close(rig_run(rig_new("tail=true"), x, 0), x, -300);
}
GST_END_TEST

GST_START_TEST(stats_say_what_runs)
{
    g_setenv("FIRCONVOLVE_ISA", "c", TRUE);

    g_autoptr(Rig) rig = rig_new("ir=%s ir-delay=48 method=direct", write_wav(room(90, 2), RATE));
    g_autoptr(GstStructure) stats = NULL;

    g_unsetenv("FIRCONVOLVE_ISA");
    rig_push(rig_begin(rig, 2), noise(100, 2), 0);
    assert_equals_string(stat_text(rig, "isa"), "c");
    assert_equals_int(rig_stat(rig, "taps"), 90);
    assert_equals_int(rig_stat(rig, "paths"), 2);
    assert_equals_int(rig_stat(rig, "ir-delay"), 48);
    assert_equals_int(rig_stat(rig, "latency"), GST_MSECOND);
    assert_equals_int(rig_count(rig, GST_MESSAGE_ELEMENT), 1);
    g_object_get(rig->element, "stats", &stats, NULL);
    gst_structure_set_name(stats, "firconvolve-ir");
    for (guint i = 0; i < rig->messages->len; i++) {
        GstMessage *message = rig->messages->pdata[i];

        fail_unless(message->type != GST_MESSAGE_ELEMENT ||
                    gst_structure_is_equal(stats, gst_message_get_structure(message)));
    }
}
GST_END_TEST

/* Adds this process's threads to `known`, and returns how many of them are new. */
static guint count_new_threads(GHashTable *known)
{
    g_autoptr(GDir) tasks = g_dir_open("/proc/self/task", 0, NULL);
    guint count = 0;

    fail_unless(tasks != NULL);
    for (const char *id; (id = g_dir_read_name(tasks));)
        count += g_hash_table_add(known, g_strdup(id));
    return count;
}

static guint threads_started_by(guint n_threads)
{
    g_autoptr(GHashTable) known = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Sound x = noise(20000, 2), h = sparse_room(30000, 2);

    count_new_threads(known);

    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s n-threads=%u", write_wav(h, RATE), n_threads), 2);

    rig_push(rig, x, 10000);

    guint started = count_new_threads(known);

    assert_close(rig_end(rig), convolve(x, h), EXACT_F32);
    return started;
}

GST_START_TEST(n_threads_starts_that_many)
{
    threads_started_by(2); /* A sanitizer starts a thread of its own with the first. */

    guint alone = threads_started_by(1);

    assert_equals_int(threads_started_by(3), alone + 2);
    assert_equals_int(threads_started_by(0), alone + MIN(g_get_num_processors(), 64) - 1);
}
GST_END_TEST

GST_START_TEST(a_missing_file_fails_the_state_change)
{
    g_autoptr(GstElement) pipeline = gst_parse_launch(
        "audiotestsrc ! firconvolve name=f ir=\"100%s nowhere.wav\" ! fakesink", NULL);
    g_autoptr(GstElement) element = gst_bin_get_by_name(GST_BIN(pipeline), "f");
    g_autoptr(GError) error = NULL;

    assert_equals_int(gst_element_set_state(pipeline, GST_STATE_PAUSED), GST_STATE_CHANGE_FAILURE);

    g_autoptr(GstMessage) message = gst_bus_pop_filtered(pipeline->bus, GST_MESSAGE_ERROR);

    gst_message_parse_error(message, &error, NULL);
    assert_contains(error->message, "100%s nowhere.wav");
    gst_element_set_state(pipeline, GST_STATE_NULL);
    gst_util_set_object_arg(G_OBJECT(element), "kernel", "<1.0>");
    gst_element_set_state(pipeline, GST_STATE_PAUSED);
    assert_equals_int(gst_element_get_state(pipeline, NULL, NULL, GST_CLOCK_TIME_NONE),
                      GST_STATE_CHANGE_SUCCESS);
    gst_element_set_state(pipeline, GST_STATE_NULL);
}
GST_END_TEST

/* Takes the rig, and requires an error with `wanted` in it and no output. */
static void assert_refused(Rig *rig, GstBuffer *buffer, const char *wanted)
{
    fail_unless(gst_harness_push(rig->harness, buffer) < GST_FLOW_EOS);
    assert_contains(rig_complaints(rig, GST_MESSAGE_ERROR), wanted);
    assert_equals_int(rig->frames_out, 0);
    rig_free(rig);
}

GST_START_TEST(bad_settings_and_buffers_are_errors)
{
    const char *file = write_wav(room(900, 5), RATE);
    Rig *rig = rig_begin(rig_new("ir=%s method=overlap-add fft-size=512", file), 5);

    assert_refused(rig, rig_buffer(rig, noise(64, 5)), "fft-size=512");
    rig = rig_begin(rig_new("ir=%s", file), 3);
    assert_contains(rig_complaints(rig, GST_MESSAGE_ERROR), "5 channels");
    assert_refused(rig, rig_buffer(rig, noise(64, 3)), " 3");
    rig = rig_begin(rig_new("kernel=<1.0>"), 2);
    assert_refused(rig, gst_buffer_new_allocate(NULL, 12, NULL), "12 bytes");
    rig = rig_begin(rig_new("tail=true"), 2);
    g_object_set(rig->element, "ir", "nowhere.wav", NULL);
    assert_refused(rig, rig_buffer(rig, noise(64, 2)), "nowhere.wav");
}
GST_END_TEST

static Suite *filtering_suite(void)
{
    Suite *suite = suite_create("filtering");
    TCase *tests = sound_case_new(suite, "filtering");
    const int layouts = 2 * G_N_ELEMENTS(formats), float_layouts = 4;

    tcase_add_loop_test(tests, every_method_is_exact, 0, G_N_ELEMENTS(methods));
    tcase_add_loop_test(tests, each_buffer_leaves_at_once, 0, 6);
    tcase_add_loop_test(tests, channels_meet_the_ir, 0, 7);
    tcase_add_loop_test(tests, every_format_is_rounded, 0, layouts);
    tcase_add_loop_test(tests, integers_saturate_with_one_warning, float_layouts, layouts);
    tcase_add_loop_test(tests, non_finite_input_is_silence, 0, float_layouts);
    tcase_add_loop_test(tests, denormals_are_flushed_for_us_alone, 0, layouts);
    tcase_add_loop_test(tests, shared_and_unaligned_buffers_are_left_alone, 0, 2);
    tcase_add_test(tests, the_source_set_last_holds);
    tcase_add_test(tests, stats_say_what_runs);
    tcase_add_test(tests, n_threads_starts_that_many);
    tcase_add_test(tests, a_missing_file_fails_the_state_change);
    tcase_add_test(tests, bad_settings_and_buffers_are_errors);
    return suite;
}

GST_CHECK_MAIN(filtering)
