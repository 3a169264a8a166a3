/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Line charts as SVG, with a logarithmic y axis. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *name;
    const double *y; /* one for each x; NaN where there is none */
} BenchSeries;

typedef struct {
    const char *block; /* of a page, that shows it */
    const char *file;
    const char *title;
    const char *x_label;
    const char *y_label;
    bool log_x;      /* then every x is labelled and marked */
    const double *x; /* rising */
    size_t points;
    const BenchSeries *series; /* the first stands out */
    size_t series_count;
} BenchChart;

void bench_chart_draw(const BenchChart *chart);
