/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What firbank computes, and the settings that it refuses. */
#include <math.h>

#include "tests/bank/rig.h"

static const Channel plain = {.decimation = 1};

GST_START_TEST(pads_match_the_definition)
{
    const gboolean iq = __i__ % 2;
    const unsigned signals = __i__ / 2 + 1;
    const Channel channels[] = {
        {room(333, 1), 1234.567, 6, .iq = TRUE},
        {room(101, 1), 0, 1, .iq = FALSE},
        {room(500, 1), -9000.25, 25, .iq = FALSE},
        {constant(129, 1, 0.125), 24000, 64, .iq = TRUE},
    };
    Sound x = noise(random_between(10000, 20000), iq ? 2 * signals : signals);
    g_autoptr(Rig) rig = bank_rig_new(iq ? "iq=true" : "", channels[0]);
    GstHarness *taps[G_N_ELEMENTS(channels)];

    for (size_t i = 1; i < G_N_ELEMENTS(channels); i++)
        taps[i] = tap_new(bank_request(rig->element, channels[i]));
    rig_push(rig_begin(rig, x.channels), x, 0);
    assert_close(rig_end(rig), channel_of(x, iq, channels[0]), EXACT_BANK);
    assert_equals_int(rig->output.rate, RATE / 6);
    for (size_t i = 1; i < G_N_ELEMENTS(channels); i++) {
        Sound want = channel_of(x, iq, channels[i]);

        assert_close(tap_take(taps[i], want.channels, NULL), want, EXACT_BANK);
        gst_harness_teardown(taps[i]);
    }
}
GST_END_TEST

GST_START_TEST(takes_64_channels_and_buffers_of_any_size)
{
    const Channel channel = {room(20, 1), 300, 3, .iq = TRUE};
    Sound x = __i__ ? noise(100000, 1) : noise(500, 64);

    assert_close(rig_run(bank_rig_new("", channel), x, x.frames), channel_of(x, FALSE, channel),
                 EXACT_BANK);
}
GST_END_TEST

/* The element cuts a long buffer into pieces, which must start on whole frames. */
GST_START_TEST(large_buffers_keep_their_signals_apart)
{
    const gboolean iq = __i__ % 2;
    const Channel channel = {room(20, 1), -4321.5, 5, .iq = __i__ / 2};
    Sound x = noise(random_between(70000, 90000), iq ? 4 : 3);

    assert_close(rig_run(bank_rig_new(iq ? "iq=true" : "", channel), x, x.frames),
                 channel_of(x, iq, channel), EXACT_BANK);
}
GST_END_TEST

GST_START_TEST(channels_keep_their_positions)
{
    g_autoptr(Rig) rig = rig_begin(bank_rig_new("", plain), 6);
    g_autoptr(Rig) pairs = rig_begin(bank_rig_new("src_0::iq=true", plain), 3);

    fail_unless(gst_audio_info_is_equal(&rig->info, &rig->output));
    fail_unless(pairs->output.channels == 6 && GST_AUDIO_INFO_IS_UNPOSITIONED(&pairs->output));
}
GST_END_TEST

/* Within the passband a tone comes out with no delay; outside it, it is gone. */
GST_START_TEST(the_designed_filter_has_its_band_and_no_delay)
{
    static const struct {
        const char *properties;
        double offset;
        gboolean passes;
    } cases[] = {
        {"iq=true", 1199, TRUE},
        {"iq=true", -1501, FALSE},
        {"iq=true src_0::bandwidth=1000", -499, TRUE},
        {"iq=true src_0::bandwidth=1000", 626, FALSE},
        {"iq=true src_0::bandwidth=3000", 1499, TRUE},
    };
    const double offset = cases[__i__].offset;
    Rig *rig = bank_rig_new(cases[__i__].properties, (Channel){{0}, 10000, 16, .iq = TRUE});
    Sound y = part(rig_run(rig, iq_tone(32000, 10000 + offset), 0), 300, 1400);

    if (cases[__i__].passes)
        assert_close(y, part(iq_tone(2000, 16 * offset), 300, 1400), -80);
    for (size_t m = 0; !cases[__i__].passes && m < y.frames; m++)
        fail_unless(20 * log10(hypot(*sample_at(y, m, 0), *sample_at(y, m, 1))) < -90);
}
GST_END_TEST

GST_START_TEST(a_file_is_a_filter_too)
{
    const Channel channel = {room(700, 1), -50.5, 4, .iq = TRUE};
    Sound x = noise(9000, 1);
    Rig *rig = bank_rig_new(keep(g_strconcat("src_0::ir=", write_wav(channel.taps, RATE), NULL)),
                            (Channel){room(5, 1), -50.5, 4, .iq = TRUE});

    assert_close(rig_run(rig, x, 0), channel_of(x, FALSE, channel), EXACT_BANK);
}
GST_END_TEST

/* A unit impulse at another rate passes a tone as it is, once the pre-ringing is taken out. */
GST_START_TEST(a_resampled_file_adds_no_delay)
{
    const char *file = write_wav(constant(1, 1, 1), 44100);
    Rig *rig =
        bank_rig_new(keep(g_strconcat("src_0::ir=", file, NULL)), (Channel){.decimation = 3});

    assert_close(part(rig_run(rig, iq_tone(9000, 1000), 0), 500, 2000),
                 part(iq_tone(3000, 3000), 500, 2000), -55);
}
GST_END_TEST

GST_START_TEST(the_error_floor_makes_its_error_and_no_more)
{
    Channel channel = {silence(513, 1), 7000, 32, .iq = TRUE};
    Sound x = noise(40000, 1);

    for (size_t k = 0; k < 513; k++)
        channel.taps.samples[k] = pow(sin(M_PI * (double)k / 512), 2) / 256;

    double error = error_db(rig_run(bank_rig_new("error-floor=-50", channel), x, 0),
                            channel_of(x, FALSE, channel));

    fail_unless(error > -90 && error < -48, "%.1f dB", error);
}
GST_END_TEST

GST_START_TEST(non_finite_input_is_silence)
{
    const Channel channel = {room(100, 1), 700, 2, .iq = FALSE};
    Sound x = noise(6000, 2), spoiled = scaled(x, 1);

    for (size_t i = 0; i < 12000; i += 499) {
        x.samples[i] = 0;
        spoiled.samples[i] = i % 2 ? NAN : -INFINITY;
    }
    assert_close(rig_run(bank_rig_new("", channel), spoiled, 0), channel_of(x, FALSE, channel),
                 EXACT_BANK);
}
GST_END_TEST

GST_START_TEST(bad_settings_are_errors_that_name_the_property)
{
    static const struct {
        const char *properties;
        int rate;
        const char *wanted;
    } cases[] = {
        {"src_0::decimation=7", RATE,
         "src_0::decimation: 7 does not divide the input rate of 48000 Hz; the nearest that do are "
         "6 and 8"},
        {"src_0::decimation=4801", RATE, "are 4800 and 6000"},
        {"src_0::decimation=96000", RATE, "the nearest that does is 48000"},
        {"src_0::decimation=1500000 src_0::kernel=<1.0>", 3000000,
         "::decimation: the least common"},
        {"src_0::decimation=999983", 999983, "smaller prime factors"},
        {"iq=true", RATE, "iq: "},
        {"src_0::frequency=-24000.5", RATE, "src_0::frequency"},
        {"src_0::decimation=4 src_0::bandwidth=12001", RATE, "src_0::bandwidth"},
        {"src_0::bandwidth=1e-300", RATE, "src_0::bandwidth"},
        {"fft-size=4000000000", RATE, "fft-size"},
    };
    g_autoptr(Rig) rig = bank_rig_new(cases[__i__].properties, plain);

    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_F32, cases[__i__].rate, 3));
    assert_equals_int(gst_harness_push(rig->harness, rig_buffer(rig, noise(64, 3))),
                      GST_FLOW_NOT_NEGOTIATED);
    assert_contains(rig_complaints(rig, GST_MESSAGE_ERROR), cases[__i__].wanted);
    assert_equals_int(rig->frames_out, 0);
}
GST_END_TEST

GST_START_TEST(decimations_need_a_sane_common_multiple)
{
    const Sound one = constant(1, 1, 1);
    g_autoptr(Rig) rig = bank_rig_new("", (Channel){one, 0, 2048, .iq = FALSE});

    bank_request(rig->element, (Channel){one, 0, 2187, .iq = FALSE});
    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_F32, 2048 * 2187, 1));
    assert_contains(rig_complaints(rig, GST_MESSAGE_ERROR), "src_1::decimation");
}
GST_END_TEST

GST_START_TEST(a_bad_setting_after_the_caps_stops_the_first_buffer)
{
    g_autoptr(Rig) rig = rig_begin(bank_rig_new("", plain), 1);

    g_object_set(bank_pad(rig, 0), "decimation", 7, NULL);
    assert_equals_int(gst_harness_push(rig->harness, rig_buffer(rig, noise(9000, 1))),
                      GST_FLOW_ERROR);
    assert_contains(rig_complaints(rig, GST_MESSAGE_ERROR), "decimation");
}
GST_END_TEST

GST_START_TEST(a_bad_filter_fails_the_state_change)
{
    const char *files[] = {test_path("missing.wav"), write_wav(room(10, 2), RATE), NULL};
    const char *wanted[] = {"missing.wav", "more than one channel", "src_0::kernel"};
    g_autoptr(GstElement) bank = gst_element_factory_make("firbank", NULL);
    g_autoptr(GstBus) bus = gst_bus_new();
    g_autoptr(GError) error = NULL;
    GstPad *pad = bank_request(bank, (Channel){constant(3, 1, NAN), 0, 1, .iq = FALSE});

    if (files[__i__])
        g_object_set(pad, "ir", files[__i__], NULL);
    gst_element_set_bus(bank, bus);
    assert_equals_int(gst_element_set_state(bank, GST_STATE_PAUSED), GST_STATE_CHANGE_FAILURE);

    g_autoptr(GstMessage) message = gst_bus_pop_filtered(bus, GST_MESSAGE_ERROR);

    gst_message_parse_error(message, &error, NULL);
    assert_contains(error->message, wanted[__i__]);
    g_object_set(pad, "ir", NULL, NULL);
    assert_equals_int(gst_element_set_state(bank, GST_STATE_PAUSED), GST_STATE_CHANGE_SUCCESS);
    gst_element_set_state(bank, GST_STATE_NULL);
    gst_bus_set_flushing(bus, TRUE);
}
GST_END_TEST

GST_START_TEST(a_torn_buffer_is_an_error)
{
    g_autoptr(Rig) rig = rig_begin(bank_rig_new("", plain), 2);

    assert_equals_int(gst_harness_push(rig->harness, gst_buffer_new_allocate(NULL, 12, NULL)),
                      GST_FLOW_ERROR);
    assert_contains(rig_complaints(rig, GST_MESSAGE_ERROR), "whole number of frames");
}
GST_END_TEST

static Suite *bank_filtering_suite(void)
{
    Suite *suite = suite_create("bank-filtering");
    TCase *tests = sound_case_new(suite, "filtering");

    tcase_add_loop_test(tests, pads_match_the_definition, 0, 6);
    tcase_add_loop_test(tests, takes_64_channels_and_buffers_of_any_size, 0, 2);
    tcase_add_loop_test(tests, large_buffers_keep_their_signals_apart, 0, 4);
    tcase_add_test(tests, channels_keep_their_positions);
    tcase_add_loop_test(tests, the_designed_filter_has_its_band_and_no_delay, 0, 5);
    tcase_add_test(tests, a_file_is_a_filter_too);
    tcase_add_test(tests, a_resampled_file_adds_no_delay);
    tcase_add_test(tests, the_error_floor_makes_its_error_and_no_more);
    tcase_add_test(tests, non_finite_input_is_silence);
    tcase_add_loop_test(tests, bad_settings_are_errors_that_name_the_property, 0, 10);
    tcase_add_test(tests, decimations_need_a_sane_common_multiple);
    tcase_add_test(tests, a_bad_setting_after_the_caps_stops_the_first_buffer);
    tcase_add_loop_test(tests, a_bad_filter_fails_the_state_change, 0, 3);
    tcase_add_test(tests, a_torn_buffer_is_an_error);
    return suite;
}

GST_CHECK_MAIN(bank_filtering)
