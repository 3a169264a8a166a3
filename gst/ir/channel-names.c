/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/channel-names.h"

#include <string.h>

#define LEFT " l left fl lf frontleft leftfront links "
#define RIGHT " r right fr rf frontright rightfront rechts "
#define CENTRE " c center centre fc frontcenter frontcentre "
#define LFE " lfe sub sw subwoofer "
#define REAR_LEFT "bl lb rl lrs lsr sbl backleft leftback rearleft leftrear "
#define REAR_RIGHT "br rb rr rrs rsr sbr backright rightback rearright rightrear "
#define SIDE_LEFT "sl ls lss sideleft leftside surroundleft leftsurround "
#define SIDE_RIGHT "sr rs rss sideright rightside surroundright rightsurround "

/* The words for each channel, in GStreamer's order. */
static const char *const layouts[][FIR_MAX_NAMED_CHANNELS + 1] = {
    {" ll ltol leftleft lefttoleft ", " lr ltor leftright lefttoright ",
     " rl rtol rightleft righttoleft ", " rr rtor rightright righttoright "},
    {LEFT, RIGHT, CENTRE, LFE, " " REAR_LEFT SIDE_LEFT, " " REAR_RIGHT SIDE_RIGHT},
    {LEFT, RIGHT, CENTRE, LFE, " " REAR_LEFT, " " REAR_RIGHT, " " SIDE_LEFT, " " SIDE_RIGHT},
};

static gboolean is_among(const char *word, const char *words)
{
    g_autofree char *spaced = g_strconcat(" ", word, " ", NULL);

    return strstr(words, spaced) != NULL;
}

/* Bytes beyond ASCII count as small letters. */
static gboolean is_small(char c)
{
    return g_ascii_islower(c) || (guint8)c >= 0x80;
}

/* Whether the letter or digit at `c` goes on with the word before it: not in "Cor1L" or "eqLeft".
 */
static gboolean continues_word(const char *c)
{
    if (g_ascii_isdigit(c[0]) || g_ascii_isdigit(c[-1]))
        return g_ascii_isdigit(c[0]) && g_ascii_isdigit(c[-1]);
    return is_small(c[0]) || (g_ascii_isupper(c[0]) && !is_small(c[-1]) && !is_small(c[1]));
}

/* The words and numbers of a name without its ending, in small letters. */
static GPtrArray *split_words(const char *name)
{
    GPtrArray *words = g_ptr_array_new_with_free_func(g_free);
    const char *ending = strrchr(name, '.');
    const char *end = ending && !strchr(ending, '/') ? ending : name + strlen(name);

    for (const char *c = name; c < end;) {
        const char *start = c++;

        if (!g_ascii_isalnum(*start) && !is_small(*start))
            continue;
        while (c < end && continues_word(c))
            c++;
        g_ptr_array_add(words, g_ascii_strdown(start, c - start));
    }
    return words;
}

/* Whether `left` becomes `right` when its `from` is replaced by `to`, at its start or its end. */
static gboolean differ_by(const char *left, const char *right, const char *from, const char *to,
                          gboolean at_start)
{
    if (at_start)
        return g_str_has_prefix(left, from) && g_str_has_prefix(right, to) &&
               strcmp(left + strlen(from), right + strlen(to)) == 0;
    return g_str_has_suffix(left, from) && g_str_has_suffix(right, to) &&
           strlen(left) - strlen(from) == strlen(right) - strlen(to) &&
           strncmp(left, right, strlen(left) - strlen(from)) == 0;
}

static gboolean are_sides(const char *left, const char *right)
{
    return (is_among(left, LEFT) && is_among(right, RIGHT)) ||
           differ_by(left, right, "l", "r", FALSE) ||
           differ_by(left, right, "left", "right", FALSE) ||
           differ_by(left, right, "left", "right", TRUE);
}

/* The side may stand in several places, as in "Left/filter L". */
static gboolean is_pair(const GPtrArray *left, const GPtrArray *right)
{
    gboolean differ = FALSE;

    for (guint i = 0; left->len == right->len && i < left->len; i++) {
        if (strcmp(left->pdata[i], right->pdata[i]) == 0)
            continue;
        if (!are_sides(left->pdata[i], right->pdata[i]))
            return FALSE;
        differ = TRUE;
    }
    return differ;
}

/* Removes the first or the last word of all names, if it is the same and none has only that. */
static gboolean drop_common_word(const GPtrArray *names, gboolean last)
{
    const char *common = NULL;

    for (guint i = 0; i < names->len; i++) {
        const GPtrArray *words = names->pdata[i];
        const char *word = words->len > 1 ? words->pdata[last ? words->len - 1 : 0] : NULL;

        if (!word || (common && strcmp(word, common) != 0))
            return FALSE;
        common = word;
    }
    for (guint i = 0; i < names->len; i++) {
        GPtrArray *words = names->pdata[i];

        g_ptr_array_remove_index(words, last ? words->len - 1 : 0);
    }
    return TRUE;
}

static gboolean fits_layout(const GPtrArray *channels, const char *const *layout, unsigned *order)
{
    guint place = 0;

    for (; layout[place]; place++) {
        order[place] = 0;
        while (order[place] < channels->len &&
               !is_among(channels->pdata[order[place]], layout[place]))
            order[place]++;
        if (order[place] == channels->len)
            return FALSE;
    }
    return place == channels->len;
}

gboolean fir_order_by_channel(const char *const *names, unsigned count, unsigned *order)
{
    g_autoptr(GPtrArray) split = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    g_autoptr(GPtrArray) channels = g_ptr_array_new_with_free_func(g_free);

    if (count < 2 || count > FIR_MAX_NAMED_CHANNELS)
        return FALSE;
    for (unsigned i = 0; i < count; i++)
        g_ptr_array_add(split, split_words(names[i]));
    if (count == 2) {
        order[0] = !is_pair(split->pdata[0], split->pdata[1]);
        order[1] = !order[0];
        return is_pair(split->pdata[order[0]], split->pdata[order[1]]);
    }
    while (drop_common_word(split, FALSE) || drop_common_word(split, TRUE))
        continue;
    for (unsigned i = 0; i < count; i++) {
        GPtrArray *words = split->pdata[i];

        g_ptr_array_add(words, NULL);
        g_ptr_array_add(channels, g_strjoinv("", (char **)words->pdata));
    }
    for (size_t i = 0; i < G_N_ELEMENTS(layouts); i++)
        if (fits_layout(channels, layouts[i], order))
            return TRUE;
    return FALSE;
}
