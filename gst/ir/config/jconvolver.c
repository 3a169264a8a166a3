/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The .conf files of jconvolver and fconvolver. */
#include <string.h>

#include "gst/ir/config/fields.h"
#include "gst/ir/config/parsers.h"
#include "gst/ir/model/error.h"

typedef struct {
    FirTerm to; /* only inputs, outputs and the line */
    FirTerm from;
} Copy;

static gboolean is_about_ports(const char *command)
{
    return g_str_has_prefix(command, "/input/") || g_str_has_prefix(command, "/output/") ||
           g_str_has_prefix(command, "/jack");
}

gboolean fir_jconvolver_detect(FirLines *lines)
{
    FirFields fields;
    const char *command = fir_fields_next_line(&fields, lines) ? fir_fields_take(&fields) : "";

    return g_str_has_prefix(command, "/convolver/") || strcmp(command, "/cd") == 0 ||
           g_str_has_prefix(command, "/impulse/") || is_about_ports(command);
}

/* The partition, size and density tune jconvolver's engine, and mean nothing to ours. */
static gboolean parse_new(FirFields *fields, FirIrConfig *config, GError **error)
{
    guint64 inputs, outputs, size;
    double density;

    if (config->inputs)
        return fir_set_line_error(error, fields->line, "there can be only one /convolver/new");
    if (!fir_fields_take_whole(fields, "number of inputs", 1, FIR_MAX_CHANNELS, &inputs, error) ||
        !fir_fields_take_whole(fields, "number of outputs", 1, FIR_MAX_CHANNELS, &outputs, error) ||
        !fir_fields_take_whole(fields, "partition size", 0, G_MAXUINT32, &size, error) ||
        !fir_fields_take_whole(fields, "maximum size", 0, G_MAXUINT32, &size, error) ||
        (*fields->rest && !fir_fields_take_real(fields, "density", &density, error)))
        return FALSE;
    config->inputs = inputs;
    config->outputs = outputs;
    return fir_fields_check_end(fields, error);
}

static void change_directory(FirIrConfig *config, const char *name)
{
    g_autofree char *old = config->directory;

    config->directory =
        old && !g_path_is_absolute(name) ? g_build_filename(old, name, NULL) : g_strdup(name);
}

static gboolean parse_cd(FirFields *fields, FirIrConfig *config, GError **error)
{
    const char *name = fir_fields_take_name(fields);

    if (strlen(name) + (config->directory ? strlen(config->directory) : 0) > FIR_CONFIG_MAX_NAME)
        return fir_set_line_error(error, fields->line, "the directory's name is too long");
    change_directory(config, name);
    return TRUE;
}

static gboolean parse_ports(FirFields *fields, const FirIrConfig *config, FirTerm *term,
                            GError **error)
{
    guint64 input, output;

    if (!config->inputs)
        return fir_set_line_error(error, fields->line, "/convolver/new must come first");
    if (!fir_fields_take_whole(fields, "input", 1, config->inputs, &input, error) ||
        !fir_fields_take_whole(fields, "output", 1, config->outputs, &output, error))
        return FALSE;
    *term = (FirTerm){.input = input - 1, .output = output - 1, .line = fields->line};
    return TRUE;
}

static gboolean parse_ports_gain_delay(FirFields *fields, const FirIrConfig *config, FirTerm *term,
                                       GError **error)
{
    return parse_ports(fields, config, term, error) &&
           fir_fields_take_real(fields, "gain", &term->gain, error) &&
           fir_fields_take_whole(fields, "delay", 0, G_MAXUINT32, &term->delay, error);
}

static gboolean parse_read(FirFields *fields, FirIrConfig *config, GError **error)
{
    FirTerm term = {0};
    guint64 channel;

    if (!parse_ports_gain_delay(fields, config, &term, error) ||
        !fir_fields_take_whole(fields, "offset", 0, G_MAXUINT32, &term.offset, error) ||
        !fir_fields_take_whole(fields, "length", 0, G_MAXUINT32, &term.length, error) ||
        !fir_fields_take_whole(fields, "channel", 1, FIR_MAX_PATHS, &channel, error))
        return FALSE;
    term.channel = channel - 1;
    return fir_config_add_file(config, fir_fields_take_name(fields), fields->line, &term.file,
                               error) &&
           fir_config_add_term(config, term, error);
}

static gboolean parse_dirac(FirFields *fields, FirIrConfig *config, GError **error)
{
    FirTerm term = {0};

    if (!parse_ports_gain_delay(fields, config, &term, error))
        return FALSE;
    term.file = FIR_CONFIG_DIRAC;
    return fir_fields_check_end(fields, error) && fir_config_add_term(config, term, error);
}

static gboolean parse_copy(FirFields *fields, const FirIrConfig *config, GArray *copies,
                           GError **error)
{
    Copy copy = {0};

    if (!parse_ports(fields, config, &copy.to, error) ||
        !parse_ports(fields, config, &copy.from, error))
        return FALSE;
    if (copy.to.input == copy.from.input && copy.to.output == copy.from.output)
        return fir_set_line_error(error, fields->line, "this copies a path onto itself");
    if (copies->len == FIR_MAX_PATHS)
        return fir_set_line_error(error, fields->line, "the limit is %d paths", FIR_MAX_PATHS);
    g_array_append_val(copies, copy);
    return fir_fields_check_end(fields, error);
}

static gboolean parse_command(FirFields *fields, FirIrConfig *config, GArray *copies,
                              GError **error)
{
    const char *command = fir_fields_take(fields);

    if (strcmp(command, "/convolver/new") == 0)
        return parse_new(fields, config, error);
    if (strcmp(command, "/cd") == 0)
        return parse_cd(fields, config, error);
    if (strcmp(command, "/impulse/read") == 0)
        return parse_read(fields, config, error);
    if (strcmp(command, "/impulse/dirac") == 0)
        return parse_dirac(fields, config, error);
    if (strcmp(command, "/impulse/copy") == 0)
        return parse_copy(fields, config, copies, error);
    return is_about_ports(command) ||
           fir_set_line_error(error, fields->line, "the command \"%s\" is not supported",
                              fir_excerpt(command, strlen(command)).text);
}

static gboolean apply_copy(FirIrConfig *config, const Copy *copy, GError **error)
{
    guint count = config->terms->len;

    for (guint i = 0; i < count; i++) {
        FirTerm term = g_array_index(config->terms, FirTerm, i);

        if (term.input != copy->from.input || term.output != copy->from.output)
            continue;
        term.input = copy->to.input;
        term.output = copy->to.output;
        term.line = copy->to.line;
        if (!fir_config_add_term(config, term, error))
            return FALSE;
    }
    return config->terms->len > count ||
           fir_set_line_error(error, copy->to.line,
                              "there is no response from input %u to output %u to copy",
                              copy->from.input + 1, copy->from.output + 1);
}

gboolean fir_jconvolver_parse(FirLines *lines, FirIrConfig *config, GError **error)
{
    g_autoptr(GArray) copies = g_array_new(FALSE, FALSE, sizeof(Copy));
    FirFields fields;

    while (fir_fields_next_line(&fields, lines))
        if (!parse_command(&fields, config, copies, error))
            return FALSE;
    /* Last, because in jconvolver a copy includes what later lines add to the original. */
    for (guint i = 0; i < copies->len; i++)
        if (!apply_copy(config, &g_array_index(copies, Copy, i), error))
            return FALSE;
    return TRUE;
}
