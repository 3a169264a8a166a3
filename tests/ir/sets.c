/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* ZIP archives and folders. Most tests run twice: on a folder, and on the same files zipped. */
#include <sndfile.h>

#include "tests/ir/support.h"
#include "tests/ir/zip-writer.h"

#define WAV (SF_FORMAT_WAV | SF_FORMAT_FLOAT)
#define RAW (SF_FORMAT_RAW | SF_ENDIAN_LITTLE | SF_FORMAT_DOUBLE)

#ifdef HAVE_ZIP
#define KINDS 2
#else
#define KINDS 1
#endif

static ZipWriter writer;
static unsigned sets_made;

static void start_sets(void)
{
    sets_made = 0;
}

static const char *in_set(const char *name)
{
    return keep(g_strdup_printf("set%c/%s", 'a' + sets_made, name));
}

static void zip_too(const char *name, const char *path)
{
    g_autoptr(GString) bytes = read_bytes(path);

    zip_writer_add(&writer, name, bytes->str, bytes->len, bytes->len);
}

static void add_sound(const char *name, Sound sound, int rate)
{
    zip_too(name, write_sound(in_set(name), sound, MAX(rate, 1), rate ? WAV : RAW));
}

static void add_text(const char *name, const char *text)
{
    zip_too(name, write_text(in_set(name), text));
}

/* The path of the set, after which another can be made. */
static const char *finish(gboolean zipped)
{
    g_autoptr(GString) archive = zip_writer_finish(&writer);
    char name[] = {'s', 'e', 't', (char)('a' + sets_made++), '\0'};

    return zipped ? write_bytes(keep(g_strconcat(name, ".zip", NULL)), archive->str, archive->len)
                  : test_path(name);
}

static const char *below(const char *set, const char *name)
{
    return keep(g_build_filename(set, name, NULL));
}

static void add_clutter(void)
{
    add_text("ReadMe.txt", "/convolver/new 1 1 64 64\n/impulse/dirac 1 1 1 0\n");
    add_text("notes.txt", "Measured on Tuesday.\n");
    add_text("target.txt", "20 0\n20000 -6\n");
    add_text("empty", "");
    add_text("plot.webp", "RIFF\1\1\1\1WEBPVP8 \1\1");
    add_sound("__MACOSX/Room/48.wav", noise(9, 1), RATE);
    add_sound("Room/._48.wav", noise(9, 1), RATE);
    add_sound("sweep.pcm", noise(9, 1), 0);
}

GST_START_TEST(sound_files_are_alternatives_by_rate)
{
    Sound low = noise(40000, 2), high = noise(700, 2);

    add_clutter();
    add_sound("Room/a.WAV", high, 96000);
    add_sound("Room/b", low, 44100);

    const char *set = finish(__i__);

    assert_same(channels_of(REQUEST(FILES(set)), 44100), low);
    assert_same(channels_of(REQUEST(FILES(set)), 96000), high);
}
GST_END_TEST

GST_START_TEST(names_give_the_order_of_the_channels)
{
    static const char *const sets[][9] = {
        {"Room L 48k.wav", "Room R 48k.wav"},
        {"z_left.wav", "Z_Right.flac"},
        {"Cor1L48.wav", "Cor1R48.wav"},
        {"eqLeft.wav", "eqRight.wav"},
        {"HL.wav", "HR.wav"},
        {"Left/filter_L.wav", "Right/filter_R.wav"},
        {"K\xC3\xBC"
         "che links.wav",
         "K\xC3\xBC"
         "che rechts.wav"},
        {"hall LL.wav", "hall LR.wav", "hall RL.wav", "hall RR.wav"},
        {"x-L-48", "x-R-48", "x-C-48", "x-LFE-48", "x-Ls-48", "x-Rs-48"},
        {"Front Left", "Front Right", "Centre", "Sub", "Rear Left", "Rear Right", "Side Left",
         "Side Right"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(sets); i++) {
        Sound h = noise(60, g_strv_length((char **)sets[i]));

        for (unsigned channel = h.channels; channel-- > 0;)
            add_sound(sets[i][channel], channel_of(h, channel), RATE);
        assert_same(channels_of(REQUEST(FILES(finish(__i__))), RATE), h);
    }
}
GST_END_TEST

GST_START_TEST(two_stereo_files_are_true_stereo)
{
    Sound left = noise(50, 2), right = noise(50, 2);

    add_sound("Hall R.wav", right, RATE);
    add_sound("Hall L.wav", left, RATE);

    g_autoptr(FirFilter) filter = fit(REQUEST(FILES(finish(__i__))), RATE, 2);

    assert_same(channel_of(matrix_of(filter), 1), channel_of(left, 1));
    assert_same(channel_of(matrix_of(filter), 2), channel_of(right, 0));
}
GST_END_TEST

GST_START_TEST(raw_files_take_their_rates_from_their_names)
{
    Sound low = noise(80, 2), high = noise(90, 2);

    add_sound("Cor1R44.dbl", channel_of(low, 1), 0);
    add_sound("Cor1R96.dbl", channel_of(high, 1), 0);
    add_sound("Cor1L44.dbl", channel_of(low, 0), 0);
    add_sound("Cor1L96.dbl", channel_of(high, 0), 0);

    const char *set = finish(__i__);

    assert_same(channels_of(REQUEST(FILES(set)), 44100), low);
    assert_same(channels_of(REQUEST(FILES(set)), 96000), high);
}
GST_END_TEST

GST_START_TEST(configurations_come_before_sound_files)
{
    Sound low = noise(80, 1), high = noise(90, 1);

    add_sound("irs/low.wav", low, 44100);
    add_sound("irs/unused.wav", noise(9, 1), 44100);
    add_sound("irs/high.wav", high, 96000);
    add_text("cfg/a.cfg", "44100 1 1 0\n0\n0\n..\\irs\\low.wav\n0\n0.5\n0.0\n");
    add_text("b.cfg", "96000 1 1 0\n0\n0\nC:\\Filters\\IRs\\HIGH.wav\n0\n0.0\n0.0\n");

    const char *set = finish(__i__);

    assert_same(channels_of(REQUEST(FILES(set)), 44100), scaled(low, 0.5));
    assert_same(channels_of(REQUEST(FILES(set)), 96000), high);
}
GST_END_TEST

GST_START_TEST(a_faulty_alternative_is_not_passed_over)
{
    add_sound("h.wav", noise(9, 1), 44100);
    add_text("a.cfg", "44100 1 1 0\n0\n0\nh.wav\n0\n0.0\n0.0\n");
    add_text("b.cfg", "96000 1 1 0\n0\n0\nmissing.wav\n0\n0.0\n0.0\n");
    assert_refusal(REQUEST(FILES(finish(__i__))), "b.cfg: line 4");

    add_sound("44.wav", noise(9, 1), 44100);
    add_text("48.wav", "RIFF\1\1\1\1WAVEfmt \1");
    assert_refusal(REQUEST(FILES(finish(__i__))), "48.wav: this sound file is damaged");
}
GST_END_TEST

GST_START_TEST(what_is_ambiguous_lists_the_candidates)
{
    static const struct {
        const char *name;
        int rate;
        unsigned channels;
    } sets[][4] = {
        {{"hall.wav", RATE, 2}, {"plate.wav", RATE, 2}},
        {{"old L.wav", RATE, 1}, {"new R.wav", RATE, 1}},
        {{"L.wav", RATE, 1}, {"R.wav", RATE, 2}},
        {{"L.wav", RATE, 1}, {"R.wav", RATE, 1}, {"Sub.wav", RATE, 1}},
        {{"L.wav", RATE, 1}, {"R.wav", 44100, 1}},
        {{"L44.wav", 44100, 1}, {"R44.wav", 44100, 1}, {"L48.wav", RATE, 1}},
        {{"48.dbl", 0, 1}, {"other.dbl", 0, 1}},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(sets); i++) {
        for (size_t k = 0; sets[i][k].name; k++)
            add_sound(sets[i][k].name, noise(9, sets[i][k].channels), sets[i][k].rate);

        const char *message = refusal(REQUEST(FILES(finish(__i__))), 2);

        for (size_t k = 0; sets[i][k].name; k++)
            assert_contains(message, sets[i][k].name);
    }
    add_text("a.conf", "/convolver/new 1 1 64 64\n/impulse/dirac 1 1 1 0\n");
    add_text("b.conf", "/convolver/new 1 1 64 64\n/impulse/dirac 1 1 1 9\n");
    assert_refusal(REQUEST(FILES(finish(__i__))), "\"a.conf\", \"b.conf\"");
    add_text("taps.txt", "0.5\n0.25\n");
    assert_refusal(REQUEST(FILES(finish(__i__))), "holds no filter");
}
GST_END_TEST

GST_START_TEST(a_longer_path_chooses_in_a_set)
{
    Sound hall = noise(30, 2), plate = noise(40, 2);

    add_sound("hall/48.wav", hall, RATE);
    add_sound("hall 2/48.wav", plate, RATE);

    const char *set = finish(__i__);

    assert_same(channels_of(REQUEST(FILES(below(set, "hall"))), RATE), hall);
    assert_same(channels_of(REQUEST(FILES(below(set, "hall 2/48.wav"))), RATE), plate);
    assert_refusal(REQUEST(FILES(below(set, "hal"))), g_strerror(ENOENT));
}
GST_END_TEST

GST_START_TEST(the_sources_are_what_the_filter_came_from)
{
    add_text("notes.txt", "Measured on Tuesday.\n");
    add_sound("h.wav", noise(9, 1), RATE);

    const char *set = finish(__i__);
    g_autoptr(FirIr) ir = load(REQUEST(FILES(set)));
    const GArray *sources = fir_ir_files(ir);

    assert_equals_int(sources->len, __i__ ? 1 : 2);
    assert_equals_string(g_array_index(sources, FirFileStamp, 0).path, set);
    if (!__i__)
        assert_equals_string(g_array_index(sources, FirFileStamp, 1).path, below(set, "h.wav"));
}
GST_END_TEST

GST_START_TEST(too_many_files_are_refused)
{
    for (int i = 0; i <= 4096; i++)
        add_text(keep(g_strdup_printf("%d", i)), "");
    assert_refusal(REQUEST(FILES(finish(__i__))), "too many files");
}
GST_END_TEST

#ifdef HAVE_ZIP

GST_START_TEST(the_count_of_members_is_refused_before_they_are_read)
{
    static const char end_alone[] = "PK\5\6\0\0\0\0\x01\x10\x01\x10\0\0\0\0\0\0\0\0\0\0";

    assert_refusal(REQUEST(FILES(write_bytes("h.zip", end_alone, sizeof end_alone - 1))),
                   "too many files");
}
GST_END_TEST

GST_START_TEST(an_archive_of_windows_has_backslashes)
{
    Sound h = noise(50, 1);
    static const char config[] = "48000 1 1 0\n0\n0\nirs/h.wav\n0\n0.0\n0.0\n";

    zip_too("Room\\irs\\h.wav", write_wav(h, RATE));
    zip_writer_add(&writer, "Room\\room.cfg", config, strlen(config), strlen(config));
    assert_same(channels_of(REQUEST(FILES(finish(TRUE))), RATE), h);
}
GST_END_TEST

GST_START_TEST(a_configuration_in_an_archive_stays_inside)
{
    const char *outside = write_sound("outside.wav", noise(9, 1), RATE, WAV);
    const char *names[] = {outside, "../outside.wav"};

    add_text("h.cfg", keep(g_strdup_printf("48000 1 1 0\n0\n0\n%s\n0\n0.0\n0.0\n", names[__i__])));
    assert_refusal(REQUEST(FILES(finish(TRUE))), "not found");
}
GST_END_TEST

GST_START_TEST(a_damaged_archive_is_refused)
{
    add_sound("h.wav", noise(30000, 1), RATE);

    g_autoptr(GString) bytes = read_bytes(finish(TRUE));

    assert_refusal(REQUEST(FILES(write_bytes("cut.zip", bytes->str, bytes->len - 30))),
                   "truncated");
    bytes->str[bytes->len - 1000] ^= 1;
    assert_refusal(REQUEST(FILES(write_bytes("bit.zip", bytes->str, bytes->len))), "damaged");
    zip_writer_add(&writer, "h.pcm", (char[80]){0}, 80, 40);
    assert_refusal(REQUEST(FILES(finish(TRUE))), "damaged");
    zip_writer_add(&writer, "h.pcm", (char[80]){0}, 80, 160);
    assert_refusal(REQUEST(FILES(finish(TRUE))), "damaged");
}
GST_END_TEST

/* The members are far shorter than they claim, so unpacking them would give another error. */
GST_START_TEST(the_limits_come_before_unpacking)
{
    static const char zeros[1 << 16];

    zip_writer_add(&writer, "h.pcm", zeros, sizeof zeros, 3U << 30);
    assert_refusal(REQUEST(FILES(finish(TRUE))), "with \"h.pcm\" the ZIP archive unpacks to more");
    zip_writer_add(&writer, "a", zeros, sizeof zeros, 1U << 29);
    zip_writer_add(&writer, "b", zeros, sizeof zeros, (1U << 29) + 1);
    assert_refusal(REQUEST(FILES(finish(TRUE))), "limit of 1 GiB");
    zip_writer_add(&writer, "h.pcm", zeros, sizeof zeros, 1U << 29);
    assert_refusal(REQUEST(FILES(finish(TRUE))), "h.pcm: too long");
}
GST_END_TEST

GST_START_TEST(a_workbook_is_named)
{
    add_text("[Content_Types].xml", "<?xml version=\"1.0\"?>");
    assert_refusal(REQUEST(FILES(finish(TRUE))), "workbook");
}
GST_END_TEST

#else

GST_START_TEST(an_archive_names_the_missing_library)
{
    add_sound("h.wav", noise(9, 1), RATE);
    assert_refusal(REQUEST(FILES(finish(TRUE))), "libzip");
}
GST_END_TEST

#endif

static Suite *sets_suite(void)
{
    Suite *suite = suite_create("sets");
    TCase *tests = sound_case_new(suite, "sets");

    tcase_add_checked_fixture(tests, start_sets, NULL);
    tcase_add_loop_test(tests, sound_files_are_alternatives_by_rate, 0, KINDS);
    tcase_add_loop_test(tests, names_give_the_order_of_the_channels, 0, KINDS);
    tcase_add_loop_test(tests, two_stereo_files_are_true_stereo, 0, KINDS);
    tcase_add_loop_test(tests, raw_files_take_their_rates_from_their_names, 0, KINDS);
    tcase_add_loop_test(tests, configurations_come_before_sound_files, 0, KINDS);
    tcase_add_loop_test(tests, a_faulty_alternative_is_not_passed_over, 0, KINDS);
    tcase_add_loop_test(tests, what_is_ambiguous_lists_the_candidates, 0, KINDS);
    tcase_add_loop_test(tests, a_longer_path_chooses_in_a_set, 0, KINDS);
    tcase_add_loop_test(tests, the_sources_are_what_the_filter_came_from, 0, KINDS);
    tcase_add_loop_test(tests, too_many_files_are_refused, 0, KINDS);
#ifdef HAVE_ZIP
    tcase_add_test(tests, the_count_of_members_is_refused_before_they_are_read);
    tcase_add_test(tests, an_archive_of_windows_has_backslashes);
    tcase_add_loop_test(tests, a_configuration_in_an_archive_stays_inside, 0, 2);
    tcase_add_test(tests, a_damaged_archive_is_refused);
    tcase_add_test(tests, the_limits_come_before_unpacking);
    tcase_add_test(tests, a_workbook_is_named);
#else
    tcase_add_test(tests, an_archive_names_the_missing_library);
#endif
    return suite;
}

GST_CHECK_MAIN(sets)
