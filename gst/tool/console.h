/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the command says on standard error, and its two kinds of failure. Any thread may call. */
#pragma once

#include <glib.h>

#define FIR_USAGE_ERROR g_quark_from_static_string("firconvolve-usage-error")

/* Both set `error` and return FALSE. The second is for a wrong command line. */
gboolean fir_fail(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);
gboolean fir_fail_usage(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Any bytes as one line of UTF-8, with control characters and invalid bytes escaped, so that a
 * file's name cannot steer a terminal. Release with g_free(). */
char *fir_printable(const char *text);

/* Prints one line, after the command's name. */
void fir_say(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Prints each line of `text` as a warning, unless it has been printed before. Takes NULL too. */
void fir_say_warnings(const char *text);

gboolean fir_console_is_terminal(void);

/* A terminal shows `text` until the next line or status replaces it; "" removes it. Anything else
 * gets it as a line. */
void fir_console_show_status(const char *text);
