/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/common/thread.h"

#ifdef G_OS_UNIX
#include <pthread.h>
#include <sched.h>
#elif defined(G_OS_WIN32)
#include <windows.h>
#endif

typedef struct {
    GThreadFunc function;
    gpointer data;
} Start;

/* A thread inherits its creator's policy, and may always give up a real-time one. */
static void leave_real_time(void)
{
#ifdef G_OS_UNIX
    /* The middle of the range is the default: 0 on Linux, 31 on macOS. */
    struct sched_param ordinary = {
        .sched_priority =
            (sched_get_priority_min(SCHED_OTHER) + sched_get_priority_max(SCHED_OTHER)) / 2};

    /* Asking first would not do: glibc answers from a copy that sched_setscheduler() bypasses. */
    pthread_setschedparam(pthread_self(), SCHED_OTHER, &ordinary);
#elif defined(G_OS_WIN32)
    SetThreadPriority(GetCurrentThread(), THREAD_PRIORITY_NORMAL);
#endif
}

static gpointer run(gpointer data)
{
    Start start = *(Start *)data;

    leave_real_time();
    g_free(data);
    return start.function(start.data);
}

GThread *fir_background_thread_new(const char *name, GThreadFunc function, gpointer data)
{
    Start *start = g_new(Start, 1);

    *start = (Start){function, data};

    GThread *thread = g_thread_try_new(name, run, start, NULL);

    if (!thread)
        g_free(start);
    return thread;
}
