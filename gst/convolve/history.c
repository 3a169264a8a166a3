/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/history.h"

#include "dsp/convolver/convolver.h"
#include "dsp/core/alloc.h"

gboolean fir_history_init(FirHistory *history, FirPrecision precision, unsigned channels,
                          size_t reach, size_t chunk, size_t unit)
{
    history->capacity = fir_round_up(reach + chunk, unit);
    history->chunk = chunk;
    history->unit = unit;
    fir_history_restart(history, 0, 0);
    return fir_planes_init(&history->ring, precision, channels, history->capacity) &&
           fir_planes_init(&history->silence, precision, 1, chunk);
}

void fir_history_clear(FirHistory *history)
{
    fir_planes_clear(&history->ring);
    fir_planes_clear(&history->silence);
}

void fir_history_restart(FirHistory *history, gint64 first, gint64 boundary)
{
    size_t before = boundary - first;

    history->start = history->end = first;
    history->head = fir_round_up(before, history->unit) - before;
}

size_t fir_history_reserve(const FirHistory *history, guint64 frames, void **planes)
{
    size_t room = fir_min(history->chunk, history->capacity - history->head);

    fir_planes_at(&history->ring, history->head, planes);
    return MIN(frames, room);
}

void fir_history_commit(FirHistory *history, size_t frames)
{
    history->head += frames;
    if (history->head == history->capacity)
        history->head = 0;
    history->end += (gint64)frames;
    history->start = MAX(history->start, history->end - (gint64)history->capacity);
}

size_t fir_history_read(const FirHistory *history, gint64 first, guint64 frames, void **planes)
{
    size_t count = MIN(frames, history->chunk);

    if (first < history->start || first >= history->end) {
        for (unsigned c = 0; c < history->ring.channels; c++)
            planes[c] = history->silence.memory;
        return first < history->start ? MIN(count, (guint64)(history->start - first)) : count;
    }

    size_t age = history->end - first;
    size_t index = history->head + (age > history->head ? history->capacity : 0) - age;

    fir_planes_at(&history->ring, index, planes);
    return fir_min(count, fir_min(age, history->capacity - index));
}

void fir_history_copy(FirHistory *history, const FirHistory *from, size_t frames)
{
    void *planes[FIR_MAX_CHANNELS];

    while (frames > 0) {
        size_t room = fir_min(frames, history->capacity - history->head);
        size_t count = fir_history_read(from, history->end, room, planes);

        fir_planes_copy(&history->ring, history->head, planes, count);
        fir_history_commit(history, count);
        frames -= count;
    }
}
