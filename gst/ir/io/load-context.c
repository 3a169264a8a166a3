/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/io/load-context.h"

#include <string.h>

#include "gst/ir/io/archive.h"
#include "gst/ir/io/path.h"

static void clear_stamp(gpointer stamp)
{
    g_free(((FirFileStamp *)stamp)->path);
}

void fir_load_init(FirLoad *load, FirIrFormat format, int rate)
{
    g_assert(rate >= FIR_IR_RATE_FROM_NAME);
    *load = (FirLoad){
        .format = format,
        .rate = rate,
        .warnings = g_string_new(NULL),
        .sources = g_array_new(FALSE, FALSE, sizeof(FirFileStamp)),
        .opened = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
        .archives = g_ptr_array_new_with_free_func((GDestroyNotify)fir_archive_free),
    };
    g_array_set_clear_func(load->sources, clear_stamp);
}

void fir_load_clear(FirLoad *load)
{
    if (load->warnings)
        g_string_free(g_steal_pointer(&load->warnings), TRUE);
    g_clear_pointer(&load->sources, g_array_unref);
    g_clear_pointer(&load->opened, g_hash_table_unref);
    g_clear_pointer(&load->archives, g_ptr_array_unref);
}

/* It stays relative if the process works in a folder that it may not reach from the root. */
static char *absolute_path(const char *path)
{
    g_autofree char *folder = g_path_is_absolute(path) ? NULL : g_get_current_dir();

    return folder && g_file_test(folder, G_FILE_TEST_IS_DIR) ? fir_path_from(folder, path)
                                                             : g_strdup(path);
}

void fir_load_note_source(FirLoad *load, const char *path)
{
    g_autofree char *absolute = absolute_path(path);

    for (guint i = 0; i < load->sources->len; i++)
        if (strcmp(g_array_index(load->sources, FirFileStamp, i).path, absolute) == 0)
            return;

    FirFileStamp stamp = fir_file_stamp(absolute);

    g_array_append_val(load->sources, stamp);
}
