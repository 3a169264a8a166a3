/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/primer.h"

/* What the streaming thread does for a change on top of a buffer, unless that is large itself. */
#define COPY_BYTES (512 * 1024)
#define CATCH_UP_FRAMES 1024

void fir_primer_start(FirPrimer *primer, FirInstance *instance)
{
    g_assert(!primer->incoming && fir_instance_info(instance)->built);
    primer->incoming = instance;
    primer->begun = FALSE;
}

/* The worker only reads the copy, so its bounds may be read while the instance is lent. */
static gint64 copied_until(const FirPrimer *primer)
{
    return fir_instance_history(primer->incoming)->end;
}

static gboolean has_lost_track(const FirPrimer *primer, FirProcessorView view)
{
    return !primer->begun || primer->epoch != view.epoch ||
           copied_until(primer) < view.history->start;
}

static void begin(FirPrimer *primer, FirProcessorView view)
{
    const FirHistory *from = view.history;
    FirHistory *copy = fir_instance_history(primer->incoming);
    gint64 first = MAX(from->start, from->end - (gint64)copy->capacity);

    fir_history_restart(copy, first, from->end, from->truncated || first > from->start);
    fir_instance_restart(primer->incoming, from, view.position);
    primer->begun = TRUE;
    primer->epoch = view.epoch;
    primer->backlog = G_MAXSIZE;
}

/* Whether writing `frames` would push out input that the instance has yet to get. */
static gboolean is_urgent(const FirPrimer *primer, FirProcessorView view, guint64 frames)
{
    return !has_lost_track(primer, view) &&
           view.history->end - copied_until(primer) + frames > view.history->capacity;
}

/* The oldest frames go first, and faster than new ones overwrite them. True once all are there. */
static gboolean copy_history(FirPrimer *primer, const FirHistory *from, guint64 frames)
{
    size_t missing = from->end - copied_until(primer);
    guint64 budget = MAX(2 * frames, COPY_BYTES / from->frame_size);

    fir_history_copy(fir_instance_history(primer->incoming), from, MIN(missing, budget));
    return missing <= budget;
}

FirInstance *fir_primer_poll(FirPrimer *primer, FirProcessorView view, guint64 frames)
{
    FirInstance *instance = primer->incoming;

    g_assert(instance);
    if (primer->lent && !fir_worker_primed(primer->worker, is_urgent(primer, view, frames)))
        return NULL;
    primer->lent = FALSE;
    if (has_lost_track(primer, view))
        begin(primer, view);
    if (!copy_history(primer, view.history, frames))
        return NULL;

    const FirHistory *copy = fir_instance_history(instance);
    size_t backlog = fir_instance_backlog(instance, copy, view.position);

    /* If a round does not halve the backlog, the stream is too fast for another to help. */
    if (backlog > MAX(2 * frames, CATCH_UP_FRAMES) && backlog < primer->backlog / 2 &&
        !is_urgent(primer, view, frames)) {
        primer->backlog = backlog;
        primer->lent = TRUE;
        fir_worker_prime(primer->worker, instance, view.position);
        return NULL;
    }
    fir_instance_catch_up(instance, copy, view.position, backlog);
    return g_steal_pointer(&primer->incoming);
}

FirInstance *fir_primer_cancel(FirPrimer *primer)
{
    if (primer->lent)
        fir_worker_primed(primer->worker, TRUE);
    primer->lent = FALSE;
    return g_steal_pointer(&primer->incoming);
}
