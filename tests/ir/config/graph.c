/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Folding a graph, whatever its format. Equalizer APO's text is the shortest way to write one. */
#include <sndfile.h>

#include "tests/ir/config/support.h"

#define INPUTS 2
#define CHANNELS 4 /* the inputs, and two virtual ones */

/* A random configuration, and beside it what each channel carries of an impulse at each input. Few
 * values are drawn from, so that equal and nearly equal paths are common. */
typedef struct {
    GString *text;
    Sound signals[INPUTS][CHANNELS];
    unsigned selected;
    Sound files[2];
} Walk;

static void walk_select(Walk *walk)
{
    walk->selected = random_between(1, (1 << CHANNELS) - 1);
    g_string_append(walk->text, "\nChannel:");
    for (unsigned c = 0; c < CHANNELS; c++)
        if (walk->selected >> c & 1)
            g_string_append_printf(walk->text, " %u", c + 1);
}

/* The gains are positive and the filters mild, so that no path cancels. */
static void walk_copy(Walk *walk)
{
    const size_t to = random_between(0, CHANNELS - 1), other = random_between(0, CHANNELS - 1);
    const double gain = 0.25 * (double)random_between(1, 2);

    g_string_append_printf(walk->text, "\nCopy: %zu=%zu+%s*%zu", to + 1, to + 1, number(gain),
                           other + 1);
    for (int i = 0; i < INPUTS; i++)
        walk->signals[i][to] = sum_of(walk->signals[i][to], 1, walk->signals[i][other], gain);
}

static void walk_filter(Walk *walk, size_t kind, size_t which)
{
    const char *const lines[][2] = {
        {"Preamp: -20 dB", "Preamp: 6.020599913279624 dB"},
        {"Delay: 3 samples", "Delay: 2 ms"},
        {"Filter: ON PK Fc 700 Hz Gain 4 dB Q 2", "Filter: ON PK Fc 700 Hz Gain 5 dB Q 2"},
        {"Filter: ON IIR Order 1 Coefficients 1 0.5 1 -0.75", "Filter: ON HS Fc 900 Hz Gain 3 dB"},
        {"Convolution: 0.wav", "Convolution: 1.wav"},
    };
    const Section sections[][2] = {
        {cookbook("PK", 700, 4, 2, RATE), cookbook("PK", 700, 5, 2, RATE)},
        {{{1, 0.5, 0}, {1, -0.75, 0}}, cookbook("HS", 900, 3, q_of_slope(0.9, 3), RATE)},
    };

    g_string_append_printf(walk->text, "\n%s", lines[kind][which]);
    for (int i = 0; i < INPUTS; i++) {
        for (unsigned c = 0, turn = 0; c < CHANNELS; c++) {
            Sound *x = &walk->signals[i][c], file = walk->files[which];

            if (walk->selected >> c & 1)
                *x = kind == 0   ? scaled(*x, which ? 2 : 0.1)
                     : kind == 1 ? delayed(*x, which ? 96 : 3)
                     : kind < 4  ? through(*x, sections[kind - 2][which])
                                 : convolved(*x, channel_of(file, turn++ % file.channels));
        }
    }
}

GST_START_TEST(a_random_graph_folds_to_what_it_does_step_by_step)
{
    g_autoptr(GString) text = g_string_new("Copy: X=L Y=R");
    Walk walk = {text, .selected = 3, .files = {room(9, 2), sparse_room(150, 1)}};

    write_sound("0.wav", walk.files[0], RATE, WAV);
    write_sound("1.wav", walk.files[1], RATE, WAV);
    for (unsigned i = 0; i < INPUTS; i++)
        for (unsigned c = 0; c < CHANNELS; c++)
            walk.signals[i][c] = scaled(impulse(), c % INPUTS == i);
    for (int step = 0; step < 16; step++) {
        const size_t kind = random_between(0, 9);

        if (kind < 5)
            walk_filter(&walk, kind, random_between(0, 1));
        else if (kind < 7)
            walk_select(&walk);
        else
            walk_copy(&walk);
    }

    g_autoptr(FirFilter) filter =
        fit(REQUEST(FILES(write_text("config", text->str))), RATE, INPUTS);
    Sound matrix = matrix_of(filter);

    for (unsigned path = 0; path < INPUTS * INPUTS; path++)
        assert_path(matrix, path, walk.signals[path / INPUTS][path % INPUTS]);
}
GST_END_TEST

GST_START_TEST(a_signal_may_feed_filters_that_ring_for_longer_than_it)
{
    Sound h = fold("Filter: ON HP Fc 9000 Hz Q 1\nCopy: R=L\nChannel: L\nFilter: ON NO Fc 8000 Hz\n"
                   "Channel: R\nFilter: ON NO Fc 800 Hz\n",
                   RATE, 2);
    Sound first = through(impulse(), cookbook("HP", 9000, 0, 1, RATE));

    assert_path(h, 0, through(first, cookbook("NO", 8000, 0, 30, RATE)));
    assert_path(h, 1, through(first, cookbook("NO", 800, 0, 30, RATE)));
}
GST_END_TEST

GST_START_TEST(equal_paths_share_their_taps)
{
    const char *path = write_text("config", "Filter: ON HP Fc 90 Hz\nChannel: 1 3\nDelay: 1 ms\n"
                                            "Channel: 2\nDelay: 48 samples\n");
    g_autoptr(FirFilter) filter = fit(REQUEST(FILES(path)), RATE, 4);

    assert_equals_int(filter->path_count, 4);
    for (int i = 1; i < 4; i++)
        assert_equals_int(filter->paths[i].taps == filter->paths[0].taps, i < 3);
}
GST_END_TEST

/* Equal poles ring for much longer than one of them does. */
GST_START_TEST(ringing_is_cut_where_it_is_120_db_down)
{
    g_autoptr(GString) text = g_string_new(NULL);
    Sound want = impulse();

    for (int i = 0; i <= 15 * __i__; i++) {
        g_string_append(text, "Filter: ON BP Fc 500 Hz Q 4\n");
        want = through(want, cookbook("BP", 500, 0, 4, RATE));
    }

    Sound h = fold(text->str, RATE, 1);

    assert_path(h, 0, want);
    fail_unless(error_db(resized(part(h, 0, h.frames - 1), FRAMES), want) > -120.1);
}
GST_END_TEST

GST_START_TEST(a_files_own_taps_are_never_cut)
{
    write_sound("h.wav", resized(room(10, 1), 5000), RATE, WAV);
    assert_equals_int(
        fold("Convolution: h.wav\nDelay: 7 samples\nFilter: ON LP Fc 9000 Hz", RATE, 1).frames,
        5007);
}
GST_END_TEST

GST_START_TEST(a_filter_past_half_the_rate_is_its_gain_at_0_hz)
{
    static const struct {
        const char *filter;
        double gain;
    } limits[] = {{"PK Gain 20 dB Q 1", 1},
                  {"LS Gain 20 dB", 10},
                  {"HS Gain 20 dB", 1},
                  {"LP", 1},
                  {"HP", 0},
                  {"BP", 0}};

    for (size_t i = 0; i < G_N_ELEMENTS(limits); i++) {
        const char *path =
            write_text("config", text_of("Filter: ON %s Fc 8000 Hz", limits[i].filter));
        g_autoptr(FirFilter) filter = fit(REQUEST(FILES(path)), 16000, 1);

        assert_close(matrix_of(filter), constant(1, 1, limits[i].gain), EXACT_F64);
    }
}
GST_END_TEST

/* The file is resampled, the biquad is not, and the other channel stays in time with both. */
GST_START_TEST(taps_of_another_rate_meet_filters_at_the_streams)
{
    const char *file = write_wav(room(300, 1), 44100);
    const char *path = write_text(
        "config",
        text_of("Channel: L\nConvolution: %s\nFilter: ON PK Fc 15000 Hz Gain 9 dB Q 1", file));
    g_autoptr(FirFilter) alone = fit(REQUEST(FILES(file)), 96000, 1);
    g_autoptr(FirFilter) filter = fit(REQUEST(FILES(path)), 96000, 2);
    Sound h = matrix_of(filter);

    fail_unless(filter->delay > 0);
    assert_equals_int(filter->delay, alone->delay);
    assert_path(h, 0,
                through(resized(matrix_of(alone), FRAMES), cookbook("PK", 15000, 9, 1, 96000)));
    assert_path(h, 3, delayed(impulse(), filter->delay));
}
GST_END_TEST

GST_START_TEST(delays_and_the_pre_ringing_of_each_file_add_up)
{
    const char *file = write_wav(room(300, 1), 44100);
    const char *path =
        write_text("config", text_of("Channel: L\nDelay: 7 samples\nConvolution: %s\n"
                                     "Convolution: %s",
                                     file, file));
    g_autoptr(FirFilter) alone = fit(REQUEST(FILES(file)), 96000, 1);
    g_autoptr(FirFilter) filter = fit(REQUEST(FILES(path)), 96000, 2);

    assert_equals_int(filter->delay, 2 * alone->delay - 7);
    assert_path(matrix_of(filter), 0, convolved(matrix_of(alone), matrix_of(alone)));
    assert_path(matrix_of(filter), 3, delayed(impulse(), filter->delay));
}
GST_END_TEST

GST_START_TEST(with_only_gains_and_files_ir_delay_counts_their_frames)
{
    const char *file = write_wav(room(300, 1), 44100);
    const char *path = write_text("config", text_of("Preamp: -20 dB\nConvolution: %s", file));
    g_autoptr(FirFilter) alone = fit(REQUEST(FILES(file), .delay = 200), 96000, 1);
    g_autoptr(FirFilter) filter = fit(REQUEST(FILES(path), .delay = 200), 96000, 1);

    assert_equals_int(filter->delay, alone->delay);
    assert_close(matrix_of(filter), scaled(matrix_of(alone), 0.1), EXACT_F64);
}
GST_END_TEST

GST_START_TEST(no_file_is_read_once_the_stream_is_known)
{
    Sound h = room(30, 1);
    g_autoptr(FirIr) ir = load(REQUEST(FILES(
        write_text("config", text_of("Convolution: %s", write_sound("h.wav", h, RATE, WAV))))));

    write_text("h.wav", "");
    write_text("config", "");

    g_autoptr(FirFilter) filter = fir_ir_prepare(ir, RATE, 1, NULL, NULL);

    assert_same(matrix_of(filter), h);
}
GST_END_TEST

static Suite *graph_suite(void)
{
    Suite *suite = suite_create("graph");
    TCase *tests = sound_case_new(suite, "graph");

    tcase_add_loop_test(tests, a_random_graph_folds_to_what_it_does_step_by_step, 0, 40);
    tcase_add_test(tests, a_signal_may_feed_filters_that_ring_for_longer_than_it);
    tcase_add_test(tests, equal_paths_share_their_taps);
    tcase_add_loop_test(tests, ringing_is_cut_where_it_is_120_db_down, 0, 3);
    tcase_add_test(tests, a_files_own_taps_are_never_cut);
    tcase_add_test(tests, a_filter_past_half_the_rate_is_its_gain_at_0_hz);
    tcase_add_test(tests, taps_of_another_rate_meet_filters_at_the_streams);
    tcase_add_test(tests, delays_and_the_pre_ringing_of_each_file_add_up);
    tcase_add_test(tests, with_only_gains_and_files_ir_delay_counts_their_frames);
    tcase_add_test(tests, no_file_is_read_once_the_stream_is_known);
    return suite;
}

GST_CHECK_MAIN(graph)
