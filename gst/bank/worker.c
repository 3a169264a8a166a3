/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/bank/worker.h"

#include <gst/base/gstqueuearray.h>

#include "gst/common/thread.h"

typedef struct {
    GDestroyNotify run;
    gpointer data;
} Task;

/* The lock is never held while a task runs. */
struct FirBankWorker {
    GMutex lock;
    GCond changed;
    GstQueueArray *tasks;
    guint unfinished;
    gboolean started;
    GThread *thread;
};

FirBankWorker *fir_bank_worker_new(void)
{
    FirBankWorker *worker = g_new0(FirBankWorker, 1);

    g_mutex_init(&worker->lock);
    g_cond_init(&worker->changed);
    worker->tasks = gst_queue_array_new_for_struct(sizeof(Task), 16);
    return worker;
}

void fir_bank_worker_free(FirBankWorker *worker)
{
    fir_bank_worker_stop(worker);
    gst_queue_array_free(worker->tasks);
    g_cond_clear(&worker->changed);
    g_mutex_clear(&worker->lock);
    g_free(worker);
}

static gpointer work(gpointer data)
{
    FirBankWorker *worker = data;

    g_mutex_lock(&worker->lock);
    while (worker->started || worker->unfinished) {
        if (!worker->unfinished) {
            g_cond_wait(&worker->changed, &worker->lock);
            continue;
        }

        const Task task = *(Task *)gst_queue_array_pop_head_struct(worker->tasks);

        g_mutex_unlock(&worker->lock);
        task.run(task.data);
        g_mutex_lock(&worker->lock);
        if (--worker->unfinished == 0)
            g_cond_broadcast(&worker->changed);
    }
    g_mutex_unlock(&worker->lock);
    return NULL;
}

void fir_bank_worker_start(FirBankWorker *worker)
{
    g_mutex_lock(&worker->lock);
    worker->started = TRUE;
    g_mutex_unlock(&worker->lock);
}

void fir_bank_worker_stop(FirBankWorker *worker)
{
    g_mutex_lock(&worker->lock);
    GThread *thread = g_steal_pointer(&worker->thread);
    worker->started = FALSE;
    g_cond_broadcast(&worker->changed);
    g_mutex_unlock(&worker->lock);
    if (thread)
        g_thread_join(thread);
}

void fir_bank_worker_push(FirBankWorker *worker, GDestroyNotify task, gpointer data)
{
    g_mutex_lock(&worker->lock);
    if (worker->started && !worker->thread)
        worker->thread = fir_background_thread_new("firbank", work, worker);

    const gboolean queued = worker->thread != NULL;

    if (queued) {
        gst_queue_array_push_tail_struct(worker->tasks, &(Task){task, data});
        worker->unfinished++;
        g_cond_broadcast(&worker->changed);
    }
    g_mutex_unlock(&worker->lock);
    if (!queued)
        task(data);
}

gboolean fir_bank_worker_wait(FirBankWorker *worker, gint64 deadline)
{
    g_mutex_lock(&worker->lock);
    while (worker->unfinished && deadline == FIR_BANK_FOREVER)
        g_cond_wait(&worker->changed, &worker->lock);
    while (worker->unfinished && g_cond_wait_until(&worker->changed, &worker->lock, deadline))
        continue;

    const gboolean idle = !worker->unfinished;

    g_mutex_unlock(&worker->lock);
    return idle;
}
