/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Which text is which configuration, also as other systems' editors save it. */
#include "tests/ir/config/support.h"

/* Each halves a mono stream, through a file whose name is not ASCII. */
static const struct {
    const char *format;
    const char *text;
} halves[] = {
    {"Convolver", "48000 1 1 0\n0\n0\nB\xC3\xBChne.txt\n0\n0.0\n0.0\n"},
    {"jconvolver", "/convolver/new 1 1 64 9\n/impulse/read 1 1 1 0 0 0 1 B\xC3\xBChne.txt\n"},
    {"Equalizer APO", "Preamp: 0,0 dB\nConvolution: B\xC3\xBChne.txt\n"},
    {"BruteFIR", "sampling_rate: 48000;\ninput 0 {};\noutput 0 {};\n"
                 "coeff 0 {\n filename: \"B\xC3\xBChne.txt\";\n};\n"
                 "filter 0 { from_inputs: 0; to_outputs: 0; coeff: 0; };\n"},
    {"CamillaDSP", "devices:\n  capture:\n    channels: 1\nfilters:\n  c:\n    type: Conv\n"
                   "    parameters:\n      type: Raw\n      filename: B\xC3\xBChne.txt\n"
                   "pipeline:\n- type: Filter\n  names:\n  - c\n"},
};

static const struct {
    const char *charset;
    const char *start;
    const char *line_end;
} savings[] = {
    {"UTF-8", "", "\n"},
    {"UTF-8", "\xEF\xBB\xBF", "\r\n"},
    {"UTF-8", "\n# a note\n", " \r"},
    {"UTF-16LE", "\xEF\xBB\xBF", "\r\n"},
    {"UTF-16BE", "\xEF\xBB\xBF", "\r\n"},
    {"WINDOWS-1252", "# \xC3\xA9\n", "\r\n"},
};

GST_START_TEST(each_format_is_read_however_it_was_saved)
{
    const size_t format = __i__ / G_N_ELEMENTS(savings), saving = __i__ % G_N_ELEMENTS(savings);
    g_autoptr(GString) text = g_string_new(halves[format].text);
    gsize size;

    g_string_replace(text, "\n", savings[saving].line_end, 0);
    g_string_prepend(text, savings[saving].start);
    write_text("B\xC3\xBChne.txt", "0.5\n");

    g_autofree char *bytes =
        g_convert(text->str, -1, savings[saving].charset, "UTF-8", NULL, &size, NULL);
    const FirIrRequest *request = REQUEST(FILES(write_bytes("config", bytes, size)));

#ifndef HAVE_YAML
    if (g_str_equal(halves[format].format, "CamillaDSP")) {
        assert_refusal(request,
                       "CamillaDSP configuration, but the plugin was built without libyaml");
        return;
    }
#endif

    g_autoptr(FirIr) ir = load(request);

    assert_equals_string(fir_ir_describe(ir, 0).format, halves[format].format);
    assert_same(channels_of(request, RATE), constant(1, 1, 0.5));
}
GST_END_TEST

static const char *const titled_taps[] = {
    "Channel: L\nDelay: 3 ms\n0.5\n0.25\n",
    "Preamp: -6 dB\nDevice: mine\n[0.5, 0.25]\n",
    "Filter length: 2\nFilter: low-pass\n0.5\n0.25\n",
    "Channel: L\nb0 = 0.5,\nb1 = 0.25,\n",
    "filters: one\n0.5\n0.25\n",
    "/* filename: h.c; */\nfloat h[] = {\n0.5, 0.25\n};\n",
};

GST_START_TEST(titles_make_no_configuration_of_taps)
{
    assert_same(fold(titled_taps[__i__], RATE, 1), ((Sound){(double[]){0.5, 0.25}, 2, 1}));
}
GST_END_TEST

GST_START_TEST(notes_for_people_are_no_configuration)
{
    assert_refusal(REQUEST(FILES(write_text("readme", "My room\nChannel: left\nMind the level.\n"
                                                      "Preamp: -6 dB\n"))),
                   "no taps");
}
GST_END_TEST

GST_START_TEST(a_named_file_makes_a_configuration_of_notes)
{
    write_text("eq.txt", "Preamp: -20 dB");
    assert_same(fold("My settings\nfor the desk.\nInclude: eq.txt \n", RATE, 1),
                constant(1, 1, 0.1));
}
GST_END_TEST

static const struct {
    const char *text;
    const char *cause;
} near_misses[] = {
    {"# Preamp: -3 dB\n# Include: eq.txt\n", "like Equalizer APO text"},
    {"filter: on hp fc 90 hz\n", "like Equalizer APO text"},
    {"Preamp: -3 dB\n0.5\n0.25\nhalf\n", "line 4: \"half\""},
    {"C:\\Filters\\44.cfg\nC:\\Filters\\48.cfg\n", "list of Convolver configurations"},
    {"Number\tEnabled\tControl\tType\tFrequency(Hz)\n1\tTrue\tAuto\tHP\t66.0\n", "REW's filters"},
    {"Preamp: -3 dB\nFilter 1: ON HP Fc 90 Hz\n\x1B[0mFilter 2: ON LP Fc 900 Hz\n",
     "line 3: this text has a control character"},
};

GST_START_TEST(a_near_miss_is_told_what_it_is)
{
    assert_load_fails(near_misses[__i__].text, near_misses[__i__].cause);
}
GST_END_TEST

GST_START_TEST(only_the_first_mebibyte_shows_a_configuration)
{
    assert_same(fold(text_of("#%*s\nPreamp: -20 dB", 1000000, ""), RATE, 1), constant(1, 1, 0.1));
    assert_load_fails(text_of("#%*s\nPreamp: -20 dB", 1 << 20, ""), "no taps");
}
GST_END_TEST

GST_START_TEST(a_preset_of_peace_is_named)
{
    assert_load_fails("[General]\r\nPreAmp=-3\r\n[Frequencies]\r\nFrequency1=10\r\n", "peace.txt");
}
GST_END_TEST

static Suite *texts_suite(void)
{
    Suite *suite = suite_create("texts");
    TCase *tests = sound_case_new(suite, "texts");

    tcase_add_loop_test(tests, each_format_is_read_however_it_was_saved, 0,
                        G_N_ELEMENTS(halves) * G_N_ELEMENTS(savings));
    tcase_add_loop_test(tests, titles_make_no_configuration_of_taps, 0, G_N_ELEMENTS(titled_taps));
    tcase_add_test(tests, notes_for_people_are_no_configuration);
    tcase_add_test(tests, a_named_file_makes_a_configuration_of_notes);
    tcase_add_loop_test(tests, a_near_miss_is_told_what_it_is, 0, G_N_ELEMENTS(near_misses));
    tcase_add_test(tests, only_the_first_mebibyte_shows_a_configuration);
    tcase_add_test(tests, a_preset_of_peace_is_named);
    return suite;
}

GST_CHECK_MAIN(texts)
