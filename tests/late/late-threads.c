/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Preloaded into the tests, this makes the elements' threads start and wake late, as on a busy
 * machine. A test that counts on a quick worker then fails every time, and not once in a hundred.
 */
#include <dlfcn.h>
#include <glib.h>

#define DELAY (100 * G_TIME_SPAN_MILLISECOND)

#define NEXT(function) (__extension__(__typeof__(function) *) dlsym(RTLD_NEXT, #function))

typedef struct {
    GThreadFunc function;
    gpointer data;
} Start;

static _Thread_local gboolean is_late;

static gpointer start_late(gpointer data)
{
    Start start = *(Start *)data;

    g_free(data);
    is_late = TRUE;
    g_usleep(DELAY);
    return start.function(start.data);
}

GThread *g_thread_try_new(const gchar *name, GThreadFunc func, gpointer data, GError **error)
{
    if (!name || !g_str_has_prefix(name, "fir"))
        return NEXT(g_thread_try_new)(name, func, data, error);

    Start *start = g_new(Start, 1);

    *start = (Start){func, data};

    GThread *thread = NEXT(g_thread_try_new)(name, start_late, start, error);

    if (!thread)
        g_free(start);
    return thread;
}

void g_cond_wait(GCond *cond, GMutex *mutex)
{
    NEXT(g_cond_wait)(cond, mutex);
    if (!is_late)
        return;
    g_mutex_unlock(mutex);
    g_usleep(DELAY);
    g_mutex_lock(mutex);
}
