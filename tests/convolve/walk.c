/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A seeded random walk over buffers, events and property changes, against a simple model: whatever
 * happens, the output is one convolution of all input since the last flush. */
#include "tests/support/rig.h"

#define STEPS 150
#define MOST_FRAMES 3000

/* Above every chunk that the element cuts a buffer into. */
#define HUGE_FRAMES 70000
#define ROOM (STEPS * 4 * MOST_FRAMES + 3 * HUGE_FRAMES)

typedef struct {
    Rig *rig;
    Sound h;
    const char *files[2]; /* the filter, and the filter with zeros after it */
    size_t delay;
    double dry;
    double wet;
    gboolean changes_caps; /* and not the filter: a new one would fade what was carried over */
    gboolean is_exact;     /* all has been F64 */
    unsigned huge_buffers;
    Sound input;
    size_t frames;     /* of it since the last flush */
    guint64 *stamps;   /* the frame number that each was stamped with */
    GArray *markers;   /* of size_t: the input frames before each marker event */
    GstClockTime base; /* of the next segment */
} Walk;

static void note_frames(Walk *walk, size_t frames)
{
    for (size_t i = 0; i < frames; i++)
        walk->stamps[walk->frames++] = walk->rig->at + i;
}

static void play_frames(Walk *walk, size_t frames, gboolean silent, gboolean by_event)
{
    Sound sound = part(walk->input, walk->frames, frames);

    memcpy(sound.samples, (silent ? silence : noise)(frames, 2).samples,
           frames * 2 * sizeof(double));
    note_frames(walk, frames);
    if (by_event) {
        rig_gap(walk->rig, frames);
        return;
    }
    walk->rig->flags |= silent ? GST_BUFFER_FLAG_GAP : 0;
    rig_push(walk->rig, sound, frames);
    walk->rig->flags = 0;
}

static void play(Walk *walk, gboolean silent, gboolean by_event)
{
    size_t frames = random_between(1, random_between(0, 3) ? MOST_FRAMES : 20);

    if (random_between(0, 49) == 0 && walk->huge_buffers++ < 3)
        frames = random_between(HUGE_FRAMES / 8, HUGE_FRAMES);
    play_frames(walk, frames, silent, by_event);
}

/* Enough buffers of one size for the element to plan anew. */
static void play_steadily(Walk *walk)
{
    size_t frames = (size_t)16 << random_between(0, 3);

    for (int i = 0; i < 70; i++)
        play_frames(walk, frames, FALSE, FALSE);
}

/* The same filter at another length, so with another plan and perhaps another latency. Or else
 * another sample format. */
static void change(Walk *walk)
{
    if (walk->changes_caps) {
        GstAudioInfo info =
            audio_info(random_between(0, 1) ? GST_AUDIO_FORMAT_F32 : GST_AUDIO_FORMAT_F64, RATE, 2);

        info.layout = random_between(0, 3) ? info.layout : GST_AUDIO_LAYOUT_NON_INTERLEAVED;
        rig_set_info(walk->rig, info);
        walk->is_exact = FALSE;
        return;
    }
    g_object_set(walk->rig->element, "crossfade", random_between(0, 100) * GST_MSECOND, "ir",
                 walk->files[random_between(0, 1)], NULL);
    g_usleep(random_between(0, 2000));
}

static void new_segment(Walk *walk)
{
    GstSegment segment = segment_from(random_between(0, 100) * GST_SECOND);

    segment.base = walk->base += 1000 * GST_SECOND;
    rig_segment(walk->rig, segment);
}

/* The next frame that left, in a buffer or a gap, must have had this time on its way in. */
static void check_time(const Walk *walk, size_t frame, GstClockTime time)
{
    guint64 stamp = gst_util_uint64_scale_int_round(time, RATE, GST_SECOND);

    if (frame < walk->frames && stamp != walk->stamps[frame])
        fail("frame %zu is stamped %" G_GUINT64_FORMAT ", not %" G_GUINT64_FORMAT, frame, stamp,
             walk->stamps[frame]);
}

/* Holds all that has left since the last flush against the model. */
static void check(const Walk *walk, gboolean ended)
{
    Sound want = silence(walk->frames + 2 * walk->h.frames, 2), got = silence(want.frames, 2);
    size_t frame = 0, markers = 0;
    GstClockTime time, duration;

    if (walk->frames == 0)
        return;
    add_to(want, from(convolve(part(walk->input, 0, walk->frames), walk->h), walk->delay),
           walk->wet);
    add_to(want, part(walk->input, 0, walk->frames), walk->dry);
    FOR_ITEMS(item, walk->rig) {
        if (item->buffer) {
            check_time(walk, frame, item->buffer->pts);
            add_to(from(got, frame), item_sound(item), 1);
            frame += item->frames;
        } else if (GST_EVENT_TYPE(item->event) == GST_EVENT_GAP) {
            gst_event_parse_gap(item->event, &time, &duration);
            check_time(walk, frame, time);
            frame += gst_util_uint64_scale_int_round(duration, RATE, GST_SECOND);
        } else if (gst_event_has_name(item->event, "marker")) {
            assert_equals_int(frame, g_array_index(walk->markers, size_t, markers++));
        }
    }
    fail_unless(!ended || (frame >= walk->frames && markers == walk->markers->len));
    /* A part of the model's silence would have no power to measure the error by. */
    if (ended)
        frame = got.frames;
    if (frame > MOST_FRAMES)
        assert_close(part(got, 0, frame), part(want, 0, frame),
                     walk->is_exact ? EXACT_F64 : EXACT_F32);
}

static void flush(Walk *walk)
{
    check(walk, FALSE);
    rig_flush(walk->rig);
    walk->frames = 0;
    g_array_set_size(walk->markers, 0);
    new_segment(walk);
    play(walk, FALSE, FALSE);
}

static void step(Walk *walk)
{
    Rig *rig = walk->rig;
    size_t choice = random_between(0, 39);

    /* Each kind of step meets changes that are under way. */
    if (random_between(0, 7) == 0) {
        change(walk);
        if (random_between(0, 1))
            play(walk, FALSE, FALSE);
    }
    if (choice < 20) {
        play(walk, FALSE, FALSE);
    } else if (choice < 28) {
        for (size_t count = random_between(1, 3); count > 0; count--)
            play(walk, TRUE, choice % 2);
    } else if (choice < 30) {
        rig->at += RATE;
        rig->flags = choice % 2 ? GST_BUFFER_FLAG_DISCONT : 0;
        play(walk, FALSE, FALSE);
    } else if (choice < 32) {
        rig_send(rig, gst_event_new_stream_start("next"));
        new_segment(walk);
    } else if (choice < 34) {
        g_array_append_val(walk->markers, walk->frames);
        rig_send(rig, gst_event_new_custom(GST_EVENT_CUSTOM_DOWNSTREAM,
                                           gst_structure_new_empty("marker")));
    } else if (choice < 36) {
        play_steadily(walk);
    } else if (choice < 38) {
        gst_pad_push_event(rig->harness->sinkpad, gst_event_new_reconfigure());
    } else {
        flush(walk);
    }
}

GST_START_TEST(a_random_walk_is_one_convolution)
{
    static const char *const methods[] = {"auto", "direct", "overlap-add", "overlap-save",
                                          "auto max-latency=30000000"};

    for (int skipped = 0; skipped < __i__; skipped++)
        noise(100, 1);

    Sound h = sparse_room(random_between(1, 4000), 2), padded = silence(2 * h.frames, 2);
    Walk walk = {
        .h = h,
        .delay = __i__ / G_N_ELEMENTS(methods) % 2 ? random_between(0, h.frames - 1) : 0,
        .dry = __i__ % 4 ? 0.25 : 0,
        .wet = __i__ % 4 ? 0.5 : 1,
        .is_exact = __i__ % 3 == 0,
        .input = silence(ROOM, 2),
        .stamps = keep(g_new(guint64, ROOM)),
        .markers = g_array_new(FALSE, FALSE, sizeof(size_t)),
    };

    /* Every other filter has a short channel beside its long one. */
    for (size_t i = random_between(1, h.frames); __i__ % 2 && i < h.frames; i++)
        *sample_at(h, i, 1) = 0;
    walk.changes_caps = walk.delay == 0 && __i__ >= 20;
    add_to(padded, h, 1);
    walk.files[0] = write_wav(h, RATE);
    walk.files[1] = write_wav(padded, RATE);
    walk.rig = rig_new("ir=%s method=%s ir-delay=%zu wet=%g dry=%g", walk.files[0],
                       methods[__i__ % G_N_ELEMENTS(methods)], walk.delay, walk.wet, walk.dry);
    rig_set_info(walk.rig,
                 audio_info(walk.is_exact ? GST_AUDIO_FORMAT_F64 : GST_AUDIO_FORMAT_F32, RATE, 2));
    play(&walk, FALSE, FALSE);
    for (int i = 1; i < STEPS; i++)
        step(&walk);
    rig_end(walk.rig);
    check(&walk, TRUE);
    assert_equals_string(rig_complaints(walk.rig, GST_MESSAGE_ANY), "");
    g_array_unref(walk.markers);
    rig_free(walk.rig);
}
GST_END_TEST

static Suite *walk_suite(void)
{
    Suite *suite = suite_create("walk");

    tcase_add_loop_test(sound_case_new(suite, "walk"), a_random_walk_is_one_convolution, 0, 30);
    return suite;
}

GST_CHECK_MAIN(walk)
