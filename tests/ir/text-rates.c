/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The rate of text: from a title, or from a column of times. */
#include <math.h>

#include "tests/ir/support.h"

static const struct {
    const char *title;
    int rate;
} titles[] = {
    {"; Sample Rate 96000\n; Channels 1", 96000},
    {"h.txt   1 channel (mono)\nSample Rate: 44100 Hz. Sample values on linear scale.\n"
     "Length processed: 2 samples 0.00005 seconds.\n",
     44100},
    {"# Sampling frequency = 88.2 kHz", 88200},
    {"Sample rate: 44,100 Hz", 44100},
    {"% samplerate (kHz): 44,1", 44100},
    {"Sample\xC2\xA0Rate:\xC2\xA0"
     "44\xC2\xA0"
     "100 Hz",
     44100},
    {"#define SAMPLE_RATE 32000", 32000},
    {"sampling rate: 2.4 MHz", 2400000},
    {"# the sample rate is not 48000", 0},
    {"Low-pass at 48000 Hz", 0},
};

GST_START_TEST(a_title_states_the_rate)
{
    const char *text = keep(g_strconcat(titles[__i__].title, "\n0.5\n0.25\n", NULL));

    for (unsigned i = 0; i < SAVINGS; i++)
        assert_equals_int(rate_of(REQUEST(FILES(write_saved("h.txt", text, i)), .rate = 8000)),
                          titles[__i__].rate ? titles[__i__].rate : 8000);
}
GST_END_TEST

typedef struct {
    const char *heading;
    const char *format; /* of a time */
    int rate;
    double unit;
    double start;
    const char *row; /* t is the time, n the index, and l and r are the channels */
} Table;

static const Table tables[] = {
    {"; Sample Rate 48000\n; Channels 2\n", "%15.8g", 48000, 1, 0, "t l r \n"},
    {"", "%.18e", 44100, 1, 0, "t,l,r\n"},
    {"", "%.6f", 44100, 1, -0.01, "t\tl\tr\n"},
    {"", "%g", 192000, 1, 0, "t l r\n"},
    {"", "%.18e", 44056, 1, 0, "t,l,r\n"},
    {"", "%g", 50000, 1, 0, "t,l,r\n"},
    {"Time (ms);L;R\n", "%.4f", 96000, 1e-3, 0, "t;l;r\n"},
    {"time,left,right\n", "%.5f", 48000, 1e-3, 0, "t,l,r\n"},
    {"t [\xC2\xB5s],left,right\n", "%.2f", 88200, 1e-6, 0, "t,l,r\n"},
    {"time_s,left,right\n", "%g", 500, 1, 0, "t,l,r\n"},
    {",time,left,right\n", "%.12g", 32000, 1, 0, "n,t,l,r\n"},
    {"Sample Rate: 192000 Hz.\n", "%.5f", 192000, 1, 0, "t\tl\tt\tr\n"},
    {"Sample Rate: 44100 Hz.\nLeft and right channels on alternate lines.\n", "%.5f", 44100, 1, 0,
     "t\tl\nt\tr\n"},
};

/* From frame `gap` on, the times are one frame late. */
static char *print_table(const Table *table, Sound h, size_t gap)
{
    GString *text = g_string_new(table->heading);
    char number[G_ASCII_DTOSTR_BUF_SIZE];

    for (size_t i = 0; i < h.frames; i++) {
        double time = (table->start + (double)(i + (i >= gap)) / table->rate) / table->unit;

        for (const char *c = table->row; *c; c++) {
            if (*c == 't')
                g_string_append(text, g_ascii_formatd(number, sizeof number, table->format, time));
            else if (*c == 'n')
                g_string_append_printf(text, "%zu", i);
            else if (*c == 'l' || *c == 'r')
                g_string_append(text,
                                g_ascii_dtostr(number, sizeof number, *sample_at(h, i, *c == 'r')));
            else
                g_string_append_c(text, *c);
        }
    }
    return keep(g_string_free(text, FALSE));
}

GST_START_TEST(a_time_column_gives_the_rate)
{
    const Table *table = &tables[__i__];
    Sound h = room(random_between(200, 400), 2);
    char *text = print_table(table, h, h.frames);

    if (strchr(table->row, ';'))
        g_strdelimit(text, ".", ',');
    for (unsigned i = 0; i < SAVINGS; i++) {
        const char *path = write_saved("h.txt", text, i);

        assert_equals_int(rate_of(REQUEST(FILES(path), .rate = 8000)), table->rate);
        assert_same(channels_of(REQUEST(FILES(path)), table->rate), h);
    }
}
GST_END_TEST

GST_START_TEST(three_rows_from_zero_are_enough)
{
    const char *path = write_text("h.txt", "0,1\n2.083e-5,0.25\n4.167e-5,0.125\n");

    assert_equals_int(rate_of(REQUEST(FILES(path))), 48000);
    assert_same(channels_of(REQUEST(FILES(path)), 48000),
                ((Sound){(double[]){1, 0.25, 0.125}, 3, 1}));
}
GST_END_TEST

GST_START_TEST(a_missing_row_is_noticed)
{
    const char *text = print_table(&tables[__i__], room(300, 2), random_between(1, 299));

    assert_refusal(REQUEST(FILES(write_text("h.txt", text))), "time");
}
GST_END_TEST

GST_START_TEST(times_that_drift_are_refused)
{
    g_autoptr(GString) text = g_string_new("time,h\n");

    for (int i = 0; i < 300; i++)
        g_string_append_printf(text, "%de-9,0.5\n", i * 20000 + i * i);
    assert_refusal(REQUEST(FILES(write_text("h.txt", text->str))), "does not rise evenly");
}
GST_END_TEST

GST_START_TEST(an_even_frequency_axis_is_no_time)
{
    static const Table axes[] = {
        {"", "%.12g", 4096, 1 / G_PI, 0, "t,l,r\n"},
        {"", "%.12g", 8192, 1, 0, "t,l,r\n"},
        {"", "%.12g", 1, 1 / 11.71875, 0, "t,l,r\n"},
        {"freq,re,mag\n", "%.12g", 48000, 1, 0, "t,l,r\n"},
    };
    const char *text = print_table(&axes[__i__], room(4096, 2), 4096);

    assert_refusal(REQUEST(FILES(write_text("h.txt", text))), "frequency response");
}
GST_END_TEST

static Suite *text_rates_suite(void)
{
    Suite *suite = suite_create("text-rates");
    TCase *tests = sound_case_new(suite, "text-rates");

    tcase_add_loop_test(tests, a_title_states_the_rate, 0, G_N_ELEMENTS(titles));
    tcase_add_loop_test(tests, a_time_column_gives_the_rate, 0, G_N_ELEMENTS(tables));
    tcase_add_test(tests, three_rows_from_zero_are_enough);
    tcase_add_loop_test(tests, a_missing_row_is_noticed, 0, 6);
    tcase_add_test(tests, times_that_drift_are_refused);
    tcase_add_loop_test(tests, an_even_frequency_axis_is_no_time, 0, 4);
    return suite;
}

GST_CHECK_MAIN(text_rates)
