/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/worker.h"

#include <pthread.h>
#include <stdatomic.h>

#include "gst/common/messages.h"

/* POSIX locks rather than GLib's, whose futexes ThreadSanitizer cannot see. The lock is never held
 * while any work is done. */
struct FirWorker {
    GstElement *element;
    pthread_mutex_t lock;
    pthread_cond_t progress;
    pthread_t thread;
    gboolean running;
    gboolean joinable;
    atomic_bool stopping;
    atomic_bool news;

    FirInstanceSetup setup;
    gboolean has_setup;

    FirSource request;
    guint64 requested; /* requests are counted */
    guint64 begun;
    guint64 finished;

    FirInstance *to_rebuild; /* with the setup that it is to have */
    gboolean rebuilding;
    FirInstance *ready;

    FirInstance *to_prime;
    gint64 prime_position;
    gboolean priming;

    FirInstance *trash;
};

static void lock(FirWorker *worker)
{
    pthread_mutex_lock(&worker->lock);
}

static void unlock(FirWorker *worker)
{
    atomic_store(&worker->news, worker->finished < worker->requested || worker->to_rebuild ||
                                    worker->rebuilding || worker->ready);
    pthread_mutex_unlock(&worker->lock);
}

static void throw_away(FirWorker *worker, FirInstance *instances)
{
    while (instances) {
        FirInstance *instance = instances;

        instances = instance->next;
        instance->next = worker->trash;
        worker->trash = instance;
    }
}

static void offer(FirWorker *worker, FirInstance *instance)
{
    if (!instance)
        return;
    throw_away(worker, worker->ready);
    worker->ready = instance;
}

static void warn(FirWorker *worker, GError *error)
{
    if (worker->stopping)
        g_error_free(error);
    else
        fir_post_warning(worker->element, error);
}

/* Takes `instance`, and gives it back if it could be built. */
static FirInstance *build(FirWorker *worker, FirInstance *instance, FirInstanceSetup setup)
{
    GError *error = NULL;

    if (fir_instance_plan(instance, &setup, &error) && !worker->stopping &&
        fir_instance_build(instance, setup.buffers, &error))
        return instance;
    if (error && !instance->retuned)
        warn(worker, g_steal_pointer(&error));
    g_clear_error(&error);
    fir_instance_free(instance);
    return NULL;
}

static FirInstance *load(FirWorker *worker, const FirSource *source)
{
    GError *error = NULL;
    FirIr *ir;

    if (!fir_source_load(source, &ir, &error)) {
        warn(worker, error);
        return NULL;
    }
    if (!worker->stopping)
        fir_post_ir_warning(worker->element, ir);

    FirInstance *instance = fir_instance_new(ir);

    g_clear_pointer(&ir, fir_ir_unref);
    return instance;
}

/* Each of these steps is entered and left with the lock held. */

static void step_request(FirWorker *worker)
{
    FirSource source = worker->request;

    worker->request = (FirSource){0};
    worker->begun = worker->requested;
    unlock(worker);

    FirInstance *instance = load(worker, &source);

    fir_source_clear(&source);
    lock(worker);
    if (instance && worker->has_setup) {
        FirInstanceSetup setup = worker->setup;

        unlock(worker);
        instance = build(worker, instance, setup);
        lock(worker);
    }
    offer(worker, instance);
    worker->finished = worker->begun;
}

static void step_rebuild(FirWorker *worker)
{
    FirInstance *instance = g_steal_pointer(&worker->to_rebuild);

    worker->rebuilding = TRUE;
    unlock(worker);
    instance = build(worker, instance, instance->setup);
    lock(worker);
    offer(worker, instance);
    worker->rebuilding = FALSE;
}

static void step_prime(FirWorker *worker)
{
    FirInstance *instance = worker->to_prime;
    gint64 position = worker->prime_position;

    worker->priming = TRUE;
    unlock(worker);
    fir_instance_catch_up(instance, &instance->history, position);
    lock(worker);
    worker->priming = FALSE;
    worker->to_prime = NULL;
}

static void step_free(FirWorker *worker)
{
    FirInstance *instance = worker->trash;

    worker->trash = instance->next;
    unlock(worker);
    fir_instance_free(instance);
    lock(worker);
}

/* An instance that was lent comes first, for the stream is running away from it. */
static void work(FirWorker *worker)
{
    for (;;) {
        if (worker->to_prime)
            step_prime(worker);
        else if (worker->trash)
            step_free(worker);
        else if (worker->to_rebuild)
            step_rebuild(worker);
        else if (worker->begun < worker->requested)
            step_request(worker);
        else
            break;
        pthread_cond_broadcast(&worker->progress);
    }
    worker->running = FALSE;
    pthread_cond_broadcast(&worker->progress);
}

static void *run(void *data)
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
        pthread_join(worker->thread, NULL);
    worker->joinable = FALSE;
}

/* If no thread can be had, the work stays for the next try or for the next caller that waits. */
static void wake(FirWorker *worker)
{
    pthread_attr_t attributes;

    if (worker->running)
        return;
    join(worker);
    /* It must not inherit a streaming thread's real-time priority. */
    pthread_attr_init(&attributes);
    pthread_attr_setinheritsched(&attributes, PTHREAD_EXPLICIT_SCHED);
    pthread_attr_setschedpolicy(&attributes, SCHED_OTHER);
    worker->joinable = pthread_create(&worker->thread, &attributes, run, worker) == 0 ||
                       pthread_create(&worker->thread, NULL, run, worker) == 0;
    worker->running = worker->joinable;
    pthread_attr_destroy(&attributes);
}

static void await_progress(FirWorker *worker)
{
    if (worker->running) {
        pthread_cond_wait(&worker->progress, &worker->lock);
        return;
    }
    join(worker);
    worker->thread = pthread_self();
    worker->running = TRUE;
    work(worker);
}

FirWorker *fir_worker_new(GstElement *element)
{
    FirWorker *worker = g_new0(FirWorker, 1);

    worker->element = element;
    pthread_mutex_init(&worker->lock, NULL);
    pthread_cond_init(&worker->progress, NULL);
    return worker;
}

void fir_worker_stop(FirWorker *worker)
{
    lock(worker);
    worker->stopping = TRUE;
    worker->has_setup = FALSE;
    fir_source_clear(&worker->request);
    worker->requested = worker->begun;
    throw_away(worker, g_steal_pointer(&worker->to_rebuild));
    while (worker->running || worker->to_prime || worker->ready || worker->trash) {
        throw_away(worker, g_steal_pointer(&worker->ready));
        await_progress(worker);
    }
    join(worker);
    worker->stopping = FALSE;
    pthread_cond_broadcast(&worker->progress);
    unlock(worker);
}

void fir_worker_free(FirWorker *worker)
{
    fir_worker_stop(worker);
    pthread_cond_destroy(&worker->progress);
    pthread_mutex_destroy(&worker->lock);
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

void fir_worker_request(FirWorker *worker, const FirSource *source)
{
    FirSource copy = fir_source_copy(source);

    lock(worker);

    FirSource superseded = worker->request;

    worker->request = copy;
    worker->requested++;
    wake(worker);
    unlock(worker);
    fir_source_clear(&superseded);
}

void fir_worker_rebuild(FirWorker *worker, const FirInstance *instance,
                        const FirInstanceSetup *setup, gboolean retuned)
{
    lock(worker);
    if (worker->finished == worker->requested && !worker->ready && !worker->to_rebuild) {
        worker->to_rebuild = fir_instance_new(instance->ir);
        worker->to_rebuild->setup = *setup;
        worker->to_rebuild->retuned = retuned;
        wake(worker);
    }
    unlock(worker);
}

gboolean fir_worker_has_pending(FirWorker *worker)
{
    return atomic_load_explicit(&worker->news, memory_order_relaxed);
}

FirInstance *fir_worker_take(FirWorker *worker, gboolean superseded_too)
{
    FirInstance *instance = NULL;

    lock(worker);
    if (superseded_too || worker->finished == worker->requested)
        instance = g_steal_pointer(&worker->ready);
    if (worker->begun < worker->requested || worker->to_rebuild)
        wake(worker);
    unlock(worker);
    return instance;
}

void fir_worker_wait(FirWorker *worker)
{
    lock(worker);

    guint64 goal = worker->requested;
    /* A handler of one of our own warnings may end up here. */
    gboolean reentered = worker->running && pthread_equal(worker->thread, pthread_self());

    while (!reentered && (worker->finished < MIN(goal, worker->requested) || worker->to_rebuild ||
                          worker->rebuilding))
        await_progress(worker);
    unlock(worker);
}

void fir_worker_peek_ir(FirWorker *worker, FirIr **ir)
{
    FirIr *replaced = NULL;

    lock(worker);
    if (worker->ready && !worker->ready->retuned) {
        replaced = *ir;
        *ir = worker->ready->ir ? fir_ir_ref(worker->ready->ir) : NULL;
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
