/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Says when the files of a load have changed and come to rest. It polls their stamps from a thread
 * of its own, so it needs no main loop and works on network file systems. The thread starts when
 * the watcher first gets a callback. Any thread may call these. */
#pragma once

#include <glib.h>

typedef struct FirWatcher FirWatcher;

/* Called on the watcher's thread with none of its locks held, once for each fir_watcher_set_files()
 * at most. */
typedef void (*FirWatcherFunc)(gpointer data);

FirWatcher *fir_watcher_new(void);
void fir_watcher_free(FirWatcher *watcher);

/* Adds a reference to an array of FirFileStamp, or NULL for none. Never waits. */
void fir_watcher_set_files(FirWatcher *watcher, GArray *files);

/* NULL disables it. Never waits, so a call of the old function may still be under way. If no thread
 * can be started, the next call tries again. */
void fir_watcher_set_callback(FirWatcher *watcher, FirWatcherFunc changed, gpointer data);

/* Disables it, forgets the files and waits for the thread to end. */
void fir_watcher_stop(FirWatcher *watcher);
