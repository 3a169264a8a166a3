/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/formats/text/statements.h"

#include <math.h>
#include <string.h>

#define DIGITS "0123456789"
/* Filter designers also state rates like 1 or 2, which mean that the taps suit any. */
#define LEAST_RATE 1000
#define MOST_RATE 1e9

/* What follows "sample rate" or the like, or NULL. */
static const char *after_rate_label(const char *text)
{
    for (const char *at = text; (at = strstr(at, "sampl"));) {
        at += strlen("sampl");
        at += *at == 'e' ? 1 : g_str_has_prefix(at, "ing") ? strlen("ing") : 0;
        at += strspn(at, " _-");
        if (g_str_has_prefix(at, "rate") || g_str_has_prefix(at, "freq"))
            return at + strspn(at, "abcdefghijklmnopqrstuvwxyz");
    }
    return NULL;
}

/* Reads "(Hz): 48000", "= 44.1 kHz", "44,100 Hz" or "4.8e4". Anything else is 0. */
static double read_hertz(const char *text)
{
    size_t lead = strcspn(text, DIGITS);
    g_autofree char *label = g_strndup(text, lead);
    g_autofree char *number = g_strdup(text + lead);
    char *mark = number + strspn(number, DIGITS), *unit;

    if (label[strspn(label, " \t\":=,;()[]_khz")])
        return 0;
    if (*mark == ',' && g_ascii_isdigit(mark[1]))
        *mark = '.';

    double value = g_ascii_strtod(number, &unit);
    gboolean groups = *mark == '.' && mark - number <= 3 && strspn(mark + 1, DIGITS) == 3;

    unit += strspn(unit, " ");
    if (*unit == 'm' && unit[1] == 'h')
        return value * 1e6;
    return *unit == 'k' || strchr(label, 'k') || (groups && value >= 8) ? value * 1e3 : value;
}

void fir_statements_read(FirStatements *statements, const char *text)
{
    const char *figure = after_rate_label(text);
    double hertz = figure ? read_hertz(figure) : 0;

    if (hertz >= LEAST_RATE && hertz <= MOST_RATE) {
        int rate = (int)lround(hertz);

        statements->rate = statements->rate == 0 || statements->rate == rate ? rate : -1;
    }
    statements->decibels |= strstr(text, "values on db scale") != NULL;
    statements->is_stereo |= strstr(text, "2 channels (stereo)") != NULL;
    if (strstr(text, "channels on alternate lines"))
        statements->layout = FIR_STEREO_ALTERNATE;
    else if (strstr(text, "left channel first then right"))
        statements->layout = FIR_STEREO_SEQUENTIAL;
    else if (strstr(text, "one row per channel"))
        statements->layout = FIR_STEREO_ROWS;
}
