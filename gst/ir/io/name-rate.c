/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/io/name-rate.h"

#include <math.h>
#include <string.h>

#include "gst/ir/model/error.h"

#define CD_RATE 44100
#define SEVERAL (-1)

static const int common_rates[] = {8000,   11025,  12000,  16000,  22050,  24000,
                                   32000,  44100,  48000,  64000,  88200,  96000,
                                   176400, 192000, 352800, 384000, 705600, 768000};

/* How sure it is that a number is the rate. The surest in a name counts. */
typedef enum {
    NO_RATE,
    LOW_RATE,    /* 16000, 8k; and 64k, which is a usual length */
    ABBREVIATED, /* 48, 441 */
    SPELT_OUT,   /* 48000, 44.1k */
} Certainty;

typedef struct {
    int rate; /* or SEVERAL */
    Certainty certainty;
} Finding;

int fir_nearest_common_rate(double rate)
{
    int nearest = common_rates[0];

    for (size_t i = 1; i < G_N_ELEMENTS(common_rates); i++)
        if (fabs(log(common_rates[i] / rate)) < fabs(log(nearest / rate)))
            nearest = common_rates[i];
    return nearest;
}

/* What follows `prefix` in `text`, or NULL. */
static const char *after(const char *text, const char *prefix)
{
    return text && g_str_has_prefix(text, prefix) ? text + strlen(prefix) : NULL;
}

/* Whether the number that ends at `rest` is whole, and has no unit but hertz. The letter of a
 * channel may follow. */
static gboolean ends_rate(const char *rest)
{
    if (!rest || g_ascii_isdigit(*rest))
        return FALSE;

    const char *word = rest + strspn(rest, " _-");

    if (after(word, "tap") || after(word, "db") || after(word, "pt") || after(word, "ms"))
        return FALSE;
    return !g_ascii_isalpha(rest[0]) || after(rest, "hz") || after(rest, "left") ||
           after(rest, "right") || (strchr("lr", rest[0]) && !g_ascii_isalpha(rest[1]));
}

static const char *after_kilo(const char *rest)
{
    const char *spaced = rest && *rest && strchr(" _-", *rest) ? after(rest + 1, "khz") : NULL;

    return spaced ? spaced : after(rest, "k");
}

/* How surely `text`, which starts with a digit, starts with `rate`. */
static Certainty match(const char *text, int rate)
{
    char hertz[16], kilohertz[16], fraction[16];

    g_snprintf(hertz, sizeof hertz, "%d", rate);
    g_snprintf(kilohertz, sizeof kilohertz, "%d", rate / 1000);
    g_snprintf(fraction, sizeof fraction, "%03d", rate % 1000);
    for (size_t end = strlen(fraction); end > 1 && fraction[end - 1] == '0'; end--)
        fraction[end - 1] = '\0';

    const char *whole = after(text, kilohertz);
    const char *exact = whole && *whole && strchr(".,_-p", *whole) ? after(whole + 1, fraction)
                        : rate % 1000                              ? after(whole, fraction)
                                                                   : NULL;
    gboolean is_low = rate < CD_RATE || rate == 64000;

    if (ends_rate(after(text, hertz)) || ends_rate(after_kilo(whole)) ||
        ends_rate(after_kilo(exact)) || ends_rate(after(after(whole, "k"), fraction)))
        return is_low ? LOW_RATE : SPELT_OUT;
    /* "48Hz" is a corner frequency. */
    for (int i = 0; i < 2 && !is_low; i++) {
        const char *rest = i ? whole : exact;

        if (ends_rate(rest) && !after(rest + strspn(rest, " _-"), "hz"))
            return ABBREVIATED;
    }
    return NO_RATE;
}

/* Folders have random or numbered names more often than files, so less counts in them. */
static gboolean counts_in_folder(const char *name, const char *number, Certainty certainty)
{
    if (certainty == ABBREVIATED)
        return name[strspn(name, "0123456789.")] == '\0';
    return number == name || !g_ascii_isalpha(number[-1]) || strspn(number, "0123456789") >= 5;
}

static Finding find_in(const char *path, gboolean is_folder)
{
    g_autofree char *base_name = g_path_get_basename(path);
    g_autofree char *name = g_ascii_strdown(base_name, -1);
    Finding best = {0, NO_RATE};

    for (const char *at = name; *at; at++) {
        if (!g_ascii_isdigit(*at) || (at > name && g_ascii_isdigit(at[-1])))
            continue;
        for (size_t i = 0; i < G_N_ELEMENTS(common_rates); i++) {
            Certainty certainty = match(at, common_rates[i]);

            if (certainty == NO_RATE || (is_folder && !counts_in_folder(name, at, certainty)))
                continue;
            if (certainty > best.certainty)
                best = (Finding){common_rates[i], certainty};
            else if (certainty == best.certainty && best.rate != common_rates[i])
                best.rate = SEVERAL;
        }
    }
    return best;
}

static Finding find(const char *path)
{
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    g_autofree char *folder = g_path_get_dirname(absolute);
    Finding own = find_in(absolute, FALSE);

    if (own.certainty > LOW_RATE)
        return own;

    Finding inherited = find_in(folder, TRUE);

    return inherited.certainty > own.certainty ? inherited : own;
}

int fir_name_rate(const char *path)
{
    Finding finding = find(path);

    return finding.certainty > LOW_RATE ? MAX(finding.rate, 0) : 0;
}

gboolean fir_load_rate(const FirLoad *load, const char *path, int *rate, GError **error)
{
    *rate = load->rate;
    if (load->rate != FIR_IR_RATE_FROM_NAME)
        return TRUE;
    *rate = find(path).rate;
    return *rate > 0 ||
           fir_set_error(error, "ir-rate is -1, but %s; set ir-rate to the rate in Hz",
                         *rate == SEVERAL ? "the name states several rates"
                                          : "neither the file's name nor its folder's states a "
                                            "rate, like 44100 or 48k");
}
