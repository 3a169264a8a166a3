/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The element with other threads at work: its own, and those of a busy application. */
#include <pthread.h>
#include <stdatomic.h>

#include "tests/support/rig.h"

typedef struct {
    GstElement *element;
    const char *files[4];
    atomic_bool done;
    atomic_uint rounds;
} Meddler;

static void *meddle(void *data)
{
    Meddler *meddler = data;
    g_autoptr(GstPad) pad = gst_element_get_static_pad(meddler->element, "sink");

    while (!meddler->done) {
        unsigned round = meddler->rounds++;
        g_autoptr(GstStructure) stats = NULL;
        g_autoptr(GstQuery) latency = gst_query_new_latency();

        g_object_set(meddler->element, "ir", meddler->files[round % 4], "ir-delay",
                     (gint64)(round % 3), "wet", round % 2 * 0.5, "crossfade",
                     round % 5 * GST_MSECOND, NULL);
        g_object_get(meddler->element, "stats", &stats, NULL);
        gst_caps_unref(gst_pad_query_caps(pad, NULL));
        gst_element_query(meddler->element, latency);
        g_usleep(round % 7 * 300);
    }
    return NULL;
}

GST_START_TEST(states_race_properties)
{
    g_autoptr(Rig) rig = rig_new("n-threads=2");
    Meddler meddler = {
        .element = rig->element,
        .files = {write_wav(room(50, 1), RATE), write_wav(sparse_room(30000, 2), RATE), NULL,
                  write_wav(room(2000, 4), 44100)},
    };
    Sound x = noise(6000, 2);
    pthread_t thread;

    assert_equals_int(pthread_create(&thread, NULL, meddle, &meddler), 0);
    for (int round = 0; round < 40 || meddler.rounds < 200; round++) {
        rig_send(rig, gst_event_new_stream_start("again"));
        rig_begin(rig, 2);
        for (int seek = 0; seek < 3; seek++) {
            rig_flush(rig);
            rig_segment(rig, segment_from(0));
            rig_push(rig, x, 0);
            /* The resampled filter and ir-delay hold a little back. */
            fail_unless(rig->frames_out > x.frames - RATE / 100);
        }
        gst_element_set_state(rig->element, round % 2 ? GST_STATE_NULL : GST_STATE_READY);
        gst_harness_play(rig->harness);
    }
    meddler.done = TRUE;
    pthread_join(thread, NULL);
    assert_equals_string(rig_complaints(rig, GST_MESSAGE_ANY), "");
}
GST_END_TEST

GST_START_TEST(teardown_in_the_middle_of_a_load)
{
    const char *file = write_wav(sparse_room(150000, 2), __i__ ? 44100 : RATE);
    Sound x = noise(256, 2);

    for (int played = 0; played < 12; played++) {
        Rig *rig = rig_begin(rig_new("ir=%s", write_wav(sparse_room(20000, 2), RATE)), 2);
        gpointer element = rig->element;

        g_object_add_weak_pointer(element, &element);
        rig_push(rig, noise(20000, 2), 4096);
        g_object_set(element, "ir", file, NULL);
        for (int i = 0; i < played; i++) {
            g_usleep(200 * (gulong)played);
            rig_push(rig, x, 256);
        }
        rig_free(rig);
        fail_unless(element == NULL, "the element outlives its last reference");
    }
}
GST_END_TEST

GST_START_TEST(a_change_of_buffer_size_is_inaudible)
{
    Sound x = noise(400000, 1), h = sparse_room(30000, 1);
    g_autoptr(Rig) rig = rig_begin(rig_new("ir=%s", write_wav(h, RATE)), 1);

    rig_push(rig, part(x, 0, 30), 3);
    rig_push(rig, part(x, 30, 300000), 2048);
    rig_push(rig, from(x, 300030), 64);
    assert_close(rig_end(rig), convolve(x, h), EXACT_F32);
    assert_equals_int(rig->most_held, 0);
    assert_equals_int(rig_count(rig, GST_MESSAGE_ELEMENT), 1);
}
GST_END_TEST

GST_START_TEST(threads_change_nothing)
{
    Sound x = noise(100000, 1 + 3 * __i__), h = sparse_room(__i__ ? 20000 : 300, x.channels);
    Rig *rig =
        rig_new("ir=%s n-threads=3 method=%s", write_wav(h, RATE), __i__ ? "auto" : "direct");

    assert_close(rig_run(rig, x, 40000), convolve(x, h), EXACT_F32);
}
GST_END_TEST

static Suite *races_suite(void)
{
    Suite *suite = suite_create("races");
    TCase *tests = sound_case_new(suite, "races");

    tcase_add_test(tests, states_race_properties);
    tcase_add_loop_test(tests, teardown_in_the_middle_of_a_load, 0, 2);
    tcase_add_test(tests, a_change_of_buffer_size_is_inaudible);
    tcase_add_loop_test(tests, threads_change_nothing, 0, 2);
    return suite;
}

GST_CHECK_MAIN(races)
