/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/config/parser.h"

#include <string.h>

#include "dsp/core/memory-cap.h"
#include "gst/ir/config/graph/fold.h"
#include "gst/ir/config/sources.h"
#include "gst/ir/model/error.h"

/* Bytes that a parser may take for each of its text. GLib aborts if it cannot have them. */
#define TEXT_GROWTH 8

gboolean fir_config_is_table_line(const char *line)
{
    const char *number = line + strspn(line, "[{( \t\"");

    /* As in "b0 = 0.5," and "taps,0.5". */
    if (g_ascii_isalpha(*number)) {
        number += strcspn(number, "=,:");
        if (*number != '=' && *number != ',')
            return FALSE;
        number += 1 + strspn(number + 1, "[{( \t");
    }
    return g_ascii_isdigit(number[strspn(number, "+-.")]);
}

static gboolean join_lines(FirIrConfig *config, const FirInput *input, GString *text,
                           GError **error)
{
    if (input->size > FIR_CONFIG_MAX_TEXT - config->text_size)
        return fir_set_error(error, "too large: the limit is %d MiB of text in a configuration",
                             FIR_CONFIG_MAX_TEXT >> 20);
    if (!fir_alloc_allowed(TEXT_GROWTH * input->size))
        return fir_set_memory_error(error, TEXT_GROWTH * input->size);
    config->text_size += input->size;

    FirLines lines = fir_lines_begin(input);

    for (const char *line; (line = fir_lines_next(&lines));)
        g_string_append_c(g_string_append(text, line), '\n');
    return fir_lines_end(&lines, TRUE, error);
}

char *fir_config_read_text(FirIrConfig *config, const char *path, GError **error)
{
    FirInput input;

    if (!fir_input_open(&input, config->load, path, error))
        return NULL;

    GString *text = g_string_new(NULL);
    gboolean was_read = input.size > 0 && fir_text_likeness(&input) == FIR_NOT_TEXT
                            ? fir_set_error(error, "this is not text")
                            : join_lines(config, &input, text, error);

    return g_string_free(text, !fir_input_finish(&input, was_read, error));
}

gboolean fir_config_parse_real(const char *text, double *value)
{
    char *end;

    *value = g_ascii_strtod(text, &end);
    return end != text && *end == '\0' && fir_tap_is_valid(*value);
}

gboolean fir_config_count_filter(FirIrConfig *config, GError **error)
{
    return ++config->filter_count <= FIR_CONFIG_MAX_FILTERS ||
           fir_set_error(error, "too many filters: the limit is %d", FIR_CONFIG_MAX_FILTERS);
}

gboolean fir_config_add_operation(FirIrConfig *config, GArray *operations, FirOperation operation,
                                  GError **error)
{
    if (!fir_operation_check(&operation, error) || !fir_config_count_filter(config, error))
        return FALSE;
    g_array_append_val(operations, operation);
    return TRUE;
}

/* Keeps the coefficients over `divisor`, as the span of `operation`. */
static gboolean keep_coefficients(FirIrConfig *config, const double *values, size_t count,
                                  double divisor, FirOperation *operation, GError **error)
{
    FirTapSource *source = fir_config_add_values(config, 1, count, error);

    if (!source)
        return FALSE;
    for (size_t i = 0; i < count; i++)
        source->taps.values[i] = values[i] / divisor;
    operation->span = fir_tap_source_span(source, 0);
    return fir_taps_check(&source->taps, error);
}

gboolean fir_config_add_recursion(FirIrConfig *config, GArray *operations, const double *b,
                                  size_t b_count, const double *a, size_t a_count, FirPlace place,
                                  GError **error)
{
    g_assert(b_count > 0 && a_count > 0);

    FirOperation zeros = {FIR_OPERATION_TAPS, .place = place};
    FirOperation poles = {FIR_OPERATION_POLES, .place = place};

    if (a_count > FIR_POLES_MAX_ORDER + 1)
        return fir_set_error(error, "the limit is an order of %d", FIR_POLES_MAX_ORDER);
    if (a[0] == 0)
        return fir_set_error(error, "a0 cannot be 0");
    if (!keep_coefficients(config, b, b_count, a[0], &zeros, error) ||
        !keep_coefficients(config, a, a_count, a[0], &poles, error))
        return FALSE;
    poles.decay = fir_poles_decay(poles.span.taps->values, a_count - 1);
    return fir_config_add_operation(config, operations, zeros, error) &&
           fir_config_add_operation(config, operations, poles, error);
}

FirResponse *fir_config_fold(FirIrConfig *config, const FirGraph *graph, int rate, GError **error)
{
    if (!fir_graph_check(graph, rate, &config->load->budget, error) ||
        !fir_config_read_files(config, error))
        return NULL;
    return fir_graph_fold(graph, rate, config->path, config->load->warnings, error);
}
