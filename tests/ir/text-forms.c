/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Text that must be read: each form, in each way of saving it. */
#include "tests/ir/support.h"

#define COLUMN "0.5\n-0.25\n0.125\n0\n-1.5e-05\n0.03125\n"
#define ROW "0.5, -0.25, 0.125, 0, -1.5e-05, 0.03125"
#define REW_TITLE "* Impulse Response data saved by REW V5.31\n"
#define REW_FACTS                                                                                  \
    "0.5 // Peak value before normalisation\n0 // Peak index\n6 // Response length\n"              \
    "2.0833333333333333E-5 // Sample interval (seconds)\n-1.0 // Start time (seconds)\n"
#define DOUBLED "1.0\n-0.5\n0.25\n0.0\n-3.0E-5\n0.0625\n"

static double taps[] = {0.5, -0.25, 0.125, 0, -1.5e-05, 0.03125};

/* All hold `taps` as one channel. */
static const char *const mono_forms[] = {
    COLUMN,
    "\n +.5 \n\n\t-25e-2\n1.25D-01\n0.\n-1.5E-5\n0.031250000000000000000000000000000001",
    "0.5,\n-0.25,\n0.125,\n0,\n-1.5e-05,\n0.03125\n,\n;;\n",
    "\"0.5\"\n\"-0.25\"\n'0.125'\n\"0\"\n\"-1.5e-05\"\n\"0.03125\"\n\"\"\n",
    "0.5\xC2\xA0\n\xE2\x88\x92"
    "0.25\n0.125\n0\n-1.5e\xE2\x88\x92"
    "05\n0.03125\n\x1A",
    ROW,
    "0.5;-0.25\t0.125 0,-1.5e-05,0.03125,",
    "6\n" COLUMN,
    "6\n" ROW,
    /* Titles and comments. */
    "R\xC3\xA9ponse \xF0\x9F\x8E\xB5\n\nAmplitude [1]\n(V)\n" COLUMN,
    "48 kHz low-pass (6 taps)\n(48 kHz)\n2024-01-05 12:30\n05.01.2024\n" COLUMN,
    "Room correction at 44.1 kHz\n" COLUMN,
    "sep=,\nAuthor,N/A\ntaps,6\nfs,44100\nGain,0.5\n" COLUMN,
    "44.1 kHz\n" COLUMN,
    "44.1kHz left\n" COLUMN,
    "gain = 0.5\n" COLUMN,
    "Version 1.2\n\n" COLUMN,
    "48k\n" COLUMN,
    "2024-01-05\n" COLUMN,
    "# 1\n% 2\n* 3\n// 4\n; five\n; 6\n/* 7\n8 */\n" COLUMN "# end",
    "0.5 // first\n-0.25 # 2\n0.125 % third\n0 ; fourth\n/* 9 */ -1.5e-05\n;0.9\n0.03125#last\n",
    "```text\n" COLUMN "```\n",
    "# Created by Octave 7.3.0\n# name: h\n# type: matrix\n# rows: 1\n# columns: 6\n"
    " 0.5 -0.25 0.125 0 -1.5e-05 0.03125\n\n\n",
    "% Discrete-Time FIR Filter (real)\n% Filter Length : 6\n\n  \nNumerator:  \n" COLUMN,
    /* Decimal commas. */
    "0,5\n-0,25\n0,125\n0\n-1,5E-05\n0,03125\n",
    "0,5;-0,25;0,125;0;-1,5E-05;0,03125",
    "Pegel, links\n\"0,5\"\n\"-0,25\"\n\"0,125\"\n\"0,0\"\n\"-1,5E-05\"\n\"0,03125\"\n",
    /* An index. */
    "n,h\n0,0.5\n1,-0.25\n2,0.125\n3,0.0\n4,-1.5e-05\n5,0.03125\n",
    "1;0,5\n2;-0,25\n3;0,125\n4;0\n5;-1,5e-05\n6;0,03125\n",
    "0.5 0\n-0.25 1\n0.125 2\n0 3\n-1.5e-05 4\n0.03125 5\n",
    ",0\n0,0.5\n1,-0.25\n2,0.125\n3,0\n4,-1.5e-05\n5,0.03125\n",
    "\"\",\"0\"\n0,0.5\n1,-0.25\n2,0.125\n3,0\n4,-1.5e-05\n5,0.03125\n",
    ", 0\n0, 0.5\n1, -0.25\n2, 0.125\n3, 0\n4, -1.5e-05\n5, 0.03125\n",
    ";0\n0;0,5\n1;-0,25\n2;0,125\n3;0\n4;-1,5e-05\n5;0,03125\n",
    "\"\",\"x\"\n\"1\",0.5\n\"2\",-0.25\n\"3\",0.125\n\"4\",0\n\"5\",-1.5e-05\n\"6\",0.03125\n",
    /* Titles that only look like taps, decibels or a rate. */
    "Exported 2024 1 5\n" COLUMN,
    "Band edges: 0.1 0.2\n\n" COLUMN,
    "Shelf of 6 dB\n" COLUMN,
    "Frequency and gain correction\n" COLUMN,
    "# sample rate: 2\n" COLUMN,
    "# input sample rate 96000\n# output sample rate 8000\n" COLUMN,
    /* Lists. */
    "[" ROW "]",
    "(" ROW ")",
    "[ 5.0e-01 -2.5e-01  1.25e-01\n  0.0e+00 -1.5e-05  3.125e-02]",
    "array([0.5, -0.25, 0.125,\n       0.  , -1.5e-05, 0.03125], dtype=float64)",
    "import numpy as np\nh = np.array([\n  0.5, -0.25,\n  0.125, 0,\n  -1.5e-05, 0.03125\n])\n",
    "[np.float64(0.5), np.float64(-0.25), 0.125, 0, -1.5e-05, np.float32(0.03125)]",
    "{\n  \"name\": \"room\",\n  \"taps\": [\n" ROW "\n  ],\n  \"rate\": 48000\n}\n",
    "h1 = [0.5 -0.25 0.125 ...\n 0 -1.5e-05 0.03125]';\nfs = 48000;\n",
    "h = [0.5; -0.25; 0.125\n; 0\n -1.5e-05; 0.03125];",
    "[[0.5]\n [-0.25]\n [0.125]\n [0]\n [-1.5e-05]\n [0.03125]]",
    "#include \"tmwtypes.h\"\nconst int BL = 6;\nconst real64_T B[6] = {\n 0.5, -0.25, 0.125,\n"
    " 0, -1.5e-05, 0.03125\n};\n",
    "#ifndef H\nextern \"C\" {\nstatic const float h[] =\n{\n 0.5f, -0.25f, /* 2 */\n .125F, 0.f,\n"
    " -1.5e-05f, 0.03125L,\n};\n}\n#endif\n",
    "std::array<double, 6> h{{" ROW "}};",
    /* Assignments. */
    "b0 = 0.5,\nb1 = -0.25,\nb2 = 0.125,\nb3 = 0,\nb4 = -1.5e-05,\nb5 = 0.03125\n",
    "b0=0,5,\nb1=-0,25,\nb2=0,125,\nb3=0,\nb4=-1,5e-05,\nb5=0,03125,\n",
    "h(1) = 0.5; h(2) = -0.25\nh[3]=0.125;\nh[4] = 0; h[5] = -1.5e-05; h[6] = 0.03125;\n",
    /* GNU Radio and REW. */
    "restype,fir\nfs,48000.0\ngain,2.0\nntaps,6\ntaps,0.5,-0.25,0.125,0,-1.5e-05,0.03125\n",
    REW_TITLE "* IR is normalised\n" REW_FACTS "120.0 // Data offset (dB)\n* Data start\n" DOUBLED,
    REW_TITLE "* IR is not normalised\n" REW_FACTS COLUMN,
    "Impulse Response data saved by REW V5.01\nDated: 05-May-2014 14:12:40\n" REW_FACTS DOUBLED,
    REW_FACTS COLUMN,
    REW_TITLE "* IR is normalised\n0,5 // Peak value before normalisation\n"
              "2,0833333333333333E-5 // Sample interval (seconds)\n"
              "1,0\n-0,5\n0,25\n0,0\n-3,0E-5\n6,25E-2\n",
};

/* All hold `taps` as three frames of two channels. */
static const char *const stereo_forms[] = {
    "left,right\n0.5,-0.25\n0.125,0\n-1.5e-05,0.03125\n",
    "Export\n\nleft\tright\nV\tV\n0.5\t-0.25\t\n\t\t\n0.125\t0\t\n-1.5e-05\t0.03125\t\n",
    "  0.5  -0.25\n  0.125  0\n  -1.5e-05  0.03125\n",
    "0.5,-0.25,\n0.125,0,\n-1.5e-05,0.03125,\n,,\n",
    "\"0.5\";\"-0.25\"\n\"0.125\";\"0\"\n\"-1.5e-05\";\"0.03125\"\n",
    "links;rechts\n0,5;-0,25\n0,125;0\n-1,5E-05;0,03125\n",
    "0,5\t-0,25\n0,125\t0\n-1,5E-05\t0,03125\n",
    "\"0,5\",\"-0,25\"\n\"0,125\",0\n\"-1,5E-05\",\"0,03125\"\n",
    "3\n0.5 -0.25\n0.125 0\n-1.5e-05 0.03125\n",
    "sample,L,R\n1,0.5,-0.25\n2,0.125,0\n3,-1.5e-05,0.03125\n",
    ",0,1\n0,0.5,-0.25\n1,0.125,0\n2,-1.5e-05,0.03125\n",
    "A,B\n0.5,-0.25\n0.125,0\n-1.5e-05,0.03125\n",
    ("h.txt   2 channels (stereo)\nLeft and right channels on alternate lines.\n\n" COLUMN),
    ("Left and right channels on alternate lines.\n"
     "1\t0.5\n1\t-0.25\n2\t0.125\n2\t0\n3\t-1.5e-05\n3\t0.03125\n"),
    "1\t0.5\t1\t-0.25\n2\t0.125\t2\t0\n3\t-1.5e-05\t3\t0.03125\n",
    ("Left channel first then right channel.\n\nLeft Channel.\n\n0.5\n0.125\n-1.5e-05\n\n\n"
     "Right Channel.\n\n-0.25\n0\n0.03125\n"),
    "[[0.5 -0.25]\n [0.125 0]\n [-1.5e-05 0.03125]]",
    "float h[3][2] = {{0.5, -0.25}, {0.125, 0},\n {-1.5e-05, 0.03125}};",
    "h = [0.5 -0.25; 0.125 0; -1.5e-05 0.03125];",
    "h = [\n0.5, -0.25\n0.125, 0\n-1.5e-05, 0.03125\n];",
};

static void assert_read_however_saved(const char *text, Sound want)
{
    for (unsigned i = 0; i < SAVINGS; i++)
        assert_same(channels_of(REQUEST(FILES(write_saved("h.txt", text, i))), RATE), want);
}

GST_START_TEST(mono_forms_give_the_taps)
{
    assert_read_however_saved(mono_forms[__i__], (Sound){taps, 6, 1});
}
GST_END_TEST

GST_START_TEST(columns_are_channels)
{
    assert_read_however_saved(stereo_forms[__i__], (Sound){taps, 3, 2});
}
GST_END_TEST

GST_START_TEST(long_files_cross_the_reader_s_chunks)
{
    Sound h = room(5000, __i__ ? 1 : 2);
    g_autoptr(GString) text = g_string_new("# ");
    char number[G_ASCII_DTOSTR_BUF_SIZE];

    /* Four bytes each in either encoding, so that in UTF-16 a chunk ends inside one. */
    for (int i = 0; i < 5000; i++)
        g_string_append(text, i % 2 ? "\xF0\x9F\x8E\xB5" : "\xF0\x9F\x8E\xB5 ---");
    for (size_t i = 0; i < h.frames * h.channels; i++)
        g_string_append_printf(text, "%s%s", i == 0 || (!__i__ && i % 2 == 0) ? "\n" : ",",
                               g_ascii_dtostr(number, sizeof number, h.samples[i]));
    assert_read_however_saved(text->str, h);
}
GST_END_TEST

GST_START_TEST(what_only_looks_odd_is_taps)
{
    static struct {
        const char *text;
        double taps[8];
        size_t frames;
        unsigned channels;
    } cases[] = {
        {"1", {1}, 1, 1},
        {"1\n-1\n", {1, -1}, 2, 1},
        {"1,2,1", {1, 2, 1}, 3, 1},
        {"1,0,-1", {1, 0, -1}, 3, 1},
        {"1, 2", {1, 2}, 2, 1},
        {"1,-0,0.5", {1, 0, 0.5}, 3, 1},
        {"0\n1\n0\n", {0, 1, 0}, 3, 1},
        {"2.0\n0.5\n0.25\n", {2, 0.5, 0.25}, 3, 1},
        {"106\n-139\n29819\n", {106, -139, 29819}, 3, 1},
        {"2147483648", {2147483648.0}, 1, 1},
        {"0 1\n1 0\n0 0\n", {0, 1, 1, 0, 0, 0}, 3, 2},
        {"0.1 0.2\n0.3 0.4\n0.5 0.6\n", {0.1, 0.2, 0.3, 0.4, 0.5, 0.6}, 3, 2},
        {"9 2 2 0\n1 0 0 1\n", {9, 2, 2, 0, 1, 0, 0, 1}, 2, 4},
        {"-3\n-5\n-9\n-20\n-20\n-9\n-5\n-3\n", {-3, -5, -9, -20, -20, -9, -5, -3}, 8, 1},
        {"120 130\n2048 2000\n120 130\n", {120, 130, 2048, 2000, 120, 130}, 3, 2},
        {"0.1, -1.2, 3.5, -1.2, 0.1", {0.1, -1.2, 3.5, -1.2, 0.1}, 5, 1},
        {"1.0 1.0\n0.5 -0.9\n", {1, 1, 0.5, -0.9}, 2, 2},
        {"0.0001 0.5\n0.0002 0.3\n0.0003 0.1\n", {0.0001, 0.5, 0.0002, 0.3, 0.0003, 0.1}, 3, 2},
        {",0\n0,100\n1,-7\n", {100, -7}, 2, 1},
        {"R\xE9ponse \xA0\n0.5\n", {0.5}, 1, 1},
    };
    const char *path = write_text("h.txt", cases[__i__].text);
    Sound want = {cases[__i__].taps, cases[__i__].frames, cases[__i__].channels};

    assert_same(channels_of(REQUEST(FILES(path)), RATE), want);
}
GST_END_TEST

GST_START_TEST(content_counts_and_not_the_name)
{
    Sound want = {taps, 6, 1};

    assert_same(channels_of(REQUEST(FILES(write_text("h.pcm", COLUMN))), RATE), want);
    assert_same(channels_of(REQUEST(FILES(write_text("h.wav", "RIFF\n" COLUMN))), RATE), want);
    assert_same(channels_of(REQUEST(FILES(write_text("h.cfg", COLUMN))), RATE), want);
    assert_same(channels_of(REQUEST(FILES(write_text("h.dbl", "A title\n" COLUMN)),
                                    .format = FIR_IR_FORMAT_TEXT),
                            RATE),
                want);
}
GST_END_TEST

GST_START_TEST(a_stated_rate_beats_ir_rate)
{
    static const char *const texts[] = {
        "fs,44100.0\ntaps," ROW,
        "taps," ROW "\nfs,44100\n",
        "2.2675736961451248E-5 // Sample interval (seconds)\n" COLUMN,
    };
    const char *path = write_text("h.txt", texts[__i__]);
    g_autoptr(FirFilter) resampled = fit(REQUEST(FILES(path)), RATE, 1);

    assert_same(channels_of(REQUEST(FILES(path), .rate = 8000), 44100), ((Sound){taps, 6, 1}));
    fail_unless(resampled->delay > 0);
}
GST_END_TEST

static Suite *text_forms_suite(void)
{
    Suite *suite = suite_create("text-forms");
    TCase *tests = sound_case_new(suite, "text-forms");

    tcase_add_loop_test(tests, mono_forms_give_the_taps, 0, G_N_ELEMENTS(mono_forms));
    tcase_add_loop_test(tests, columns_are_channels, 0, G_N_ELEMENTS(stereo_forms));
    tcase_add_loop_test(tests, long_files_cross_the_reader_s_chunks, 0, 2);
    tcase_add_loop_test(tests, what_only_looks_odd_is_taps, 0, 20);
    tcase_add_test(tests, content_counts_and_not_the_name);
    tcase_add_loop_test(tests, a_stated_rate_beats_ir_rate, 0, 3);
    return suite;
}

GST_CHECK_MAIN(text_forms)
