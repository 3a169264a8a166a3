/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/load.h"

#include <string.h>

#include "gst/ir/entry.h"
#include "gst/ir/io/path.h"
#include "gst/ir/io/tree.h"
#include "gst/ir/model/error.h"
#include "gst/ir/set.h"

static GPtrArray *new_responses(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)fir_response_unref);
}

static gboolean copy_kernel(FirLoad *load, const double *values, FirTaps *taps, GError **error)
{
    if (taps->length == 0)
        return fir_set_error(error, "no taps");
    if (load->rate == FIR_IR_RATE_FROM_NAME)
        return fir_set_error(error, "ir-rate is -1, but these taps have no name that could state a "
                                    "rate; set ir-rate to the rate in Hz, or to 0");
    if (!fir_budget_claim(&load->budget, 1, taps->length, error) || !fir_taps_allocate(taps, error))
        return FALSE;
    memcpy(taps->values, values, taps->length * sizeof *values);
    return fir_taps_check(taps, error);
}

GPtrArray *fir_load_kernel(FirLoad *load, const double *taps, size_t length, GError **error)
{
    FirTaps copy = {.channels = 1, .length = length};

    if (!copy_kernel(load, taps, &copy, error)) {
        fir_taps_clear(&copy);
        fir_blame_file(error, "kernel");
        return NULL;
    }

    GPtrArray *responses = new_responses();
    FirResponse *response = fir_response_new(load->rate);

    response->format = "kernel";
    fir_response_take(response, &copy);
    g_ptr_array_add(responses, response);
    return responses;
}

/* The response that a file at `rate` joins, or NULL. Taps at the stream's rate, which is 0 here,
 * can join those of a stated rate, and then the whole serves only streams at that rate. */
static FirResponse *find_partner(const GPtrArray *responses, int rate)
{
    for (guint i = 0; i < responses->len; i++) {
        FirResponse *response = responses->pdata[i];

        if (response->rate == rate || !response->rate || !rate)
            return response;
    }
    return NULL;
}

static gboolean add_response(FirLoad *load, GPtrArray *responses, const FirEntry *entry,
                             GError **error)
{
    FirResponse *response = entry->response, *partner = find_partner(responses, response->rate);

    if (!partner) {
        g_ptr_array_add(responses, fir_response_ref(response));
        return TRUE;
    }
    if (fir_response_has_routing(partner) || fir_response_has_routing(response)) {
        fir_set_error(error, "a configuration, a SOFA file or a stated matrix brings its own "
                             "routing, and cannot be joined with other files of the same rate");
        return fir_blame_file(error, entry->path);
    }
    if (partner->named_rate && response->named_rate && partner->named_rate != response->named_rate)
        fir_warn(load->warnings, entry->path,
                 "its name says another rate than an earlier file's, but it is joined with that as "
                 "a further channel; set ir-rate=-1 to make them alternatives");
    fir_response_join(partner, response);
    return TRUE;
}

static gboolean probe_name(FirLoad *load, const char *name, GArray *entries, GError **error)
{
    g_autofree char *path = fir_path_expand(name, error);

    if (!path)
        return fir_blame_file(error, name);
    if (fir_tree_is_folder(load, path))
        return fir_set_probe(load, path, entries, error);
    return fir_entry_probe(load, fir_entries_add(entries, path), error);
}

GPtrArray *fir_load_files(FirLoad *load, const char *const *names, GError **error)
{
    g_autoptr(GArray) entries = fir_entries_new();
    g_autoptr(GPtrArray) responses = new_responses();

    g_assert(names[0]);
    /* All probes come first, so that the limits are met before any memory is taken. */
    for (guint i = 0; names[i]; i++)
        if (!(*names[i] ? probe_name(load, names[i], entries, error)
                        : fir_set_error(error, "ir-files: name number %u is empty", i + 1)))
            return NULL;
    for (guint i = 0; i < entries->len; i++) {
        FirEntry *entry = &g_array_index(entries, FirEntry, i);

        if (!fir_entry_load(load, entry, error) || !add_response(load, responses, entry, error))
            return NULL;
    }
    if (responses->len > 1 && ((FirResponse *)responses->pdata[0])->rate_is_mixed) {
        fir_set_error(error, "ir-files has files of several rates and some that state none; set "
                             "ir-rate to say which these belong to");
        fir_blame_file(error, names[0]);
        return NULL;
    }
    return g_steal_pointer(&responses);
}
