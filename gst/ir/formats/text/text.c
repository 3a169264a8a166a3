/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Taps as text. */
#include <math.h>

#include "dsp/design/measure.h"
#include "gst/ir/formats/foreign.h"
#include "gst/ir/formats/registry.h"
#include "gst/ir/formats/text/columns.h"
#include "gst/ir/formats/text/scan.h"
#include "gst/ir/model/error.h"

static gboolean describe(const FirScan *scan, char decimal_mark, FirFileInfo *info)
{
    *info = (FirFileInfo){.name = "text",
                          .channels = scan->grid.columns,
                          .length = scan->grid.rows,
                          .rate = scan->rate,
                          .text = {.decimal_mark = decimal_mark,
                                   .counted = scan->grid.counted,
                                   .sequential = scan->grid.sequential}};
    return TRUE;
}

/* An error that says nothing about the text, such as a lack of memory. */
static gboolean is_mishap(const GError *error)
{
    return error && error->code != GST_RESOURCE_ERROR_READ;
}

/* Where commas may be decimal marks, the file is read both ways, and only one may make sense. */
static gboolean count_taps(const FirInput *input, FirFileInfo *info, GError **error)
{
    g_autoptr(GError) point_error = NULL;
    g_autoptr(GError) comma_error = NULL;
    FirScan points = {0}, commas = {0};

    fir_scan(input, '.', &points, &point_error);
    if (points.grid.comma_line && !points.grid.has_point && !is_mishap(point_error) &&
        fir_scan(input, ',', &commas, &comma_error))
        return point_error && commas.grid.comma_is_proven
                   ? describe(&commas, ',', info)
                   : fir_grid_set_comma_error(points.grid.comma_line, error);
    if (is_mishap(comma_error) || (point_error && commas.line > points.line))
        g_propagate_error(error, g_steal_pointer(&comma_error));
    else if (point_error)
        g_propagate_error(error, g_steal_pointer(&point_error));
    else
        return describe(&points, '.', info);
    return FALSE;
}

/* Early versions of REW do not say whether they normalised; then the largest tap does. */
static gboolean undo_normalising(const FirHeader *header, FirTaps *taps, GError **error)
{
    if (!header->peak.is_stated)
        return TRUE;

    double largest = taps->values[fir_largest_tap(taps->values, taps->length)];
    double peak = largest < 0 ? fabs(header->peak.value) : header->peak.value;

    if (header->states_level ? !header->is_normalised
                             : fabs(fabs(largest) - 1) > fabs(fabs(largest) - fabs(peak)))
        return TRUE;
    if (peak == 0 && largest != 0)
        return fir_set_error(error,
                             "it is normalised from a peak of 0; export it without normalising");
    for (size_t i = 0; i < taps->length; i++)
        taps->values[i] *= peak;
    return fir_taps_check(taps, error);
}

static gboolean probe_forced_text(const FirInput *input, FirIrFormat encoding, FirFileInfo *info,
                                  GError **error)
{
    return encoding == FIR_IR_FORMAT_TEXT && count_taps(input, info, error);
}

static gboolean probe_text(const FirInput *input, FirIrFormat encoding, FirFileInfo *info,
                           GError **error)
{
    GError *cause = NULL;

    if (!fir_file_is_text(input, encoding))
        return FALSE;
    if (count_taps(input, info, &cause))
        return TRUE;
    if (!is_mishap(cause))
        fir_foreign_explain_text(input, &cause);
    g_propagate_error(error, cause);
    return FALSE;
}

static gboolean read_text(const FirInput *input, const FirFileInfo *info, FirTaps *taps,
                          FirLoad *load G_GNUC_UNUSED, GError **error)
{
    FirScan scan = {
        .grid = {.taps = taps, .counted = info->text.counted, .sequential = info->text.sequential}};

    if (!fir_scan(input, info->text.decimal_mark, &scan, error))
        return FALSE;
    if (scan.grid.rows != taps->length || scan.grid.columns != taps->channels)
        return fir_input_set_changed_error(error);
    return fir_columns_check(&scan, taps, error) && undo_normalising(&scan.header, taps, error);
}

const FirFileFormat fir_text_format = {.probe = probe_text, .read = read_text};
const FirFileFormat fir_forced_text_format = {.probe = probe_forced_text, .read = read_text};
