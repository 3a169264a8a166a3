/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/history.h"

#include <string.h>

#include "dsp/core/alloc.h"

gboolean fir_history_init(FirHistory *history, size_t frame_size, size_t length, size_t chunk,
                          size_t unit)
{
    g_assert(frame_size > 0 && chunk > 0 && unit > 0);
    *history = (FirHistory){
        .frame_size = frame_size,
        .capacity = fir_round_up(length + chunk, unit),
        .chunk = chunk,
        .unit = unit,
        /* Pages that are only ever read take no memory. */
        .silence = g_try_malloc0_n(chunk, frame_size),
    };
    history->ring = fir_alloc(history->capacity, frame_size);
    return history->ring && history->silence;
}

void fir_history_clear(FirHistory *history)
{
    g_clear_pointer(&history->ring, fir_free);
    g_clear_pointer(&history->silence, g_free);
}

void fir_history_restart(FirHistory *history, gint64 first, gint64 boundary, gboolean truncated)
{
    g_assert(first <= boundary);

    size_t before = boundary - first;

    history->start = history->end = first;
    history->head = fir_round_up(before, history->unit) - before;
    history->truncated = truncated;
}

const void *fir_history_read(const FirHistory *history, gint64 first, size_t *frames)
{
    *frames = fir_min(*frames, history->chunk);
    if (first < history->start)
        *frames = MIN(*frames, (guint64)(history->start - first));
    if (first < history->start || first >= history->end)
        return history->silence;

    size_t age = history->end - first;
    size_t index = history->head + (age > history->head ? history->capacity : 0) - age;

    *frames = fir_min(*frames, fir_min(age, history->capacity - index));
    return history->ring + index * history->frame_size;
}

void fir_history_copy(FirHistory *history, const FirHistory *from, size_t frames)
{
    g_assert(history->frame_size == from->frame_size);
    for (size_t count; frames > 0; frames -= count) {
        count = frames;

        void *to = fir_history_reserve(history, &count);
        const void *samples = fir_history_read(from, history->end, &count);

        memcpy(to, samples, count * history->frame_size);
        fir_history_commit(history, count);
    }
}
