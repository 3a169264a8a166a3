/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Writes ZIP archives without libzip, so that a build without it can test its error too. */
#pragma once

#include <glib.h>

/* Start it zeroed. */
typedef struct {
    GString *members;
    GString *directory;
    unsigned count;
} ZipWriter;

/* Deflates `bytes`, in blocks that are stored as they are. The archive claims `stated_size` for
 * them, which a test may set wrong. */
void zip_writer_add(ZipWriter *writer, const char *name, const void *bytes, size_t size,
                    guint32 stated_size);

/* The archive, which has at least one member. Releases the writer. */
GString *zip_writer_finish(ZipWriter *writer);
