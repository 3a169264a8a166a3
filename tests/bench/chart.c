/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/bench/chart.h"

#include <math.h>

#include "tests/bench/publish.h"
#include "tests/bench/report.h"

enum {
    WIDTH = 760,
    HEIGHT = 420,
    LEFT = 70,
    RIGHT = WIDTH - 30,
    TOP = 80,
    BOTTOM = HEIGHT - 50,
    LINEAR_TICKS = 8,
};

/* From the Okabe-Ito palette, which suits every kind of colour vision. */
static const char *const colours[] = {"#0072b2", "#56b4e9", "#d55e00", "#009e73",
                                      "#cc79a7", "#e69f00", "#777"};

typedef struct {
    const BenchChart *chart;
    GString *svg;
    int lowest, highest; /* powers of ten on the y axis */
} Canvas;

static double place_x(const Canvas *canvas, double x)
{
    double first = canvas->chart->x[0], last = canvas->chart->x[canvas->chart->points - 1];
    double part =
        canvas->chart->log_x ? log(x / first) / log(last / first) : (x - first) / (last - first);
    return LEFT + part * (RIGHT - LEFT);
}

static double place_y(const Canvas *canvas, double y)
{
    double part = (log10(y) - canvas->lowest) / (canvas->highest - canvas->lowest);
    return BOTTOM - part * (BOTTOM - TOP);
}

static void find_range(Canvas *canvas)
{
    double least = INFINITY, most = 0;
    for (size_t s = 0; s < canvas->chart->series_count; s++) {
        for (size_t i = 0; i < canvas->chart->points; i++) {
            least = fmin(least, canvas->chart->series[s].y[i]);
            most = fmax(most, canvas->chart->series[s].y[i]);
        }
    }
    canvas->lowest = (int)floor(log10(least));
    canvas->highest = (int)floor(log10(most)) + 1;
}

static void draw_text(Canvas *canvas, double x, double y, const char *attributes, const char *text)
{
    g_autofree char *escaped = g_markup_escape_text(text, -1);
    g_string_append_printf(canvas->svg, "<text x='%.0f' y='%.0f' %s>%s</text>\n", x, y, attributes,
                           escaped);
}

static void draw_axes(Canvas *canvas)
{
    const BenchChart *chart = canvas->chart;
    for (int power = canvas->lowest; power <= canvas->highest; power++) {
        double y = place_y(canvas, pow(10, power));
        g_string_append_printf(canvas->svg, "<path d='M%d %.0fH%d' stroke='#ddd'/>\n", LEFT, y,
                               RIGHT);
        draw_text(canvas, LEFT - 8, y + 4, "text-anchor='end'", bench_text("%g", pow(10, power)));
    }
    size_t step = chart->log_x ? 1 : MAX(chart->points / LINEAR_TICKS, 1);
    for (size_t i = 0; i < chart->points; i += step)
        draw_text(canvas, place_x(canvas, chart->x[i]), BOTTOM + 18, "text-anchor='middle'",
                  bench_text("%.0f", chart->x[i]));
    draw_text(canvas, (LEFT + RIGHT) / 2.0, HEIGHT - 12, "text-anchor='middle'", chart->x_label);
    draw_text(canvas, -(TOP + BOTTOM) / 2.0, 20, "text-anchor='middle' transform='rotate(-90)'",
              chart->y_label);
    draw_text(canvas, LEFT, 24, "font-size='15' font-weight='bold'", chart->title);
}

static bool is_empty(const BenchChart *chart, size_t s)
{
    for (size_t i = 0; i < chart->points; i++)
        if (!isnan(chart->series[s].y[i]))
            return false;
    return true;
}

static void draw_legend(Canvas *canvas)
{
    double x = LEFT, y = 44;
    for (size_t s = 0; s < canvas->chart->series_count; s++) {
        if (is_empty(canvas->chart, s))
            continue;
        const char *name = canvas->chart->series[s].name;
        double width = 42 + 6.5 * (double)strlen(name);
        if (x + width > WIDTH) {
            x = LEFT;
            y += 18;
        }
        g_string_append_printf(canvas->svg,
                               "<path d='M%.0f %.0fh16' stroke='%s' stroke-width='3'/>\n", x, y,
                               colours[s]);
        draw_text(canvas, x + 21, y + 4, "", name);
        x += width;
    }
}

static void draw_series(Canvas *canvas, size_t s)
{
    const BenchChart *chart = canvas->chart;
    g_autoptr(GString) dots = g_string_new(NULL);
    g_string_append_printf(canvas->svg,
                           "<polyline fill='none' stroke='%s' stroke-width='%s' points='",
                           colours[s], s == 0 ? "2.5" : "1.3");
    for (size_t i = 0; i < chart->points; i++) {
        if (isnan(chart->series[s].y[i]))
            continue;
        double x = place_x(canvas, chart->x[i]), y = place_y(canvas, chart->series[s].y[i]);
        g_string_append_printf(canvas->svg, "%.1f,%.1f ", x, y);
        if (chart->log_x)
            g_string_append_printf(dots, "<circle cx='%.1f' cy='%.1f' r='3'/>", x, y);
    }
    g_string_append_printf(canvas->svg, "'/>\n<g fill='%s'>%s</g>\n", colours[s], dots->str);
}

void bench_chart_draw(const BenchChart *chart)
{
    g_assert(chart->points > 1 && chart->series_count <= G_N_ELEMENTS(colours));
    g_autoptr(GString) svg = g_string_new(NULL);
    Canvas canvas = {.chart = chart, .svg = svg};
    find_range(&canvas);

    g_string_printf(svg,
                    "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' "
                    "font-family='sans-serif' font-size='12' fill='#222'>\n"
                    "<rect width='100%%' height='100%%' fill='white'/>\n",
                    WIDTH, HEIGHT);
    draw_axes(&canvas);
    draw_legend(&canvas);
    for (size_t s = chart->series_count; s-- > 0;)
        draw_series(&canvas, s);
    g_string_append(svg, "</svg>\n");
    bench_publish_figure(chart->block, chart->file, chart->title, svg->str);
}
