/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Tells whether a file or a folder has changed, without opening it. */
#pragma once

#include <glib.h>

/* All but the path is zero for a file that does not exist. */
typedef struct {
    char *path; /* release with g_free() */
    gboolean exists;
    guint64 device;
    guint64 inode;
    guint64 size;
    gint64 modified; /* ns */
    gint64 changed;  /* ns; a program can set the other time back, but not this one */
} FirFileStamp;

FirFileStamp fir_file_stamp(const char *path);

/* Whether both show the same state. Their paths do not count. */
gboolean fir_file_stamps_match(const FirFileStamp *first, const FirFileStamp *second);

gboolean fir_file_stamp_is_current(const FirFileStamp *stamp);
