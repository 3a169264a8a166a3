/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/formats/text/heading.h"

#include <string.h>

#include "gst/ir/formats/text/lexer.h"

#define FREQUENCY " f freq frequency frequencies hz "

/* The next run of letters from *text on. It is empty at the end. */
static FirToken next_name(const char **text)
{
    FirToken name = {.kind = FIR_TOKEN_WORD};

    while (**text && !g_ascii_isalpha(**text))
        ++*text;
    for (name.text = *text; g_ascii_isalpha(**text); ++*text)
        name.length++;
    return name;
}

static gboolean has_name(const char *text, const char *names)
{
    for (FirToken name; (name = next_name(&text)).length > 0;)
        if (fir_token_is_among(&name, names))
            return TRUE;
    return FALSE;
}

static double time_unit(const FirToken *name)
{
    if (fir_token_is_among(name, " ms msec millisecond milliseconds "))
        return 1e-3;
    if (fir_token_is_among(name, " us usec microsecond microseconds "))
        return 1e-6;
    return fir_token_is_among(name, " s sec secs second seconds ") ? 1 : 0;
}

static void read_first_column(FirHeading *heading, const char *text)
{
    FirToken name = next_name(&text), second = next_name(&text);
    gboolean is_time = fir_token_is_among(&name, " t time times zeit ");

    if (fir_token_is_among(&name, " n i k index idx sample samples tap no nr ") ||
        (is_time && fir_token_is_among(&second, " samples ") && strchr("([_", second.text[-1]))) {
        heading->first = FIR_HEADING_INDEX;
    } else if (is_time || time_unit(&name) > 0) {
        heading->first = FIR_HEADING_TIME;
        heading->time_unit = time_unit(is_time ? &second : &name);
        /* The micro sign and the Greek letter end in these bytes. */
        if (is_time && heading->time_unit == 1 && strchr("\xB5\xBC", second.text[-1]))
            heading->time_unit = 1e-6;
    } else if (fir_token_is_among(&name, FREQUENCY)) {
        heading->first = FIR_HEADING_FREQUENCY;
    }
}

void fir_heading_read(FirHeading *heading, const char *text)
{
    const char *rest = text;
    FirToken name = next_name(&rest);
    size_t names = 1;

    if (name.length == 0)
        return;
    *heading = (FirHeading){.nameless = *text == ',' || g_str_has_prefix(text, "\"\",")};
    read_first_column(heading, text);
    for (FirToken next; (next = next_name(&rest)).length > 0; name = next, names++) {
        heading->imaginary |= fir_token_is_among(&name, " re real i ") &&
                              fir_token_is_among(&next, " im imag imaginary q ");
        heading->right_first |=
            fir_token_is_among(&name, " r right ") && fir_token_is_among(&next, " l left ");
    }
    /* With a figure it is a title, like "Shelf of 6 dB". */
    heading->decibels =
        fir_token_is_among(&name, " db dbfs spl decibels ") && !strpbrk(text, "0123456789");
    heading->equaliser = has_name(text, " fc" FREQUENCY) && has_name(text, " gain q db bw ");
    heading->biquads = strstr(text, "b1") && strstr(text, "b2") && strstr(text, "a1") &&
                       strstr(text, "a2") && !strstr(text, "b3");
    heading->b_and_a =
        names == 2 && has_name(text, " b num numerator ") && has_name(text, " a den denominator ");
}
