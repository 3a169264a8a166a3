/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/common/watcher.h"

#include "gst/common/thread.h"
#include "gst/common/writers.h"
#include "gst/ir/io/stamp.h"

#define POLL_INTERVAL (100 * G_TIME_SPAN_MILLISECOND)

/* Files must look the same this many times more: an export often writes several in a row. */
#define QUIET_POLLS 3

struct FirWatcher {
    GMutex lock; /* never held while looking at files */
    GCond wake;
    GThread *thread;
    FirWatcherFunc changed;
    gpointer data;
    gboolean stopping;
    GArray *files;
};

/* The thread's own. */
typedef struct {
    FirWriters *writers;
    GArray *seen; /* FirFileStamp, without paths: the files at the last poll */
    unsigned quiet;
} Poller;

static gboolean have_changed_and_rest(Poller *poller, const GArray *files)
{
    gboolean changed = FALSE, moving = fir_writers_are_busy(poller->writers, files);

    g_array_set_size(poller->seen, files->len);
    for (guint i = 0; i < files->len; i++) {
        const FirFileStamp *loaded = &g_array_index(files, FirFileStamp, i);
        FirFileStamp *seen = &g_array_index(poller->seen, FirFileStamp, i);
        FirFileStamp now = fir_file_stamp(loaded->path);

        g_clear_pointer(&now.path, g_free);
        changed = changed || !fir_file_stamps_match(&now, loaded);
        moving = moving || !fir_file_stamps_match(&now, seen);
        *seen = now;
    }
    poller->quiet = changed && !moving ? poller->quiet + 1 : 0;
    return poller->quiet >= QUIET_POLLS;
}

/* Entered and left with the lock held. */
static void poll_files(FirWatcher *watcher, Poller *poller)
{
    g_autoptr(GArray) files = g_array_ref(watcher->files);

    g_mutex_unlock(&watcher->lock);

    gboolean due = have_changed_and_rest(poller, files);

    g_mutex_lock(&watcher->lock);
    if (!due || !watcher->changed || watcher->files != files)
        return;

    FirWatcherFunc changed = watcher->changed;
    gpointer data = watcher->data;

    g_clear_pointer(&watcher->files, g_array_unref);
    g_mutex_unlock(&watcher->lock);
    changed(data);
    g_mutex_lock(&watcher->lock);
}

static gpointer run(gpointer data)
{
    FirWatcher *watcher = data;
    Poller poller = {fir_writers_new(), g_array_new(FALSE, TRUE, sizeof(FirFileStamp)), 0};

    g_mutex_lock(&watcher->lock);
    while (!watcher->stopping) {
        if (!watcher->changed || !watcher->files) {
            g_cond_wait(&watcher->wake, &watcher->lock);
            continue;
        }
        poll_files(watcher, &poller);

        const gint64 next = g_get_monotonic_time() + POLL_INTERVAL;

        while (!watcher->stopping && g_cond_wait_until(&watcher->wake, &watcher->lock, next))
            continue;
    }
    g_mutex_unlock(&watcher->lock);
    g_array_unref(poller.seen);
    fir_writers_free(poller.writers);
    return NULL;
}

FirWatcher *fir_watcher_new(void)
{
    FirWatcher *watcher = g_new0(FirWatcher, 1);

    g_mutex_init(&watcher->lock);
    g_cond_init(&watcher->wake);
    return watcher;
}

void fir_watcher_free(FirWatcher *watcher)
{
    fir_watcher_stop(watcher);
    g_cond_clear(&watcher->wake);
    g_mutex_clear(&watcher->lock);
    g_free(watcher);
}

void fir_watcher_set_files(FirWatcher *watcher, GArray *files)
{
    g_mutex_lock(&watcher->lock);

    g_clear_pointer(&watcher->files, g_array_unref);
    watcher->files = files && files->len > 0 ? g_array_ref(files) : NULL;
    g_cond_signal(&watcher->wake);
    g_mutex_unlock(&watcher->lock);
}

void fir_watcher_set_callback(FirWatcher *watcher, FirWatcherFunc changed, gpointer data)
{
    g_mutex_lock(&watcher->lock);
    watcher->changed = changed;
    watcher->data = data;
    if (changed && !watcher->thread)
        watcher->thread = fir_background_thread_new("firconvolve-watch", run, watcher);
    g_cond_signal(&watcher->wake);
    g_mutex_unlock(&watcher->lock);
}

void fir_watcher_stop(FirWatcher *watcher)
{
    g_mutex_lock(&watcher->lock);

    GThread *thread = watcher->thread;

    watcher->changed = NULL;
    watcher->stopping = TRUE;
    g_cond_signal(&watcher->wake);
    g_mutex_unlock(&watcher->lock);
    if (thread)
        g_thread_join(thread);
    g_mutex_lock(&watcher->lock);
    watcher->thread = NULL;
    watcher->stopping = FALSE;
    g_clear_pointer(&watcher->files, g_array_unref);
    g_mutex_unlock(&watcher->lock);
}
