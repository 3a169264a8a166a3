/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Files through the element: routing and caps, rates, and what reaches the bus. */
#include <complex.h>
#include <math.h>
#include <unistd.h>

#include "tests/support/rig.h"

static const char *write_file(const char *name, const void *bytes, gssize size)
{
    const char *path = test_path(name);

    fail_unless(g_file_set_contents(path, bytes, size, NULL));
    return path;
}

/* Adds one channel of x, through one of h, to one of y. */
static void add_path(Sound y, unsigned output, Sound x, unsigned input, Sound h, unsigned channel)
{
    for (size_t n = 0; n < x.frames; n++)
        for (size_t k = 0; k < h.frames; k++)
            *sample_at(y, n + k, output) += *sample_at(x, n, input) * *sample_at(h, k, channel);
}

GST_START_TEST(a_matrix_mixes_inputs_into_outputs)
{
    static const struct {
        unsigned inputs, outputs;
        const char *routing;
    } cases[] = {
        {2, 2, "auto"}, {6, 2, "auto"}, {1, 4, "auto"}, {2, 6, "matrix"}, {2, 1, "matrix"}};
    unsigned inputs = cases[__i__].inputs, outputs = cases[__i__].outputs;
    Sound x = noise(3000, inputs), h = room(300, inputs * outputs), want = silence(3299, outputs);

    for (unsigned c = 0; c < h.channels; c++)
        add_path(want, c % outputs, x, c / outputs, h, c);
    assert_close(
        rig_run(rig_new("ir=%s routing=%s", write_wav(h, RATE), cases[__i__].routing), x, 0), want,
        EXACT_F32);
}
GST_END_TEST

GST_START_TEST(hesuvi_makes_surround_binaural)
{
    /* GStreamer's 7.1: the fronts, the centre, LFE, the rears and the sides. */
    static const unsigned ears[] = {0, 1, 8, 7, 6, 13, 6, 13, 4, 5, 12, 11, 2, 3, 10, 9};
    Sound x = noise(3000, 8), h = room(200, 14), want = silence(3199, 2);

    for (unsigned i = 0; i < G_N_ELEMENTS(ears); i++)
        add_path(want, i % 2, x, i / 2, h, ears[i]);
    assert_close(rig_run(rig_new("ir=%s", write_wav(h, RATE)), x, 0), want, EXACT_F32);
}
GST_END_TEST

static GstAudioInfo negotiated(GstElement *element, const char *pad_name)
{
    g_autoptr(GstPad) pad = gst_element_get_static_pad(element, pad_name);
    g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
    GstAudioInfo info;

    fail_unless(caps && gst_audio_info_from_caps(&info, caps));
    return info;
}

GST_START_TEST(audioconvert_adapts_to_the_ir)
{
    static const struct {
        const char *source;
        const char *routing;
        unsigned ir_channels;
        int inputs, outputs;
        gboolean positioned;
    } cases[] = {
        {"channels=6,channel-mask=(bitmask)0x3f", "auto", 2, 2, 2, TRUE},
        {"channels=2", "auto", 4, 2, 2, TRUE},
        {"channels=6,channel-mask=(bitmask)0x3f", "auto", 14, 6, 2, TRUE},
        {"channels=8,channel-mask=(bitmask)0x303f", "auto", 14, 8, 2, TRUE},   /* 5.1.2 */
        {"channels=12,channel-mask=(bitmask)0x33c3f", "auto", 14, 8, 2, TRUE}, /* 7.1.4 */
        {"channels=2", "matrix", 8, 2, 4, FALSE},
    };
    g_autoptr(GstElement) pipeline = gst_parse_launch(
        keep(
            g_strdup_printf("audiotestsrc ! audio/x-raw,rate=48000,%s ! audioconvert ! firconvolve "
                            "name=f ir=%s routing=%s ! fakesink",
                            cases[__i__].source, write_wav(room(9, cases[__i__].ir_channels), RATE),
                            cases[__i__].routing)),
        NULL);
    g_autoptr(GstElement) element = gst_bin_get_by_name(GST_BIN(pipeline), "f");

    gst_element_set_state(pipeline, GST_STATE_PAUSED);
    assert_equals_int(gst_element_get_state(pipeline, NULL, NULL, 60 * GST_SECOND),
                      GST_STATE_CHANGE_SUCCESS);

    GstAudioInfo in = negotiated(element, "sink"), out = negotiated(element, "src");

    assert_equals_int(in.channels, cases[__i__].inputs);
    assert_equals_int(out.channels, cases[__i__].outputs);
    assert_equals_int(!GST_AUDIO_INFO_IS_UNPOSITIONED(&out), cases[__i__].positioned);
    gst_element_set_state(pipeline, GST_STATE_NULL);
}
GST_END_TEST

/* Of a mono sound, with time counted from frame `origin`. */
static double complex spectrum_at(Sound sound, size_t origin, double cycles_a_frame)
{
    double complex sum = 0;

    for (size_t i = 0; i < sound.frames; i++)
        sum +=
            sound.samples[i] * cexp(-2 * I * G_PI * cycles_a_frame * ((double)i - (double)origin));
    return sum;
}

/* Plays an impulse at `rate`, and holds what comes out against `h`, which is at `ir_rate`. */
static void assert_response(Rig *rig, int rate, Sound h, int ir_rate)
{
    const size_t origin = 1000;
    Sound impulse = silence(4000, 1);

    impulse.samples[origin] = 1;
    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_F32, rate, 1));
    rig_push(rig, impulse, 0);
    fail_unless(rig_latency(rig) <= (rate == ir_rate ? 0 : (size_t)rate / 200));

    Sound y = rig_sound(rig);

    for (int i = 0; i <= 30; i++) {
        double hertz = 0.015 * i * MIN(rate, ir_rate);

        fail_unless(
            cabs(spectrum_at(y, origin, hertz / rate) - spectrum_at(h, 0, hertz / ir_rate)) < 1e-3,
            "%g Hz at a rate of %d", hertz, rate);
    }
}

GST_START_TEST(each_rate_starts_from_the_original_taps)
{
    Sound h = room(300, 1);
    g_autoptr(Rig) rig = rig_new("ir=%s", write_wav(h, 44100));

    assert_response(rig, 48000, h, 44100);
    assert_response(rig, 8000, h, 44100);
    assert_response(rig, 96000, h, 44100);
    assert_response(rig, 44100, h, 44100);
    assert_equals_int(rig_stat(rig, "taps"), h.frames);
}
GST_END_TEST

GST_START_TEST(a_new_rate_chooses_among_the_files)
{
    Sound low = room(200, 1), high = room(300, 1);
    g_autoptr(Rig) rig =
        rig_new("ir-files=\"<%s,%s>\"", write_wav(high, 96000), write_wav(low, 44100));

    assert_response(rig, 44100, low, 44100);
    assert_response(rig, 48000, high, 96000);
}
GST_END_TEST

GST_START_TEST(the_options_reach_the_loader)
{
    const char *path = write_file("h.raw", "\0\0\0\x20\0\0", 6); /* 0, 0.25, 0 */
    g_autoptr(Rig) rig =
        rig_new("ir=%s ir-format=s16le ir-rate=32000 ir-delay=-1 normalize=energy", path);

    assert_response(rig, 48000, constant(1, 1, 1), 32000);
    fail_unless(fabs(rig_stat(rig, "gain") - 20 * log10(4)) < 1e-9);
}
GST_END_TEST

GST_START_TEST(a_configuration_brings_its_routing)
{
    Sound x = noise(3000, 2), h = room(100, 2), want = silence(3099, 3);
    const char *text = keep(g_strdup_printf("/convolver/new 2 3 64 100\n"
                                            "/impulse/read 2 3 1 0 0 0 1 %s\n"
                                            "/impulse/copy 1 1 2 3\n",
                                            write_wav(h, RATE)));

    add_path(want, 2, x, 1, h, 0);
    add_path(want, 0, x, 0, h, 0);
    assert_close(rig_run(rig_new("ir=%s", write_file("h.conf", text, -1)), x, 0), want, EXACT_F32);
}
GST_END_TEST

GST_START_TEST(a_truncated_file_plays_with_a_warning)
{
    const char *path = write_wav(room(1000, 1), RATE);

    assert_equals_int(truncate(path, 4000), 0);

    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s", path), 1);

    rig_push(rig, noise(100, 1), 0);
    assert_equals_int(rig_count(rig, GST_MESSAGE_WARNING), 1);
    assert_contains(rig_complaints(rig, GST_MESSAGE_WARNING), "truncated");
}
GST_END_TEST

GST_START_TEST(a_bad_file_fails_the_state_change)
{
    g_autoptr(GstElement) element = gst_element_factory_make("firconvolve", NULL);
    g_autoptr(GstBus) bus = gst_bus_new();
    g_autoptr(GError) error = NULL;

    gst_element_set_bus(element, bus);
    g_object_set(element, "ir", write_file("h.txt", "0.5\n0.25\noops\n", -1), NULL);
    assert_equals_int(gst_element_set_state(element, GST_STATE_PAUSED), GST_STATE_CHANGE_FAILURE);

    g_autoptr(GstMessage) message = gst_bus_pop_filtered(bus, GST_MESSAGE_ERROR);

    gst_message_parse_error(message, &error, NULL);
    assert_contains(error->message, "h.txt: line 3");
    gst_element_set_state(element, GST_STATE_NULL);
    gst_bus_set_flushing(bus, TRUE);
}
GST_END_TEST

GST_START_TEST(a_stream_that_the_ir_cannot_serve_is_an_error)
{
    const char *path = __i__ ? write_wav(room(9, 5), RATE) : write_wav(room(9000, 1), 8);
    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s", path), 3);

    fail_unless(gst_harness_push(rig->harness, rig_buffer(rig, noise(64, 3))) < GST_FLOW_EOS);
    assert_contains(rig_complaints(rig, GST_MESSAGE_ERROR),
                    __i__ ? "5 channels do not fit a stream of 3" : "2^24");
    assert_equals_int(rig->frames_out, 0);
}
GST_END_TEST

static Suite *files_suite(void)
{
    Suite *suite = suite_create("files");
    TCase *tests = sound_case_new(suite, "files");

    tcase_add_loop_test(tests, a_matrix_mixes_inputs_into_outputs, 0, 5);
    tcase_add_test(tests, hesuvi_makes_surround_binaural);
    tcase_add_loop_test(tests, audioconvert_adapts_to_the_ir, 0, 6);
    tcase_add_test(tests, each_rate_starts_from_the_original_taps);
    tcase_add_test(tests, a_new_rate_chooses_among_the_files);
    tcase_add_test(tests, the_options_reach_the_loader);
    tcase_add_test(tests, a_configuration_brings_its_routing);
    tcase_add_test(tests, a_truncated_file_plays_with_a_warning);
    tcase_add_test(tests, a_bad_file_fails_the_state_change);
    tcase_add_loop_test(tests, a_stream_that_the_ir_cannot_serve_is_an_error, 0, 2);
    return suite;
}

GST_CHECK_MAIN(files)
