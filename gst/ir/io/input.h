/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* An open regular file, or a member of a ZIP archive. Nothing else is ever opened, so no read waits
 * for a writer. Errors give the cause without the file's name. */
#pragma once

#include "gst/ir/io/archive.h"
#include "gst/ir/io/load-context.h"

typedef struct {
    const char *path;
    guint64 size;
    guint8 head[4096]; /* its first bytes, then zeros */
    size_t head_size;

    int descriptor;
    FirMember *member; /* or NULL for a file on the disk */
} FirInput;

/* Opens a path of tree.h, and notes it in `load`. Keeps `path`, and must not outlive `load`. Close
 * the input only if this succeeds. */
gboolean fir_input_open(FirInput *input, FirLoad *load, const char *path, GError **error);

/* The same for a file on the disk, outside any load. */
gboolean fir_input_open_file(FirInput *input, const char *path, GError **error);

void fir_input_close(FirInput *input);

/* Closes the input. Returns `succeeded`, the reader's verdict, unless a member could not be
 * unpacked: then that error replaces the reader's. For readers that use fir_input_read_some(). */
gboolean fir_input_finish(FirInput *input, gboolean succeeded, GError **error);

/* Reads what there is of `size` bytes at `offset`, and returns how many that was. */
size_t fir_input_read_some(const FirInput *input, guint64 offset, void *bytes, size_t size);

/* Fails unless all `size` bytes were read. */
gboolean fir_input_read(const FirInput *input, guint64 offset, void *bytes, size_t size,
                        GError **error);

/* Reads the whole input. Fails if that is more than `limit` bytes, a multiple of 1 MiB. */
gboolean fir_input_read_all(const FirInput *input, size_t limit, GBytes **bytes, GError **error);

gboolean fir_input_starts_with(const FirInput *input, const char *signature);

/* For a file whose second reading does not match its first. Returns FALSE. */
gboolean fir_input_set_changed_error(GError **error);
