/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Equalizer APO's text. */
#include <math.h>
#include <sndfile.h>

#include "tests/ir/config/support.h"

#define BUTTERWORTH (G_SQRT2 / 2)

/* A shelf's `corner` is the slope by which its frequency moves to the centre. */
static const struct {
    const char *line;
    const char *type;
    double frequency, gain_db, q, slope, octaves, corner;
} filters[] = {
    {"Filter 1: ON PK Fc 900 Hz Gain -3.5 dB Q 1.41", "PK", 900, -3.5, .q = 1.41},
    {"Filter: ON PEQ Fc 900 Hz Gain +3 dB BW Oct 0.5 Q 9", "PK", 900, 3, .octaves = 0.5},
    {"Filter  2: ON  Modal Fc 400H z Gain 3,0 dB Q 5,41 T60 target 100 ms", "PK", 400, 3,
     .q = 5.41},
    {"Filter1:ON\tPK\tQ 1.500\tGain 2dB\tFc 1.200Hz # Q 9", "PK", 1200, 2, .q = 1.5},
    {"Filter left: ON PK Fc 1,200 Hz Gain 2 dB Q 1", "PK", 1200, 2, .q = 1},
    {"Filter: ON PK Fc 1\xC2\xA0"
     "200,5 Hz Gain 2\xC2\xA0"
     "dB Q 1",
     "PK", 1200.5, 2, .q = 1},
    {"Filter: ON PK Fc 1\xA0"
     "200 Hz Gain 2 dB Q 1",
     "PK", 1200, 2, .q = 1},
    {"\xC2\xA0"
     "Filter\xC2\xA0"
     "1:\xC2\xA0ON\xC2\xA0PK Fc 900 Hz Gain 2 dB Q 1",
     "PK", 900, 2, .q = 1},
    {"# joined files\n\xEF\xBB\xBF"
     "Filter: ON PK Fc 900 Hz Gain 2 dB Q 1",
     "PK", 900, 2, .q = 1},
    {"Filter: ON PK Fc 900 Hz Gain 2 dB Q 1 ; was Q 3 and Gain 4", "PK", 900, 2, .q = 1},
    {"Filter: ON LSQ Fc 300 Hz Gain 5 dB Q 0.6", "LS", 300, 5, .q = 0.6},
    {"Filter: ON HSQ Fc 3000 Hz Gain 5 dB Q 0.6", "HS", 3000, 5, .q = 0.6},
    {"Filter: ON PK Fc 450.25 Hz Gain 2 dB Q 1", "PK", 450.25, 2, .q = 1},
    {"Filter: ON PK Fc 1.250 kHz Gain 2 dB Q 1", "PK", 1250, 2, .q = 1},
    {"Filter: ON LP Fc 8.000 Hz", "LP", 8000, .q = BUTTERWORTH},
    {"Filter: ON LPQ Fc 800 Hz Gain 9 dB Q 0.4", "LP", 800, .q = 0.4},
    {"Filter: ON HP Fc 300 Hz", "HP", 300, .q = BUTTERWORTH},
    {"Filter: ON HPQ Fc 300 Hz Q 2", "HP", 300, .q = 2},
    {"Filter: ON HP Q Fc 300 Hz Q 2", "HP", 300, .q = 2},
    {"Filter: ON BP Fc 300 Hz", "BP", 300, .q = BUTTERWORTH},
    {"Filter: ON NO Fc 3000 Hz", "NO", 3000, .q = 30},
    {"Filter: ON Notch Q Fc 3000 Hz Q 4", "NO", 3000, .q = 4},
    {"Filter: ON AP Fc 900 Hz Q 0.6", "AP", 900, .q = 0.6},
    {"Filter: ON All pass Fc 900 Hz Q 0.6", "AP", 900, .q = 0.6},
    {"Filter: ON LS Fc 300 Hz Gain 5 dB", "LS", 300, 5, .slope = 0.9},
    {"Filter: ON HS Fc 3000 Hz Gain -5 dB BW Oct 3", "HS", 3000, -5, .slope = 0.9},
    {"Filter: ON LSC Fc 300 Hz Gain 5 dB Q 0.6", "LS", 300, 5, .q = 0.6},
    {"Filter: ON HSC 6 dB Fc 3000 Hz Gain 5 dB Q 2", "HS", 3000, 5, .slope = 0.5},
    {"Filter: ON LS 6dB Fc 300 Hz Gain -8 dB", "LS", 300, -8, .slope = 0.5, .corner = 0.5},
    {"Filter: ON HS 12dB Fc 3000 Hz Gain 8 dB", "HS", 3000, 8, .slope = 1, .corner = 1},
    /* At this gain A is 2, and a Q of 0.5 is then a slope of 1 / 1.8. */
    {"Filter: ON LS Fc 300 Hz Gain 12.041199826559248 dB Q 0.5", "LS", 300, 12.041199826559248,
     .q = 0.5, .corner = 1 / 1.8},
};

GST_START_TEST(each_filter_is_the_cookbooks_at_the_streams_rate)
{
    const __typeof__(*filters) *f = &filters[__i__];
    const double shift = f->corner ? pow(10, fabs(f->gain_db) / 80 / f->corner) : 1;
    const double frequency = *f->type == 'L' ? f->frequency * shift : f->frequency / shift;

    for (int rate = 44100; rate < 100000; rate += 51900) {
        const double q = f->slope     ? q_of_slope(f->slope, f->gain_db)
                         : f->octaves ? q_of_octaves(f->octaves, frequency, rate)
                                      : f->q;

        assert_path(fold(f->line, rate, 1), 0,
                    through(impulse(), cookbook(f->type, frequency, f->gain_db, q, rate)));
    }
}
GST_END_TEST

GST_START_TEST(first_order_and_free_filters)
{
    const double k = tan(G_PI * 500 / RATE);
    const Section first = {{0.5, 0.25, 0}, {2, -1, 0}}, second = {{1, 0, 1}, {1, 0.5, 0.25}};

    assert_path(fold("Filter: ON LP1 Fc 500 Hz", RATE, 1), 0,
                through(impulse(), (Section){{k, k, 0}, {k + 1, k - 1, 0}}));
    assert_path(fold("Filter: ON HP1 Fc 500 Hz", RATE, 1), 0,
                through(impulse(), (Section){{1, -1, 0}, {k + 1, k - 1, 0}}));
    assert_path(
        fold("Filter: ON IIR Order 3 Coefficients 0,5 0.25 0.5 0.25 2 0 0 -2.5e-1", RATE, 1), 0,
        through(through(impulse(), first), second));
}
GST_END_TEST

GST_START_TEST(a_linkwitz_transform_goes_from_fc_to_fp)
{
    Sound h = fold("Filter 20: ON  L-T      Fc   100.0 Hz  Q   1.20 Fp 50 Qp 0.70", RATE, 1);

    assert_close(through(resized(h, FRAMES), cookbook("HP", 100, 0, 1.2, RATE)),
                 through(impulse(), cookbook("HP", 50, 0, 0.7, RATE)), -90);
}
GST_END_TEST

GST_START_TEST(what_does_nothing_leaves_one_tap)
{
    assert_same(
        fold("Filter Settings file\n\nRoom EQ V5.31\nDated: 1 Feb 2024 10:00:00\nNotes:\n"
             "Equaliser: Generic\n2024-02-01\nDevice: Speakers; ALL\n# Eval: x=1\n"
             "Filter 1: OFF PK Fc 0 Hz\nFilter 2: ON None\nInclude:\nConvolution:\n"
             "Filter 3: ON PK Fc 0 Hz Gain 0.0 dB Q 0.000\nGraphicEQ: 20 0; 200 0\n"
             "Preamp: -20\nDelay: 0 ms\nFilter length: 9\n"
             "Stage: pre-mix post-mix\nFilter 4: Off HP Fc 90 Hz\n// Filter: ON HP Fc 90 Hz\n",
             RATE, 1),
        constant(1, 1, 0.1));
}
GST_END_TEST

GST_START_TEST(delays_are_rounded_at_the_streams_rate)
{
    assert_path(fold("Delay: 0,7 ms", 44100, 1), 0, delayed(impulse(), 31));
    assert_path(fold("Delay: 5 MS", 44100, 1), 0, delayed(impulse(), 221));
    assert_path(fold("Delay: 1ms\nDelay: 7.4 samples", 96000, 1), 0, delayed(impulse(), 103));
}
GST_END_TEST

GST_START_TEST(a_graphic_eq_follows_its_curve_with_minimum_phase)
{
    static const char *const lines[] = {"GraphicEQ: 4000 -6.5; 250\xC2\xA0"
                                        "3.5, 1000 9.5;",
                                        "GraphicEQ: 250 3,5; 1000 9,5; 4000 -6,5 # v1.0"};
    static const double points[][2] = {{40, 3.5}, {500, 6.5}, {2000, 1.5}, {15000, -6.5}};
    const int rate = __i__ ? 192000 : 44100;
    Sound h = fold(lines[__i__], rate, 1);

    for (size_t i = 0; i < G_N_ELEMENTS(points); i++)
        fail_unless(fabs(gain_db_at(h, points[i][0], rate) - points[i][1]) < 0.01);

    /* Only a minimum-phase filter's first tap is the geometric mean of its magnitude. */
    double mean_db = 0;

    for (int i = 0; i < 100000; i++) {
        const double octaves = CLAMP(log2((i + 0.5) / 100000 * rate / 2 / 1000), -2, 2);

        mean_db += (9.5 + (octaves < 0 ? 3 : -8) * octaves) / 100000;
    }
    fail_unless(fabs(20 * log10(h.samples[0]) - mean_db) < 0.01);
}
GST_END_TEST

#define AT(name) GST_AUDIO_CHANNEL_POSITION_##name

static const struct {
    const char *words;
    unsigned channels;
    GstAudioChannelPosition positions[8];
    unsigned selected; /* a bit a channel */
} selections[] = {
    {"R", 2, {AT(FRONT_LEFT), AT(FRONT_RIGHT)}, 2},
    {"l c 7", 2, {AT(FRONT_LEFT), AT(FRONT_RIGHT)}, 1},
    {"C", 1, {AT(MONO)}, 1},
    {"SUB, 1", 3, {AT(FRONT_LEFT), AT(FRONT_RIGHT), AT(LFE1)}, 5},
    {"LFE C", 4, {AT(FRONT_LEFT), AT(FRONT_RIGHT), AT(FRONT_CENTER), AT(LFE1)}, 12},
    {"SL", 4, {AT(FRONT_LEFT), AT(FRONT_RIGHT), AT(REAR_LEFT), AT(REAR_RIGHT)}, 4},
    {"RR", 4, {AT(FRONT_LEFT), AT(FRONT_RIGHT), AT(SIDE_LEFT), AT(SIDE_RIGHT)}, 8},
    {"SL RR RC",
     5,
     {AT(REAR_LEFT), AT(REAR_RIGHT), AT(REAR_CENTER), AT(SIDE_LEFT), AT(SIDE_RIGHT)},
     14},
    {"R 3", 3, {AT(NONE), AT(NONE), AT(NONE)}, 6},
    {"all", 3, {AT(NONE), AT(NONE), AT(NONE)}, 7},
};

GST_START_TEST(channels_are_those_of_the_stream)
{
    const __typeof__(*selections) *s = &selections[__i__];
    const char *text = text_of("Channel: 1\nChannel: %s\nPreamp: -20 dB\n", s->words);
    g_autoptr(FirIr) ir = load(REQUEST(FILES(write_text("config", text))));
    g_autoptr(FirFilter) filter = fir_ir_prepare(ir, RATE, s->channels, s->positions, NULL);
    GstAudioChannelPosition for_caps[64];
    Sound want = silence(1, s->channels * s->channels);

    assert_equals_int(fir_ir_outputs(ir, 0, s->channels, s->positions, for_caps), s->channels);
    for (unsigned c = 0; c < s->channels; c++) {
        want.samples[c * s->channels + c] = s->selected >> c & 1 ? 0.1 : 1;
        assert_equals_int(filter->output_positions[c], s->positions[c]);
        assert_equals_int(for_caps[c], s->positions[c]);
    }
    assert_close(matrix_of(filter), want, EXACT_F64);
}
GST_END_TEST

GST_START_TEST(copy_reads_the_old_values_and_keeps_the_selection)
{
    Sound h = fold("Channel: L\nCopy: L=R R=0.5*L+-20dB*R+0.7*C X=-1*L\nDelay: 1 samples\n"
                   "Channel: 3\nDelay: 2 samples\nCopy: 1=1+X+0 Y=0.0\n",
                   RATE, 2);

    assert_path(h, 0, scaled(delayed(impulse(), 2), -1));
    assert_path(h, 1, scaled(impulse(), 0.5));
    assert_path(h, 2, delayed(impulse(), 1));
    assert_path(h, 3, scaled(impulse(), 0.1));
    assert_same(fold("Copy: L=0 R=0", RATE, 2), silence(1, 4));
}
GST_END_TEST

GST_START_TEST(virtual_channels_are_among_all_once_that_is_selected_again)
{
    Sound h =
        fold("Copy: X=L\nDelay: 1 samples\nChannel: all\nDelay: 2 samples\nCopy: R=X", RATE, 2);

    assert_path(h, 0, delayed(impulse(), 3));
    assert_path(h, 1, delayed(impulse(), 2));
}
GST_END_TEST

GST_START_TEST(an_include_inherits_the_selection_and_gives_it_back)
{
    write_text("sub/a.txt", "Delay: 1 samples\nChannel: L\nInclude: \"deep/b.txt\"");
    write_text("sub/deep/b.txt", "Include: ..\\empty.txt\nDelay: 10 samples");
    write_text("sub/empty.txt", "");

    Sound h =
        fold("Channel: R\nInclude: sub\\a.txt\nDelay: 100 samples\nInclude: sub/a.txt", RATE, 2);

    assert_path(h, 0, delayed(impulse(), 20));
    assert_path(h, 3, delayed(impulse(), 102));
}
GST_END_TEST

GST_START_TEST(selected_channels_take_a_files_channels_in_turn)
{
    Sound file = room(200, 2);

    write_sound("room #1.wav", file, RATE, WAV);

    Sound h = fold("Channel: 4 2 3\nConvolution: C:\\EQ\\room #1.wav", RATE, 4);

    assert_path(h, 0, impulse());
    for (unsigned c = 1; c < 4; c++)
        assert_path(h, 5 * c, channel_of(file, (c - 1) % 2));
}
GST_END_TEST

GST_START_TEST(files_of_several_rates_are_alternatives_on_each_channel)
{
    static const char text[] = "Channel: L\nConvolution: 44.wav\nConvolution: 96.wav\n"
                               "Channel: R\nConvolution: 96.wav\nConvolution: 44.wav\n"
                               "Convolution: 44.wav\n";
    Sound low = room(50, 1), high = room(90, 1);

    write_sound("44.wav", low, 44100, WAV);
    write_sound("96.wav", high, 96000, WAV);
    assert_path(fold(text, 44100, 2), 0, low);
    assert_path(fold(text, 44100, 2), 3, convolve(low, low));
    assert_path(fold(text, 96000, 2), 0, high);
    assert_path(fold(text, 96000, 2), 3, high);
    assert_same(channel_of(fold(text, RATE, 2), 3),
                channels_of(REQUEST(FILES(test_path("96.wav"))), RATE));
}
GST_END_TEST

static const struct {
    const char *text;
    unsigned channels;
    const char *warning;
} odd[] = {
    {"Channel: L\nPreamp: -3 dB", 1, "line 1: this stream of 1 channels has no channel L"},
    {"Preamp: -3 dB\nCopy: SUB=L+R", 2, "line 2: this stream of 2 channels has no channel SUB"},
    {"Channel: LEFT\nPreamp: -3 dB", 2, "line 1: \"LEFT\" is no channel"},
    {"Filter: OFF\npreamp: -3 dB", 2, "line 2: \"preamp: -3 dB\" is no command"},
    {"Filter: OFF\nFilter 2 ON HP Fc 90 Hz", 2, "line 2: \"Filter 2 ON"},
    {"Filter: OFF\nFilter: On HP Fc 90 Hz", 2, "line 2: \"Filter: On HP"},
    {"Filter: OFF\nBass: ON HP Fc 90 Hz", 2, "line 2: \"Bass: ON HP"},
    {"Filter: ON PK Fc 45.125 Hz Gain 3 dB Q 1", 2, "line 1: a filter at 45125 Hz"},
};

GST_START_TEST(what_is_not_heard_is_told)
{
    const char *said = warnings_of(odd[__i__].text, RATE, odd[__i__].channels);

    assert_contains(said, odd[__i__].warning);
}
GST_END_TEST

static const struct {
    const char *line;
    const char *cause;
} bad[] = {
    {"Eval: x = 1", "Eval: this command"},
    {"If: sampleRate == 48000", "If: this command"},
    {"Stage: capture", "Stage: only \"post-mix\""},
    {"VSTPlugin: Library a.dll", "VSTPlugin: this command"},
    {"LoudnessCorrection: State 1", "LoudnessCorrection: this command"},
    {"Device: Speakers all", "Device: only \"all\""},
    {"Preamp: `x` dB", "Preamp: expressions"},
    {"Preamp: loud", "Preamp: it must be a gain"},
    {"Preamp: -3 5 dB", "Preamp: it must be a gain"},
    {"Preamp: 200 dB", "Preamp: the gain is above 2^31"},
    {"Filter 2: PK Fc 100 Hz Gain 3 dB Q 1", "Filter: it must start with ON or OFF"},
    {"Filter: ON PA Fc 100 Hz", "Filter: the type \"PA\""},
    {"Filter: ON L-T Fc 100 Hz Q 1 Fp 30", "Filter: it needs a Q"},
    {"Filter: ON HP 24 dB Fc 80 Hz", "Filter: only a shelf takes a slope"},
    {"Filter: ON HP Fc 80 Hz Shape L-R Slope 24", "Filter: \"Shape\" is not supported"},
    {"Filter: ON HP Fc 80 Hz q 2", "Filter: \"q\" is not supported"},
    {"Filter: ON HP Fc 80 Hz Filter: ON LP Fc 900 Hz", "Filter: another filter follows"},
    {"Preamp: -3 dB Filter: ON LP Fc 900 Hz", "Preamp: another filter follows"},
    {"Filter: ON PK Fc 100 Hz Gain 3 dB", "Filter: it needs a Q"},
    {"Filter: ON AP Fc 100 Hz Q -1", "Filter: it needs a Q"},
    {"Filter: ON PK Fc 100 Hz Q 1", "Filter: PK needs a Gain"},
    {"Filter: ON HP Q 1", "Filter: HP needs an Fc"},
    {"Filter: ON HP Fc 0 Hz", "Filter: the frequency must be above 0"},
    {"Filter: ON HP Fc 1.000,5 Hz", "Filter: Fc must be written"},
    {"Filter: ON HP Fc 100", "Filter: Fc must be written"},
    {"Filter: ON HP Fc 100 Hz Q high", "Filter: Q must be written"},
    {"Filter: ON LS Fc 100 Hz Gain \xE2\x88\x92"
     "3 dB",
     "Filter: Gain must be written"},
    {"Filter: ON LS 48dB Fc 100 Hz Gain 40 dB", "Filter: no shelf"},
    {"Filter: ON PK Fc 100 Hz Gain 999 dB Q 1", "Filter: the gain must be within"},
    {"Filter: ON IIR Order 1 Coefficients 1 0 1 -1.5", "Filter: it is unstable"},
    {"Filter: ON IIR Order 2 Coefficients 1 0 0 1 0 1", "Filter: it is unstable"},
    {"Filter: ON IIR Order 3 Coefficients 1 0 0 0 1 -1.2 0 0.1", "Filter: it is unstable"},
    {"Filter: ON IIR Order 1 Coefficients 1 0 0 1", "Filter: a0 cannot be 0"},
    {"Filter: ON IIR Order 1 Coefficients 1 0 1 0 0", "Filter: an order of 1 takes 4"},
    {"Filter: ON IIR Order 65 Coefficients 1", "Filter: the order must be from 1 to 64"},
    {"Filter: ON NO Fc 0.5 Hz Q 900", "the filter rings for too long"},
    {"Delay: 5", "Delay: it must be a time"},
    {"Delay: -5 ms", "Delay: a delay cannot be negative"},
    {"Delay: 2e9 ms", "too long"},
    {"GraphicEQ: 20 -1; 30", "GraphicEQ: \"30\" is no frequency and gain"},
    {"Copy: L = R", "Copy: \"L\" is no assignment"},
    {"Copy: L=L-R", "Copy: \"L-R\" names no channel"},
    {"Copy: X=L Y=X", "Copy: \"X\" names no channel"},
    {"Copy: L=0,5*R", "Copy: \"0,5*R\" has no factor"},
    {"Copy: L=L+0.5", "Copy: the constant \"0.5\""},
    {"Convolution: gone.wav", "Convolution: the file \"gone.wav\" was not found"},
    {"Include: gone.txt", "Include: the file \"gone.txt\" was not found"},
    {"Include: config", "Include: \"config\" includes itself"},
};

GST_START_TEST(a_fault_names_its_line_and_command)
{
    assert_load_fails(text_of("Filter: OFF\n%s\n", bad[__i__].line),
                      text_of("line 2: %s", bad[__i__].cause));
}
GST_END_TEST

GST_START_TEST(a_fault_in_an_included_file_names_that)
{
    write_text("a.txt", "\n\nEval: x");
    write_text("taps.txt", "1\n2\n3\n4\n5\n6\n7\n8\n");
    assert_load_fails("Include: a.txt", "a.txt: line 3: Eval");
    assert_load_fails("Include: taps.txt", "taps.txt: line 8: these are rows of numbers");
    assert_load_fails(text_of("Include: %s", write_wav(noise(50, 1), RATE)), "not text");
    assert_load_fails("Convolution: a.txt", "cannot name another");
}
GST_END_TEST

static const char *nest(int depth, int copies)
{
    write_text(text_of("%d.txt", depth), "Delay: 1 samples");
    for (int i = 1; i < depth; i++) {
        const char *line = text_of("Include: %d.txt\n", i + 1);

        write_text(text_of("%d.txt", i), text_of("%s%s", line, copies > 1 ? line : ""));
    }
    return "Include: 1.txt";
}

static const char *repeat(const char *start, int count)
{
    GString *text = g_string_new(NULL);

    for (int i = 0; i < count; i++) {
        g_string_append(text, start);
        g_string_append_printf(text, "%d=L\n", i);
    }
    return keep(g_string_free(text, FALSE));
}

GST_START_TEST(limits_are_stated)
{
    g_autoptr(GString) points = g_string_new("GraphicEQ:");

    for (int i = 0; i <= 1 << 17; i++)
        g_string_append(points, " 1 0;");
    assert_path(fold(nest(100, 1), RATE, 1), 0, delayed(impulse(), 1));
    assert_load_fails(nest(101, 1), "the limit is 100 files");
    assert_load_fails(nest(60, 2), "the limit is 1024 includes");
    assert_load_fails(repeat("Copy: X", 257), "line 257: Copy: the limit is 256 channels");
    assert_load_fails(repeat("Preamp: 1 dB #", 16385), "line 16385: Preamp: too many filters");
    assert_load_fails(repeat("Filter: ON NO Fc 1 Hz Q 20 #", 130), "2^24");
    assert_load_fails(repeat("Filter: ON NO Fc 100 Hz Q 1 #", 9000), "too large");
    assert_load_fails(points->str, "2^17 points");
    write_text("long.txt", text_of("#%*s", 1 << 20, ""));
    assert_load_fails(keep(g_strdelimit(g_strdup(repeat("Include: long.txt|#", 16)), "|", '\n')),
                      "the limit is 16 MiB");
}
GST_END_TEST

static Suite *apo_suite(void)
{
    Suite *suite = suite_create("apo");
    TCase *tests = sound_case_new(suite, "apo");

    tcase_add_loop_test(tests, each_filter_is_the_cookbooks_at_the_streams_rate, 0,
                        G_N_ELEMENTS(filters));
    tcase_add_test(tests, first_order_and_free_filters);
    tcase_add_test(tests, a_linkwitz_transform_goes_from_fc_to_fp);
    tcase_add_test(tests, what_does_nothing_leaves_one_tap);
    tcase_add_test(tests, delays_are_rounded_at_the_streams_rate);
    tcase_add_loop_test(tests, a_graphic_eq_follows_its_curve_with_minimum_phase, 0, 2);
    tcase_add_loop_test(tests, channels_are_those_of_the_stream, 0, G_N_ELEMENTS(selections));
    tcase_add_test(tests, copy_reads_the_old_values_and_keeps_the_selection);
    tcase_add_test(tests, virtual_channels_are_among_all_once_that_is_selected_again);
    tcase_add_test(tests, an_include_inherits_the_selection_and_gives_it_back);
    tcase_add_test(tests, selected_channels_take_a_files_channels_in_turn);
    tcase_add_test(tests, files_of_several_rates_are_alternatives_on_each_channel);
    tcase_add_loop_test(tests, what_is_not_heard_is_told, 0, G_N_ELEMENTS(odd));
    tcase_add_loop_test(tests, a_fault_names_its_line_and_command, 0, G_N_ELEMENTS(bad));
    tcase_add_test(tests, a_fault_in_an_included_file_names_that);
    tcase_add_test(tests, limits_are_stated);
    return suite;
}

GST_CHECK_MAIN(apo)
