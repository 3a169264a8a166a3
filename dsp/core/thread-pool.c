/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/core/thread-pool.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <time.h>

#include "dsp/core/alloc.h"
#include "dsp/core/denormals.h"

/* Waking a thread costs the caller some microseconds and takes tens, so less work than this is done
 * sooner alone. */
#define WORTHWHILE_NS 25e3

/* Threads that are awake meet in about a microsecond, and then fetch each other's data. */
#define WORTH_SHARING_NS 4e3

/* A thread looks for work this long before it sleeps: the runs of one buffer come in a row. */
#define SPIN_NS 50000

struct FirPool {
    /* The unclaimed tasks: the first in the low half, the end in the high half. The caller takes
     * from the front and the others from the back, so each tends to meet the data it had last. */
    _Atomic uint64_t unclaimed;
    _Atomic size_t unfinished;
    /* Read only by a thread that has claimed a task, which holds the run open. */
    FirTask task;
    void *context;

    pthread_mutex_t lock;
    pthread_cond_t work_arrived;
    pthread_cond_t work_finished;
    atomic_uint sleepers;
    atomic_bool caller_sleeps;
    atomic_bool quitting;

    atomic_uint started;
    unsigned worker_count;
    pthread_t workers[];
};

#define END_SHIFT 32

static bool range_is_empty(uint64_t range)
{
    return (uint32_t)range == range >> END_SHIFT;
}

static bool worker_is_needed(FirPool *pool)
{
    return !range_is_empty(pool->unclaimed) || pool->quitting;
}

static bool run_is_finished(FirPool *pool)
{
    return pool->unfinished == 0;
}

static int64_t now_ns(void)
{
    struct timespec time;

    clock_gettime(CLOCK_MONOTONIC, &time);
    return (int64_t)time.tv_sec * 1000000000 + time.tv_nsec;
}

static bool spin_until(FirPool *pool, bool (*condition)(FirPool *))
{
    for (int64_t start = now_ns(); !condition(pool);) {
        if (now_ns() - start > SPIN_NS)
            return false;
    }
    return true;
}

static void sleep_until(FirPool *pool, pthread_cond_t *signal, bool (*condition)(FirPool *))
{
    pthread_mutex_lock(&pool->lock);
    while (!condition(pool))
        pthread_cond_wait(signal, &pool->lock);
    pthread_mutex_unlock(&pool->lock);
}

static void wake(FirPool *pool, pthread_cond_t *signal)
{
    /* Whoever has seen the old state is asleep by the time the lock is ours. */
    pthread_mutex_lock(&pool->lock);
    pthread_mutex_unlock(&pool->lock);
    pthread_cond_broadcast(signal);
}

static void run_tasks(FirPool *pool, unsigned thread)
{
    const bool from_front = thread == 0;
    uint64_t range = pool->unclaimed;

    while (!range_is_empty(range)) {
        uint64_t rest = from_front ? range + 1 : range - ((uint64_t)1 << END_SHIFT);
        if (!atomic_compare_exchange_weak(&pool->unclaimed, &range, rest))
            continue;
        pool->task(pool->context, from_front ? (uint32_t)range : rest >> END_SHIFT, thread);
        if (--pool->unfinished == 0 && pool->caller_sleeps)
            wake(pool, &pool->work_finished);
        range = pool->unclaimed;
    }
}

static void *work(void *data)
{
    FirPool *pool = data;
    const unsigned thread = ++pool->started;

    fir_float_mode_flush_denormals();
    while (!pool->quitting) {
        run_tasks(pool, thread);
        if (!spin_until(pool, worker_is_needed)) {
            pool->sleepers++;
            sleep_until(pool, &pool->work_arrived, worker_is_needed);
            pool->sleepers--;
        }
    }
    return NULL;
}

FirPool *fir_pool_new(unsigned threads)
{
    FirPool *pool = threads > 1 ? fir_alloc(1, sizeof *pool + threads * sizeof(pthread_t)) : NULL;

    if (!pool)
        return NULL;
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->work_arrived, NULL);
    pthread_cond_init(&pool->work_finished, NULL);
    while (pool->worker_count < threads - 1 &&
           pthread_create(&pool->workers[pool->worker_count], NULL, work, pool) == 0)
        pool->worker_count++;
    if (pool->worker_count > 0)
        return pool;
    fir_pool_free(pool);
    return NULL;
}

void fir_pool_free(FirPool *pool)
{
    if (!pool)
        return;
    pool->quitting = true;
    wake(pool, &pool->work_arrived);
    for (unsigned i = 0; i < pool->worker_count; i++)
        pthread_join(pool->workers[i], NULL);
    pthread_cond_destroy(&pool->work_finished);
    pthread_cond_destroy(&pool->work_arrived);
    pthread_mutex_destroy(&pool->lock);
    fir_free(pool);
}

unsigned fir_pool_threads(const FirPool *pool)
{
    return pool ? pool->worker_count + 1 : 1;
}

FirPool *fir_pool_if_worthwhile(FirPool *pool, double nanoseconds)
{
    return nanoseconds >= WORTHWHILE_NS ? pool : NULL;
}

FirPool *fir_pool_if_worth_sharing(FirPool *pool, double nanoseconds)
{
    return nanoseconds >= WORTH_SHARING_NS ? pool : NULL;
}

void fir_pool_run(FirPool *pool, size_t count, FirTask task, void *context)
{
    if (!pool || count < 2) {
        for (size_t i = 0; i < count; i++)
            task(context, i, 0);
        return;
    }

    pool->task = task;
    pool->context = context;
    pool->unfinished = count;
    pool->unclaimed = (uint64_t)count << END_SHIFT;
    if (pool->sleepers > 0)
        wake(pool, &pool->work_arrived);

    run_tasks(pool, 0);
    if (!spin_until(pool, run_is_finished)) {
        pool->caller_sleeps = true;
        sleep_until(pool, &pool->work_finished, run_is_finished);
        pool->caller_sleeps = false;
    }
}
