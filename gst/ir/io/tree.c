/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/io/tree.h"

#include <string.h>

#include "gst/ir/io/input.h"
#include "gst/ir/io/path.h"
#include "gst/ir/model/error.h"

/* The length of the start of `path` that names a regular file, or 0. */
static size_t file_prefix_length(const char *path)
{
    g_autofree char *prefix = g_strdup(path);
    size_t length = strlen(prefix);

    while (length > 0 && !g_file_test(prefix, G_FILE_TEST_EXISTS)) {
        while (--length > 0 && !G_IS_DIR_SEPARATOR(prefix[length]))
            continue;
        prefix[length] = '\0';
    }
    return length > 0 && g_file_test(prefix, G_FILE_TEST_IS_REGULAR) ? length : 0;
}

static gboolean is_archive(const char *path)
{
    FirInput input;

    if (!fir_input_open_file(&input, path, NULL))
        return FALSE;

    gboolean found = fir_archive_has_signature(input.head);

    fir_input_close(&input);
    return found;
}

static FirArchive *open_once(FirLoad *load, const char *path, GError **error)
{
    for (guint i = 0; i < load->archives->len; i++)
        if (strcmp(fir_archive_path(load->archives->pdata[i]), path) == 0)
            return load->archives->pdata[i];
    fir_load_note_source(load, path);

    FirArchive *archive = fir_archive_open(path, error);

    if (archive)
        g_ptr_array_add(load->archives, archive);
    return archive;
}

gboolean fir_tree_find_archive(FirLoad *load, const char *path, FirArchive **archive, char **name,
                               GError **error)
{
    size_t length = file_prefix_length(path);
    g_autofree char *file = g_strndup(path, length);
    g_autofree char *rest = length > 0 ? fir_path_normalise(path + length) : NULL;

    *archive = NULL;
    *name = NULL;
    if (!rest || !is_archive(file))
        return TRUE;
    *archive = open_once(load, file, error);
    if (*archive)
        *name = g_steal_pointer(&rest);
    return *archive != NULL;
}

/* Adds the members below the folder `name`, relative to it. */
static void list_members(const FirArchive *archive, const char *name, GPtrArray *paths)
{
    const GPtrArray *members = fir_archive_names(archive);
    g_autofree char *prefix = g_strconcat(name, *name ? "/" : "", NULL);

    for (guint i = 0; i < members->len; i++)
        if (g_str_has_prefix(members->pdata[i], prefix))
            g_ptr_array_add(paths, g_strdup((char *)members->pdata[i] + strlen(prefix)));
}

gboolean fir_tree_is_folder(FirLoad *load, const char *path)
{
    g_autoptr(GPtrArray) members = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *name = NULL;
    FirArchive *archive;

    if (!fir_tree_find_archive(load, path, &archive, &name, NULL) || !archive)
        return g_file_test(path, G_FILE_TEST_IS_DIR);
    list_members(archive, name, members);
    return !*name || members->len > 0;
}

gboolean fir_tree_exists(FirLoad *load, const char *path)
{
    g_autofree char *name = NULL;
    FirArchive *archive;

    return g_file_test(path, G_FILE_TEST_EXISTS) ||
           (fir_tree_find_archive(load, path, &archive, &name, NULL) && archive &&
            (fir_archive_find(archive, name) || fir_tree_is_folder(load, path)));
}

static int compare_names(gconstpointer first, gconstpointer second)
{
    return strcmp(*(char *const *)first, *(char *const *)second);
}

GPtrArray *fir_tree_list(FirLoad *load, const char *folder)
{
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *name = NULL;
    FirArchive *archive;

    if (!fir_tree_find_archive(load, folder, &archive, &name, NULL) || !archive) {
        g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);

        for (const char *entry; listing && (entry = g_dir_read_name(listing));)
            g_ptr_array_add(names, g_strdup(entry));
        return names;
    }
    list_members(archive, name, names);
    for (guint i = 0; i < names->len; i++)
        g_strdelimit(names->pdata[i], "/", '\0');
    g_ptr_array_sort(names, compare_names);
    for (guint i = names->len; i-- > 1;)
        if (strcmp(names->pdata[i], names->pdata[i - 1]) == 0)
            g_ptr_array_remove_index(names, i);
    return names;
}

/* Also what macOS adds to an archive, and what Synology's servers add to a folder. */
static gboolean is_hidden(const char *path)
{
    g_autofree char *rooted = g_strconcat("/", path, "/", NULL);

    return strstr(rooted, "/.") || strstr(rooted, "/__MACOSX/") || strstr(rooted, "/@eaDir/");
}

/* `entries` counts folders too, which ends the walk through a loop of links. */
static gboolean walk(FirLoad *load, const char *root, const char *below, GPtrArray *paths,
                     unsigned *entries, GError **error)
{
    g_autofree char *folder = g_build_filename(root, below, NULL);

    fir_load_note_source(load, folder);

    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);

    if (!listing)
        return fir_set_error(error, "the folder%s%s cannot be read", *below ? " " : "",
                             fir_excerpt(below, strlen(below)).text);
    for (const char *entry; (entry = g_dir_read_name(listing));) {
        g_autofree char *relative = g_build_path("/", below, entry, NULL);
        g_autofree char *path = g_build_filename(folder, entry, NULL);

        if (++*entries > FIR_MAX_SET_FILES)
            return fir_set_error(error, "too many files: the limit for a folder is %d",
                                 FIR_MAX_SET_FILES);
        if (g_file_test(path, G_FILE_TEST_IS_REGULAR))
            g_ptr_array_add(paths, g_steal_pointer(&relative));
        else if (!is_hidden(entry) && g_file_test(path, G_FILE_TEST_IS_DIR) &&
                 !walk(load, root, relative, paths, entries, error))
            return FALSE;
    }
    return TRUE;
}

GPtrArray *fir_tree_list_files(FirLoad *load, const char *folder, GError **error)
{
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *name = NULL;
    FirArchive *archive;
    unsigned entries = 0;

    if (!fir_tree_find_archive(load, folder, &archive, &name, error))
        return NULL;
    if (archive)
        list_members(archive, name, paths);
    else if (!walk(load, folder, "", paths, &entries, error))
        return NULL;
    for (guint i = paths->len; i-- > 0;)
        if (is_hidden(paths->pdata[i]))
            g_ptr_array_remove_index_fast(paths, i);
    g_ptr_array_sort(paths, compare_names);
    return g_steal_pointer(&paths);
}
