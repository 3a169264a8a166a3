/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/controls/listen.h"

#define PATIENCE (30 * G_TIME_SPAN_SECOND)

static void push_silence(Rig *rig)
{
    g_usleep(2000);
    rig_push(rig, silence(BUFFER, rig->info.channels), BUFFER);
}

Rig *start_playing(Rig *rig)
{
    g_object_set(rig->element, "crossfade", (guint64)0, NULL);
    push_silence(rig_begin(rig, 1));
    return rig;
}

void play_until(Rig *rig, GstMessageType type, guint count)
{
    for (gint64 end = g_get_monotonic_time() + PATIENCE; rig_count(rig, type) < count;) {
        fail_unless(g_get_monotonic_time() < end, "no %s message came; %s",
                    gst_message_type_get_name(type), rig_complaints(rig, GST_MESSAGE_WARNING));
        push_silence(rig);
    }
}

void play_for(Rig *rig, unsigned milliseconds)
{
    const gint64 end = g_get_monotonic_time() + milliseconds * G_TIME_SPAN_MILLISECOND;

    while (g_get_monotonic_time() < end)
        push_silence(rig);
}

Sound impulse_response(Rig *rig, size_t frames)
{
    Sound impulse = silence(frames, rig->info.channels);

    add_to(impulse, constant(1, 1, 1), 1);
    rig_push(rig, impulse, frames);
    return item_sound(&g_array_index(rig->items, Item, rig->items->len - 1));
}

void assert_becomes_at(Rig *rig, Sound want, const char *file, int line)
{
    const gint64 end = g_get_monotonic_time() + PATIENCE;
    Sound got;

    do {
        play_for(rig, 5);
        got = impulse_response(rig, want.frames);
    } while (error_db(got, want) > EXACT_F32 && g_get_monotonic_time() < end);
    assert_close_at(got, want, EXACT_F32, file, line);
}
