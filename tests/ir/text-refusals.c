/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Text that is ambiguous or no impulse response, and what the error must say. */
#include "tests/ir/support.h"

#define REW "* Impulse Response data saved by REW\n"

static const struct {
    const char *text;
    const char *cause;
} cases[] = {
    {"", "no taps"},
    {"\xEF\xBB\xBF", "no taps"},
    {"# nothing\n\n", "no taps"},
    {"left,right\n", "no taps"},
    {"h = [];\n", "no taps"},
    {"restype,iir\nb,0.1,0.2\na,1.0,0.5\n", "line 2: \"b\""},
    /* Words among the numbers. */
    {"0.5\r\n0.25\r\noops\r\n0.125\r\n", "line 3: \"oops\" is not a number"},
    {"0.5\n0.25\nThe end\n", "line 3"},
    {"0.5\n\xFF\xFE%s\n", "line 2"},
    {"0.5, 0.25, oops, 0.125", "line 1: \"oops\""},
    {"0.5; oops; 0.125", "line 1: \"oops\""},
    {"0.5\n(0.25)\n", "line 2"},
    {"(0.5)\n0.25\n", "line 2"},
    {"0.5\n25%\n", "line 2"},
    {"0.5\n25 %\n", "line 2"},
    {"0.5\n1'000.5\n", "line 2"},
    {"0.5\n0x10\n", "line 2"},
    {"Numerator:\n0.5\n0.5\nDenominator:\n1\n", "line 4"},
    {"0.5\n/* 0.25\n0.125\n", "inside a /* comment"},
    /* A bad first row must not pass for a title. */
    {"0.5x\n0.25\n", "line 1: \"0.5x\""},
    {"0.5-\n0.25\n", "line 1"},
    {"$0.5\n0.25\n", "line 1"},
    {"\xE2\x80\x93"
     "0.5\n0.25\n",
     "line 1"},
    {"\xEF\xBC\x90.\xEF\xBC\x95\n0.25\n", "line 1"},
    {"about 0.5\n0.25\n", "line 1"},
    {"left,right\noops,0.5\n0.25,0.125\n", "line 2"},
    {"h = 0.5,\n0.25,\n", "line 1"},
    {"0,5x\n0,25\n0,125\n", "line 1"},
    {"h =\n\n   1.0e-03 *\n\n   0.5\n   0.25\n", "line 3"},
    {"b0 = oops,\nb1 = 0.5,\n", "line 1"},
    {"0.5,0.25,main peak\n0.25,0.125,\n", "line 1: \"main\""},
    {"0.5\tthe first tap\n0.25\n", "line 1"},
    {"h,note\n0.5,ok\n0.25,ok\n", "line 2: \"ok\""},
    {"1/4\n0.5\n", "line 1"},
    {"0..5\n0.5\n", "line 1"},
    {"50%\n0.5\n", "line 1"},
    /* No value. */
    {"nan\n0.5\n", "line 1: \"nan\" is not a finite number"},
    {"0.5\n-Inf\n", "line 2: \"-Inf\" is not a finite number"},
    {"-1.#IND\n0.5\n", "line 1"},
    {"0.5\n1.#INF\n", "line 2"},
    {"0.5\n#DIV/0!\n0.25\n", "line 2: \"#DIV/0!\" is not a finite number"},
    {"#N/A,0\n0.5,0.25\n", "line 1"},
    {"[nan, 0.5]", "line 1: \"nan\""},
    {"0.5\n7e31\n", "line 2: 7e31 is above 2^31"},
    {"0.5\n-1e999\n", "line 2"},
    /* Complex. */
    {"fs,48000.0\ntaps,(0.5+0.25j),(0.5-0.25j)\n", "line 2: \"0.5+0.25j\" is complex"},
    {"0.5 + 0.25i\n0.5 - 0.25i\n", "complex"},
    {"[0.5+0.j 0.25+1.j]", "complex"},
    {"# name: h\n# type: complex scalar\n(0.5,0.25)\n", "complex"},
    {"real,imag\n0.5,0.25\n0.125,0.5\n", "complex"},
    /* Rows. */
    {"0.5 0.5\n0.25\n0.1 0.2\n", "line 2: this row has 1 columns"},
    {"0.5,0.25\n,0.125\n", "line 2: a cell is empty"},
    {"0.5,,0.25\n", "line 1: a cell is empty"},
    {";0.5\n0.25;0.125\n0.5;0.5\n", "line 1: a cell is empty"},
    {"0.5, 0.25,\n0.1, 0.2,\n0.3, 0.1\n", "wrapped list"},
    {"0,1\n0.5,0.25\n0.125,0.5\n", "number the columns"},
    {"45\n0.5\n0.25\n", "line 1: 45 looks like a tap count"},
    {"3\n0.5 0.25\n0.25 0.5\n", "line 1"},
    {"0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 1\n1 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0\n", "transposed"},
    {"0.1 0.2 0.1 1 -0.5 0.2\n1 2 1 1 -0.7 0.4\n", "IIR"},
    {"h\n\"\"\n0.5\n", "line 2: a cell is empty"},
    {"n,h\n0,\n1,\n2,\n", "only column numbers the rows"},
    {"right,left\n0.5,0.25\n0.25,0.125\n", "right before left"},
    /* Commas. */
    {"0,5\n0,25\n0,125\n", "line 1: a comma here may be a decimal comma"},
    {"1,024\n512\n-1,250\n", "decimal comma"},
    {"0,5,-0,25,0,125", "decimal comma"},
    {"0,5,0,03125", "decimal comma"},
    {"0.5\t0,25\n0.1\t0,3\n", "decimal comma"},
    {"0,5;0,25\n0,125;oops\n", "line 2: \"oops\""},
    /* Axes. */
    {"* Freq(Hz) SPL(dB)\n20 70.5\n40 71.5\n", "frequency response"},
    {"20 -1.5\n1000 0.0\n20000 2.5\n", "frequency response"},
    {"frequency,raw\n0,0.5\n1,0.25\n2,0.5\n", "frequency response"},
    {"1 70.5\n2 71\n3 70\n4 70\n5 69\n6 70\n7 71\n8 70\n", "frequency response"},
    {"time,h\n0,0.5\n1,0.25\n2,0.5\n", "ir-rate"},
    {"time,h\n0,0.5\n2e-5,0.25\n7e-5,0.125\n", "no even rate"},
    {"0,0.5\n0.25,0.25\n0.5,0.125\n", "a time"},
    {"; Sample Rate 44100\n0 0.5\n2.0833e-5 0.25\n4.1667e-5 0.1\n6.25e-5 0\n8.3333e-5 0\n"
     "1.0417e-4 0\n1.25e-4 0\n",
     "time column says 48000"},
    {"0 0.0\n22050 0.0\n", "target curve"},
    {"20,3.5\n20000,-6.0\n", "target curve"},
    {"20000 70.5\n1000 71\n20 72\n", "frequency response"},
    /* Other tables. */
    {"b0,b1,b2,a1,a2\n0.2,0.4,0.2,-0.3,0.2\n1.0,2.0,1.0,-0.5,0.6\n",
     "line 2: these are the biquads"},
    {"b0,b1,b2,a1,a2\n0.2,0.4,0.3,-0.3,0.2\n", "biquads"},
    {"1.01 -1.97 0.96 1.97 -0.97\n0.99 -1.8 0.85 1.8 -0.84\n", "biquads"},
    {"1.01, -1.97, 0.96, -1.97, 0.97", "biquads"},
    {"0.01 0.03 0.02 1.0 -1.8 0.83", "biquads"},
    {"b,a\n0.2,1.0\n0.4,-0.3\n0.2,0.2\n", "b and a of an IIR"},
    {"0.004,1.0\n0.008,-1.8\n0.004,0.83\n", "b and a of an IIR"},
    {"0.004 0.008 0.004\n1.0 -1.8 0.83\n", "b and a of an IIR"},
    {"Fc,Gain,Q\n105,6.4,0.7\n8800,5.1,1.42\n37,0.7,3.96\n", "frequencies and gains"},
    {"Fc,Gain,Q\n105,6.4,0.7\n", "frequencies and gains"},
    {"Band;Freq;Gain\n1;50;6,4\n2;32;-5,1\n3;41;0,7\n", "frequencies and gains"},
    {"105 6.4 0.7\n8800 5.1 1.42\n118 -3.1 0.5\n", "frequencies and gains"},
    {"Sample Rate: 44100 Hz.  Sample values on dB scale.\n\n-0.5\n[-inf]\n",
     "line 1: the values are in dB"},
    {"-55.4\n-55.0\n-180.0\n-12.5\n0.0\n-12.5\n-41.3\n-37.0\n-60.1\n-70.2\n", "values in dB"},
    {"Magnitude (dB)\n0.5\n-0.25\n", "values in dB"},
    /* Taps on a line with words. */
    {"coefficients = -1, 5, 20,\n20, 5, -1\n", "line 1: this line has words and what seem"},
    {"h = 5,\n20,\n5\n", "line 1"},
    {"h = 0.5\n0.25\n", "line 1"},
    {"left ear: 0.5 0.25\n0.1 0.2\n", "line 1"},
    {"the taps 3 -7 12\n40 12 -7\n", "line 1"},
    {"my filter 1 -2 3 -4 5 -6 7 -8\nmore\n0.5\n", "line 1"},
    /* Audacity's stereo. */
    {"Left and right channels on alternate lines.\n0.5\n0.25\n0.1\n", "differ in length"},
    {"Left channel first then right channel.\n0.5\n0.25\n0.1\nRight Channel.\n0.1\n",
     "differ in length"},
    {"One row per channel.\n0.5,0.25,0.1\n0.1,0.2,0.3\n", "transposed"},
    {"h.txt   2 channels (stereo)\n0.5\n0.25\n", "says 2 channels"},
    /* Files of other kinds. */
    {"version https://git-lfs.github.com/spec/v1\noid sha256:ab\nsize 123\n", "Git LFS pointer"},
    {"\n<!DOCTYPE html>\n<html lang=\"en\">\n", "a web page"},
    {"{\"output\": {\n\"blocklist\": [],\n\"plugins_order\": [\"equalizer\"]}}", "EasyEffects"},
    /* Lists. */
    {"0.5, 0.25,\n0.1, 0.2,\n", "wrapped list"},
    {"float h[2][2] = {0.5, 0.25, 0.1, 0.2};", "two dimensions"},
    {"float h[] = {\n0.5,\n0.25,\n", "line 1: this bracket is never closed"},
    {"[0.5,\noops,\n0.25]", "line 2: \"oops\""},
    {"[0.5,, 0.25]", "missing"},
    {"[0.5 0.25 0.1 ...\n 0.1 0.25 0.5]", "\"...\""},
    {"[0.5, [0.25]]", "neither one list"},
    {"b = [0.5, 0.5]\na = [1, 0.5]\n", "line 2"},
    {"h = [1 2 1] / 4;", "nothing is computed"},
    {"h = [1 2 1];\nh = h / sum(h);", "line 2"},
    {"h = 0.25 * [1 2 1];", "plain list"},
    {"h = -np.array([0.5, 0.25])", "plain list"},
    {"h = [0.5 0.25\n 0.1 0.2]", "matrix or one wrapped list"},
    {"float h[2][3] = {{0.5, 0.25, 0.1}, {0.1, 0.2, 0.3}};", "transposed"},
    {"h = [0.5 0.25; 0.1 0.2]';", "transposed"},
    /* Assignments. */
    {"biquad1,\nb0=0.5,\nb1=0.2,\nb2=0.1,\na1=0.3,\n", "line 5: \"a\" follows \"b\""},
    {"b0 = 0.5,\nb2 = 0.25,\n", "line 2: this is tap 2"},
    {"b0 = 0.5,\n0.25\n", "line 2"},
    {"b0 = 0.5,\nb1 =", "line 2"},
    /* Headers that disagree. */
    {"# name: h\n0.5\n0.25\n\n# name: fs\n48000\n", "line 5: a second variable"},
    {"ntaps,3\ntaps,0.5,0.25\n", "states 3 taps"},
    {"taps,0.5,0.25\n0.125\n", "line 2"},
    {"fs,0\ntaps,0.5,0.25\n", "rate"},
    {REW "3 // Response length\n0.5\n0.25\n", "truncated"},
    {REW "0 // Sample interval (seconds)\n0.5\n", "rate"},
    {REW "* IR is normalised\n0 // Peak value before normalisation\n1.0\n", "peak of 0"},
    {REW "0.5 0.25\n0.25 0.5\n", "one number a line"},
};

GST_START_TEST(the_error_names_the_cause)
{
    assert_refusal(REQUEST(FILES(write_text("h.txt", cases[__i__].text))), cases[__i__].cause);
}
GST_END_TEST

GST_START_TEST(binary_data_is_no_text)
{
    g_autoptr(GString) late = g_string_new(NULL);

    for (int i = 0; i < 2000; i++)
        g_string_append(late, "0.5\n");
    g_string_append_len(late, "0.\0005\n", 5);
    assert_refusal(REQUEST(FILES(write_bytes("late.txt", late->str, late->len))),
                   "line 2001: this is binary");
    assert_refusal(REQUEST(FILES(write_bytes("odd.txt",
                                             "\xFF\xFE"
                                             "1\0\n\0"
                                             "2",
                                             7))),
                   "UTF-16");
    assert_refusal(
        REQUEST(FILES(write_bytes("h.pcm", "\0\0\0\x3F", 4)), .format = FIR_IR_FORMAT_TEXT),
        "binary");
}
GST_END_TEST

static Suite *text_refusals_suite(void)
{
    Suite *suite = suite_create("text-refusals");
    TCase *tests = sound_case_new(suite, "text-refusals");

    tcase_add_loop_test(tests, the_error_names_the_cause, 0, G_N_ELEMENTS(cases));
    tcase_add_test(tests, binary_data_is_no_text);
    return suite;
}

GST_CHECK_MAIN(text_refusals)
