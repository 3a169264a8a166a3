/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* CamillaDSP's YAML. */
#include <math.h>
#include <sndfile.h>

#include "tests/ir/config/support.h"

#define DEVICES(in, out)                                                                           \
    "devices: {samplerate: 48000, capture: {channels: " #in "}, playback: {channels: " #out "}}\n"

/* The filter stands on line 3. */
static const char *with_filter(const char *type, const char *parameters)
{
    return text_of(DEVICES(1, 1) "filters:\n  f: {type: %s, parameters: {%s}}\n"
                                 "pipeline: [{type: Filter, names: [f]}]\n",
                   type, parameters);
}

static Sound fold_filter(const char *type, const char *parameters)
{
    return fold(with_filter(type, parameters), RATE, 1);
}

static Sound cascade(const Section *sections, size_t count)
{
    Sound h = impulse();

    for (size_t i = 0; i < count; i++)
        h = through(h, sections[i]);
    return h;
}

#define assert_sections(type, parameters, ...)                                                     \
    assert_path(fold_filter(type, parameters), 0,                                                  \
                cascade((Section[]){__VA_ARGS__}, G_N_ELEMENTS(((Section[]){__VA_ARGS__}))))

GST_START_TEST(biquads_of_the_second_order)
{
    assert_sections("Biquad", "type: Peaking, freq: 900, gain: -4, q: 2, bandwidth: null",
                    cookbook("PK", 900, -4, 2, RATE));
    assert_sections("Biquad", "type: Lowshelf, freq: 900, gain: 4, slope: 6",
                    cookbook("LS", 900, 4, q_of_slope(0.5, 4), RATE));
    assert_sections("Biquad", "type: Highshelf, freq: 900, gain: 4, q: 0.6",
                    cookbook("HS", 900, 4, 0.6, RATE));
    assert_sections("Biquad", "type: Lowpass, freq: 900, q: 2", cookbook("LP", 900, 0, 2, RATE));
    assert_sections("Biquad", "type: Highpass, freq: 900, q: 2", cookbook("HP", 900, 0, 2, RATE));
    assert_sections("Biquad", "type: Allpass, freq: 900, q: 2", cookbook("AP", 900, 0, 2, RATE));
    assert_sections("Biquad", "type: Notch, freq: 900, q: 2, gain: 3, slope: 6",
                    cookbook("NO", 900, 0, 2, RATE));
    assert_sections("Biquad", "type: Bandpass, freq: 9e3, bandwidth: 0.5",
                    cookbook("BP", 9000, 0, q_of_octaves(0.5, 9000, RATE), RATE));
    assert_sections("Biquad", "type: Free, b0: 1, b1: 2, b2: 3, a1: -0.5, a2: 0.25",
                    {{1, 2, 3}, {1, -0.5, 0.25}});
    assert_sections("DiffEq", "b: [1, 2], a: [1, -0.5, 0.25]", {{1, 2, 0}, {1, -0.5, 0.25}});
    assert_sections("DiffEq", "b: [], a: [1, -0.5]", {{1, 0, 0}, {1, -0.5, 0}});
}
GST_END_TEST

GST_START_TEST(biquads_of_the_first_order)
{
    const double k = tan(G_PI * 900 / RATE), a = sqrt(10);

    assert_sections("Biquad", "type: LowpassFO, freq: 900", {{k, k, 0}, {k + 1, k - 1, 0}});
    assert_sections("Biquad", "type: HighpassFO, freq: 900", {{1, -1, 0}, {k + 1, k - 1, 0}});
    assert_sections("Biquad", "type: AllpassFO, freq: 900", {{k - 1, k + 1, 0}, {k + 1, k - 1, 0}});
    assert_sections("Biquad", "type: LowshelfFO, freq: 900, gain: 20",
                    {{10 * k + a, 10 * k - a, 0}, {k + a, k - a, 0}});
    assert_sections("Biquad", "type: HighshelfFO, freq: 900, gain: 20",
                    {{a * k + 10, a * k - 10, 0}, {a * k + 1, a * k - 1, 0}});
}
GST_END_TEST

GST_START_TEST(a_general_notch_has_its_zero_and_one_end_at_0_db)
{
    static const char notch[] = "type: GeneralNotch, freq_z: 9000, freq_p: 3000, q_p: 2";
    Sound high = fold_filter("Biquad", notch);
    Sound low = fold_filter("Biquad", text_of("%s, normalize_at_dc: true", notch));
    const double k = tan(G_PI * 9000 / RATE) / tan(G_PI * 3000 / RATE);

    fail_unless(gain_db_at(high, 9000, RATE) < -90);
    fail_unless(fabs(gain_db_at(high, RATE / 2.0, RATE)) < 0.001);
    fail_unless(fabs(gain_db_at(high, 3000, RATE) - 20 * log10(2 * (k * k - 1))) < 0.001);
    assert_close(scaled(low, k * k), high, -200);
}
GST_END_TEST

GST_START_TEST(a_linkwitz_transform_turns_one_high_pass_into_another)
{
    Sound h = fold_filter("Biquad", "type: LinkwitzTransform, freq_act: 100, q_act: 1.2, "
                                    "freq_target: 50, q_target: 0.7");

    /* The two are pre-warped at different frequencies. */
    assert_close(through(resized(h, FRAMES), cookbook("HP", 100, 0, 1.2, RATE)),
                 through(impulse(), cookbook("HP", 50, 0, 0.7, RATE)), -90);
}
GST_END_TEST

GST_START_TEST(crossovers_have_their_magnitude_at_every_order)
{
    const int order = __i__;

    for (int f = 600; f < 2000; f += 400) {
        const double ratio = tan(G_PI * f / RATE) / tan(G_PI * 1000 / RATE);

        for (int high = 0; high < 2; high++) {
            const char *side = high ? "Highpass" : "Lowpass";
            const double want = -10 * log10(1 + pow(ratio, high ? -2 * order : 2 * order));
            Sound single = fold_filter(
                "BiquadCombo", text_of("type: Butterworth%s, freq: 1000, order: %d", side, order));
            Sound twice = fold_filter("BiquadCombo", text_of("type: LinkwitzRiley%s, freq: 1000, "
                                                             "order: %d",
                                                             side, 2 * order));

            fail_unless(fabs(gain_db_at(single, f, RATE) - want) < 0.01);
            assert_close(resized(twice, FRAMES), resized(convolve(single, single), FRAMES), -100);
        }
    }
}
GST_END_TEST

GST_START_TEST(equalisers_are_shelves_and_peaks)
{
    assert_sections("BiquadCombo", "type: Tilt, gain: 6", cookbook("LS", 110, -3, 0.35, RATE),
                    cookbook("HS", 3500, 3, 0.35, RATE));
    assert_sections("BiquadCombo",
                    "type: FivePointPeq, fls: 200, gls: 1, qls: 0.5, fp1: 400, gp1: 2, qp1: 0.6, "
                    "fp2: 800, gp2: 3, qp2: 0.7, fp3: 1600, gp3: 4, qp3: 0.8, fhs: 3200, ghs: 5, "
                    "qhs: 0.9",
                    cookbook("LS", 200, 1, 0.5, RATE), cookbook("PK", 400, 2, 0.6, RATE),
                    cookbook("PK", 800, 3, 0.7, RATE), cookbook("PK", 1600, 4, 0.8, RATE),
                    cookbook("HS", 3200, 5, 0.9, RATE));
    assert_sections("BiquadCombo", "type: GraphicEqualizer, freq_min: 312.5, gains: [3, 0, -2]",
                    cookbook("PK", 625, 3, q_of_octaves(2, 625, RATE), RATE),
                    cookbook("PK", 10000, -2, q_of_octaves(2, 10000, RATE), RATE));
}
GST_END_TEST

static const struct {
    const char *type;
    const char *parameters;
    double gain;
    size_t delay;
} simple[] = {
    {"Gain", "gain: -20, inverted: true, scale: dB", -0.1, 0},
    {"Gain", "gain: -0.5, scale: linear, mute: False", -0.5, 0},
    {"Gain", "gain: 3, mute: true", 0, 0},
    {"Delay", "delay: 0.7", 1, 34},
    {"Delay", "delay: 700, unit: us", 1, 34},
    {"Delay", "delay: 343, unit: mm, subsample: true", 1, 48},
    {"Delay", "delay: 7.5, unit: samples, subsample: false", 1, 8},
    {"Volume", "ramp_time: 200, fader: Aux1", 1, 0},
    {"Dither", "type: Simple, bits: 16", 1, 0},
    {"Conv", "type: Dummy, length: 65536", 1, 0},
    {"Conv", "type: Values, values: [0, 0, 0.25], length: 9", 0.25, 2},
};

GST_START_TEST(simple_filters_are_one_tap)
{
    Sound want = silence(simple[__i__].delay + 1, 1);

    want.samples[simple[__i__].delay] = simple[__i__].gain;
    assert_close(fold_filter(simple[__i__].type, simple[__i__].parameters), want, EXACT_F64);
}
GST_END_TEST

GST_START_TEST(a_subsample_delay_is_an_all_pass_with_that_delay)
{
    static const double delays[] = {0.3, 1.05, 1.2, 2.05, 40.6};
    Sound h = fold_filter(
        "Delay", text_of("delay: %s, unit: samples, subsample: true", number(delays[__i__])));
    double moment = 0;

    for (size_t i = 0; i < h.frames; i++)
        moment += (double)i * h.samples[i];
    fail_unless(fabs(moment - delays[__i__]) < 1e-3);
    fail_unless(fabs(gain_db_at(h, 19000, RATE)) < 1e-3);
}
GST_END_TEST

/* Each file holds 0.5 and -0.25 between a header of one byte or line and one sample more. */
#define BYTES(text) text, sizeof(text) - 1
static const struct {
    const char *formats[2];
    const char *bytes;
    size_t size;
    unsigned length;
} raw[] = {
    {{"S16LE", "S16_LE"}, BYTES("h\0\x40\0\xE0xx"), 4},
    {{"S24LE3", "S24_3_LE"}, BYTES("h\0\0\x40\0\0\xE0xxx"), 6},
    {{"S24LE", "S24_4_RJ_LE"}, BYTES("h\0\0\x40\0\0\0\xE0\0xxxx"), 8},
    {{"S32LE", "S24_4_LJ_LE"}, BYTES("h\0\0\0\x40\0\0\0\xE0xxxx"), 8},
    {{"FLOAT32LE", "F32_LE"}, BYTES("h\0\0\0\x3F\0\0\x80\xBExxxx"), 8},
    {{"FLOAT64LE", "F64_LE"}, BYTES("h\0\0\0\0\0\0\xE0\x3F\0\0\0\0\0\0\xD0\xBFxxxxxxxx"), 16},
    {{"TEXT", "null"}, BYTES("3\r\n 0.5\r\n-2.5e-1\r\nend\r\n"), 2},
};

GST_START_TEST(raw_files_are_read_as_declared)
{
    write_bytes("h.raw", raw[__i__].bytes, raw[__i__].size);
    for (int version = 0; version < 2; version++)
        assert_same(fold_filter("Conv", text_of("type: %s, filename: /pi/h.raw, format: %s, "
                                                "skip_bytes_lines: 1, read_bytes_lines: %u",
                                                version ? "Raw" : "File",
                                                raw[__i__].formats[version], raw[__i__].length)),
                    ((Sound){(double[]){0.5, -0.25}, 2, 1}));
}
GST_END_TEST

GST_START_TEST(taps_are_at_the_devices_rate)
{
    Sound h = room(100, 2);
    const char *text = with_filter("Conv", "type: Wav, filename: h.wav, channel: 1");
    const char *path = write_text("configs/a.yml", text);

    write_sound("coeffs/h.wav", h, 44100, WAV);

    g_autoptr(FirFilter) same = fit(REQUEST(FILES(path)), RATE, 1);
    g_autoptr(FirFilter) other = fit(REQUEST(FILES(path)), 96000, 1);

    assert_same(matrix_of(same), channel_of(h, 1));
    assert_same(matrix_of(other),
                channels_of(REQUEST(FILES(write_wav(channel_of(h, 1), RATE))), 96000));
    write_sound("h.wav", h, 44100, WAV);
    assert_contains(warnings_of(text, RATE, 1), "line 3: the file states 44100 Hz");
}
GST_END_TEST

GST_START_TEST(tokens_choose_files_and_filters_by_the_streams_rate)
{
    const char *text = text_of(
        "devices: {samplerate: %s, capture: {channels: 1}}\nfilters:\n"
        "  c: {type: Conv, parameters: {type: Raw, filename: $samplerate$_$channels$.txt}}\n"
        "  g44100: {type: Gain, parameters: {gain: 2, scale: linear}}\n"
        "  g96000: {type: Gain, parameters: {gain: 3, scale: linear}}\n"
        "pipeline: [{type: Filter, channel: 0, names: [c, g$samplerate$]}]\n",
        (const char *[]){"44100", "48000", "$samplerate$"}[__i__]);

    assert_load_fails(text, "was not found");
    write_text("44100_1.txt", "0.5");
    write_text("96000_1.txt", "0.25");
    assert_same(fold(text, 44100, 1), constant(1, 1, 1));
    assert_same(fold(text, 96000, 1), constant(1, 1, 0.75));
    fail_unless(fabs(gain_db_at(fold(text, RATE, 1), 1000, RATE) - 20 * log10(0.75)) < 0.01);
    write_text("96000_1.txt", "oops");
    assert_load_fails(text, "96000_1.txt: line 1");
}
GST_END_TEST

GST_START_TEST(filters_in_samples_warn_at_another_rate)
{
    assert_contains(warnings_of(with_filter("DiffEq", "a: [1, 0.5]"), 44100, 1),
                    "line 3: this filter is given in samples or coefficients for 48000 Hz");
    assert_path(fold(with_filter("Delay", "delay: 1"), 96000, 1), 0, delayed(impulse(), 96));
}
GST_END_TEST

GST_START_TEST(filters_in_samples_fit_each_rate_that_has_its_own)
{
    static const char text[] =
        DEVICES(1, 1) "filters:\n"
                      "  d48000: {type: Delay, parameters: {delay: 5, unit: samples}}\n"
                      "  d96000: {type: Delay, parameters: {delay: 10, unit: samples}}\n"
                      "pipeline: [{type: Filter, names: [d$samplerate$]}]\n";

    assert_path(fold(text, 96000, 1), 0, delayed(impulse(), 10));
    assert_contains(warnings_of(text, 88200, 1), "for 96000 Hz");
}
GST_END_TEST

GST_START_TEST(steps_run_in_order)
{
    static const char text[] =
        "---\n" DEVICES(2, 4) "filters:\n"
                              "  one: &one {type: Delay, parameters: {delay: 1, unit: samples}}\n"
                              "  again: *one\n"
                              "  unused: {type: Loudness}\n"
                              "mixers:\n  m:\n    channels: {in: 2, out: 4}\n    mapping:\n"
                              "    - dest: 0\n      sources:\n"
                              "      - {channel: 1, gain: -20, inverted: true}\n"
                              "      - {channel: 0, gain: 0.5, scale: linear}\n"
                              "    - {dest: 1, sources: [{channel: 0, mute: true}, {channel: 1}]}\n"
                              "    - {dest: 2, mute: true, sources: [{channel: 0}]}\n"
                              "pipeline:\n"
                              "- {type: Filter, channel: 1, names: [one, again]}\n"
                              "- {type: Processor, name: gate, bypassed: true}\n"
                              "- {type: Mixer, name: m, description: two to four}\n"
                              "- {type: Filter, channels: [], names: [one]}\n"
                              "- {type: Filter, channels: [1, 3], names: [one]}\n"
                              "- {type: Filter, channels: null, names: [one], bypassed: false}\n"
                              "---\n";
    Sound h = fold(text, RATE, 2);
    g_autoptr(FirIr) ir = load(REQUEST(FILES(test_path("config"))));
    GstAudioChannelPosition positions[64];

    assert_path(h, 0, scaled(delayed(impulse(), 1), 0.5));
    assert_path(h, 4, scaled(delayed(impulse(), 3), -0.1));
    assert_path(h, 5, delayed(impulse(), 4));
    for (unsigned path = 0; path < 8; path++)
        if (path != 0 && path != 4 && path != 5)
            assert_silent(h, path);
    assert_equals_int(fir_ir_outputs(ir, 0, 1, NULL, positions), 0);
    assert_equals_int(fir_ir_outputs(ir, 0, 2, NULL, positions), 4);
    assert_equals_int(positions[0], GST_AUDIO_CHANNEL_POSITION_NONE);
}
GST_END_TEST

static const struct {
    const char *text;
    unsigned inputs;
} counts[] = {
    {DEVICES(3, 3), 3},
    {"{\"devices\":{\"capture\":{\"channels\":5}},\"pipeline\":null}", 5},
    {"devices: {capture: {type: WavFile}, playback: {channels: 4}}", 4},
    {"pipeline: [{type: Filter, channel: 0, names: []}]", 2},
    {"pipeline: [{type: Filter, channels: [5], names: []}]", 6},
    {"mixers: {m: {channels: {in: 1, out: 2}, mapping: []}}\npipeline: [{type: Mixer, name: m}]",
     1},
};

GST_START_TEST(the_inputs_are_the_devices_or_else_the_pipelines)
{
    g_autoptr(FirIr) ir = load(REQUEST(FILES(write_text("config", counts[__i__].text))));

    assert_equals_int(fir_ir_describe(ir, 0).inputs, counts[__i__].inputs);
}
GST_END_TEST

static const struct {
    const char *type;
    const char *parameters;
    const char *cause;
} bad_filters[] = {
    {"Loudness", "reference_level: -6", "the filter type \"Loudness\" is not supported"},
    {"Limiter", "clip_limit: -6", "the filter type \"Limiter\""},
    {"Biquad", "type: Bell", "the Biquad type \"Bell\""},
    {"Biquad", "type: Peaking, freq: 90, gain: 3", "q is missing"},
    {"Biquad", "type: Highpass, freq: 90, q: 0", "Biquad: it needs a Q"},
    {"Biquad", "type: Free, b0: 1, b1: 0, b2: 0, a1: -2, a2: 0.9", "Biquad: it is unstable"},
    {"BiquadCombo", "type: LinkwitzRileyLowpass, freq: 90, order: 3", "the order of a Linkwitz"},
    {"BiquadCombo", "type: ButterworthLowpass, freq: 90, order: 65", "order is \"65\""},
    {"DiffEq", "a: [2, 1]", "the first of a must be 1"},
    {"Gain", "gain: \"-3,5\"", "gain is \"-3,5\", but must be a number"},
    {"Gain", "gain: -3,5", "the key \"5\" is not known"},
    {"Gain", "gain: .nan", "gain is \".nan\""},
    {"Gain", "gain: 0, invert: true", "the key \"invert\" is not known"},
    {"Gain", "gain: 0, gain: 1", "gain is given twice"},
    {"Gain", "gain: 0, mute: maybe", "mute is \"maybe\""},
    {"Gain", "gain: 0, scale: log", "the scale \"log\""},
    {"Gain", "mute: false", "gain is missing"},
    {"Delay", "delay: 1, unit: ft", "the unit \"ft\""},
    {"Delay", "delay: -1", "Delay: a delay cannot be negative"},
    {"Conv", "type: Raw, filename: h.wav, format: S8", "the format \"S8\""},
    {"Conv", "type: Wav, filename: gone.wav", "Conv: the file \"gone.wav\" was not found"},
    {"Conv", "type: Wav, filename: h.wav, channel: 1", "the file has no such channel"},
    {"Conv", "type: Values, values: []", "no taps"},
};

GST_START_TEST(a_bad_filter_is_named_with_its_line)
{
    write_sound("h.wav", room(10, 1), RATE, WAV);
    assert_load_fails(with_filter(bad_filters[__i__].type, bad_filters[__i__].parameters),
                      text_of("line 3: %s", bad_filters[__i__].cause));
}
GST_END_TEST

static const struct {
    const char *text;
    const char *cause;
} bad[] = {
    {DEVICES(2, 2) "pipeline: [{type: Filter, names: [x]}]", "line 2: \"x\" is not among the"},
    {DEVICES(2, 2) "pipeline: [{type: Filter, channel: 2}]", "line 2: channel is \"2\""},
    {DEVICES(2, 2) "pipeline: [{type: Filter, chanel: 1}]", "line 2: the key \"chanel\""},
    {DEVICES(2, 2) "pipline: [{type: Filter}]", "line 2: the key \"pipline\""},
    {DEVICES(2, 2) "pipeline: {type: Filter}", "line 2: pipeline must be a list"},
    {DEVICES(2, 4) "pipeline: []", "line 2: the pipeline ends with 2 channels"},
    {DEVICES(65, 65), "line 1: channels is \"65\""},
    {DEVICES(2, 2) "processors: {p: {type: Compressor}}\npipeline: [{type: Processor, name: p}]",
     "line 2: the processor type \"Compressor\""},
    {DEVICES(2, 2) "mixers: {m: {channels: {in: 4, out: 2}, mapping: []}}\n"
                   "pipeline: [{type: Mixer, name: m}]",
     "line 3: the mixer takes 4 channels"},
    {"filters: {f: {type: Gain, parameters: {gain: 1}}}", "it has no pipeline"},
    {DEVICES(2, 2) "filters:\n\tf: 1", "line 3: this is not valid YAML"},
    {DEVICES(2, 2) "pipeline: &a [*a]", "line 2: this alias"},
    {DEVICES(2, 2) "---\npipeline: []", "line 3: a second document"},
};

GST_START_TEST(a_bad_pipeline_is_refused)
{
    assert_load_fails(bad[__i__].text, bad[__i__].cause);
}
GST_END_TEST

static const char *list_of(const char *item, int count)
{
    GString *text = g_string_new(NULL);

    while (count-- > 0)
        g_string_append(text, item);
    return keep(g_string_free(text, FALSE));
}

GST_START_TEST(limits_are_stated_and_aliases_are_not_expanded)
{
    g_autoptr(GString) laughs = g_string_new(DEVICES(1, 1) "pipeline: []\na0: &a0 [1, 1]\n");

    for (int i = 1; i < 60; i++)
        g_string_append_printf(laughs, "a%d: &a%d [*a%d, *a%d]\n", i, i, i - 1, i - 1);
    assert_same(fold(laughs->str, RATE, 1), constant(1, 1, 1));
    assert_load_fails(text_of(DEVICES(1, 1) "title: %s", list_of("[", 100000)), "the limit is 32");
    assert_load_fails(text_of(DEVICES(1, 1) "title: [%s]", list_of("0,", 1 << 20)), "2^20");
    assert_load_fails(text_of(DEVICES(1, 1) "pipeline: [&a {type: Filter, channels: [%s]}, %s]",
                              list_of("0,", 4096), list_of("*a,", 4096)),
                      "2^22");
    assert_load_fails(text_of(DEVICES(1, 1) "filters: {v: {type: Volume}}\n"
                                            "pipeline: [&a {type: Filter, names: [%s]}, %s]",
                              list_of("v,", 200), list_of("*a,", 200)),
                      "too many filters");
}
GST_END_TEST

static Suite *camilladsp_suite(void)
{
    Suite *suite = suite_create("camilladsp");
    TCase *tests = sound_case_new(suite, "camilladsp");

    tcase_add_test(tests, biquads_of_the_second_order);
    tcase_add_test(tests, biquads_of_the_first_order);
    tcase_add_test(tests, a_general_notch_has_its_zero_and_one_end_at_0_db);
    tcase_add_test(tests, a_linkwitz_transform_turns_one_high_pass_into_another);
    tcase_add_loop_test(tests, crossovers_have_their_magnitude_at_every_order, 1, 6);
    tcase_add_test(tests, equalisers_are_shelves_and_peaks);
    tcase_add_loop_test(tests, simple_filters_are_one_tap, 0, G_N_ELEMENTS(simple));
    tcase_add_loop_test(tests, a_subsample_delay_is_an_all_pass_with_that_delay, 0, 5);
    tcase_add_loop_test(tests, raw_files_are_read_as_declared, 0, G_N_ELEMENTS(raw));
    tcase_add_test(tests, taps_are_at_the_devices_rate);
    tcase_add_loop_test(tests, tokens_choose_files_and_filters_by_the_streams_rate, 0, 3);
    tcase_add_test(tests, filters_in_samples_warn_at_another_rate);
    tcase_add_test(tests, filters_in_samples_fit_each_rate_that_has_its_own);
    tcase_add_test(tests, steps_run_in_order);
    tcase_add_loop_test(tests, the_inputs_are_the_devices_or_else_the_pipelines, 0,
                        G_N_ELEMENTS(counts));
    tcase_add_loop_test(tests, a_bad_filter_is_named_with_its_line, 0, G_N_ELEMENTS(bad_filters));
    tcase_add_loop_test(tests, a_bad_pipeline_is_refused, 0, G_N_ELEMENTS(bad));
    tcase_add_test(tests, limits_are_stated_and_aliases_are_not_expanded);
    return suite;
}

GST_CHECK_MAIN(camilladsp)
