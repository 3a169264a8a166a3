/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A file that appears whole or not at all: it is written under a hidden name beside its target,
 * and then renamed. Any thread may call. Errors do not name the file. */
#pragma once

#include <glib.h>

typedef struct FirOutputFile FirOutputFile;

/* Makes the hidden file. `path` may be a plain file that can be written, or a link to one. From
 * now on a signal that would end the process waits for fir_exit_if_interrupted(). */
FirOutputFile *fir_output_file_new(const char *path, GError **error);

/* The name to write to. */
const char *fir_output_file_partial_path(const FirOutputFile *file);

/* Replaces the target with what was written and closed. */
gboolean fir_output_file_commit(FirOutputFile *file, GError **error);

/* Deletes what was written, unless it was committed. */
void fir_output_file_free(FirOutputFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(FirOutputFile, fir_output_file_free)

/* After Ctrl-C or a like signal, deletes all hidden files and ends the process by that signal. */
void fir_exit_if_interrupted(void);

/* A string that is equal for two names of one file, which need not exist yet. Release with
 * g_free(). */
char *fir_file_identity(const char *path);

/* Whether the name ends in a dot and `ending`, in any case. */
gboolean fir_has_ending(const char *path, const char *ending);
