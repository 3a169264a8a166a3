/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/switcher.h"

#include "dsp/core/alloc.h"

/* What the streaming thread does for a change on top of a buffer, unless that is large itself. */
#define COPY_SAMPLES 131072
#define CATCH_UP_FRAMES 1024

/* Changes that never pause for a whole load are still heard this many times a second. */
#define CHANGES_PER_SECOND 4

/* Buffers between looks at their size. Each retuning doubles it, so sizes that keep changing do
 * not keep the worker busy. */
#define FIRST_WINDOW 16
#define LAST_WINDOW 4096

static FirInstanceSetup setup_after(const FirSwitcher *swap, const FirInstance *instance)
{
    FirInstanceSetup setup = instance->setup;

    setup.old_hold = instance->hold;
    if (swap->sizes.judged.frames)
        setup.buffers = swap->sizes.judged;
    return setup;
}

void fir_switcher_follow(FirSwitcher *swap, const FirInstance *instance)
{
    FirInstanceSetup setup = setup_after(swap, instance);

    fir_worker_set_setup(swap->worker, &setup);
}

static void claim(FirSwitcher *swap, const FirProcessor *chain, guint64 frames)
{
    const FirInstance *running = chain->instance;

    swap->waited += frames;

    FirInstance *instance = fir_worker_take(
        swap->worker, swap->waited * CHANGES_PER_SECOND > (guint64)running->setup.format.info.rate);

    if (!instance)
        return;
    swap->waited = 0;
    if (instance->retuned && (instance->ir != running->ir || instance->hold != running->hold)) {
        fir_worker_discard(swap->worker, instance);
    } else if (!instance->built ||
               fir_max(instance->setup.old_hold, instance->hold) < running->hold) {
        /* It was loaded before the running instance was known. */
        FirInstanceSetup setup = setup_after(swap, running);

        fir_worker_rebuild(swap->worker, instance, &setup, FALSE);
        fir_worker_discard(swap->worker, instance);
    } else {
        instance->setup.max_latency = running->setup.max_latency;
        swap->instance = instance;
        swap->begun = FALSE;
    }
}

static gboolean has_lost_track(const FirSwitcher *swap, const FirProcessor *chain)
{
    return !swap->begun || swap->epoch != chain->epoch ||
           swap->instance->history.end < chain->instance->history.start;
}

static void begin(FirSwitcher *swap, const FirProcessor *chain)
{
    const FirHistory *history = &chain->instance->history;
    gint64 first = MAX(history->start, chain->position - (gint64)swap->instance->tail);

    fir_history_restart(&swap->instance->history, first, history->end);
    fir_instance_restart(swap->instance, first, history->end);
    swap->begun = TRUE;
    swap->epoch = chain->epoch;
    swap->backlog = G_MAXSIZE;
}

/* Whether writing `frames` would push out input that the new instance has yet to get. */
static gboolean is_urgent(const FirSwitcher *swap, const FirProcessor *chain, guint64 frames)
{
    const FirHistory *history = &chain->instance->history;

    return !has_lost_track(swap, chain) &&
           history->end - swap->instance->history.end + frames > history->capacity;
}

/* The oldest frames go first, and faster than new ones overwrite them. True once all are there. */
static gboolean copy_history(FirSwitcher *swap, const FirProcessor *chain, guint64 frames)
{
    const FirHistory *history = &chain->instance->history;
    size_t missing = history->end - swap->instance->history.end;
    guint64 budget = MAX(2 * frames, COPY_SAMPLES / history->ring.channels);

    fir_history_copy(&swap->instance->history, history, MIN(missing, budget));
    return missing <= budget;
}

FirInstance *fir_switcher_poll(FirSwitcher *swap, const FirProcessor *chain, guint64 frames)
{
    if (!swap->instance && !chain->fading && fir_worker_has_pending(swap->worker))
        claim(swap, chain, frames);
    if (!swap->instance)
        return NULL;
    if (swap->lent && !fir_worker_primed(swap->worker, is_urgent(swap, chain, frames)))
        return NULL;
    swap->lent = FALSE;
    if (has_lost_track(swap, chain))
        begin(swap, chain);
    if (!copy_history(swap, chain, frames))
        return NULL;

    FirInstance *instance = swap->instance;
    size_t backlog = fir_instance_backlog(instance, &instance->history, chain->position);

    /* If a round does not halve the backlog, the stream is too fast for another to help. */
    if (backlog > MAX(2 * frames, CATCH_UP_FRAMES) && backlog < swap->backlog / 2 &&
        !is_urgent(swap, chain, frames)) {
        swap->backlog = backlog;
        swap->lent = TRUE;
        fir_worker_prime(swap->worker, instance, chain->position);
        return NULL;
    }
    fir_instance_catch_up(instance, &instance->history, chain->position);
    return g_steal_pointer(&swap->instance);
}

static void judge_sizes(FirSwitcher *swap, const FirInstance *instance)
{
    FirSizeWatch *sizes = &swap->sizes;
    gboolean steady = 2 * sizes->lead > sizes->count;
    size_t frames = steady ? sizes->favourite : sizes->frames / sizes->count;
    FirCallSize usual = {.frames = frames,
                         .varies = !steady && sizes->largest > frames + frames / 4};

    /* A mean that merely wanders is not worth a plan. */
    if (!steady && usual.varies == sizes->judged.varies && frames < 2 * sizes->judged.frames &&
        sizes->judged.frames < 2 * frames)
        return;

    gboolean changed = !fir_call_size_equal(usual, sizes->judged);

    sizes->judged = usual;
    if (changed)
        fir_switcher_follow(swap, instance);
    if ((changed && fir_instance_wants_retuning(instance, usual)) ||
        (sizes->lead == sizes->count && fir_instance_is_off_its_blocks(instance, usual.frames))) {
        FirInstanceSetup setup = setup_after(swap, instance);

        setup.max_latency = instance->info.latency;
        fir_worker_rebuild(swap->worker, instance, &setup, TRUE);
        sizes->window = MIN(2 * sizes->count, LAST_WINDOW);
    }
}

void fir_switcher_watch_size(FirSwitcher *swap, const FirProcessor *chain, size_t frames)
{
    FirSizeWatch *sizes = &swap->sizes;

    if (sizes->lead == 0)
        sizes->favourite = frames;
    sizes->lead += frames == sizes->favourite ? 1 : -1;
    sizes->frames += frames;
    sizes->largest = MAX(sizes->largest, frames);
    if (++sizes->count < MAX(sizes->window, FIRST_WINDOW))
        return;
    if (!swap->instance && !chain->fading && !fir_worker_has_pending(swap->worker))
        judge_sizes(swap, chain->instance);
    sizes->count = sizes->lead = 0;
    sizes->frames = sizes->largest = 0;
}

static FirInstance *take_back(FirSwitcher *swap)
{
    if (swap->lent)
        fir_worker_primed(swap->worker, TRUE);
    swap->lent = FALSE;
    swap->waited = 0;
    swap->sizes = (FirSizeWatch){0};
    return g_steal_pointer(&swap->instance);
}

/* Returns `instance` if it was requested, and else gets rid of it. */
static FirInstance *if_requested(FirSwitcher *swap, FirInstance *instance)
{
    if (!instance || !instance->retuned)
        return instance;
    fir_worker_discard(swap->worker, instance);
    return NULL;
}

FirInstance *fir_switcher_finish(FirSwitcher *swap)
{
    FirInstance *older = if_requested(swap, take_back(swap));

    fir_worker_set_setup(swap->worker, NULL);
    fir_worker_wait(swap->worker);

    FirInstance *newer = if_requested(swap, fir_worker_take(swap->worker, TRUE));

    if (!newer)
        return older;
    fir_worker_discard(swap->worker, older);
    return newer;
}

void fir_switcher_stop(FirSwitcher *swap)
{
    fir_instance_free(take_back(swap));
    fir_worker_stop(swap->worker);
}
