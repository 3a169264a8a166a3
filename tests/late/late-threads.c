/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Preloaded into the tests, this makes every new thread start late, as on a busy machine. A test
 * that counts on a worker being quick then fails every time, and not once in a hundred runs. */
#include <dlfcn.h>
#include <glib.h>

#define DELAY (100 * G_TIME_SPAN_MILLISECOND)

typedef struct {
    GThreadFunc function;
    gpointer data;
} Start;

static gpointer start_late(gpointer data)
{
    Start start = *(Start *)data;

    g_free(data);
    g_usleep(DELAY);
    return start.function(start.data);
}

GThread *g_thread_try_new(const gchar *name, GThreadFunc func, gpointer data, GError **error)
{
    __typeof__(g_thread_try_new) *real =
        __extension__(__typeof__(g_thread_try_new) *) dlsym(RTLD_NEXT, "g_thread_try_new");
    Start *start = g_new(Start, 1);

    *start = (Start){func, data};

    GThread *thread = real(name, start_late, start, error);

    if (!thread)
        g_free(start);
    return thread;
}
