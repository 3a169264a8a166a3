/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/tool/sources.h"

#include "gst/common/elements.h"
#include "gst/tool/console.h"
#include "gst/tool/output-file.h"

struct FirSources {
    GHashTable *identities;
};

FirIr *fir_load_named_ir(GstElement *element, GError **error)
{
    FirIr *ir;

    if (!fir_convolve_load_ir(element, &ir, error))
        return NULL;
    if (ir)
        fir_say_warnings(fir_ir_warning(ir));
    else
        fir_fail_usage(error, "name a filter with ir=FILE, ir-files or kernel");
    return ir;
}

FirSources *fir_sources_new(const FirIr *ir)
{
    const GArray *files = fir_ir_files(ir);
    FirSources *sources = g_new(FirSources, 1);

    sources->identities = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < files->len; i++)
        if (g_array_index(files, FirFileStamp, i).exists)
            fir_sources_add(sources, g_array_index(files, FirFileStamp, i).path);
    return sources;
}

void fir_sources_add(FirSources *sources, const char *path)
{
    g_hash_table_add(sources->identities, fir_file_identity(path));
}

void fir_sources_free(FirSources *sources)
{
    g_hash_table_unref(sources->identities);
    g_free(sources);
}

gboolean fir_sources_check_output(const FirSources *sources, const char *path, GError **error)
{
    g_autofree char *identity = fir_file_identity(path);

    return !g_hash_table_contains(sources->identities, identity) ||
           fir_fail(error, "%s: is one of the inputs; give the result another name", path);
}
