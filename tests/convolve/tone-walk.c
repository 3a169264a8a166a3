/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A seeded random walk that plays one tone through filters of very different length and delay, new
 * caps and tracks, shaping, bypass and gains. Whatever happens, no step is much larger than the
 * tone's own, the sound has no hole, and as many frames leave as came. */
#include <math.h>

#include "tests/support/rig.h"

#define STEPS 40
#define LONGEST_DELAY 0.4
/* A fade that new caps cut short decays on top of the new filter, and may triple a peak. */
#define LEVEL 0.5

typedef struct {
    Rig *rig;
    double seconds;
    gboolean changes_rate;
} Walk;

static void play(Walk *walk, double seconds)
{
    Rig *rig = walk->rig;
    /* Whole hundredths of a second are whole frames at every rate. */
    size_t frames = lround(seconds * 100) * rig->info.rate / 100;

    rig_push(rig, scaled(tone(frames, rig->info.channels, rig->info.rate, walk->seconds), LEVEL),
             random_between(0, 5) ? 0 : frames);
    walk->seconds += (double)frames / rig->info.rate;
}

/* A pure delay, with silence of any length after it. */
static void new_filter(Walk *walk)
{
    size_t delay = random_between(0, random_between(0, 1) ? LONGEST_DELAY * RATE : 50);
    Sound h = spike(delay + 1 + random_between(0, random_between(0, 1) ? 20000 : 0), delay);

    /* A faint first tap makes ir-delay hold frames. */
    h.samples[0] += random_between(0, 1) ? 1e-5 : 0;
    g_object_set(walk->rig->element, "ir", random_between(0, 4) ? write_wav(h, RATE) : NULL,
                 "ir-delay", (gint64)(random_between(0, 2) ? 0 : random_between(0, delay)), NULL);
    g_usleep(random_between(0, 5000));
}

static void new_caps(Walk *walk)
{
    static const GstAudioFormat formats[] = {GST_AUDIO_FORMAT_F32, GST_AUDIO_FORMAT_F64,
                                             GST_AUDIO_FORMAT_S16, GST_AUDIO_FORMAT_S24};
    static const int rates[] = {RATE, 44100, 96000};
    const int rate = rates[walk->changes_rate ? random_between(0, 2) : 0];
    GstAudioInfo info = audio_info(formats[random_between(0, 3)], rate, random_between(1, 2));

    if (random_between(0, 3) == 0)
        info.layout = GST_AUDIO_LAYOUT_NON_INTERLEAVED;
    /* Where two rates meet, each side's edge is band-limited in its own way, so they join only at a
     * zero of the tone. */
    if (rate != walk->rig->info.rate)
        play(walk, 0.5 - fmod(walk->seconds + 1e-6, 0.5));
    rig_set_info(walk->rig, info);
}

static void next_track(Rig *rig)
{
    GstSegment segment = segment_from(0);

    segment.base = time_of(rig->frames_in, 1000);
    rig_send(rig, gst_event_new_stream_start("next"));
    rig_segment(rig, segment);
}

static void step(Walk *walk)
{
    size_t choice = random_between(0, 13);

    GST_INFO("step %zu at input frame %zu", choice, walk->rig->frames_in);
    if (choice < 4)
        new_filter(walk);
    else if (choice < 7)
        new_caps(walk);
    else if (choice < 9)
        g_object_set(walk->rig->element, "bypass", random_between(0, 2) == 0, NULL);
    else if (choice < 10)
        g_object_set(walk->rig->element, "output-gain", -(double)random_between(0, 3), NULL);
    else if (choice < 12)
        g_object_set(walk->rig->element, "pre-delay", random_between(0, 200) * GST_MSECOND, NULL);
    else if (choice < 13)
        next_track(walk->rig);
    play(walk, (double)random_between(1, random_between(0, 1) ? 50 : 3) / 100);
}

static Sound first_channel(const Rig *rig)
{
    Sound all = silence(rig->frames_out, 1);

    FOR_ITEMS(item, rig) {
        if (item->buffer)
            add_to(from(all, item->frames_before), item_sound(item), 1);
    }
    return all;
}

GST_START_TEST(a_tone_stays_smooth_on_a_random_walk)
{
    static const char *const methods[] = {"auto", "auto", "auto max-latency=30000000"};

    for (int skipped = 0; skipped < __i__; skipped++)
        noise(100, 1);

    g_autoptr(Rig) rig = rig_begin(rig_new("tail=false method=%s", methods[__i__ % 3]), 2);
    Walk walk = {.rig = rig, .changes_rate = __i__ % 4 == 3};
    /* A resampled filter's pre-ringing is cut at new caps, which leaves a ripple. */
    const double most = LEVEL * (walk.changes_rate ? 0.06 : 1.5 * G_PI * 101 / RATE);

    play(&walk, 0.1);
    for (int i = 0; i < STEPS; i++)
        step(&walk);
    rig_end(rig);
    assert_equals_int(rig->frames_out, rig->frames_in);
    assert_equals_string(rig_complaints(rig, GST_MESSAGE_ANY), "");

    Sound y = first_channel(rig);

    for (size_t at = 0; at + 101 < y.frames; at += 100) {
        if (largest_step(part(y, at, 101)) > most)
            fail("a step of %g at frame %zu", largest_step(part(y, at, 101)), at);
    }
    fail_unless(quietest_peak(y, RATE / 5) > LEVEL * 0.1, "a hole");
}
GST_END_TEST

/* The second filter comes while the first still waits for enough input to be heard. */
GST_START_TEST(a_new_filter_just_after_a_bypass_leaves_no_hole)
{
    const size_t delay = RATE / 2;
    g_autoptr(Rig) rig = rig_begin(
        rig_new("tail=false bypass=true ir=%s", write_wav(spike(delay + 1, delay), RATE)), 2);
    Walk walk = {.rig = rig};

    play(&walk, 0.5);
    g_object_set(rig->element, "bypass", FALSE, NULL);
    play(&walk, 0.03);
    rig_set_info(rig, audio_info(GST_AUDIO_FORMAT_F64, RATE, 2));
    play(&walk, 0.02);
    g_object_set(rig->element, "ir", write_wav(spike(2 * delay + 1, 2 * delay), RATE), NULL);
    for (int i = 0; i < 200; i++) {
        g_usleep(1000);
        play(&walk, 0.01);
    }
    fail_unless(quietest_peak(first_channel(rig), RATE / 5) > LEVEL * 0.1, "a hole");
}
GST_END_TEST

static Suite *tone_walk_suite(void)
{
    Suite *suite = suite_create("tone-walk");
    TCase *walks = sound_case_new(suite, "tone-walk");

    tcase_add_loop_test(walks, a_tone_stays_smooth_on_a_random_walk, 0, 12);
    tcase_add_test(walks, a_new_filter_just_after_a_bypass_leaves_no_hole);
    return suite;
}

GST_CHECK_MAIN(tone_walk)
