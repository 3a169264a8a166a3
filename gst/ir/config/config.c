/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/config/config.h"

#include <string.h>

#include "gst/ir/config/mixdown.h"
#include "gst/ir/config/parsers.h"
#include "gst/ir/formats/registry.h"
#include "gst/ir/io/locate.h"
#include "gst/ir/model/error.h"

/* Terms on one path add up, so the limits on paths do not bound the work of mixing them. */
#define MAX_TERMS (4 * FIR_MAX_PATHS)
#define MAX_TERM_TAPS (4 * FIR_MAX_TOTAL_TAPS)

static gboolean blame_line(GError **error, size_t line)
{
    g_prefix_error(error, "line %zu: ", line);
    return FALSE;
}

struct FirConfigFormat {
    const char *name;
    gboolean (*detect)(FirLines *lines);
    gboolean (*parse)(FirLines *lines, FirIrConfig *config, GError **error);
};

gboolean fir_config_probe(const FirInput *input, const FirConfigFormat **format, GError **error)
{
    static const FirConfigFormat formats[] = {
        {"Convolver", fir_convolver_cfg_detect, fir_convolver_cfg_parse},
        {"jconvolver", fir_jconvolver_detect, fir_jconvolver_parse},
    };

    *format = NULL;
    for (size_t i = 0; !*format && i < G_N_ELEMENTS(formats); i++) {
        FirLines lines = fir_lines_begin(input);

        if (formats[i].detect(&lines))
            *format = &formats[i];
        if (!fir_lines_end(&lines, TRUE, error))
            return FALSE;
    }
    return TRUE;
}

static gboolean is_config(FirLoad *load, const char *path)
{
    const FirConfigFormat *format = NULL;
    FirInput input;

    if (!fir_input_open(&input, load, path, NULL))
        return FALSE;
    if (fir_file_is_text(&input, load->format))
        fir_config_probe(&input, &format, NULL);
    fir_input_close(&input);
    return format != NULL;
}

static gboolean probe_file(FirIrConfig *config, FirIrConfigFile *file, GError **error)
{
    if (is_config(config->load, file->path))
        fir_set_error(error, "one configuration cannot name another");
    else if (!fir_file_probe(config->load, file->path, config->load->format, &config->file_budget,
                             &file->shape, error))
        return FALSE;
    else if (file->shape.rate && config->rate && file->shape.rate != config->rate)
        fir_set_error(error, "its rate is %d Hz, but the configuration is at %d Hz",
                      file->shape.rate, config->rate);
    else
        return TRUE;
    return fir_blame_file(error, file->path);
}

gboolean fir_config_add_file(FirIrConfig *config, const char *name, size_t line, int *file,
                             GError **error)
{
    if (!*name || strlen(name) > FIR_CONFIG_MAX_NAME)
        return fir_set_line_error(error, line, "the file name is %s",
                                  *name ? "too long" : "missing");

    g_autofree char *path = fir_locate(config->load, config->path, config->directory, name);
    FirIrConfigFile added = {.path = path};

    if (!path) {
        g_autofree char *shown = g_utf8_make_valid(name, -1);

        g_set_error(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
                    "the file \"%s\" was not found, neither there nor beside the configuration",
                    shown);
        return blame_line(error, line);
    }
    for (*file = 0; *file < (int)config->files->len; ++*file)
        if (strcmp(g_array_index(config->files, FirIrConfigFile, *file).path, path) == 0)
            return TRUE;
    if (!probe_file(config, &added, error))
        return blame_line(error, line);
    if (!config->rate)
        config->rate = added.shape.rate;
    added.path = g_steal_pointer(&path);
    g_array_append_val(config->files, added);
    return TRUE;
}

gboolean fir_config_add_term(FirIrConfig *config, FirTerm term, GError **error)
{
    FirBudget alone = {0};

    if (term.file == FIR_CONFIG_DIRAC) {
        term.length = 1;
    } else {
        const FirFileInfo *shape = &g_array_index(config->files, FirIrConfigFile, term.file).shape;

        if (term.offset >= shape->length)
            return fir_set_line_error(error, term.line,
                                      "the offset is past the file's %" G_GUINT64_FORMAT " frames",
                                      shape->length);
        if (term.length == 0 || term.length > shape->length - term.offset)
            term.length = shape->length - term.offset;
    }
    if (!fir_budget_claim(&alone, 1, term.delay + term.length, error))
        return blame_line(error, term.line);
    config->term_taps += term.length;
    if (config->terms->len == MAX_TERMS || config->term_taps > MAX_TERM_TAPS)
        return fir_set_line_error(error, term.line,
                                  "too many responses: the limit is %d paths and 2^27 taps in all",
                                  FIR_MAX_PATHS);
    g_array_append_val(config->terms, term);
    return TRUE;
}

static gboolean parse(FirIrConfig *config, const FirConfigFormat *format, GError **error)
{
    FirInput input;

    if (!fir_input_open(&input, config->load, config->path, error))
        return FALSE;

    FirLines lines = fir_lines_begin(&input);
    gboolean parsed = format->parse(&lines, config, error);

    parsed = fir_lines_end(&lines, parsed, error);
    fir_input_close(&input);
    return parsed && (config->terms->len > 0 ||
                      fir_set_error(error, "no taps: the configuration has no path"));
}

static void clear_file(gpointer file)
{
    g_free(((FirIrConfigFile *)file)->path);
}

FirResponse *fir_config_load(FirLoad *load, const char *path, const FirConfigFormat *format,
                             GError **error)
{
    g_autoptr(GArray) terms = g_array_new(FALSE, FALSE, sizeof(FirTerm));
    g_autoptr(GArray) files = g_array_new(FALSE, FALSE, sizeof(FirIrConfigFile));
    FirIrConfig config = {.terms = terms, .files = files, .path = path, .load = load};
    FirResponse *response = NULL;

    g_array_set_clear_func(files, clear_file);
    if (parse(&config, format, error))
        response = fir_mixdown(&config, &load->budget, load->warnings, error);
    if (response)
        response->format = format->name;
    else
        fir_blame_file(error, path);
    g_free(config.directory);
    return response;
}
