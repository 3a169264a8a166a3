/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Tells CamillaDSP's configurations from other text. This needs no libyaml, so that a build without
 * it can say what is missing. */
#include <string.h>

#include "gst/ir/config/parser.h"
#include "gst/ir/model/error.h"

/* Whether the line has one of the keys, bare as in YAML or quoted as in JSON. */
static gboolean has_key(const char *line, const char *const *keys)
{
    for (; *keys; keys++) {
        for (const char *at = line; (at = strstr(at, *keys)); at++) {
            const char *end = at + strlen(*keys);

            if ((at == line || strchr("{,\"' ", at[-1])) && end[strspn(end, "\"' ")] == ':')
                return TRUE;
        }
    }
    return FALSE;
}

gboolean fir_camilla_probe(FirLines *lines)
{
    static const char *const sections[] = {"devices", "filters", "mixers", "pipeline", NULL};
    static const char *const contents[] = {"capture", "parameters", "mapping", "names", NULL};
    gboolean has_section = FALSE;
    guint table_lines = 0;

    for (char *line; table_lines < FIR_CONFIG_TABLE_LINES && (line = fir_lines_next(lines));) {
        if (*g_strchug(line) == '#')
            continue;
        has_section |= has_key(line, sections);
        if (has_section && has_key(line, contents))
            return TRUE;
        table_lines += !strchr(line, ':') && fir_config_is_table_line(line);
    }
    return FALSE;
}

#ifndef HAVE_YAML
FirResponse *fir_camilla_load(FirIrConfig *config G_GNUC_UNUSED, GError **error)
{
    fir_set_error(error, "this is a CamillaDSP configuration, but the plugin was built without "
                         "libyaml");
    return NULL;
}
#endif
