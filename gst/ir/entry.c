/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/entry.h"

#include "gst/ir/formats/registry.h"
#include "gst/ir/io/name-rate.h"
#include "gst/ir/model/error.h"
#include "gst/ir/model/log.h"

static void clear_entry(gpointer data)
{
    FirEntry *entry = data;

    g_free(entry->path);
    g_clear_pointer(&entry->response, fir_response_unref);
}

GArray *fir_entries_new(void)
{
    GArray *entries = g_array_new(FALSE, FALSE, sizeof(FirEntry));

    g_array_set_clear_func(entries, clear_entry);
    return entries;
}

FirEntry *fir_entries_add(GArray *entries, const char *path)
{
    FirEntry entry = {.path = g_strdup(path)};

    g_array_append_val(entries, entry);
    return &g_array_index(entries, FirEntry, entries->len - 1);
}

gboolean fir_entry_find_config(const FirLoad *load, const FirInput *input,
                               const FirConfigFormat **config, GError **error)
{
    *config = NULL;
    return !fir_file_is_text(input, load->format) || fir_config_probe(input, config, error);
}

gboolean fir_entry_probe(FirLoad *load, FirEntry *entry, GError **error)
{
    FirInput input;

    if (!fir_input_open(&input, load, entry->path, error))
        return fir_blame_file(error, entry->path);

    gboolean read = fir_entry_find_config(load, &input, &entry->config, error);

    fir_input_close(&input);
    if (!read)
        return fir_blame_file(error, entry->path);
    return entry->config || fir_file_probe_any(load, entry->path, &entry->info, error);
}

static gboolean give_rate(const FirLoad *load, const FirEntry *entry, GError **error)
{
    FirResponse *response = entry->response;

    if (!response->rate)
        response->rate = entry->rate;
    if (response->rate || response->generator)
        return TRUE;
    if (!fir_load_rate(load, entry->path, &response->rate, error))
        return fir_blame_file(error, entry->path);
    if (!response->rate && (response->named_rate = fir_name_rate(entry->path)))
        response->named_path = g_strdup(entry->path);
    return TRUE;
}

gboolean fir_entry_load(FirLoad *load, FirEntry *entry, GError **error)
{
    if (entry->response)
        return TRUE;
    entry->response = entry->config ? fir_config_load(load, entry->path, entry->config, error)
                                    : fir_file_load(load, entry->path, &entry->info, error);
    if (!entry->response || !give_rate(load, entry, error))
        return FALSE;
    GST_INFO("loaded %s as %s, for %d Hz (0 is any rate)", entry->path, entry->response->format,
             entry->response->rate);
    return TRUE;
}
