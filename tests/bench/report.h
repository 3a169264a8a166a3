/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The benchmark's output: Markdown tables on standard output. When publishing, a table also
 * replaces the block of its name; see publish.h. */
#pragma once

#include <glib.h>
#include <stdbool.h>

G_BEGIN_DECLS

typedef struct BenchTable BenchTable;

/* Cells are split by '|', in the heading and in rows. A column or row that starts with '~' is not
 * published, nor is a column headed "target". */
BenchTable *bench_table_new(const char *name, const char *heading);
void bench_table_row(BenchTable *table, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Prints, publishes and frees the table. One without rows is dropped. */
void bench_table_end(BenchTable *table);

/* The same for a table that repeats figures for a page: it is not printed, and is published below
 * this paragraph. */
void bench_table_end_excerpt(BenchTable *table, const char *paragraph);

/* These strings last until the program ends. */
const char *bench_text(const char *format, ...) G_GNUC_PRINTF(1, 2);
/* About three significant digits; NaN gives a dash. */
const char *bench_number(double value);
/* The target as given, marked as met or missed. Counts towards bench_summary(). */
const char *bench_target(bool met, const char *format, ...) G_GNUC_PRINTF(2, 3);

void bench_summary(void);

/* Ends the program: no figure counts once something has gone wrong. */
G_NORETURN void bench_fail(const char *format, ...) G_GNUC_PRINTF(1, 2);

G_END_DECLS
