/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/common/thread.h"

#include "dsp/core/system/system.h"

typedef struct {
    GThreadFunc function;
    gpointer data;
} Start;

static gpointer run(gpointer data)
{
    Start start = *(Start *)data;

    fir_system_leave_real_time();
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
