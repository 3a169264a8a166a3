/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/config/sources.h"

#include <string.h>

#include "gst/ir/io/locate.h"
#include "gst/ir/model/error.h"

void fir_tap_source_free(FirTapSource *source)
{
    fir_taps_clear(&source->taps);
    g_free(source->path);
    g_free(source);
}

FirTapSpan fir_tap_source_span(const FirTapSource *source, size_t channel)
{
    return (FirTapSpan){&source->taps, channel, .length = source->taps.length};
}

char *fir_config_locate(FirIrConfig *config, const char *from, const char *directory,
                        const char *name, GError **error)
{
    if (!*name || strlen(name) > FIR_CONFIG_MAX_NAME) {
        fir_set_error(error, "the file name is %s", *name ? "too long" : "missing");
        return NULL;
    }

    char *path = fir_locate(config->load, from, directory, name);
    g_autofree char *shown = g_utf8_make_valid(name, -1);

    if (!path)
        g_set_error(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
                    "the file \"%s\" was not found, neither there nor beside the configuration",
                    shown);
    return path;
}

/* Counts the numbers in `taps->length`, or once there are values, fills them. */
static gboolean scan_column(FirLines *lines, const FirRawLayout *part, FirTaps *taps,
                            GError **error)
{
    size_t count = 0;

    for (char *line; count <= FIR_MAX_PATH_TAPS && (line = fir_lines_next(lines));) {
        double value;

        if (lines->number <= part->skip || !*g_strstrip(line))
            continue;
        if (part->limit && lines->number - part->skip > part->limit)
            break;
        if (!fir_config_parse_real(line, &value))
            return fir_set_line_error(error, lines->number,
                                      "\"%s\" is no number; the configuration takes this file for "
                                      "text with one tap a line",
                                      fir_excerpt(line, strlen(line)).text);
        if (taps->values && count < taps->length)
            taps->values[count] = value;
        count++;
    }
    if (taps->values)
        return count == taps->length || fir_input_set_changed_error(error);
    taps->length = count;
    return count > 0 || fir_set_error(error, "no taps");
}

static gboolean read_column(FirIrConfig *config, FirTapSource *source, GError **error)
{
    FirInput input;

    if (!fir_input_open(&input, config->load, source->path, error))
        return fir_blame_file(error, source->path);

    FirLines lines = fir_lines_begin(&input);
    gboolean was_read = scan_column(&lines, &source->coding.layout, &source->taps, error);

    was_read = fir_lines_end(&lines, was_read, error);
    return fir_input_finish(&input, was_read, error) || fir_blame_file(error, source->path);
}

static gboolean check_is_no_configuration(FirIrConfig *config, const char *path, GError **error)
{
    const FirConfigFormat *format = NULL;
    FirInput input;

    if (!fir_input_open(&input, config->load, path, error))
        return fir_blame_file(error, path);

    gboolean is_none =
        !fir_file_is_text(&input, config->load->format) ||
        (fir_config_probe(&input, &format, error) &&
         (!format || fir_set_error(error, "one configuration cannot name another as taps")));

    fir_input_close(&input);
    return is_none || fir_blame_file(error, path);
}

static gboolean probe(FirIrConfig *config, FirTapSource *source, GError **error)
{
    FirBudget *budget = &config->file_budget;
    gboolean probed;

    if (source->coding.kind == FIR_TAP_SOURCE_COLUMN) {
        source->taps.channels = 1;
        return read_column(config, source, error) &&
               (fir_budget_claim(budget, 1, source->taps.length, error) ||
                fir_blame_file(error, source->path));
    }
    if (source->coding.kind == FIR_TAP_SOURCE_RAW)
        probed = fir_raw_probe_as(config->load, source->path, &source->coding.layout, budget,
                                  &source->info, error);
    else
        probed = check_is_no_configuration(config, source->path, error) &&
                 fir_file_probe(config->load, source->path, config->load->format, budget,
                                &source->info, error);
    source->taps = (FirTaps){.channels = source->info.channels, .length = source->info.length};
    return probed;
}

FirTapSource *fir_config_add_file(FirIrConfig *config, const char *path, FirTapSourceCoding coding,
                                  GError **error)
{
    const FirRawLayout *raw = &coding.layout;
    g_autofree char *key = g_strdup_printf(
        "%d %u %u %d %d %" G_GUINT64_FORMAT " %" G_GUINT64_FORMAT " %s", (int)coding.kind,
        raw->bytes, raw->bits, raw->is_float, raw->big_endian, raw->skip, raw->limit, path);
    FirTapSource *source = g_hash_table_lookup(config->files, key);

    if (source)
        return source;
    source = g_new0(FirTapSource, 1);
    source->path = g_strdup(path);
    source->coding = coding;
    if (!probe(config, source, error)) {
        fir_tap_source_free(source);
        return NULL;
    }
    g_ptr_array_add(config->sources, source);
    g_hash_table_insert(config->files, g_steal_pointer(&key), source);
    return source;
}

FirTapSource *fir_config_add_values(FirIrConfig *config, size_t channels, size_t length,
                                    GError **error)
{
    FirTapSource *source = g_new0(FirTapSource, 1);

    source->taps = (FirTaps){.channels = channels, .length = length};
    g_ptr_array_add(config->sources, source);
    return fir_taps_allocate(&source->taps, error) ? source : NULL;
}

static gboolean read_file(FirIrConfig *config, FirTapSource *source, GError **error)
{
    if (source->coding.kind == FIR_TAP_SOURCE_COLUMN)
        return fir_taps_allocate(&source->taps, error) && read_column(config, source, error);
    return fir_file_read(config->load, source->path, &source->info, &source->taps, error);
}

gboolean fir_config_read_files(FirIrConfig *config, GError **error)
{
    for (guint i = 0; i < config->sources->len; i++) {
        FirTapSource *source = config->sources->pdata[i];

        if (!source->taps.values && !read_file(config, source, error))
            return FALSE;
    }
    return TRUE;
}
