/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Convolver's .cfg and jconvolver's .conf. */
#include <math.h>
#include <sndfile.h>

#include "tests/ir/config/support.h"

#define CFG "48000 2 2 0\n0 0\n0 0\n"
#define CONF "/convolver/new 2 2 256 1000\n"

static void add(Sound matrix, unsigned channel, size_t delay, Sound taps, double gain)
{
    for (size_t i = 0; i < taps.frames; i++)
        *sample_at(matrix, delay + i, channel) += gain * taps.samples[i];
}

static FirFilter *fit_text(const char *text, unsigned channels)
{
    return fit(REQUEST(FILES(write_text("config", text))), RATE, channels);
}

GST_START_TEST(a_cfg_weights_delays_and_sums)
{
    Sound h = room(100, 2), want = silence(100 + 48 + 24, 2 * 3);
    Sound left = channel_of(h, 0), right = channel_of(h, 1);

    write_sound("h.wav", h, RATE, WAV);

    g_autoptr(FirFilter) filter = fit_text("\xEF\xBB\xBF# a comment\r\n48000 2 3 0 \r\n0 1\r\n"
                                           "0 0.5 0\r\n\r\nh.wav\r\n0\r\n0.0\r\n0\r\n"
                                           "h.wav\r\n1\r\n-0.0\t1.25\r\n0.5 -1.0",
                                           2);

    add(want, 0, 0, left, 1);
    add(want, 0, 0, right, -0.5);
    add(want, 1, 24, right, 1);
    add(want, 3, 48, right, 0.125);
    add(want, 4, 72, right, -0.25);
    assert_close(matrix_of(filter), want, EXACT_F64);
    assert_equals_int(filter->output_positions[2], GST_AUDIO_CHANNEL_POSITION_NONE);
}
GST_END_TEST

GST_START_TEST(a_cfg_places_its_outputs)
{
    /* Top front centre and top front right, which GStreamer has in the other order. */
    write_text("h.txt", "0.5");

    g_autoptr(FirFilter) filter = fit_text("48000 1 3 6200\n0\n0\nh.txt\n0\n0.0\n1.0\n", 1);
    g_autoptr(FirIr) odd =
        load(REQUEST(FILES(write_text("odd.cfg", "48000 1 3 0x3\n0\n0\nh.txt\n0\n0.0\n1.0\n"))));

    assert_equals_int(filter->output_positions[0], GST_AUDIO_CHANNEL_POSITION_SIDE_LEFT);
    assert_equals_int(filter->output_positions[2], GST_AUDIO_CHANNEL_POSITION_TOP_FRONT_CENTER);
    assert_equals_int(filter->paths[0].output, 2);
    assert_contains(fir_ir_warning(odd), "speaker mask");
}
GST_END_TEST

GST_START_TEST(a_cfg_gives_raw_files_its_rate_and_can_be_an_alternative)
{
    Sound h = noise(50, 1);

    write_sound("h.dbl", h, RATE, SF_FORMAT_RAW | SF_ENDIAN_LITTLE | SF_FORMAT_DOUBLE);

    const char *low = write_text("44.cfg", "44100 1 1 0\n0\n0\nh.dbl\n0\n0.0\n0.0\n");
    const char *high = write_text("96.cfg", "96000 1 1 0\n0\n0\nh.dbl\n0\n0.5\n0.0\n");
    g_autoptr(FirFilter) resampled = fit(REQUEST(FILES(low)), RATE, 1);

    fail_unless(resampled->delay > 0);
    assert_same(channels_of(REQUEST(FILES(low, high)), 44100), h);
    assert_same(channels_of(REQUEST(FILES(low, high)), 96000), scaled(h, 0.5));
    assert_refusal(REQUEST(FILES(low, low)), "cannot be joined");
}
GST_END_TEST

GST_START_TEST(a_conf_reads_adds_and_copies)
{
    Sound h = room(100, 2), want = silence(110, 4);
    Sound left = channel_of(h, 0), right = channel_of(h, 1);

    write_sound("irs/a b/h.wav", h, RATE, WAV);

    g_autoptr(FirFilter) filter = fit_text("# a comment\n/cd irs\n"
                                           "/convolver/new 2 2 256 20 0.5\n"
                                           "/input/name 1 in.L system:capture_1\n/jack/name x\n"
                                           "/cd a\\ b\n"
                                           "/impulse/read 1 1 0.5 7 20 30 2 h.wav # why\n"
                                           "/impulse/copy 2 2 1 1\n"
                                           "/impulse/dirac 1 1 -0.25 3 # also in the copy\n"
                                           "\t/impulse/read 1 2 1 20 10 999 1 \"h.wav\"\n",
                                           2);

    for (unsigned channel = 0; channel < 4; channel += 3) {
        add(want, channel, 7, part(right, 20, 30), 0.5);
        *sample_at(want, 3, channel) = -0.25;
    }
    add(want, 1, 20, from(left, 10), 1);
    assert_same(matrix_of(filter), want);
    assert_equals_int(filter->path_count, 3);
    fail_unless(filter->paths[0].taps == filter->paths[2].taps);
}
GST_END_TEST

GST_START_TEST(hilbert_paths_are_centred_on_their_delay)
{
    Sound want = silence(100 + 64, 4);

    for (unsigned path = 0; path < 4; path += 3) {
        const int half = path ? 64 : 32;

        for (int k = 1; k < half; k += 2) {
            const double tap = (0.43 + 0.57 * cos(G_PI * k / half)) / (G_PI * k);

            *sample_at(want, 100 - k, path) = tap;
            *sample_at(want, 100 + k, path) = -tap;
        }
    }
    assert_close(
        fold(CONF "/impulse/hilbert 1 1 0.5 100 64\n/impulse/hilbert 2 2 0.5 100 128\n", RATE, 2),
        want, EXACT_F64);
}
GST_END_TEST

/* At 44100 Hz, few delays in ms are whole frames. A path's two delays are rounded as one. */
static const struct {
    const char *input;
    const char *output;
    size_t frames;
} cfg_delays[] = {
    {"0.7", "0", 31}, {"0", "0.7", 31}, {"1", "0", 44}, {"0.01", "0.01", 1}, {"0.015", "0.015", 1},
};

GST_START_TEST(a_cfg_rounds_delays_to_the_nearest_frame)
{
    write_text("h.txt", "0.5");

    g_autofree char *text = g_strdup_printf("44100 1 1 0\n%s\n%s\nh.txt\n0\n0.0\n0.0\n",
                                            cfg_delays[__i__].input, cfg_delays[__i__].output);
    Sound want = silence(cfg_delays[__i__].frames + 1, 1);

    want.samples[want.frames - 1] = 0.5;
    assert_same(channels_of(REQUEST(FILES(write_text("config", text))), 44100), want);
}
GST_END_TEST

/* Each differs from the first in one field. */
static const struct {
    double gain;
    unsigned delay, offset, length, channel, file;
} reads[] = {
    {0.5, 3, 5, 20, 0, 0}, {-0.5, 3, 5, 20, 0, 0}, {0.5, 4, 5, 20, 0, 0}, {0.5, 3, 6, 20, 0, 0},
    {0.5, 3, 5, 21, 0, 0}, {0.5, 3, 5, 20, 1, 0},  {0.5, 3, 5, 20, 0, 1},
};

GST_START_TEST(only_paths_that_are_alike_in_every_field_share_taps)
{
    Sound files[] = {noise(40, 2), noise(40, 2)};
    const int rows[] = {0, __i__};
    g_autoptr(GString) text = g_string_new(CONF);
    Sound want = silence(reads[__i__].delay + reads[__i__].length, 4);

    write_sound("0.wav", files[0], RATE, WAV);
    write_sound("1.wav", files[1], RATE, WAV);
    for (unsigned port = 0; port < 2; port++) {
        int r = rows[port];

        g_string_append_printf(text, "/impulse/read %u %u %s %u %u %u %u %u.wav\n", port + 1,
                               port + 1, reads[r].gain < 0 ? "-0.5" : "0.5", reads[r].delay,
                               reads[r].offset, reads[r].length, reads[r].channel + 1,
                               reads[r].file);
        add(want, 3 * port, reads[r].delay,
            part(channel_of(files[reads[r].file], reads[r].channel), reads[r].offset,
                 reads[r].length),
            reads[r].gain);
    }

    g_autoptr(FirFilter) filter = fit_text(text->str, 2);

    assert_same(matrix_of(filter), want);
    assert_equals_int(filter->paths[0].taps == filter->paths[1].taps, __i__ == 0);
}
GST_END_TEST

static const struct {
    const char *written;
    const char *actual;
} names[] = {
    {"sub/h.txt", "sub/h.txt"},
    {".\\sub\\h.txt", "sub/h.txt"},
    {"C:\\Filters\\room #2.txt", "room #2.txt"},
    {"\"/no/such/place/h.txt\"", "h.txt"},
    {"D:\\ROOM.TXT", "Room.txt"},
    {"B\xFChne.txt", "B\xC3\xBChne.txt"},
};

GST_START_TEST(files_are_found_from_the_configuration)
{
    write_text("h.txt", "0.25");
    write_text(names[__i__].actual, "0.5");

    g_autoptr(FirFilter) filter =
        fit_text(keep(g_strdup_printf(CFG "%s\n0\n0.0\n0.0\n", names[__i__].written)), 2);

    assert_equals_float(filter->paths[0].taps[0], 0.5);
}
GST_END_TEST

static const struct {
    const char *text;
    const char *cause;
} bad[] = {
    {"48000 2 2 0\n", "line 2: the configuration ends before the input delays"},
    {CFG, "no taps"},
    {CFG "h.wav\n0\n0.0\n", "line 7: the configuration ends before the path's outputs"},
    {CFG "gone.wav\n0\n0.0\n0.0\n", "line 4: the file \"gone.wav\" was not found"},
    {CFG "config\n0\n0.0\n0.0\n", "cannot name another"},
    {CFG ".\n0\n0.0\n0.0\n", "directory"},
    {CFG "44.wav\n0\n0.0\n0.0\n", "44.wav: its rate is 44100 Hz"},
    {CFG "h.wav\n2\n0.0\n0.0\n", "line 5: the file has no such channel"},
    {CFG "h.wav\n0 1\n0.0\n0.0\n", "line 5"},
    {CFG "h.wav\n0\n2.0\n0.0\n", "line 6: \"2.0\" is no input"},
    {CFG "h.wav\n0\n0.0\n0,5\n", "line 7: \"0,5\" is no output"},
    {"48000 2 65 0\n0 0\n0 0\nh.wav\n0\n0.0\n0.0\n", "line 1: the number of outputs"},
    {"48000 2 2 0\n5\n0 0\n", "line 2: there are 1 delays for 2 inputs"},
    {"48000 2 2 0\n0 -1\n0 0\n", "negative"},
    {"48000 2 2 0\n0 0\nh.wav\n0\n", "line 3: the delay"},
    {"48000 2 2 0\n0 2e9\n0 0\nh.wav\n0\n1.0\n0.0\n", "2^24"},
    {CONF, "no taps"},
    {CONF CONF, "line 2"},
    {"/impulse/dirac 1 1 1 0\n", "line 1: /convolver/new must come first"},
    {CONF "/impulse/sweep 1 1 1 256\n", "line 2: the command \"/impulse/sweep\""},
    {CONF "/impulse/hilbert 1 1 1 255 512\n", "line 2: the delay must be at least half"},
    {CONF "/impulse/hilbert 1 1 1 255 1\n", "line 2: the length"},
    {CONF "oops\n", "line 2"},
    {CONF "/impulse/dirac 0 1 1 0\n", "line 2: the input"},
    {CONF "/impulse/dirac 1 3 1 0\n", "line 2: the output"},
    {CONF "/impulse/dirac 1 1 0,5 0\n", "line 2: the gain"},
    {CONF "/impulse/dirac 1 1 nan 0\n", "line 2: the gain"},
    {CONF "/impulse/dirac 1 1 1\n", "line 2: the delay is missing"},
    {CONF "/impulse/dirac 1 1 1 16777216\n", "2^24"},
    {CONF "/impulse/dirac 1 1 2e9 0\n/impulse/dirac 1 1 2e9 0\n", "above 2^31"},
    {CONF "/impulse/read 1 1 1 0 0 0 1\n", "line 2: the file name is missing"},
    {CONF "/impulse/read 1 1 1 0 10 0 1 h.wav\n", "line 2: the offset"},
    {CONF "/impulse/read 1 1 1 0 0 0 3 h.wav\n", "no such channel"},
    {CONF "/impulse/read 1 1 1 0 0 0 1 h.wav\n/impulse/read 2 2 1 0 0 0 1 44.wav\n", "line 3"},
    {CONF "/impulse/dirac 1 1 1 0\n/impulse/copy 1 1 1 1\n", "onto itself"},
    {CONF "/impulse/dirac 1 1 1 0\n/impulse/copy 1 2 2 2\n", "line 3: there is no response"},
    {CONF "/impulse/dirac 1 1 1 0\n", "its 2 inputs do not fit a stream of 1 channels"},
};

GST_START_TEST(bad_configurations_are_refused)
{
    write_sound("h.wav", room(10, 2), RATE, WAV);
    write_sound("44.wav", room(10, 2), 44100, WAV);
    assert_refusal(REQUEST(FILES(write_text("config", bad[__i__].text))), bad[__i__].cause);
}
GST_END_TEST

GST_START_TEST(copies_cannot_multiply_without_end)
{
    g_autoptr(GString) text = g_string_new(CONF "/impulse/dirac 1 1 1e-9 0\n");

    for (int i = 0; i < 40; i++)
        g_string_append(text, "/impulse/copy 1 2 1 1\n/impulse/copy 1 1 1 2\n");
    assert_refusal(REQUEST(FILES(write_text("config", text->str))), "too many responses");
}
GST_END_TEST

static Suite *terms_suite(void)
{
    Suite *suite = suite_create("terms");
    TCase *tests = sound_case_new(suite, "terms");

    tcase_add_test(tests, a_cfg_weights_delays_and_sums);
    tcase_add_test(tests, a_cfg_places_its_outputs);
    tcase_add_test(tests, a_cfg_gives_raw_files_its_rate_and_can_be_an_alternative);
    tcase_add_test(tests, a_conf_reads_adds_and_copies);
    tcase_add_test(tests, hilbert_paths_are_centred_on_their_delay);
    tcase_add_loop_test(tests, a_cfg_rounds_delays_to_the_nearest_frame, 0,
                        G_N_ELEMENTS(cfg_delays));
    tcase_add_loop_test(tests, only_paths_that_are_alike_in_every_field_share_taps, 0,
                        G_N_ELEMENTS(reads));
    tcase_add_loop_test(tests, files_are_found_from_the_configuration, 0, G_N_ELEMENTS(names));
    tcase_add_loop_test(tests, bad_configurations_are_refused, 0, G_N_ELEMENTS(bad));
    tcase_add_test(tests, copies_cannot_multiply_without_end);
    return suite;
}

GST_CHECK_MAIN(terms)
