/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* File names: the rates that they state, their other spellings, where they are looked for, and the
 * list of those that a load read. */
#include <sndfile.h>

#include "gst/ir/io/name-rate.h"
#include "tests/ir/support.h"

#define TAPS "0.5\n0.25\n"

static const Sound taps = {(double[]){0.5, 0.25}, 2, 1};

static const struct {
    const char *path;
    int rate;
} names[] = {
    {"/a/left_44100.pcm", 44100},
    {"/a/left-44.1k.txt", 44100},
    {"/a/Left 44,1 kHz.txt", 44100},
    {"/a/eq44k1.raw", 44100},
    {"/a/eq_441.raw", 44100},
    {"/a/eq 48kHz 16384 taps.txt", 48000},
    {"/a/Cor1L48.dbl", 48000},
    {"/a/TT88R.dbl", 88200},
    {"/a/h_176_4k.f32", 176400},
    {"/a/BBE_1_L_96000Hz_32LE.raw", 96000},
    {"/a/LR48_192k.pcm", 192000},
    {"/a/lp_8k_48000.pcm", 48000},
    {"/44100/xo.hi.pcm", 44100},
    {"/44.1 kHz/lp_8000.pcm", 44100},
    {"/filters_96k/h.pcm", 96000},
    {"/48/h.pcm", 48000},
    {"/44100/h_96k.pcm", 96000},
    {"/44100/a/h.pcm", 0},
    {"/a/hp_48Hz.pcm", 0},
    {"/a/lr_48dB.pcm", 0},
    {"/a/96 taps.txt", 0},
    {"/a/h_4800.pcm", 0},
    {"/a/h_148000.pcm", 0},
    {"/a/h_64k.pcm", 0},
    {"/a/44100_to_48000.pcm", 0},
    {"/tmp_48_x/h.pcm", 0},
    {"/x48k/h.pcm", 0},
};

GST_START_TEST(a_name_states_a_rate)
{
    assert_equals_int(fir_name_rate(names[__i__].path), names[__i__].rate);
}
GST_END_TEST

GST_START_TEST(ir_rate_can_follow_the_name)
{
    const char *low = write_text("44100/h.txt", TAPS), *high = write_text("a/h 96k.txt", "0.125\n");
    const int from_name = FIR_IR_RATE_FROM_NAME;

    assert_same(channels_of(REQUEST(FILES(high, low), .rate = from_name), 44100), taps);
    assert_equals_int(rate_of(REQUEST(FILES(high, low), .rate = from_name)), 96000);
    assert_equals_int(rate_of(REQUEST(FILES(write_text("a/16k.txt", TAPS)), .rate = from_name)),
                      16000);
    assert_equals_int(rate_of(REQUEST(FILES(write_sound("44100/h.wav", taps, 8000,
                                                        SF_FORMAT_WAV | SF_FORMAT_FLOAT)),
                                      .rate = from_name)),
                      8000);
    assert_refusal(REQUEST(FILES(write_text("a/h.txt", TAPS)), .rate = from_name), "ir-rate is -1");
    assert_refusal(REQUEST(FILES(write_text("a/44k-48k.txt", TAPS)), .rate = from_name), "several");
    assert_refusal(&(FirIrRequest){.kernel = taps.samples, .kernel_length = 2, .rate = from_name},
                   "ir-rate is -1");
}
GST_END_TEST

static const char *stream_warnings(const FirIrRequest *request, int rate)
{
    g_autoptr(FirFilter) filter = fit(request, rate, 2);
    char *warnings = fir_filter_take_warnings(filter);

    return warnings ? keep(warnings) : "";
}

GST_START_TEST(a_name_of_another_rate_warns)
{
    const char *path = write_text("44100/h.txt", TAPS), *plain = write_text("a/h.txt", TAPS);
    g_autoptr(FirIr) joined = load(REQUEST(FILES(path, write_text("48000/h.txt", TAPS))));

    assert_contains(stream_warnings(REQUEST(FILES(path)), RATE), "says 44100 Hz");
    assert_contains(stream_warnings(REQUEST(FILES(plain, path)), RATE), path);
    assert_equals_string(stream_warnings(REQUEST(FILES(path)), 44100), "");
    assert_equals_string(stream_warnings(REQUEST(FILES(path), .rate = RATE), RATE), "");
    fail_unless(fir_ir_warning(joined) && strstr(fir_ir_warning(joined), "alternatives"));
}
GST_END_TEST

GST_START_TEST(a_name_may_be_a_uri_or_start_at_home)
{
    const char *path = write_text("a b#%.txt", TAPS);

    assert_same(channels_of(REQUEST(FILES(keep(g_filename_to_uri(path, NULL, NULL)))), RATE), taps);
    assert_same(channels_of(REQUEST(FILES(keep(g_filename_to_uri(path, "localhost", NULL)))), RATE),
                taps);
    assert_refusal(REQUEST(FILES(keep(g_filename_to_uri(path, "other", NULL)))), "another host");
    assert_refusal(REQUEST(FILES("file:///100%.wav")), "no valid file URI");

    g_autoptr(GArray) tried = NULL;

    fail_if(fir_ir_load(REQUEST(FILES("~/no such filter.wav"), .files_tried = &tried), NULL));
    assert_equals_string(g_array_index(tried, FirFileStamp, 0).path,
                         keep(g_build_filename(g_get_home_dir(), "no such filter.wav", NULL)));
    assert_refusal(REQUEST(FILES("~no such filter.wav")), g_strerror(ENOENT));
}
GST_END_TEST

static const char *write_config(const char *name)
{
    return write_text("configs/h.cfg",
                      keep(g_strdup_printf("48000 1 1 0\n0\n0\n%s\n0\n0.0\n0.0\n", name)));
}

GST_START_TEST(the_last_folders_of_a_name_are_looked_for_nearby)
{
    write_text("coeffs/left.txt", TAPS);
    write_text("configs/Room/48/right.txt", TAPS);
    write_text("configs/48/right.txt", "0.125\n");
    assert_same(channels_of(REQUEST(FILES(write_config("/home/pi/coeffs/left.txt"))), RATE), taps);
    assert_same(channels_of(REQUEST(FILES(write_config("D:\\ROOM\\48\\Right.txt"))), RATE), taps);
    write_text("left.txt", TAPS);
    assert_refusal(REQUEST(FILES(write_config("left.txt"))), "not found");
}
GST_END_TEST

static unsigned count_changed(const GArray *stamps)
{
    unsigned changed = 0;

    for (guint i = 0; i < stamps->len; i++)
        changed += !fir_file_stamp_is_current(&g_array_index(stamps, FirFileStamp, i));
    return changed;
}

GST_START_TEST(the_sources_show_when_to_load_again)
{
    const char *config = write_config("h.txt");
    g_autoptr(GArray) missed = NULL;

    fail_if(fir_ir_load(REQUEST(FILES(config), .files_tried = &missed), NULL));
    assert_equals_int(count_changed(missed), 0);
    write_text("configs/h.txt", TAPS);
    assert_equals_int(count_changed(missed), 1);

    g_autoptr(FirIr) ir = load(REQUEST(FILES(config)));

    assert_equals_int(fir_ir_files(ir)->len, 2);
    assert_equals_int(count_changed(fir_ir_files(ir)), 0);
    /* Of the same size, and maybe within the same tick of the clock. */
    assert_equals_int(rename(write_text("new", "0.1\n0.25\n"), test_path("configs/h.txt")), 0);
    assert_equals_int(count_changed(fir_ir_files(ir)), 1);
}
GST_END_TEST

static Suite *names_suite(void)
{
    Suite *suite = suite_create("names");
    TCase *tests = sound_case_new(suite, "names");

    tcase_add_loop_test(tests, a_name_states_a_rate, 0, G_N_ELEMENTS(names));
    tcase_add_test(tests, ir_rate_can_follow_the_name);
    tcase_add_test(tests, a_name_of_another_rate_warns);
    tcase_add_test(tests, a_name_may_be_a_uri_or_start_at_home);
    tcase_add_test(tests, the_last_folders_of_a_name_are_looked_for_nearby);
    tcase_add_test(tests, the_sources_show_when_to_load_again);
    return suite;
}

GST_CHECK_MAIN(names)
