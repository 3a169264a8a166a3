/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/config/fields.h"

#include <string.h>

#include "gst/ir/config/parser.h"
#include "gst/ir/model/error.h"

#define SPACES " \t\v\f\x1A"

static void skip_to_field(FirFields *fields)
{
    fields->rest += strspn(fields->rest, SPACES);
    if (*fields->rest == '#')
        *fields->rest = '\0';
}

gboolean fir_fields_next_line(FirFields *fields, FirLines *lines)
{
    while ((fields->rest = fir_lines_next(lines))) {
        fields->line = lines->number;
        skip_to_field(fields);
        if (*fields->rest)
            return TRUE;
    }
    return FALSE;
}

char *fir_fields_take(FirFields *fields)
{
    char *field = fields->rest;

    fields->rest += strcspn(field, SPACES);
    if (*fields->rest)
        *fields->rest++ = '\0';
    skip_to_field(fields);
    return *field ? field : NULL;
}

char *fir_fields_take_name(FirFields *fields)
{
    char *name = fields->rest, *to = name;
    char *quote = *name == '"' || *name == '\'' ? strchr(name + 1, *name) : NULL;

    fields->rest += strlen(name);
    if (quote) {
        *quote = '\0';
        return name + 1;
    }
    /* "Take #2.wav" is a name, so here a comment needs a space on both sides of its #. */
    for (const char *from = name; *from; from++) {
        if (from[0] == '\\' && from[1] == ' ')
            from++;
        else if (g_ascii_isspace(from[0]) && from[1] == '#' && strchr(SPACES, from[2]))
            break;
        *to++ = *from;
    }
    *to = '\0';
    return g_strchomp(name);
}

static gboolean set_field_error(const FirFields *fields, const char *field, const char *what,
                                const char *expected, GError **error)
{
    if (!field)
        return fir_set_line_error(error, fields->line, "the %s is missing", what);
    return fir_set_line_error(error, fields->line, "the %s is \"%s\", but must be %s", what,
                              fir_excerpt(field, strlen(field)).text, expected);
}

gboolean fir_fields_take_whole(FirFields *fields, const char *what, guint64 least, guint64 most,
                               guint64 *value, GError **error)
{
    const char *field = fir_fields_take(fields);

    if (field && g_ascii_string_to_unsigned(field, 10, least, most, value, NULL))
        return TRUE;

    g_autofree char *expected = g_strdup_printf(
        "a whole number from %" G_GUINT64_FORMAT " to %" G_GUINT64_FORMAT, least, most);

    return set_field_error(fields, field, what, expected, error);
}

gboolean fir_fields_take_real(FirFields *fields, const char *what, double *value, GError **error)
{
    const char *field = fir_fields_take(fields);

    if (field && fir_config_parse_real(field, value))
        return TRUE;
    return set_field_error(fields, field, what, "a number like 0.5, no larger than 2^31", error);
}

gboolean fir_fields_check_end(FirFields *fields, GError **error)
{
    return !*fields->rest ||
           fir_set_line_error(error, fields->line, "\"%s\" is more than this line takes",
                              fir_excerpt(fields->rest, strlen(fields->rest)).text);
}
