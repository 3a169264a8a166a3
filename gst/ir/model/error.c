/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/model/error.h"

#include <gst/gst.h>
#include <string.h>

#define EXCERPT_BYTES 40 /* each may grow into a replacement character of three */

G_GNUC_PRINTF(2, 0) static void set_error(GError **error, const char *format, va_list arguments)
{
    g_propagate_error(
        error, g_error_new_valist(GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ, format, arguments));
}

gboolean fir_set_error(GError **error, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    set_error(error, format, arguments);
    va_end(arguments);
    return FALSE;
}

gboolean fir_set_line_error(GError **error, size_t line, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    set_error(error, format, arguments);
    va_end(arguments);
    g_prefix_error(error, "line %zu: ", line);
    return FALSE;
}

gboolean fir_set_memory_error(GError **error, size_t bytes)
{
    g_set_error(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT,
                "out of memory: could not get another %zu MiB", (bytes >> 20) + 1);
    return FALSE;
}

gboolean fir_blame_file(GError **error, const char *path)
{
    g_autofree char *name = g_filename_display_name(path);

    g_prefix_error(error, "%s: ", name);
    return FALSE;
}

void fir_warn(GString *warnings, const char *path, const char *cause)
{
    g_autofree char *name = g_filename_display_name(path);

    g_string_append_printf(warnings, "%s%s: %s", warnings->len ? "; " : "", name, cause);
}

FirExcerpt fir_excerpt(const char *bytes, size_t length)
{
    g_autofree char *valid = g_utf8_make_valid(bytes, (gssize)MIN(length, EXCERPT_BYTES));
    FirExcerpt excerpt;

    for (char *c = valid; *c; c++)
        if (g_ascii_iscntrl(*c))
            *c = ' ';
    g_snprintf(excerpt.text, sizeof excerpt.text, "%s%s", valid,
               length > EXCERPT_BYTES ? "..." : "");
    return excerpt;
}
