/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The input ring, against an array of all that was written. */
#include "gst/convolve/history.h"
#include "tests/support/sound.h"

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(FirHistory, fir_history_clear)

/* A frame holds its own number, which is never 0 here. */
static void write_frames(FirHistory *history, size_t frames)
{
    for (size_t count; frames > 0; frames -= count) {
        count = frames;

        gint64 *room = fir_history_reserve(history, &count);

        for (size_t i = 0; i < count; i++)
            room[i] = history->end + (gint64)i;
        fir_history_commit(history, count);
    }
}

static void assert_holds(const FirHistory *history, gint64 start, gint64 end)
{
    assert_equals_int64(history->start, start);
    assert_equals_int64(history->end, end);
    for (gint64 at = start - 300; at < end + 300;) {
        size_t count = random_between(1, 400);
        const gint64 *frames = fir_history_read(history, at, &count);

        if (count == 0 || count > history->chunk)
            fail("a read of %zu frames", count);
        for (size_t i = 0; i < count; i++, at++) {
            if (frames[i] != (at >= start && at < end ? at : 0))
                fail("frame %" G_GINT64_FORMAT " reads as %" G_GINT64_FORMAT, at, frames[i]);
        }
    }
}

GST_START_TEST(it_keeps_the_latest_frames_and_knows_when_it_has_lost_one)
{
    for (int run = 0; run < 30; run++) {
        const size_t length = random_between(0, 700), chunk = random_between(1, 200);
        g_auto(FirHistory) history;
        gint64 end = 1000;

        fail_unless(
            fir_history_init(&history, sizeof(gint64), length, chunk, random_between(1, 200)));
        fail_unless(history.capacity >= length + chunk);
        fir_history_restart(&history, end, end + (gint64)random_between(0, 500), FALSE);
        for (int step = 0; step < 10; step++) {
            size_t frames = step == 0 ? history.capacity : random_between(1, 300);

            write_frames(&history, frames);
            end += (gint64)frames;
            assert_holds(&history, end - (gint64)history.capacity, end);
            assert_equals_int(history.truncated, step > 0);
        }
    }
}
GST_END_TEST

GST_START_TEST(the_ring_never_splits_a_unit_after_the_boundary)
{
    g_auto(FirHistory) history;

    fail_unless(fir_history_init(&history, sizeof(gint64), 1000, 500, 441));
    fir_history_restart(&history, 1000, 1700, FALSE);
    write_frames(&history, 700);
    for (int i = 0; i < 20; i++) {
        size_t written = 441, read = 441;

        fir_history_reserve(&history, &written);
        write_frames(&history, 441);
        fir_history_read(&history, history.end - 441, &read);
        fail_unless(written == 441 && read == 441);
    }
}
GST_END_TEST

GST_START_TEST(a_copy_follows_a_ring_of_another_shape)
{
    g_auto(FirHistory) from, copy;

    fail_unless(fir_history_init(&from, sizeof(gint64), 900, 100, 100));
    fail_unless(fir_history_init(&copy, sizeof(gint64), 3000, 64, 7));
    fir_history_restart(&from, 1000, 1000, FALSE);
    write_frames(&from, 2345);
    fir_history_restart(&copy, from.start, from.end, TRUE);
    for (int i = 0; i < 10; i++) {
        fir_history_copy(&copy, &from, MIN(333, from.end - copy.end));
        write_frames(&from, 150);
    }
    assert_holds(&copy, 2345, from.end - 150);
}
GST_END_TEST

static Suite *history_suite(void)
{
    Suite *suite = suite_create("history");
    TCase *tests = sound_case_new(suite, "history");

    tcase_add_test(tests, it_keeps_the_latest_frames_and_knows_when_it_has_lost_one);
    tcase_add_test(tests, the_ring_never_splits_a_unit_after_the_boundary);
    tcase_add_test(tests, a_copy_follows_a_ring_of_another_shape);
    return suite;
}

GST_CHECK_MAIN(history)
