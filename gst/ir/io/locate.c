/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/io/locate.h"

#include <string.h>

#include "gst/ir/io/path.h"
#include "gst/ir/io/tree.h"

#define MAX_FOLDERS 3 /* of a name, that are looked for near the configuration */

typedef struct {
    FirLoad *load;
    const char *home;    /* the configuration's folder */
    FirArchive *archive; /* that the configuration is in, or NULL */
} Search;

static FirArchive *archive_of(FirLoad *load, const char *path)
{
    g_autofree char *name = NULL;
    FirArchive *archive;

    fir_tree_find_archive(load, path, &archive, &name, NULL);
    return archive;
}

static char *resolve(const char *base, const char *name)
{
    if (name[0] == '~' && name[1] == '/')
        return g_build_filename(g_get_home_dir(), name + 2, NULL);
    return fir_path_from(base, name);
}

static char *find(const Search *search, const char *base, const char *name)
{
    g_autofree char *path = resolve(base, name);
    gboolean found = fir_tree_exists(search->load, path) &&
                     (!search->archive || archive_of(search->load, path) == search->archive);

    return found ? g_steal_pointer(&path) : NULL;
}

/* Windows ignores case. If several files match and none exactly, none is taken. */
static char *find_in_any_case(const Search *search, const char *base, const char *name)
{
    char *exact = find(search, base, name);

    if (exact || !fir_tree_exists(search->load, base))
        return exact;

    g_autoptr(GPtrArray) entries = fir_tree_list(search->load, base);
    const char *match = NULL;

    for (guint i = 0; i < entries->len; i++) {
        if (g_ascii_strcasecmp(entries->pdata[i], name) != 0)
            continue;
        if (match)
            return NULL;
        match = entries->pdata[i];
    }
    return match ? find(search, base, match) : NULL;
}

static char *find_parts(const Search *search, const char *base, char **parts)
{
    char *path = g_strdup(base);

    for (; path && *parts; parts++) {
        g_autofree char *folder = path;

        path = **parts ? find_in_any_case(search, folder, *parts) : NULL;
    }
    return path;
}

static char *find_nearby(const Search *search, const char *name)
{
    g_auto(GStrv) parts = g_strsplit(name, "/", -1);
    g_autofree char *parent = g_build_filename(search->home, "..", NULL);
    guint count = g_strv_length(parts);
    char *path = count ? find_parts(search, search->home, parts + count - 1) : NULL;

    for (guint used = MIN(count, MAX_FOLDERS + 1); !path && used > 1; used--) {
        path = find_parts(search, search->home, parts + count - used);
        if (!path)
            path = find_parts(search, parent, parts + count - used);
    }
    return path;
}

static char *with_slashes(const char *name)
{
    return g_strdelimit(g_strdup(name), "\\", '/');
}

static char *find_anywhere(const Search *search, const char *directory, const char *written)
{
    g_autofree char *name = with_slashes(written);
    char *path = NULL;

    if (directory) {
        g_autofree char *slashed = with_slashes(directory);
        g_autofree char *base = resolve(search->home, slashed);

        path = find(search, base, name);
    }
    if (!path)
        path = find(search, search->home, name);
    return path ? path : find_nearby(search, name);
}

/* So that the load is repeated when the file appears. */
static void note_missing(const Search *search, const char *written)
{
    g_autofree char *name = with_slashes(written);
    g_autofree char *base_name = g_path_get_basename(name);
    g_autofree char *path = resolve(search->home, name);
    g_autofree char *beside = resolve(search->home, base_name);

    fir_load_note_source(search->load, path);
    fir_load_note_source(search->load, beside);
}

char *fir_locate(FirLoad *load, const char *config_path, const char *directory, const char *name)
{
    g_autofree char *home = g_path_get_dirname(config_path);
    Search search = {load, home, archive_of(load, config_path)};
    char *path = find_anywhere(&search, directory, name);

    if (!path && !g_utf8_validate(name, -1, NULL)) {
        g_autofree char *converted = g_convert(name, -1, "UTF-8", "WINDOWS-1252", NULL, NULL, NULL);

        path = converted ? find_anywhere(&search, directory, converted) : NULL;
    }
    if (!path && !search.archive)
        note_missing(&search, name);
    return path;
}
