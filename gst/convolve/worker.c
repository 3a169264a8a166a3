/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/worker.h"

#include <stdatomic.h>

#include "gst/common/messages.h"
#include "gst/common/thread.h"
#include "gst/convolve/debug.h"

/* An instance to build from an IR that is loaded already. */
typedef struct {
    FirInstance *instance;
    FirInstanceSetup setup;
    const FirInstance *rival; /* if set, it is built only if it would beat this one */
} Rebuild;

/* The lock is never held while any work is done. */
struct FirWorker {
    atomic_bool pending;
    atomic_bool stopping;
    GstElement *element;
    FirLoader *loader;
    GMutex lock;
    GCond progress;
    GThread *running;  /* the thread that does the work, which may be a caller that waits */
    GThread *joinable; /* our own, until it is joined */

    FirInstanceSetup setup;
    gboolean has_setup;

    FirLoadRequest request;
    guint64 requested; /* requests are counted */
    guint64 begun;
    guint64 finished;

    Rebuild rebuild;
    gboolean rebuilding;
    FirInstance *ready;

    FirInstance *to_prime;
    gint64 prime_position;
    gboolean priming;

    FirInstance *trash;
};

static void lock(FirWorker *worker)
{
    g_mutex_lock(&worker->lock);
}

static void unlock(FirWorker *worker)
{
    atomic_store(&worker->pending, worker->finished < worker->requested ||
                                       worker->rebuild.instance || worker->rebuilding ||
                                       worker->ready);
    g_mutex_unlock(&worker->lock);
}

static void throw_away(FirWorker *worker, FirInstance *instances)
{
    while (instances)
        fir_instance_push(&worker->trash, fir_instance_pop(&instances));
}

static void offer(FirWorker *worker, FirInstance *instance)
{
    if (!instance)
        return;
    throw_away(worker, worker->ready);
    worker->ready = instance;
}

/* Takes `error`, and gives it back unless the element is stopping and nobody needs to hear. */
static GError *unless_stopping(const FirWorker *worker, GError *error)
{
    if (worker->stopping)
        g_clear_error(&error);
    return error;
}

/* Takes `instance`, and gives it back unless building it failed. */
static FirInstance *build(FirWorker *worker, FirInstance *instance, FirInstanceSetup setup)
{
    GError *error = NULL;

    /* Upstream may be able to give it other channels. */
    if (fir_instance_outputs_for(fir_instance_info(instance)->ir, &setup.format) == 0)
        return instance;
    if (fir_instance_plan(instance, &setup, &error) && !worker->stopping) {
        if (fir_instance_filter(instance))
            fir_post_filter_warnings(worker->element, fir_instance_filter(instance));
        if (fir_instance_build(instance, setup.buffers, &error))
            return instance;
    }
    if (error && !fir_instance_info(instance)->replanned) {
        fir_loader_note_refused(worker->loader, fir_instance_info(instance)->ir);
        fir_post_warning(worker->element, unless_stopping(worker, g_steal_pointer(&error)));
    }
    g_clear_error(&error);
    fir_instance_free(instance);
    return NULL;
}

static FirInstance *load(FirWorker *worker, const FirLoadRequest *request)
{
    FirLoadResult result = fir_loader_run(worker->loader, request);

    fir_post_warning(worker->element, unless_stopping(worker, result.error));
    fir_post_warning(worker->element, unless_stopping(worker, result.warning));
    if (!result.changed)
        return NULL;
    GST_INFO_OBJECT(worker->element, "%s %s",
                    request->changes == FIR_CHANGE_SHAPING ? "reshaping" : "loaded",
                    result.ir ? fir_ir_name(result.ir) : "no filter");

    FirInstance *instance = fir_instance_new(result.ir, FALSE);

    g_clear_pointer(&result.ir, fir_ir_unref);
    return instance;
}

/* Each of these steps is entered and left with the lock held. */

static void step_request(FirWorker *worker)
{
    FirLoadRequest request = worker->request;

    worker->request = (FirLoadRequest){0};
    worker->begun = worker->requested;
    unlock(worker);

    FirInstance *instance = load(worker, &request);

    fir_source_clear(&request.source);
    lock(worker);
    if (instance && worker->has_setup) {
        FirInstanceSetup setup = worker->setup;

        unlock(worker);
        instance = build(worker, instance, setup);
        lock(worker);
    }
    if (instance)
        fir_loader_note_offered(worker->loader, fir_instance_info(instance)->ir);
    offer(worker, instance);
    worker->finished = worker->begun;
}

static void step_rebuild(FirWorker *worker)
{
    Rebuild job = worker->rebuild;

    worker->rebuild.instance = NULL;
    worker->rebuilding = TRUE;
    unlock(worker);
    if (job.rival && !fir_instance_wants_replanning(job.rival, job.setup.buffers))
        g_clear_pointer(&job.instance, fir_instance_free);
    else
        job.instance = build(worker, job.instance, job.setup);
    lock(worker);
    offer(worker, job.instance);
    worker->rebuilding = FALSE;
}

static void step_prime(FirWorker *worker)
{
    FirInstance *instance = worker->to_prime;
    gint64 position = worker->prime_position;

    worker->priming = TRUE;
    unlock(worker);
    fir_instance_catch_up(instance, fir_instance_history(instance), position, G_MAXSIZE);
    lock(worker);
    worker->priming = FALSE;
    worker->to_prime = NULL;
}

static void step_free(FirWorker *worker)
{
    FirInstance *instance = fir_instance_pop(&worker->trash);

    unlock(worker);
    fir_instance_free(instance);
    lock(worker);
}

/* An instance that was lent comes first, since the stream is running away from it. */
static void work(FirWorker *worker)
{
    for (;;) {
        if (worker->to_prime)
            step_prime(worker);
        else if (worker->trash)
            step_free(worker);
        else if (worker->rebuild.instance)
            step_rebuild(worker);
        else if (worker->begun < worker->requested)
            step_request(worker);
        else
            break;
        g_cond_broadcast(&worker->progress);
    }
    worker->running = NULL;
    g_cond_broadcast(&worker->progress);
}

static gpointer run(gpointer data)
{
    FirWorker *worker = data;

    lock(worker);
    work(worker);
    unlock(worker);
    return NULL;
}

/* A thread that has stopped running needs the lock no more, so it can be joined under it. */
static void join(FirWorker *worker)
{
    if (worker->joinable)
        g_thread_join(g_steal_pointer(&worker->joinable));
}

/* If no thread can be had, the work stays for the next try or for the next caller that waits. */
static void wake(FirWorker *worker)
{
    if (worker->running)
        return;
    join(worker);
    worker->running = worker->joinable = fir_background_thread_new("firconvolve", run, worker);
}

static void await_progress(FirWorker *worker)
{
    if (worker->running) {
        g_cond_wait(&worker->progress, &worker->lock);
        return;
    }
    join(worker);
    worker->running = g_thread_self();
    work(worker);
}

FirWorker *fir_worker_new(GstElement *element)
{
    FirWorker *worker = g_new0(FirWorker, 1);

    worker->element = element;
    worker->loader = fir_loader_new();
    g_mutex_init(&worker->lock);
    g_cond_init(&worker->progress);
    return worker;
}

void fir_worker_stop(FirWorker *worker)
{
    lock(worker);
    worker->stopping = TRUE;
    worker->has_setup = FALSE;
    fir_source_clear(&worker->request.source);
    worker->request.changes = 0;
    worker->requested = worker->begun;
    throw_away(worker, g_steal_pointer(&worker->rebuild.instance));
    while (worker->running || worker->to_prime || worker->ready || worker->trash) {
        throw_away(worker, g_steal_pointer(&worker->ready));
        await_progress(worker);
    }
    join(worker);
    worker->stopping = FALSE;
    g_cond_broadcast(&worker->progress);
    unlock(worker);
    fir_loader_stop(worker->loader);
}

FirLoader *fir_worker_loader(FirWorker *worker)
{
    return worker->loader;
}

void fir_worker_free(FirWorker *worker)
{
    fir_worker_stop(worker);
    fir_loader_free(worker->loader);
    g_cond_clear(&worker->progress);
    g_mutex_clear(&worker->lock);
    g_free(worker);
}

void fir_worker_set_setup(FirWorker *worker, const FirInstanceSetup *setup)
{
    lock(worker);
    worker->has_setup = setup != NULL;
    if (setup)
        worker->setup = *setup;
    unlock(worker);
}

void fir_worker_request(FirWorker *worker, FirChange change, const FirSource *source)
{
    lock(worker);
    fir_load_request_add(&worker->request, change, source);
    worker->requested++;
    wake(worker);
    unlock(worker);
}

static void rebuild(FirWorker *worker, Rebuild job)
{
    lock(worker);
    if (worker->finished == worker->requested && !worker->ready && !worker->rebuild.instance)
        worker->rebuild = job;
    else
        throw_away(worker, job.instance);
    wake(worker);
    unlock(worker);
}

void fir_worker_build(FirWorker *worker, FirIr *ir, const FirInstanceSetup *setup)
{
    rebuild(worker, (Rebuild){fir_instance_new(ir, FALSE), *setup, NULL});
}

void fir_worker_replan(FirWorker *worker, const FirInstance *running, const FirInstanceSetup *setup,
                       gboolean regardless)
{
    FirInstance *instance = fir_instance_new(fir_instance_info(running)->ir, TRUE);

    rebuild(worker, (Rebuild){instance, *setup, regardless ? NULL : running});
}

gboolean fir_worker_has_pending(FirWorker *worker)
{
    return atomic_load_explicit(&worker->pending, memory_order_relaxed);
}

FirInstance *fir_worker_take(FirWorker *worker, gboolean superseded_too)
{
    FirInstance *instance = NULL;

    lock(worker);
    if (superseded_too || worker->finished == worker->requested)
        instance = g_steal_pointer(&worker->ready);
    if (worker->begun < worker->requested || worker->rebuild.instance)
        wake(worker);
    unlock(worker);
    return instance;
}

void fir_worker_wait(FirWorker *worker)
{
    lock(worker);

    guint64 goal = worker->requested;
    /* A handler of one of our own warnings may end up here. */
    gboolean reentered = worker->running == g_thread_self();

    while (!reentered && (worker->finished < MIN(goal, worker->requested) ||
                          worker->rebuild.instance || worker->rebuilding))
        await_progress(worker);
    unlock(worker);
}

void fir_worker_peek_ir(FirWorker *worker, FirIr **ir)
{
    FirIr *replaced = NULL;

    lock(worker);

    const FirInstanceInfo *ready = worker->ready ? fir_instance_info(worker->ready) : NULL;

    if (ready && !ready->replanned) {
        replaced = *ir;
        *ir = ready->ir ? fir_ir_ref(ready->ir) : NULL;
    }
    unlock(worker);
    g_clear_pointer(&replaced, fir_ir_unref);
}

void fir_worker_prime(FirWorker *worker, FirInstance *instance, gint64 position)
{
    lock(worker);
    worker->to_prime = instance;
    worker->prime_position = position;
    wake(worker);
    unlock(worker);
}

gboolean fir_worker_primed(FirWorker *worker, gboolean insist)
{
    lock(worker);
    while (insist && worker->priming)
        await_progress(worker);
    if (insist)
        worker->to_prime = NULL;

    gboolean primed = !worker->to_prime;

    unlock(worker);
    return primed;
}

void fir_worker_discard(FirWorker *worker, FirInstance *instances)
{
    if (!instances)
        return;
    lock(worker);
    throw_away(worker, instances);
    wake(worker);
    unlock(worker);
}
