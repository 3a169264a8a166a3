/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/io/path.h"

#include <string.h>

#include "gst/ir/model/error.h"

#define FILE_SCHEME "file:/"

static char *path_from_uri(const char *uri, GError **error)
{
    g_autofree char *host = NULL;
    g_autofree char *path = g_filename_from_uri(uri, &host, NULL);

    if (!path)
        fir_set_error(error, "this is no valid file URI; write a %% as %%25 and a # as %%23");
    else if (host && g_ascii_strcasecmp(host, "localhost") != 0)
        fir_set_error(error, "this URI names another host; a local one starts with file:///");
    else
        return g_steal_pointer(&path);
    return NULL;
}

char *fir_path_expand(const char *name, GError **error)
{
    if (name[0] == '~' && G_IS_DIR_SEPARATOR(name[1]))
        return g_build_filename(g_get_home_dir(), name + 2, NULL);
    if (g_ascii_strncasecmp(name, FILE_SCHEME, strlen(FILE_SCHEME)) == 0)
        return path_from_uri(name, error);
    return g_strdup(name);
}

char *fir_path_from(const char *folder, const char *path)
{
    return g_path_is_absolute(path) ? g_strdup(path) : g_build_filename(folder, path, NULL);
}

char *fir_path_normalise(const char *path)
{
    g_auto(GStrv) parts = g_strsplit_set(path, "/" G_DIR_SEPARATOR_S, -1);
    g_autoptr(GPtrArray) kept = g_ptr_array_new();

    for (char **part = parts; *part; part++) {
        if (strcmp(*part, "..") == 0) {
            if (kept->len == 0)
                return NULL;
            g_ptr_array_remove_index(kept, kept->len - 1);
        } else if (**part && strcmp(*part, ".") != 0) {
            g_ptr_array_add(kept, *part);
        }
    }
    g_ptr_array_add(kept, NULL);
    return g_strjoinv("/", (char **)kept->pdata);
}

gboolean fir_path_has_ending(const char *path, const char *endings)
{
    const char *ending = strrchr(path, '.');

    if (!ending || strchr(ending, ' '))
        return FALSE;

    g_autofree char *lower = g_ascii_strdown(ending, -1);
    g_autofree char *word = g_strconcat(" ", lower, " ", NULL);

    return strstr(endings, word) != NULL;
}
