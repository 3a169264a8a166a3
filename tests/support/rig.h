/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* An element in a GstHarness that takes and gives Sounds, and logs all that leaves it. */
#pragma once

#include <gst/audio/audio.h>
#include <gst/check/gstharness.h>

#include "tests/support/sound.h"

#define RATE 48000

/* A buffer or an event that left. */
typedef struct {
    GstBuffer *buffer;
    GstEvent *event;
    GstAudioInfo info;
    size_t frames;
    size_t frames_before;
} Item;

typedef struct {
    GstElement *element;
    GstHarness *harness;
    GstBus *bus;
    GPtrArray *messages;

    GstAudioInfo info; /* of the input */
    guint64 at;        /* the frame that stamps the next buffer */
    GstBufferFlags flags;
    gboolean unstamped;

    GArray *items;
    GstAudioInfo output;
    size_t frames_in;
    size_t frames_out;
    size_t most_held;
} Rig;

/* A firconvolve in PLAYING, with properties as in a launch line. */
Rig *rig_new(const char *properties, ...) G_GNUC_PRINTF(1, 2);

/* Takes any element. `source_pad` is the name of the pad to listen at. */
Rig *rig_new_for(GstElement *element, const char *source_pad);

void rig_free(Rig *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Rig, rig_free)

/* Sets `kernel` to a mono sound. */
void set_kernel(gpointer object, Sound taps);

/* Interleaved, with the usual positions for the channel count. */
GstAudioInfo audio_info(GstAudioFormat format, int rate, unsigned channels);

/* Sends caps; the first also bring a segment. */
void rig_set_info(Rig *rig, GstAudioInfo info);

/* The same for F32 at RATE. Returns the rig. */
Rig *rig_begin(Rig *rig, unsigned channels);

void rig_send(Rig *rig, GstEvent *event);

/* Starts a TIME segment, whose first frame is the next. Other fields may be set in `segment`. */
void rig_segment(Rig *rig, GstSegment segment);
GstSegment segment_from(GstClockTime start);

/* Flushes the element and the log. A segment has to follow. */
void rig_flush(Rig *rig);

/* Stamps `sound` as the next buffer. */
GstBuffer *rig_buffer(Rig *rig, Sound sound);

/* Pushes buffers of `size` frames, or with 0 of random sizes, and requires that they flow. */
void rig_push(Rig *rig, Sound sound, size_t size);

/* Plays `x` on from `frames_in`, in buffers of 480 frames, until there have been `count` messages
 * of `type`. Returns the frames that had left before the buffer that brought the last. */
size_t rig_play_until(Rig *rig, Sound x, GstMessageType type, guint count);

/* Sends a GAP event in place of `frames`. */
void rig_gap(Rig *rig, size_t frames);

/* All that has left since the rate or the channel count last changed. */
Sound rig_sound(const Rig *rig);
Sound item_sound(const Item *item);

/* `frames` of output, with each buffer where its timestamp puts it. */
Sound rig_sound_by_time(const Rig *rig, size_t frames);

/* Sends EOS and returns rig_sound(). */
Sound rig_end(Rig *rig);

/* Begins, pushes and ends, and frees the rig. */
Sound rig_run(Rig *rig, Sound input, size_t size);

/* The last item that is an event of `type`, or NULL. */
const Item *rig_last_event(const Rig *rig, GstEventType type);

/* What the element adds to a LATENCY query, in frames. */
size_t rig_latency(Rig *rig);

/* How many messages of the `types` have been posted. */
guint rig_count(Rig *rig, GstMessageType types);

/* The texts of all errors or warnings among `types`, joined. */
const char *rig_complaints(Rig *rig, GstMessageType types);

/* A number from `stats`. */
double rig_stat(Rig *rig, const char *field);

static inline GstClockTime time_of(guint64 frames, int rate)
{
    return gst_util_uint64_scale_int(frames, GST_SECOND, rate);
}

#define assert_contains(text, wanted)                                                              \
    fail_unless(strstr(text, wanted), "\"%s\" is not in \"%s\"", wanted, text)

#define FOR_ITEMS(item, rig)                                                                       \
    for (const Item *item = (const Item *)(rig)->items->data,                                      \
                    *end_ = item ? item + (rig)->items->len : NULL;                                \
         (item) != end_; (item)++)

/* Blocks any pad at its next buffer, and then pushes an item to `blocked`. */
void block_buffers(GstPad *pad, GAsyncQueue *blocked);
