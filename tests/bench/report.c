/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/bench/report.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/bench/publish.h"

#define UNPUBLISHED '~'
#define PARAGRAPH_WIDTH 100

struct BenchTable {
    const char *name;
    GPtrArray *rows; /* of string vectors, the heading first */
};

static unsigned targets_met, targets_missed;

static const char *keep_text(const char *format, va_list arguments)
{
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    return g_intern_string(text);
}

const char *bench_text(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *text = keep_text(format, arguments);
    va_end(arguments);
    return text;
}

const char *bench_number(double value)
{
    if (isnan(value))
        return "-";
    double size = fabs(value);
    return bench_text("%.*f",
                      size >= 99.95    ? 0
                      : size >= 9.995  ? 1
                      : size >= 0.0995 ? 2
                                       : 3,
                      value);
}

const char *bench_target(bool met, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *target = keep_text(format, arguments);
    va_end(arguments);
    *(met ? &targets_met : &targets_missed) += 1;
    return bench_text("%s: %s", target, met ? "met" : "**missed**");
}

void bench_summary(void)
{
    printf("Targets: %u met, %u missed.\n", targets_met, targets_missed);
}

void bench_fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_printerr("bench: %s\n", keep_text(format, arguments));
    va_end(arguments);
    exit(EXIT_FAILURE);
}

BenchTable *bench_table_new(const char *name, const char *heading)
{
    BenchTable *table = g_new(BenchTable, 1);
    table->name = name;
    table->rows = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    g_ptr_array_add(table->rows, g_strsplit(heading, "|", -1));
    return table;
}

void bench_table_row(BenchTable *table, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char **cells = g_strsplit(keep_text(format, arguments), "|", -1);
    va_end(arguments);
    g_assert(g_strv_length(cells) == g_strv_length(table->rows->pdata[0]));
    g_ptr_array_add(table->rows, cells);
}

static const char *cell(const BenchTable *table, guint row, guint column)
{
    return ((char **)table->rows->pdata[row])[column];
}

static const char *cell_text(const BenchTable *table, guint row, guint column)
{
    const char *text = cell(table, row, column);
    return text + (*text == UNPUBLISHED);
}

static bool shows_row(const BenchTable *table, guint row, bool whole)
{
    return whole || row == 0 || *cell(table, row, 0) != UNPUBLISHED;
}

static bool shows_column(const BenchTable *table, guint column, bool whole)
{
    const char *heading = cell(table, 0, column);
    return whole || (*heading != UNPUBLISHED && !g_str_equal(heading, "target"));
}

static int column_width(const BenchTable *table, guint column, bool whole)
{
    size_t width = 1;
    for (guint row = 0; row < table->rows->len; row++)
        if (shows_row(table, row, whole))
            width = MAX(width, strlen(cell_text(table, row, column)));
    return (int)width;
}

static const char *to_markdown(const BenchTable *table, bool whole)
{
    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GString) rule = g_string_new(NULL);
    for (guint row = 0; row < table->rows->len; row++) {
        if (!shows_row(table, row, whole))
            continue;
        for (guint column = 0; cell(table, 0, column); column++) {
            if (!shows_column(table, column, whole))
                continue;
            int width = column_width(table, column, whole);
            g_string_append_printf(text, "| %-*s ", width, cell_text(table, row, column));
            g_autofree char *dashes = g_strnfill(width + 2, '-');
            g_string_append_printf(rule, "|%s", dashes);
        }
        g_string_append(text, "|\n");
        if (row == 0)
            g_string_append_printf(text, "%s|\n", rule->str);
    }
    return bench_text("%s", text->str);
}

static void table_free(BenchTable *table)
{
    g_ptr_array_unref(table->rows);
    g_free(table);
}

void bench_table_end(BenchTable *table)
{
    if (table->rows->len > 1) {
        printf("%s\n", to_markdown(table, true));
        fflush(stdout);
        bench_publish_block(table->name, to_markdown(table, false));
    }
    table_free(table);
}

static const char *wrap(const char *paragraph)
{
    g_autoptr(GRegex) line =
        g_regex_new("(.{1," G_STRINGIFY(PARAGRAPH_WIDTH) "})( |$)", 0, 0, NULL);
    g_autofree char *lines = g_regex_replace(line, paragraph, -1, 0, "\\1\n", 0, NULL);
    return bench_text("%s", lines);
}

void bench_table_end_excerpt(BenchTable *table, const char *paragraph)
{
    if (table->rows->len > 1)
        bench_publish_block(table->name,
                            bench_text("%s\n%s", wrap(paragraph), to_markdown(table, false)));
    table_free(table);
}
