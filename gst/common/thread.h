/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Threads for work that must never get in the way of audio. */
#pragma once

#include <glib.h>

/* Like g_thread_try_new(), but the thread runs at ordinary priority even if its creator is a
 * real-time thread. NULL if none can be started. End it with g_thread_join(). */
GThread *fir_background_thread_new(const char *name, GThreadFunc function, gpointer data);
