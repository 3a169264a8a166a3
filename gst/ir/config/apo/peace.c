/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The presets that Peace saves for itself. They hold the state of its window and effects, from
 * which it writes Equalizer APO's text, so they are only recognised in order to say so. */
#include "gst/ir/config/parser.h"
#include "gst/ir/model/error.h"

gboolean fir_peace_probe(FirLines *lines)
{
    char *line = fir_lines_next(lines);

    if (!line || line[0] != '[' || !g_ascii_isalpha(line[1]))
        return FALSE;
    for (; line && lines->number < 1000; line = fir_lines_next(lines))
        if (g_str_has_prefix(line, "[Frequencies"))
            return TRUE;
    return FALSE;
}

FirResponse *fir_peace_load(FirIrConfig *config G_GNUC_UNUSED, GError **error)
{
    fir_set_error(error, "this is a preset of Peace; select it there, and use the peace.txt that "
                         "Peace then writes to Equalizer APO's config folder");
    return NULL;
}
