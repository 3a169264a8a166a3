/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/io/locate.h"

#include <glib.h>
#include <string.h>

static char *resolve(const char *base, const char *name)
{
    return g_path_is_absolute(name) ? g_strdup(name) : g_build_filename(base, name, NULL);
}

static char *find(const char *base, const char *name)
{
    g_autofree char *path = resolve(base, name);

    return g_file_test(path, G_FILE_TEST_EXISTS) ? g_steal_pointer(&path) : NULL;
}

/* Windows ignores case. If several files match, none is taken. */
static char *find_in_any_case(const char *base, const char *name)
{
    g_autoptr(GDir) listing = g_dir_open(base, 0, NULL);
    g_autofree char *match = NULL;
    const char *entry;

    while (listing && (entry = g_dir_read_name(listing))) {
        if (g_ascii_strcasecmp(entry, name) != 0)
            continue;
        if (match)
            return NULL;
        match = g_strdup(entry);
    }
    return match ? find(base, match) : NULL;
}

static char *with_slashes(const char *name)
{
    return g_strdelimit(g_strdup(name), "\\", '/');
}

static char *search(const char *home, const char *directory, const char *written)
{
    g_autofree char *name = with_slashes(written);
    g_autofree char *base_name = g_path_get_basename(name);
    char *path = NULL;

    if (directory) {
        g_autofree char *slashed = with_slashes(directory);
        g_autofree char *base = resolve(home, slashed);

        path = find(base, name);
    }
    if (!path)
        path = find(home, name);
    if (!path)
        path = find(home, base_name);
    return path ? path : find_in_any_case(home, base_name);
}

char *fir_locate(const char *config_path, const char *directory, const char *name)
{
    g_autofree char *home = g_path_get_dirname(config_path);
    char *path = search(home, directory, name);

    if (path || g_utf8_validate(name, -1, NULL))
        return path;

    g_autofree char *converted = g_convert(name, -1, "UTF-8", "WINDOWS-1252", NULL, NULL, NULL);

    return converted ? search(home, directory, converted) : NULL;
}
