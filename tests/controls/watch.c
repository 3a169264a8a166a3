/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The property `watch`. */
#include <glib/gstdio.h>

#include "tests/controls/listen.h"

/* Twice what a change of a file takes to be heard. */
#define LONG_ENOUGH 900

static Sound taps(double first, double second)
{
    Sound h = constant(2, 1, first);

    h.samples[1] = second;
    return h;
}

static FILE *begin_writing(const char *name, const char *text)
{
    FILE *file = g_fopen(test_path(name), "wb");

    fail_unless(file && fputs(text, file) >= 0 && fflush(file) == 0);
    return file;
}

static const char *write_in_place(const char *name, const char *text)
{
    fclose(begin_writing(name, text));
    return test_path(name);
}

GST_START_TEST(a_file_is_followed_however_it_changes)
{
    g_autoptr(Rig) rig = rig_playing("ir=%s watch=true", write_in_place("h.txt", "0.5 0.1"));

    write_in_place("h.txt", "0.5 0.2");
    assert_becomes(rig, taps(0.5, 0.2));
    g_rename(write_in_place("new.txt", "0.5 0.3"), test_path("h.txt"));
    assert_becomes(rig, taps(0.5, 0.3));

    g_remove(test_path("h.txt"));
    play_until(rig, GST_MESSAGE_WARNING, 1);
    assert_close(impulse_response(rig, 2), taps(0.5, 0.3), EXACT_F32);
    write_in_place("h.txt", "0.5 0.4");
    assert_becomes(rig, taps(0.5, 0.4));

    play_for(rig, LONG_ENOUGH);
    assert_equals_int(rig_count(rig, GST_MESSAGE_ELEMENT), 4);
    assert_equals_int(rig_count(rig, GST_MESSAGE_WARNING), 1);
}
GST_END_TEST

GST_START_TEST(the_files_of_a_configuration_are_followed)
{
    write_in_place("h.txt", "0.5 0.1");

    g_autoptr(Rig) rig = rig_playing(
        "ir=%s watch=true",
        write_in_place("a.conf", "/convolver/new 1 1 64 64\n/impulse/read 1 1 2 0 0 0 1 h.txt\n"));

    /* Reshaping reads no file, and must not end the watch. */
    gst_util_set_object_arg(G_OBJECT(rig->element), "normalize", "safe");
    assert_becomes(rig, taps(0.5 / 0.6, 0.1 / 0.6));
    write_in_place("h.txt", "0.1 0.3");
    assert_becomes(rig, taps(0.25, 0.75));
}
GST_END_TEST

GST_START_TEST(it_can_be_switched_while_playing)
{
    g_autoptr(Rig) rig = rig_playing("ir=%s", write_in_place("h.txt", "0.5 0.1"));

    write_in_place("h.txt", "0.5 0.2");
    g_object_set(rig->element, "watch", TRUE, NULL);
    assert_becomes(rig, taps(0.5, 0.2));
    g_object_set(rig->element, "watch", FALSE, NULL);
    write_in_place("h.txt", "0.5 0.3");
    play_for(rig, LONG_ENOUGH);
    assert_close(impulse_response(rig, 2), taps(0.5, 0.2), EXACT_F32);
}
GST_END_TEST

GST_START_TEST(it_moves_to_a_new_source)
{
    g_autoptr(Rig) rig = rig_playing("ir=%s watch=true", write_in_place("old.txt", "0.5 0.1"));

    g_object_set(rig->element, "ir", write_in_place("h.txt", "0.5 0.2"), NULL);
    assert_becomes(rig, taps(0.5, 0.2));
    write_in_place("h.txt", "0.5 0.3");
    assert_becomes(rig, taps(0.5, 0.3));
}
GST_END_TEST

/* The other folder has a file of the same name. */
GST_START_TEST(a_relative_name_is_followed_when_the_host_changes_directory)
{
    g_autofree char *before = g_get_current_dir();

    fail_unless(g_mkdir(test_path("other"), 0700) == 0);
    write_in_place("other/h.txt", "0.5 0.9");
    write_in_place("h.txt", "0.5 0.1");
    fail_unless(g_chdir(test_path(".")) == 0);

    g_autoptr(Rig) rig = rig_playing("ir=h.txt watch=true");

    fail_unless(g_chdir("other") == 0);
    play_for(rig, LONG_ENOUGH);
    assert_close(impulse_response(rig, 2), taps(0.5, 0.1), EXACT_F32);
    write_in_place("h.txt", "0.5 0.2");
    assert_becomes(rig, taps(0.5, 0.2));
    write_in_place("h.txt", "0.5 0.3");
    assert_becomes(rig, taps(0.5, 0.3));

    g_object_set(rig->element, "ir", "h.txt", NULL);
    assert_becomes(rig, taps(0.5, 0.9));
    fail_unless(g_chdir(before) == 0);
}
GST_END_TEST

GST_START_TEST(a_sound_file_that_is_cut_short_is_not_heard)
{
    const char *path = write_wav(constant(100, 1, 0.25), RATE);
    g_autoptr(Rig) rig = rig_playing("ir=%s watch=true", path);
    g_autofree char *bytes = NULL;
    gsize size;

    g_file_get_contents(write_wav(constant(100, 1, 0.5), RATE), &bytes, &size, NULL);
    g_file_set_contents(path, bytes, (gssize)size - 80, NULL);
    play_until(rig, GST_MESSAGE_WARNING, 1);
    play_for(rig, 50);
    assert_equals_int(rig_count(rig, GST_MESSAGE_ELEMENT), 1);
    g_file_set_contents(path, bytes, (gssize)size, NULL);
    assert_becomes(rig, constant(100, 1, 0.5));
}
GST_END_TEST

#ifdef __linux__
GST_START_TEST(text_is_not_heard_until_its_writer_closes_it)
{
    g_autoptr(Rig) rig = rig_playing("ir=%s watch=true", write_in_place("h.txt", "0.5\n0.1\n"));

    /* After one reload the watcher is known to be running. */
    write_in_place("h.txt", "0.5\n0.2\n");
    assert_becomes(rig, taps(0.5, 0.2));

    FILE *file = begin_writing("h.txt", "0.7\n");

    play_for(rig, LONG_ENOUGH);
    assert_equals_int(rig_count(rig, GST_MESSAGE_ELEMENT | GST_MESSAGE_WARNING), 2);
    fputs("0.3\n", file);
    fclose(file);

    /* Its neighbours do not hold it up. */
    file = begin_writing("log.txt", "busy");
    assert_becomes(rig, taps(0.7, 0.3));
    fclose(file);
}
GST_END_TEST
#endif

static Suite *watch_suite(void)
{
    Suite *suite = suite_create("watch");
    TCase *tests = sound_case_new(suite, "watch");

    tcase_add_test(tests, a_file_is_followed_however_it_changes);
    tcase_add_test(tests, the_files_of_a_configuration_are_followed);
    tcase_add_test(tests, it_can_be_switched_while_playing);
    tcase_add_test(tests, it_moves_to_a_new_source);
    tcase_add_test(tests, a_relative_name_is_followed_when_the_host_changes_directory);
    tcase_add_test(tests, a_sound_file_that_is_cut_short_is_not_heard);
#ifdef __linux__
    tcase_add_test(tests, text_is_not_heard_until_its_writer_closes_it);
#endif
    return suite;
}

GST_CHECK_MAIN(watch)
