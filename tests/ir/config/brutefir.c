/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* BruteFIR's configuration. */
#include <sndfile.h>

#include "tests/ir/config/support.h"

/* The coeff stands on line 3, and the filter on line 4. */
#define MONO                                                                                       \
    "sampling_rate: 48000; filter_length: 16,4;\ninput 0 { device: \"file\" {}; }; output 0 {};\n"
#define COEFF(settings) MONO "coeff 0 { " settings " };\n"
#define FILTER(settings) "filter 0 { " settings " };\n"
#define PLAIN FILTER("from_inputs: 0; to_outputs: 0; coeff: 0;")
#define DIRAC COEFF("filename: \"dirac pulse\";")

static Sound write_taps(void)
{
    Sound h = room(100, 1);
    g_autoptr(GString) text = g_string_new(NULL);

    for (size_t i = 0; i < h.frames; i++)
        g_string_append_printf(text, "%s\n", number(h.samples[i]));
    write_text("h.txt", text->str);
    return h;
}

GST_START_TEST(coefficients_are_cut_to_their_blocks)
{
    Sound h = write_taps();

    assert_same(fold(COEFF("filename: \"/etc/h.txt\";") PLAIN, RATE, 1), part(h, 0, 64));
    assert_same(fold(COEFF("filename: \"h.txt\"; blocks: 2;") PLAIN, RATE, 1), part(h, 0, 32));
    assert_path(fold(COEFF("filename: \"h.txt\"; blocks: -1; attenuation: 20.0;")
                         FILTER("inputs: 0; outputs: 0; coeff: 0; delay: 1;"),
                     RATE, 1),
                0, scaled(delayed(part(h, 0, 48), 16), 0.1));
}
GST_END_TEST

GST_START_TEST(the_defaults_are_44100_hz_and_65536_taps)
{
    Sound h = sparse_room(70000, 1);

    write_sound("h.raw", h, RATE, SF_FORMAT_RAW | SF_ENDIAN_LITTLE | SF_FORMAT_FLOAT);
    assert_same(fold("input 0 {}; output 0 {};\n"
                     "coeff 0 { filename: \"h.raw\"; format: \"FLOAT_LE\"; };" PLAIN,
                     44100, 1),
                part(h, 0, 65536));
}
GST_END_TEST

#define BYTES(text) text, sizeof(text) - 1
static const struct {
    const char *format;
    const char *bytes; /* -0.25 after one byte */
    size_t size;
} formats[] = {
    {"S8", BYTES("h\xE0")},
    {"s16_be", BYTES("h\xE0\0")},
    {"S24_LE", BYTES("h\0\0\xE0")},
    {"S24_4LE", BYTES("h\0\0\xE0\xFF")},
    {"S24_4BE", BYTES("h\xFF\xE0\0\0")},
    {"S32_LE", BYTES("h\0\0\0\xE0")},
    {"FLOAT_BE", BYTES("h\xBE\x80\0\0")},
    {"FLOAT64_LE", BYTES("h\0\0\0\0\0\0\xD0\xBF")},
};

GST_START_TEST(raw_files_are_read_as_declared)
{
    write_bytes("h.raw", formats[__i__].bytes, formats[__i__].size);
    assert_same(fold(text_of(COEFF("filename: \"h.raw\"; format: \"%s\"; skip: 1;") PLAIN,
                             formats[__i__].format),
                     RATE, 1),
                constant(1, 1, -0.25));
}
GST_END_TEST

GST_START_TEST(filters_connect_in_any_order)
{
    Sound h = write_taps();
    Sound got = fold(
        "logic: \"cli\" { port: 3000; }, \"eq\" { { coeff: 0; bands: 20, 50; magnitude: 20/0; }; "
        "};\n"
        "filter \"last\" { from_filters: \"first\"//-1; from_inputs: \"r\"/20/+0.5;\n"
        "    to_outputs: \"low\", \"high\"/-20.0, \"off\"; coeff: \"h\"; }; # a comment;\n"
        "filter \"first\" { from_inputs: \"l\"; to_filters: \"last\"; to_outputs: 3; coeff: -1; "
        "};\n"
        "coeff \"unused\" { filename: \"gone\"; }; coeff \"h\" { filename: \"h.txt\"; };\n"
        "input \"l\", \"r\" { device: \"jack\" { ports: \"a\"/\"b\"; }; delay: 0, 2; };\n"
        "output \"high\", \"low\" { channels: 8/5,4; delay: 10; };\n"
        "output \"off\", \"dry\" { channels: 1; mapping: 0,0; mute: true, false; delay: 0,7; };\n"
        "sampling_rate: 48000;",
        RATE, 2);

    assert_path(got, 0, scaled(h, -1));
    assert_path(got, 1, scaled(delayed(h, 10), -10));
    assert_path(got, 2, delayed(impulse(), 7));
    assert_path(got, 3, scaled(delayed(h, 2), 0.05));
    assert_path(got, 4, scaled(delayed(h, 12), 0.5));
    assert_silent(got, 5);
}
GST_END_TEST

static const struct {
    const char *text;
    const char *cause;
} bad[] = {
    {DIRAC, "has no filter"},
    {DIRAC FILTER("from_inputs: \"x\"; coeff: 0;"), "line 4: from_inputs: there is no input \"x\""},
    {DIRAC FILTER("from_inputs: 0; to_outputs: 1; coeff: 0;"), "line 4: to_outputs: \"1\" must be"},
    {DIRAC FILTER("from_inputs: 0/; coeff: 0;"), "line 4: from_inputs: a number is missing"},
    {DIRAC FILTER("from_filters: 0; coeff: 0;"), "line 4: filter: it feeds itself"},
    {DIRAC FILTER("from_inputs: 0;"), "line 4: filter: the coeff is missing"},
    {DIRAC FILTER("coeff: 0;"), "line 4: filter: it has neither"},
    {DIRAC FILTER("inputs: 0; coeff: 0; delay: 4;"), "line 4: filter: its delay must be below"},
    {DIRAC FILTER("from_inputs: 0 coeff: 0;"), "line 4: from_inputs: a \";\" is missing"},
    {DIRAC FILTER("from_inputs: 0; coeff: 0; gain: 3;"), "line 4: gain: there is no such setting"},
    {DIRAC "filter 0 { coeff: 0;", "line 4: filter: a \"}\" is missing"},
    {DIRAC "filter 1 { coeff: 0; };", "line 4: filter: \"1\" must be"},
    {DIRAC "filter \"a { };", "line 4: a quote is not closed"},
    {DIRAC "mixer 0 { };", "line 4: mixer: there is no such structure"},
    {DIRAC PLAIN "sample_rate: 96000;", "line 5: sample_rate: there is no such setting"},
    {DIRAC PLAIN "logic: \"vac\" { };", "line 5: vac: this logic module"},
    {DIRAC PLAIN "logic: \"cli\" { script: \"cfc 0 1\"; };", "line 5: script"},
    {DIRAC PLAIN "modules_path: \"a\nb\"; rate: 1;", "line 6: rate"},
    {DIRAC PLAIN "logic: \"eq\" { { magnitude: 20/0, 50/-3; }; };", "line 5: -3: the eq module"},
    {DIRAC PLAIN "sdf_length: 31; output 1 { subdelay: 50; };", "line 5: subdelay"},
    {DIRAC PLAIN "output 1, 2 { channels: 1; };", "line 5: output: it has 2 names for 1"},
    {DIRAC PLAIN "output 1 { channels: 65; };", "line 5: channels: the limit is 64"},
    {DIRAC PLAIN "output 1 { delay: 2000000000; }; filter 1 { inputs: 0; outputs: 1; coeff: 0; };",
     "line 5: too long"},
    {COEFF("filename: \"gone\";") PLAIN, "line 3: filename: the file \"gone\" was not found"},
    {COEFF("filename: \"config\";") PLAIN, "is no number"},
    {COEFF("filename: 1/0/4;") PLAIN, "line 3: filename: \"1\" must be a name in quotes"},
    {COEFF("filename: \"x\"; format: \"processed\";") PLAIN, "line 3: format: \"processed\""},
    {COEFF("filename: \"x\"; attenuation: 6,5;") PLAIN, "line 3: attenuation: \",\" is more"},
};

GST_START_TEST(a_fault_names_its_line_and_setting)
{
    assert_load_fails(bad[__i__].text, bad[__i__].cause);
}
GST_END_TEST

GST_START_TEST(limits_are_stated)
{
    g_autoptr(GString) text = g_string_new(DIRAC);

    for (int i = 0; i < 1023; i++)
        g_string_append_printf(text, "filter %d { from_filters: %d; to_outputs: 0; coeff: 0; };", i,
                               i + 1);
    g_string_append(text, "filter 1023 { from_inputs: 0//0.0009765625; coeff: 0; };");
    assert_same(fold(text->str, RATE, 1), constant(1, 1, 1023 / 1024.0));
    assert_load_fails(text_of("%s filter 1024 {};", text->str), "the limit is 1024");
    assert_load_fails(text_of(DIRAC "logic: %s", (char *)keep(g_strnfill(1 << 18, '{'))), "2^18");
}
GST_END_TEST

static Suite *brutefir_suite(void)
{
    Suite *suite = suite_create("brutefir");
    TCase *tests = sound_case_new(suite, "brutefir");

    tcase_add_test(tests, coefficients_are_cut_to_their_blocks);
    tcase_add_test(tests, the_defaults_are_44100_hz_and_65536_taps);
    tcase_add_loop_test(tests, raw_files_are_read_as_declared, 0, G_N_ELEMENTS(formats));
    tcase_add_test(tests, filters_connect_in_any_order);
    tcase_add_loop_test(tests, a_fault_names_its_line_and_setting, 0, G_N_ELEMENTS(bad));
    tcase_add_test(tests, limits_are_stated);
    return suite;
}

GST_CHECK_MAIN(brutefir)
