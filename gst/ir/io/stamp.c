/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/io/stamp.h"

#include <glib/gstdio.h>

#define SECOND G_GINT64_CONSTANT(1000000000)

#if defined(G_OS_WIN32)
#define NANOSECONDS(status, time) 0
#elif defined(__APPLE__)
#define NANOSECONDS(status, time) (status).st_##time##espec.tv_nsec
#else
#define NANOSECONDS(status, time) (status).st_##time.tv_nsec
#endif

static FirFileStamp inspect(const char *path)
{
    GStatBuf status;

    if (g_stat(path, &status) != 0)
        return (FirFileStamp){0};
    return (FirFileStamp){.exists = TRUE,
                          .device = status.st_dev,
                          .inode = status.st_ino,
                          .size = status.st_size,
                          .modified = status.st_mtime * SECOND + NANOSECONDS(status, mtim),
                          .changed = status.st_ctime * SECOND + NANOSECONDS(status, ctim)};
}

FirFileStamp fir_file_stamp(const char *path)
{
    FirFileStamp stamp = inspect(path);

    stamp.path = g_strdup(path);
    return stamp;
}

gboolean fir_file_stamps_match(const FirFileStamp *first, const FirFileStamp *second)
{
    return first->exists == second->exists && first->device == second->device &&
           first->inode == second->inode && first->size == second->size &&
           first->modified == second->modified && first->changed == second->changed;
}

gboolean fir_file_stamp_is_current(const FirFileStamp *stamp)
{
    FirFileStamp now = inspect(stamp->path);

    return fir_file_stamps_match(stamp, &now);
}
