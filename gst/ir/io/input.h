/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* An open regular file. Nothing else is ever opened, so no read waits for a writer. */
#pragma once

#include <glib.h>

typedef struct {
    const char *path;
    int descriptor;
    guint64 size;
    guint8 head[4096]; /* its first bytes, then zeros */
    size_t head_size;
} FirInput;

/* Keeps `path`. Close the input only if this succeeds. */
gboolean fir_input_open(FirInput *input, const char *path, GError **error);
void fir_input_close(FirInput *input);

/* Reads what there is of `size` bytes at `offset`, and returns how many that was. */
size_t fir_input_read_some(const FirInput *input, guint64 offset, void *bytes, size_t size);

/* Fails unless all `size` bytes were read. */
gboolean fir_input_read(const FirInput *input, guint64 offset, void *bytes, size_t size,
                        GError **error);

gboolean fir_input_starts_with(const FirInput *input, const char *signature);

/* For a file whose second reading does not match its first. Returns FALSE. */
gboolean fir_input_refuse_changed(GError **error);
