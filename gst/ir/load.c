/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/load.h"

#include <string.h>

#include "gst/ir/config/config.h"
#include "gst/ir/formats/registry.h"
#include "gst/ir/model/error.h"

static gboolean load_kernel(const FirIrRequest *request, GPtrArray *responses, GError **error)
{
    FirTaps taps = {NULL, 1, request->kernel_length};
    FirBudget budget = {0};

    if (taps.length == 0)
        return fir_set_error(error, "no taps");
    if (!fir_budget_claim(&budget, 1, taps.length, error) || !fir_taps_allocate(&taps, error))
        return FALSE;

    FirResponse *response = fir_response_new(request->rate);

    memcpy(taps.values, request->kernel, taps.length * sizeof(double));
    fir_response_take(response, &taps);
    g_ptr_array_add(responses, response);
    return fir_taps_check(&taps, error);
}

/* The response that a file at `rate` joins, or NULL. Taps at the stream's rate, which is 0 here,
 * can join those of a stated rate, and then the whole serves only streams at that rate. */
static FirResponse *find_partner(const GPtrArray *responses, int rate)
{
    for (guint i = 0; i < responses->len; i++) {
        FirResponse *response = responses->pdata[i];

        if (response->rate != rate && response->rate && rate)
            continue;
        response->rate_is_mixed |= response->rate != rate;
        response->rate = MAX(response->rate, rate);
        return response;
    }
    return NULL;
}

static gboolean refuse_to_join(const char *path, GError **error)
{
    fir_set_error(error, "a configuration brings its own routing, and cannot be joined with other "
                         "files of the same rate");
    return fir_blame_file(error, path);
}

static gboolean load_config(const FirIrRequest *request, const char *path, FirFileKind kind,
                            GPtrArray *responses, FirBudget *budget, GString *warnings,
                            GError **error)
{
    g_autoptr(FirResponse) response =
        fir_config_load(path, kind, request->format, budget, warnings, error);

    if (!response)
        return FALSE;
    if (!response->rate)
        response->rate = request->rate;
    if (find_partner(responses, response->rate))
        return refuse_to_join(path, error);
    g_ptr_array_add(responses, g_steal_pointer(&response));
    return TRUE;
}

static gboolean load_channels(const FirIrRequest *request, const char *path,
                              const FirFileInfo *shape, GPtrArray *responses, GString *warnings,
                              GError **error)
{
    int rate = shape->rate ? shape->rate : request->rate;
    FirResponse *response = find_partner(responses, rate);
    FirTaps taps;

    if (response && response->links)
        return refuse_to_join(path, error);
    if (!fir_file_read(path, shape, &taps, warnings, error))
        return FALSE;
    if (!response) {
        response = fir_response_new(rate);
        g_ptr_array_add(responses, response);
    }
    fir_response_take(response, &taps);
    return TRUE;
}

static gboolean load_files(const FirIrRequest *request, GPtrArray *responses, GString *warnings,
                           GError **error)
{
    const char *const *paths = request->files;
    g_autoptr(GArray) shapes = g_array_new(FALSE, TRUE, sizeof(FirFileInfo));
    FirBudget budget = {0};

    /* All probes first, so that the limits are met before any memory is taken. */
    for (guint i = 0; paths[i]; i++) {
        g_array_set_size(shapes, i + 1);
        if (!*paths[i])
            return fir_set_error(error, "ir-files: name number %u is empty", i + 1);
        if (!fir_file_probe(paths[i], request->format, &budget,
                            &g_array_index(shapes, FirFileInfo, i), error))
            return FALSE;
    }
    for (guint i = 0; i < shapes->len; i++) {
        const FirFileInfo *shape = &g_array_index(shapes, FirFileInfo, i);

        if (fir_file_is_config(shape)
                ? !load_config(request, paths[i], shape->kind, responses, &budget, warnings, error)
                : !load_channels(request, paths[i], shape, responses, warnings, error))
            return FALSE;
    }
    if (responses->len > 1 && ((FirResponse *)responses->pdata[0])->rate_is_mixed) {
        fir_set_error(error, "ir-files has files of several rates and some that state none; set "
                             "ir-rate to say which these belong to");
        return fir_blame_file(error, paths[0]);
    }
    return TRUE;
}

GPtrArray *fir_load_responses(const FirIrRequest *request, GString *warnings, GError **error)
{
    g_autoptr(GPtrArray) responses =
        g_ptr_array_new_with_free_func((GDestroyNotify)fir_response_free);
    gboolean loaded =
        request->files && request->files[0]
            ? load_files(request, responses, warnings, error)
            : load_kernel(request, responses, error) || fir_blame_file(error, "kernel");

    return loaded ? g_steal_pointer(&responses) : NULL;
}
