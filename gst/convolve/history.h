/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The latest input, as interleaved floats in a ring. The convolver and the dry signal read from it,
 * and a new filter is primed with it. Frames are numbered along the stream; all outside
 * [start, end) read as silence. One thread at a time may use it. */
#pragma once

#include <glib.h>

/* A frame number before all others, with room to add to it. */
#define FIR_LONG_AGO (G_MININT64 / 2)

typedef struct {
    guint8 *ring;
    size_t frame_size; /* bytes */
    size_t capacity;   /* frames, as are the rest */
    size_t chunk;      /* the most that is read or written at once */
    size_t head;       /* where in the ring frame `end` goes */
    gint64 start;
    gint64 end;
    gboolean truncated; /* there may have been sound before `start` */
    size_t unit;
    guint8 *silence;
} FirHistory;

/* Keeps at least `length` frames before the latest chunk. Writes of `unit` frames each are never
 * split by the ring's end. False when memory is short; clear it all the same. */
gboolean fir_history_init(FirHistory *history, size_t frame_size, size_t length, size_t chunk,
                          size_t unit);
void fir_history_clear(FirHistory *history);

/* Empties it. The next frame written is number `first`, and a unit begins at `boundary`, which is
 * no earlier. */
void fir_history_restart(FirHistory *history, gint64 first, gint64 boundary, gboolean truncated);

/* Room for up to *frames, which it lowers to what fits. Fill that, then commit. */
static inline void *fir_history_reserve(const FirHistory *history, size_t *frames)
{
    *frames = MIN(*frames, MIN(history->chunk, history->capacity - history->head));
    return history->ring + history->head * history->frame_size;
}

static inline void fir_history_commit(FirHistory *history, size_t frames)
{
    history->head += frames;
    if (history->head == history->capacity)
        history->head = 0;
    history->end += (gint64)frames;
    if (history->end - history->start > (gint64)history->capacity) {
        history->start = history->end - (gint64)history->capacity;
        history->truncated = TRUE;
    }
}

/* Up to *frames from number `first` on. Lowers *frames to how many follow each other in memory. */
const void *fir_history_read(const FirHistory *history, gint64 first, size_t *frames);

/* Appends the `frames` that follow the end of `history` in `from`. */
void fir_history_copy(FirHistory *history, const FirHistory *from, size_t frames);
