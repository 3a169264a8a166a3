/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* File names as text. Nothing here looks at the disk. Release the results with g_free(). */
#pragma once

#include <glib.h>

/* The path for a name that a user gives, which may start with ~/ or be a file:// URI. */
char *fir_path_expand(const char *name, GError **error);

/* `path` as it is seen from `folder`. Its .. parts stay, since they may follow a link. */
char *fir_path_from(const char *folder, const char *path);

/* A path inside an archive without its empty, . and .. parts, or NULL if it leads outside. */
char *fir_path_normalise(const char *path);

/* Whether the name ends in one of `endings`, in any case. They stand between spaces: " .a .b ". */
gboolean fir_path_has_ending(const char *path, const char *endings);
