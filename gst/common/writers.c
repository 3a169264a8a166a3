/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/common/writers.h"

#ifdef __linux__

#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "gst/ir/io/stamp.h"

/* A program may keep a finished file open, and truncate() is followed by no close. */
#define PATIENCE (30 * G_TIME_SPAN_SECOND)

#define ENDINGS (IN_CLOSE_WRITE | IN_DELETE | IN_MOVED_FROM | IN_MOVED_TO)

/* A name in a watched folder. Folders are watched, since a file may be replaced or be yet to come.
 */
typedef struct {
    int folder;
    char *name; /* NULL for any */
    gint64 last_write;
} Entry;

struct FirWriters {
    int inotify;
    GArray *open; /* Entry */
};

static void clear_entry(gpointer entry)
{
    g_free(((Entry *)entry)->name);
}

static GArray *new_entries(void)
{
    GArray *entries = g_array_new(FALSE, FALSE, sizeof(Entry));

    g_array_set_clear_func(entries, clear_entry);
    return entries;
}

FirWriters *fir_writers_new(void)
{
    FirWriters *writers = g_new(FirWriters, 1);

    *writers = (FirWriters){inotify_init1(IN_NONBLOCK | IN_CLOEXEC), new_entries()};
    return writers;
}

void fir_writers_free(FirWriters *writers)
{
    if (writers->inotify >= 0)
        close(writers->inotify);
    g_array_unref(writers->open);
    g_free(writers);
}

/* The index of the first match, or -1. A NULL name on either side matches any. */
static int find(const GArray *entries, int folder, const char *name)
{
    for (guint i = 0; i < entries->len; i++) {
        const Entry *entry = &g_array_index(entries, Entry, i);

        if (entry->folder == folder && (!entry->name || !name || !strcmp(entry->name, name)))
            return (int)i;
    }
    return -1;
}

/* Watching a folder again changes nothing. */
static Entry watch(const FirWriters *writers, const char *path)
{
    char *resolved = realpath(path, NULL);
    const char *target = resolved ? resolved : path;
    const gboolean is_folder = g_file_test(target, G_FILE_TEST_IS_DIR);
    g_autofree char *folder = is_folder ? g_strdup(target) : g_path_get_dirname(target);
    const Entry entry = {inotify_add_watch(writers->inotify, folder, IN_MODIFY | ENDINGS),
                         is_folder ? NULL : g_path_get_basename(target), 0};

    free(resolved);
    return entry;
}

static void take_event(FirWriters *writers, const GArray *wanted, const struct inotify_event *event)
{
    if (event->len == 0)
        return;

    const int known = find(writers->open, event->wd, event->name);

    if (known >= 0)
        g_array_remove_index_fast(writers->open, known);
    if (find(wanted, event->wd, NULL) < 0) {
        inotify_rm_watch(writers->inotify, event->wd);
    } else if (event->mask & IN_MODIFY) {
        const Entry entry = {event->wd, g_strdup(event->name), g_get_monotonic_time()};

        g_array_append_val(writers->open, entry);
    }
}

static void read_events(FirWriters *writers, const GArray *wanted)
{
    _Alignas(struct inotify_event) char events[4096];
    ssize_t size;

    while ((size = read(writers->inotify, events, sizeof events)) > 0) {
        for (const char *at = events; at < events + size;) {
            const struct inotify_event *event = (const void *)at;

            take_event(writers, wanted, event);
            at += sizeof *event + event->len;
        }
    }
}

gboolean fir_writers_are_busy(FirWriters *writers, const GArray *files)
{
    if (writers->inotify < 0)
        return FALSE;

    g_autoptr(GArray) wanted = new_entries();
    gboolean busy = FALSE;

    for (guint i = 0; i < files->len; i++) {
        const Entry entry = watch(writers, g_array_index(files, FirFileStamp, i).path);

        g_array_append_val(wanted, entry);
    }
    read_events(writers, wanted);
    for (guint i = writers->open->len; i-- > 0;) {
        const Entry *entry = &g_array_index(writers->open, Entry, i);

        if (g_get_monotonic_time() - entry->last_write > PATIENCE)
            g_array_remove_index_fast(writers->open, i);
        else
            busy = busy || find(wanted, entry->folder, entry->name) >= 0;
    }
    return busy;
}

#else

FirWriters *fir_writers_new(void)
{
    return NULL;
}

void fir_writers_free(G_GNUC_UNUSED FirWriters *writers)
{
}

gboolean fir_writers_are_busy(G_GNUC_UNUSED FirWriters *writers, G_GNUC_UNUSED const GArray *files)
{
    return FALSE;
}

#endif
