/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/config/config.h"

#include "gst/ir/config/sources.h"
#include "gst/ir/model/error.h"

/* Each probe passes over comments and blank lines, of which an archive can hold a gigabyte. */
#define PROBED_BYTES (1 << 20)

struct FirConfigFormat {
    const char *name;
    FirConfigProbe *probe;
    FirConfigLoader *load;
};

/* Equalizer APO skips what it does not know, so its probe is the loosest and comes last. */
static const FirConfigFormat formats[] = {
    {"Convolver", fir_convolver_cfg_probe, fir_convolver_cfg_load},
    {"jconvolver", fir_jconvolver_probe, fir_jconvolver_load},
    {"CamillaDSP", fir_camilla_probe, fir_camilla_load},
    {"BruteFIR", fir_brutefir_probe, fir_brutefir_load},
    {"Peace", fir_peace_probe, fir_peace_load},
    {"Equalizer APO", fir_apo_probe, fir_apo_load},
};

gboolean fir_config_probe(const FirInput *input, const FirConfigFormat **format, GError **error)
{
    FirInput start = *input;

    start.size = MIN(start.size, PROBED_BYTES);
    *format = NULL;
    for (size_t i = 0; !*format && i < G_N_ELEMENTS(formats); i++) {
        FirLines lines = fir_lines_begin(&start);

        if (formats[i].probe(&lines))
            *format = &formats[i];
        if (!fir_lines_end(&lines, TRUE, error))
            return FALSE;
    }
    return TRUE;
}

FirResponse *fir_config_load(FirLoad *load, const char *path, const FirConfigFormat *format,
                             GError **error)
{
    g_autoptr(GPtrArray) sources =
        g_ptr_array_new_with_free_func((GDestroyNotify)fir_tap_source_free);
    g_autoptr(GHashTable) files = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    FirIrConfig config = {.load = load, .path = path, .sources = sources, .files = files};
    FirResponse *response = format->load(&config, error);

    if (response)
        response->format = format->name;
    else
        fir_blame_file(error, path);
    return response;
}
