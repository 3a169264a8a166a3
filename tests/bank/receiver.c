/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a receiver needs of firbank: integer input, sidebands, a phase that runs on, controllers,
 * short blocks, and changes that are prepared elsewhere. */
#include <gst/controller/gstdirectcontrolbinding.h>
#include <gst/controller/gstinterpolationcontrolsource.h>
#include <math.h>

#include "tests/bank/rig.h"

/* A filter may run in the time domain unless a transform is asked for. */
static const char *const plans[] = {"iq=true", "iq=true fft-size=2000"};

static double complex frame_of(Sound sound, size_t frame)
{
    return *sample_at(sound, frame, 0) + *sample_at(sound, frame, 1) * I;
}

GST_START_TEST(integers_are_scaled_to_full_scale)
{
    const GstAudioFormat format = (GstAudioFormat[]){GST_AUDIO_FORMAT_U8, GST_AUDIO_FORMAT_S8,
                                                     GST_AUDIO_FORMAT_S16}[__i__ % 3];
    const size_t half = format == GST_AUDIO_FORMAT_S16 ? 32768 : 128;
    const gboolean iq = __i__ / 3 % 2;
    const Channel channel = {room(30, 1), 4321.5, 4, .iq = TRUE};
    g_autoptr(Rig) rig = bank_rig_new(iq ? plans[random_between(0, 1)] : "", channel);
    Sound x = silence(random_between(33000, 40000), (__i__ / 6 + 1) * (iq ? 2 : 1));
    const size_t count = x.frames * x.channels, size = half == 128 ? count : 2 * count;
    guint8 *bytes = g_malloc(size);

    for (size_t i = 0; i < count; i++) {
        const int value = (int)random_between(0, 2 * half - 1) - (int)half;

        x.samples[i] = value / (double)half;
        if (format == GST_AUDIO_FORMAT_S16)
            ((gint16 *)(void *)bytes)[i] = (gint16)value;
        else
            bytes[i] = (guint8)(format == GST_AUDIO_FORMAT_U8 ? value + 128 : value);
    }
    rig_set_info(rig, audio_info(format, RATE, x.channels));
    assert_equals_int(gst_harness_push(rig->harness, gst_buffer_new_wrapped(bytes, size)),
                      GST_FLOW_OK);
    assert_close(rig_end(rig), channel_of(x, iq, channel), EXACT_BANK);
    assert_equals_int(GST_AUDIO_INFO_FORMAT(&rig->output), GST_AUDIO_FORMAT_F32);
}
GST_END_TEST

/* audiotestsrc would rather give S16. */
GST_START_TEST(a_source_with_a_choice_gives_floats)
{
    g_autoptr(GstElement) pipeline =
        gst_parse_launch("audiotestsrc ! firbank name=b b.src_0 ! fakesink", NULL);
    g_autoptr(GstElement) bank = gst_bin_get_by_name(GST_BIN(pipeline), "b");

    gst_element_set_state(pipeline, GST_STATE_PAUSED);
    gst_element_get_state(pipeline, NULL, NULL, GST_CLOCK_TIME_NONE);

    g_autoptr(GstCaps) caps = gst_pad_get_current_caps(bank->sinkpads->data);

    assert_contains((char *)keep(gst_caps_to_string(caps)), "F32");
    gst_element_set_state(pipeline, GST_STATE_NULL);
}
GST_END_TEST

/* Of a carrier at 3 kHz, 1 kHz below is heard at 1 kHz, and 1 kHz above is not. */
GST_START_TEST(a_shift_gives_one_sideband)
{
    const gboolean lower = __i__ % 2;
    const char *properties = keep(g_strconcat(plans[__i__ / 2], " src_0::bandwidth=2400", NULL));
    Rig *rig = bank_rig_new(properties, (Channel){{0}, 1500, 4, .iq = FALSE, .shift = -1500});
    Sound y = rig_run(rig, iq_tone(12000, lower ? 2000 : 4000), 0);

    for (size_t m = 500; m < 2500; m++) {
        const double want = lower ? cos(2 * M_PI * 1000 * 4 * (double)m / RATE) : 0;

        fail_unless(fabs(y.samples[m] - want) < (lower ? 1e-3 : 3e-5), "at frame %zu", m);
    }
}
GST_END_TEST

/* A shift by whole turns a frame is none. */
GST_START_TEST(a_shift_may_be_of_any_size)
{
    Channel channel = {room(50, 1), -700.25, 6, .iq = TRUE, .shift = 1234.5 + 1e6 * RATE};
    Sound x = noise(9000, 2), y = rig_run(bank_rig_new(plans[__i__], channel), x, 0);

    channel.shift = 1234.5;
    assert_close(y, channel_of(x, TRUE, channel), EXACT_BANK);
}
GST_END_TEST

GST_START_TEST(a_delay_is_found_and_taken_out)
{
    Channel channel = {room(301, 1), 5000.5, 5, TRUE, .delay = -1};
    Sound x = noise(9000, 2);

    for (size_t k = 0; k < 150; k++)
        channel.taps.samples[300 - k] = channel.taps.samples[k];

    Sound y = rig_run(bank_rig_new(plans[__i__], channel), x, 0);

    channel.delay = 150;
    assert_close(y, channel_of(x, TRUE, channel), EXACT_BANK);
}
GST_END_TEST

GST_START_TEST(leading_zeros_hold_nothing_back)
{
    const Channel channel = {silence(5001, 1), 100, 1, TRUE, .delay = 5000};
    Sound x = noise(3000, 1);

    channel.taps.samples[5000] = 0.5;

    g_autoptr(Rig) rig = rig_begin(bank_rig_new("", channel), 1);

    assert_equals_int(rig_latency(rig), 0);
    rig_push(rig, x, 0);
    assert_close(rig_end(rig), channel_of(x, FALSE, channel), EXACT_BANK);
}
GST_END_TEST

/* One tap leaves the bare mixer, which must change at the very frame and wait for nothing. */
GST_START_TEST(the_phase_runs_on_from_the_next_buffer)
{
    g_autoptr(Rig) rig =
        bank_rig_new(plans[__i__], (Channel){constant(1, 1, 1), 100, 3, .iq = TRUE});
    Sound want = silence(10000, 2);
    double turns = 0, frequency = 100;

    g_object_set(bank_pad(rig, 0), "continuous-phase", TRUE, NULL);
    rig_begin(rig, 2);
    for (size_t n = 0, end = 0; n < 3 * want.frames; n++) {
        if (n == end) {
            end = MIN(n + 1000 + n % 997, 3 * want.frames);
            frequency = (double)random_between(0, 40000) - 20000.1;
            g_object_set(bank_pad(rig, 0), "frequency", frequency, NULL);
            rig_push(rig, iq_tone(end - n, 0), 0);
        }
        if (n % 3 == 0) {
            *sample_at(want, n / 3, 0) = cos(2 * M_PI * turns);
            *sample_at(want, n / 3, 1) = -sin(2 * M_PI * turns);
        }
        turns += frequency / RATE;
    }
    assert_close(rig_end(rig), want, EXACT_BANK);
}
GST_END_TEST

static void control_frequency(GstPad *pad, GstClockTime start, double first, double last)
{
    g_autoptr(GstControlSource) source = gst_interpolation_control_source_new();

    g_object_set(source, "mode", GST_INTERPOLATION_MODE_LINEAR, NULL);
    gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(source), start, first);
    gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(source), start + GST_SECOND,
                                       last);
    fail_unless(gst_object_add_control_binding(
        GST_OBJECT(pad),
        gst_direct_control_binding_new_absolute(GST_OBJECT(pad), "frequency", source)));
}

/* The carrier falls by 400 Hz in a second, which is more than the channel is wide. The controller
 * counts stream time, and must be read within a buffer too. */
GST_START_TEST(a_controller_follows_doppler)
{
    const char *properties = keep(g_strconcat(plans[__i__ % 2], " src_0::bandwidth=500", NULL));
    g_autoptr(Rig) rig = bank_rig_new(properties, (Channel){{0}, 0, 8, .iq = TRUE});
    GstSegment segment = segment_from(GST_SECOND);
    Sound x = silence(RATE, 2);

    for (size_t n = 0; n < x.frames; n++) {
        const double t = (double)n / RATE, angle = 2 * M_PI * (5000 * t - 200 * t * t);

        *sample_at(x, n, 0) = cos(angle);
        *sample_at(x, n, 1) = sin(angle);
    }
    control_frequency(bank_pad(rig, 0), 7 * GST_SECOND, 5000, 4600);
    segment.time = 7 * GST_SECOND;
    rig_segment(rig_begin(rig, 2), segment);
    rig_push(rig, x, __i__ / 2 ? x.frames : 0);

    Sound y = rig_end(rig);

    /* A constant frequency for 10 ms is up to 0.03 radians off the sweep. */
    for (size_t m = 600; m < 5400; m++)
        fail_unless(cabs(frame_of(y, m) - 1) < 0.04, "at frame %zu", m);
}
GST_END_TEST

GST_START_TEST(a_controller_out_of_range_warns_once)
{
    g_autoptr(Rig) rig = bank_rig_new("", (Channel){.decimation = 4});

    control_frequency(bank_pad(rig, 0), 0, 20000, 40000);
    rig_push(rig_begin(rig, 1), noise(RATE / 2, 1), 0);
    assert_equals_int(rig_count(rig, GST_MESSAGE_WARNING), 1);
    assert_contains(rig_complaints(rig, GST_MESSAGE_WARNING), "src_0::frequency");
}
GST_END_TEST

static size_t latency_with(gboolean live, Channel first, Channel second)
{
    g_autoptr(Rig) rig = bank_rig_new("", first);

    gst_harness_set_live(rig->harness, live);
    bank_request(rig->element, second);
    for (int i = 0; i < 30; i++)
        bank_request(rig->element, first);
    return rig_latency(rig_begin(rig, 1));
}

GST_START_TEST(live_input_gets_short_blocks)
{
    const Channel subwoofer = {.decimation = 192}, taps = {room(900, 1), .decimation = 2};
    const Channel reverb = {sparse_room(40000, 1), .decimation = 2};

    /* The subwoofer's own delay is 130 ms in one stage. */
    fail_unless(latency_with(TRUE, subwoofer, taps) < RATE / 5);
    fail_unless(latency_with(TRUE, taps, reverb) <= RATE / 50);
    fail_unless(latency_with(FALSE, taps, subwoofer) > RATE / 50);
}
GST_END_TEST

/* The two share their blocks, since they start together and the input is not live. */
GST_START_TEST(latency_falls_when_a_long_filter_goes)
{
    const Channel channel = {room(300, 1), 1000, 4, .iq = TRUE};
    g_autoptr(Rig) rig = bank_rig_new("", channel);
    GstPad *other = bank_request(rig->element, (Channel){sparse_room(9000, 1), .decimation = 4});
    Sound x = noise(30000, 1);

    gst_harness_set_live(rig->harness, FALSE);
    rig_push(rig_begin(rig, 1), part(x, 0, 10000), 0);

    const size_t shared = rig_latency(rig);

    if (__i__)
        set_kernel(other, room(10, 1));
    else
        gst_element_release_request_pad(rig->element, other);
    bank_settle(rig);

    const guint messages = rig_count(rig, GST_MESSAGE_LATENCY);

    rig_push(rig, from(x, 10000), 0);
    bank_settle(rig);
    fail_unless(2 * rig_latency(rig) <= shared, "%zu frames", rig_latency(rig));
    fail_unless(rig_count(rig, GST_MESSAGE_LATENCY) > messages);
    assert_close(rig_end(rig), channel_of(x, FALSE, channel), EXACT_BANK);
}
GST_END_TEST

/* The input is constant, so the output is the filter's gain. */
GST_START_TEST(a_new_filter_fades_in_from_the_next_frame)
{
    const size_t before = random_between(1, 40000), fade = RATE / 20;
    g_autoptr(Rig) rig =
        bank_rig_new(plans[__i__], (Channel){constant(1, 1, 1), 0, 1, .iq = FALSE});
    Sound want = silence(before + 70000, 1);

    rig_push(rig_begin(rig, 2), iq_tone(before, 0), 0);
    set_kernel(bank_pad(rig, 0), constant(1, 1, 3));
    bank_settle(rig);
    rig_push(rig, iq_tone(70000, 0), 70000);
    for (size_t n = 0; n < want.frames; n++)
        want.samples[n] = n < before ? 1 : 1 + 2 * fmin((double)(n - before) / (double)fade, 1);
    assert_close(rig_end(rig), want, EXACT_BANK);
}
GST_END_TEST

static GstBusSyncReply hold_up(G_GNUC_UNUSED GstBus *bus, GstMessage *message, gpointer gate)
{
    if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_WARNING)
        g_async_queue_pop(gate);
    return GST_BUS_PASS;
}

/* The thread that reads a file is held up in its warning. If the test's own thread read files, or
 * waited for that one, this would end in the timeout. */
GST_START_TEST(a_slow_file_holds_up_neither_the_caller_nor_the_stream)
{
    Channel channel = {room(40, 1), 1000, 4, .iq = TRUE};
    g_autoptr(GAsyncQueue) gate = g_async_queue_new();
    g_autoptr(Rig) rig = bank_rig_new("", channel);
    Sound x = noise(30000, 1), old = channel_of(x, FALSE, channel);

    gst_harness_set_live(rig->harness, __i__);
    gst_bus_set_sync_handler(rig->bus, hold_up, gate, NULL);
    rig_push(rig_begin(rig, 1), part(x, 0, 4000), 0);
    g_object_set(bank_pad(rig, 0), "ir", test_path("missing.wav"), NULL);
    rig_push(rig, part(x, 4000, 12000), 0);
    assert_close(part(rig_sound(rig), 0, 2000), part(old, 0, 2000), EXACT_BANK);

    set_kernel(bank_pad(rig, 0), channel.taps = room(70, 1));
    g_async_queue_push(gate, gate);
    bank_settle(rig);
    rig_push(rig, from(x, 16000), 0);
    assert_close(from(rig_end(rig), 4700), from(channel_of(x, FALSE, channel), 4700), EXACT_BANK);
}
GST_END_TEST

/* The old bandwidth would not fit the new decimation, but with taps it does not count. */
GST_START_TEST(what_is_set_with_a_file_waits_for_it)
{
    const Channel channel = {room(70, 1), 0, 12, .iq = FALSE};
    g_autoptr(GAsyncQueue) gate = g_async_queue_new();
    g_autoptr(Rig) rig = bank_rig_new("src_0::bandwidth=20000", (Channel){.decimation = 2});
    GstPad *other = bank_request(rig->element, channel);
    Sound x = noise(12000, 1);

    gst_bus_set_sync_handler(rig->bus, hold_up, gate, NULL);
    rig_push(rig_begin(rig, 1), part(x, 0, 3000), 0);
    g_object_set(other, "ir", test_path("missing.wav"), NULL);
    g_object_set(bank_pad(rig, 0), "ir", write_wav(channel.taps, RATE), "decimation", 12, NULL);
    rig_push(rig, part(x, 3000, 3000), 0);
    g_async_queue_push(gate, gate);
    bank_settle(rig);
    rig_push(rig, from(x, 6000), 0);

    Sound y = rig_end(rig), want = channel_of(x, FALSE, channel);

    assert_close(y, from(want, want.frames - y.frames), EXACT_BANK);
    assert_equals_int(rig_count(rig, GST_MESSAGE_WARNING | GST_MESSAGE_ERROR), 1);
}
GST_END_TEST

static Suite *bank_receiver_suite(void)
{
    Suite *suite = suite_create("bank-receiver");
    TCase *tests = sound_case_new(suite, "receiver");

    tcase_add_loop_test(tests, integers_are_scaled_to_full_scale, 0, 12);
    tcase_add_test(tests, a_source_with_a_choice_gives_floats);
    tcase_add_loop_test(tests, a_shift_gives_one_sideband, 0, 4);
    tcase_add_loop_test(tests, a_shift_may_be_of_any_size, 0, 2);
    tcase_add_loop_test(tests, a_delay_is_found_and_taken_out, 0, 2);
    tcase_add_test(tests, leading_zeros_hold_nothing_back);
    tcase_add_loop_test(tests, the_phase_runs_on_from_the_next_buffer, 0, 2);
    tcase_add_loop_test(tests, a_controller_follows_doppler, 0, 4);
    tcase_add_test(tests, a_controller_out_of_range_warns_once);
    tcase_add_test(tests, live_input_gets_short_blocks);
    tcase_add_loop_test(tests, latency_falls_when_a_long_filter_goes, 0, 2);
    tcase_add_loop_test(tests, a_new_filter_fades_in_from_the_next_frame, 0, 2);
    tcase_add_loop_test(tests, a_slow_file_holds_up_neither_the_caller_nor_the_stream, 0, 2);
    tcase_add_test(tests, what_is_set_with_a_file_waits_for_it);
    return suite;
}

GST_CHECK_MAIN(bank_receiver)
