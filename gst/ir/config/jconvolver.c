/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The .conf files of jconvolver and fconvolver. */
#include <string.h>

#include "dsp/design/equaliser/hilbert.h"
#include "gst/ir/config/fields.h"
#include "gst/ir/config/terms.h"
#include "gst/ir/io/path.h"
#include "gst/ir/model/error.h"

/* The lengths of a Hilbert path, in taps, that jconvolver takes. */
#define LEAST_HILBERT 64
#define MOST_HILBERT 65536

typedef struct {
    FirTerm to; /* only inputs, outputs and the line */
    FirTerm from;
} Copy;

static gboolean is_about_ports(const char *command)
{
    return g_str_has_prefix(command, "/input/") || g_str_has_prefix(command, "/output/") ||
           g_str_has_prefix(command, "/jack");
}

gboolean fir_jconvolver_probe(FirLines *lines)
{
    FirFields fields;
    const char *command = fir_fields_next_line(&fields, lines) ? fir_fields_take(&fields) : "";

    return g_str_has_prefix(command, "/convolver/") || strcmp(command, "/cd") == 0 ||
           g_str_has_prefix(command, "/impulse/") || is_about_ports(command);
}

/* The partition, size and density tune jconvolver's engine, and mean nothing to ours. */
static gboolean parse_new(FirFields *fields, FirTermList *list, GError **error)
{
    guint64 inputs, outputs, size;
    double density;

    if (list->inputs)
        return fir_set_line_error(error, fields->line, "there can be only one /convolver/new");
    if (!fir_fields_take_whole(fields, "number of inputs", 1, FIR_MAX_CHANNELS, &inputs, error) ||
        !fir_fields_take_whole(fields, "number of outputs", 1, FIR_MAX_CHANNELS, &outputs, error) ||
        !fir_fields_take_whole(fields, "partition size", 0, G_MAXUINT32, &size, error) ||
        !fir_fields_take_whole(fields, "maximum size", 0, G_MAXUINT32, &size, error) ||
        (*fields->rest && !fir_fields_take_real(fields, "density", &density, error)))
        return FALSE;
    list->inputs = inputs;
    list->outputs = outputs;
    return fir_fields_check_end(fields, error);
}

static void change_directory(FirTermList *list, const char *name)
{
    g_autofree char *old = list->directory;

    list->directory = old ? fir_path_from(old, name) : g_strdup(name);
}

static gboolean parse_cd(FirFields *fields, FirTermList *list, GError **error)
{
    const char *name = fir_fields_take_name(fields);

    if (strlen(name) + (list->directory ? strlen(list->directory) : 0) > FIR_CONFIG_MAX_NAME)
        return fir_set_line_error(error, fields->line, "the directory's name is too long");
    change_directory(list, name);
    return TRUE;
}

static gboolean parse_ports(FirFields *fields, const FirTermList *list, FirTerm *term,
                            GError **error)
{
    guint64 input, output;

    if (!list->inputs)
        return fir_set_line_error(error, fields->line, "/convolver/new must come first");
    if (!fir_fields_take_whole(fields, "input", 1, list->inputs, &input, error) ||
        !fir_fields_take_whole(fields, "output", 1, list->outputs, &output, error))
        return FALSE;
    *term = (FirTerm){.input = input - 1, .output = output - 1, .line = fields->line};
    return TRUE;
}

static gboolean parse_ports_gain_delay(FirFields *fields, const FirTermList *list, FirTerm *term,
                                       GError **error)
{
    return parse_ports(fields, list, term, error) &&
           fir_fields_take_real(fields, "gain", &term->gain, error) &&
           fir_fields_take_whole(fields, "delay", 0, G_MAXUINT32, &term->delay, error);
}

static gboolean parse_read(FirFields *fields, FirTermList *list, GError **error)
{
    FirTerm term = {0};
    guint64 channel;

    if (!parse_ports_gain_delay(fields, list, &term, error) ||
        !fir_fields_take_whole(fields, "offset", 0, G_MAXUINT32, &term.offset, error) ||
        !fir_fields_take_whole(fields, "length", 0, G_MAXUINT32, &term.length, error) ||
        !fir_fields_take_whole(fields, "channel", 1, FIR_MAX_PATHS, &channel, error))
        return FALSE;
    term.channel = channel - 1;
    term.source = fir_terms_add_file(list, fir_fields_take_name(fields), fields->line, error);
    return term.source && fir_terms_add(list, term, error);
}

static gboolean parse_dirac(FirFields *fields, FirTermList *list, GError **error)
{
    FirTerm term = {0};

    return parse_ports_gain_delay(fields, list, &term, error) &&
           fir_fields_check_end(fields, error) && fir_terms_add(list, term, error);
}

/* Ambisonic decoders have hundreds of Hilbert paths of one length, which share their source. */
static const FirTapSource *find_hilbert(FirTermList *list, size_t length, GError **error)
{
    FirIrConfig *config = list->config;

    for (guint i = 0; i < config->sources->len; i++) {
        const FirTapSource *known = config->sources->pdata[i];

        if (!known->path && known->taps.length == length)
            return known;
    }

    FirTapSource *source = fir_budget_claim(&config->file_budget, 1, length, error)
                               ? fir_config_add_values(config, 1, length, error)
                               : NULL;

    if (source)
        fir_hilbert_design(source->taps.values, length);
    return source;
}

/* The delay is that of the middle tap. */
static gboolean parse_hilbert(FirFields *fields, FirTermList *list, GError **error)
{
    FirTerm term = {0};
    guint64 length;

    if (!parse_ports_gain_delay(fields, list, &term, error) ||
        !fir_fields_take_whole(fields, "length", LEAST_HILBERT, MOST_HILBERT, &length, error) ||
        !fir_fields_check_end(fields, error))
        return FALSE;
    if (term.delay < length / 2)
        return fir_set_line_error(error, fields->line,
                                  "the delay must be at least half of the length");
    term.delay -= length / 2;
    term.source = find_hilbert(list, length, error);
    return term.source ? fir_terms_add(list, term, error)
                       : fir_blame_place(error, (FirPlace){NULL, fields->line});
}

static gboolean parse_copy(FirFields *fields, const FirTermList *list, GArray *copies,
                           GError **error)
{
    Copy copy = {0};

    if (!parse_ports(fields, list, &copy.to, error) ||
        !parse_ports(fields, list, &copy.from, error))
        return FALSE;
    if (copy.to.input == copy.from.input && copy.to.output == copy.from.output)
        return fir_set_line_error(error, fields->line, "this copies a path onto itself");
    if (copies->len == FIR_MAX_PATHS)
        return fir_set_line_error(error, fields->line, "the limit is %d paths", FIR_MAX_PATHS);
    g_array_append_val(copies, copy);
    return fir_fields_check_end(fields, error);
}

static gboolean parse_command(FirFields *fields, FirTermList *list, GArray *copies, GError **error)
{
    const char *command = fir_fields_take(fields);

    if (strcmp(command, "/convolver/new") == 0)
        return parse_new(fields, list, error);
    if (strcmp(command, "/cd") == 0)
        return parse_cd(fields, list, error);
    if (strcmp(command, "/impulse/read") == 0)
        return parse_read(fields, list, error);
    if (strcmp(command, "/impulse/dirac") == 0)
        return parse_dirac(fields, list, error);
    if (strcmp(command, "/impulse/hilbert") == 0)
        return parse_hilbert(fields, list, error);
    if (strcmp(command, "/impulse/copy") == 0)
        return parse_copy(fields, list, copies, error);
    return is_about_ports(command) ||
           fir_set_line_error(error, fields->line, "the command \"%s\" is not supported",
                              fir_excerpt(command, strlen(command)).text);
}

static gboolean apply_copy(FirTermList *list, const Copy *copy, GError **error)
{
    guint count = list->terms->len;

    for (guint i = 0; i < count; i++) {
        FirTerm term = g_array_index(list->terms, FirTerm, i);

        if (term.input != copy->from.input || term.output != copy->from.output)
            continue;
        term.input = copy->to.input;
        term.output = copy->to.output;
        term.line = copy->to.line;
        if (!fir_terms_add(list, term, error))
            return FALSE;
    }
    return list->terms->len > count ||
           fir_set_line_error(error, copy->to.line,
                              "there is no response from input %u to output %u to copy",
                              copy->from.input + 1, copy->from.output + 1);
}

static gboolean parse(FirLines *lines, FirTermList *list, GError **error)
{
    g_autoptr(GArray) copies = g_array_new(FALSE, FALSE, sizeof(Copy));
    FirFields fields;

    while (fir_fields_next_line(&fields, lines))
        if (!parse_command(&fields, list, copies, error))
            return FALSE;
    /* Last, because in jconvolver a copy includes what later lines add to the original. */
    for (guint i = 0; i < copies->len; i++)
        if (!apply_copy(list, &g_array_index(copies, Copy, i), error))
            return FALSE;
    return TRUE;
}

FirResponse *fir_jconvolver_load(FirIrConfig *config, GError **error)
{
    return fir_terms_load(config, parse, error);
}
