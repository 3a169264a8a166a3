/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The tree of files that a load sees: the disk, on which a ZIP archive is a folder too. So a member
 * has a path like "set.zip/44100/left.wav". An archive inside another is just a file. */
#pragma once

#include "gst/ir/io/archive.h"
#include "gst/ir/io/load-context.h"

/* Sets *archive to the archive that `path` is or leads into, and *name to the rest of the path,
 * which the caller frees. Both are NULL for any other path. Fails if the archive cannot be read. */
gboolean fir_tree_find_archive(FirLoad *load, const char *path, FirArchive **archive, char **name,
                               GError **error);

gboolean fir_tree_exists(FirLoad *load, const char *path);

/* Whether `path` is a folder on the disk, an archive, or a folder in one. */
gboolean fir_tree_is_folder(FirLoad *load, const char *path);

/* The names of the files and folders directly in `folder`, of which there may be none. */
GPtrArray *fir_tree_list(FirLoad *load, const char *folder);

/* The sorted paths, relative to `folder`, of the regular files in it and below it, except hidden
 * ones. Notes the folders as sources. Fails past FIR_MAX_SET_FILES. */
GPtrArray *fir_tree_list_files(FirLoad *load, const char *folder, GError **error);
