/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How the loader says no. A message gives the cause; whoever opened the file adds its name. */
#pragma once

#include <glib.h>

/* Both set a GST_RESOURCE_ERROR and return FALSE. Lines count from 1. */
gboolean fir_set_error(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);
gboolean fir_set_line_error(GError **error, size_t line, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* Sets the error for a failed allocation and returns FALSE. */
gboolean fir_set_memory_error(GError **error, size_t bytes);

/* Puts the name of the file before the message, and returns FALSE. */
gboolean fir_blame_file(GError **error, const char *path);

/* Adds "path: cause" to a list of warnings. */
void fir_warn(GString *warnings, const char *path, const char *cause);

typedef struct {
    char text[128];
} FirExcerpt;

/* The start of any bytes from a file, as printable UTF-8. */
FirExcerpt fir_excerpt(const char *bytes, size_t length);
