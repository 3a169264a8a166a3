/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/tool/console.h"

#include <stdio.h>
#include <string.h>
#ifdef G_OS_WIN32
#include <io.h>
#else
#include <unistd.h>
#endif

static GMutex lock; /* for all below, and standard error */
static int status_width;
static GHashTable *warnings_said;

gboolean fir_fail(GError **error, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_propagate_error(error,
                      g_error_new_valist(G_FILE_ERROR, G_FILE_ERROR_FAILED, format, arguments));
    va_end(arguments);
    return FALSE;
}

gboolean fir_fail_usage(GError **error, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(FIR_USAGE_ERROR, 0, format, arguments));
    va_end(arguments);
    return FALSE;
}

char *fir_printable(const char *text)
{
    GString *line = g_string_new(NULL);

    while (*text) {
        gunichar character = g_utf8_get_char_validated(text, -1);

        if (g_unichar_validate(character) && !g_unichar_iscntrl(character)) {
            g_string_append_unichar(line, character);
            text = g_utf8_next_char(text);
        } else {
            g_string_append_printf(line, "\\x%02x", (guchar)*text++);
        }
    }
    return g_string_free(line, FALSE);
}

static void erase_status(void)
{
    if (status_width)
        fprintf(stderr, "\r%*s\r", status_width, "");
    status_width = 0;
}

void fir_say(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);

    g_autofree char *text = g_strdup_vprintf(format, arguments);
    g_autofree char *line = fir_printable(text);

    va_end(arguments);
    g_mutex_lock(&lock);
    erase_status();
    fprintf(stderr, "firconvolve: %s\n", line);
    g_mutex_unlock(&lock);
}

static gboolean is_new_warning(const char *line)
{
    g_mutex_lock(&lock);
    if (!warnings_said)
        warnings_said = g_hash_table_new(g_str_hash, g_str_equal);

    gboolean is_new = g_hash_table_add(warnings_said, (gpointer)g_intern_string(line));

    g_mutex_unlock(&lock);
    return is_new;
}

void fir_say_warnings(const char *text)
{
    g_auto(GStrv) lines = g_strsplit(text ? text : "", "\n", -1);

    for (char **line = lines; *line; line++)
        if (**line && is_new_warning(*line))
            fir_say("warning: %s", *line);
}

gboolean fir_console_is_terminal(void)
{
    return isatty(fileno(stderr));
}

void fir_console_show_status(const char *text)
{
    g_mutex_lock(&lock);
    erase_status();
    if (fir_console_is_terminal()) {
        fputs(text, stderr);
        status_width = (int)strlen(text);
    } else if (*text) {
        fprintf(stderr, "%s\n", text);
    }
    g_mutex_unlock(&lock);
}
