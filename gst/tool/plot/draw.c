/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/tool/plot/draw.h"

#include <math.h>

#define LEFT 80
#define RIGHT 28
#define TEXT_SIZE 13
#define LINE_HEIGHT 20
#define MAX_LEGEND_ROWS 4
#define ABOVE_PANEL 32 /* for its title */
#define BELOW_PANEL 42 /* for its axis */
#define INK 0.12
#define FAINT_INK 0.38

typedef struct {
    double x, y, width, height;
} Box;

/* After Okabe and Ito's colours for the colour-blind, but all dark, so that each has a pale twin.
 */
static const guint32 hues[] = {0x0072b2, 0xd55e00, 0x009e73, 0x000000,
                               0xcc79a7, 0xe69f00, 0x6a3d9a, 0x8c8400};

static const double panel_shares[FIR_PANEL_COUNT] = {0.46, 0.26, 0.28};

static void set_grey(cairo_t *cairo, double level)
{
    cairo_set_source_rgb(cairo, level, level, level);
}

static void set_colour(cairo_t *cairo, const FirTrace *trace)
{
    guint32 hue = hues[trace->hue % G_N_ELEMENTS(hues)];
    gboolean pale = trace->pale || trace->hue / G_N_ELEMENTS(hues) % 2;
    double white = pale ? 0.55 : 0, scale = (1 - white) / 255;

    cairo_set_source_rgb(cairo, white + scale * (hue >> 16), white + scale * (hue >> 8 & 0xff),
                         white + scale * (hue & 0xff));
}

static void set_font(cairo_t *cairo, double size, cairo_font_weight_t weight, double grey)
{
    cairo_select_font_face(cairo, "sans-serif", CAIRO_FONT_SLANT_NORMAL, weight);
    cairo_set_font_size(cairo, size);
    set_grey(cairo, grey);
}

static double text_width(cairo_t *cairo, const char *text)
{
    cairo_text_extents_t extents;

    cairo_text_extents(cairo, text, &extents);
    return extents.x_advance;
}

/* `anchor` is the share of the text that lies left of `x`. `y` is the baseline. */
static void draw_text(cairo_t *cairo, double x, double y, double anchor, const char *text)
{
    cairo_move_to(cairo, x - anchor * text_width(cairo, text), y);
    cairo_show_text(cairo, text);
    cairo_new_path(cairo);
}

/* From 0 at the axis's start to 1 at its end. */
static double place_on(const FirPlotAxis *axis, double value)
{
    FirSpan span = axis->span;

    return axis->logarithmic ? log(value / span.from) / log(span.to / span.from)
                             : (value - span.from) / (span.to - span.from);
}

static char *tick_label(const FirPlotAxis *axis, double value)
{
    if (axis->logarithmic && value >= 1e3)
        return value >= 1e6 ? g_strdup_printf("%gM", value / 1e6)
                            : g_strdup_printf("%gk", value / 1e3);
    return g_strdup_printf("%.8g", value + 0.0);
}

static void draw_tick(cairo_t *cairo, Box box, const FirPlotAxis *axis, gboolean is_x, double value,
                      gboolean labelled)
{
    double place = place_on(axis, value);
    double x = floor(box.x + place * box.width) + 0.5;
    double y = floor(box.y + (1 - place) * box.height) + 0.5;
    g_autofree char *label = tick_label(axis, value);

    if (place < -1e-9 || place > 1 + 1e-9)
        return;
    set_grey(cairo, value == 0 ? 0.65 : labelled ? 0.85 : 0.94);
    cairo_move_to(cairo, is_x ? x : box.x, is_x ? box.y : y);
    cairo_rel_line_to(cairo, is_x ? 0 : box.width, is_x ? box.height : 0);
    cairo_stroke(cairo);
    set_grey(cairo, FAINT_INK);
    if (labelled && is_x)
        draw_text(cairo, x, box.y + box.height + 17, 0.5, label);
    else if (labelled)
        draw_text(cairo, box.x - 7, y + 4, 1, label);
}

/* The least of 1, 2 and 5 times a power of ten that is no smaller than `least`. */
static double round_step(double least)
{
    double decade = pow(10, floor(log10(least))), digit = least / decade;

    return decade * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

static void draw_grid(cairo_t *cairo, Box box, const FirPlotAxis *axis, gboolean is_x)
{
    FirSpan span = axis->span;

    if (axis->logarithmic) {
        for (int power = (int)floor(log10(span.from)); power <= log10(span.to); power++)
            for (int digit = 1; digit < 10; digit++)
                draw_tick(cairo, box, axis, is_x, digit * pow(10, power), 10 % digit == 0);
        return;
    }

    int most_ticks = (int)(is_x ? box.width / 70 : box.height / 20);
    double step = round_step((span.to - span.from) / most_ticks), first = ceil(span.from / step);

    for (int i = 0; i <= most_ticks; i++)
        draw_tick(cairo, box, axis, is_x, (first + i) * step, TRUE);
}

static void draw_curve(cairo_t *cairo, Box box, const FirPanel *panel, const GArray *curve)
{
    for (guint i = 0; i < curve->len; i++) {
        FirPoint point = g_array_index(curve, FirPoint, i);
        /* Cairo's coordinates are fixed-point, and wrap around. */
        double height = CLAMP(place_on(&panel->y, point.y), -10, 10);

        if (isfinite(point.y))
            cairo_line_to(cairo, box.x + place_on(&panel->x, point.x) * box.width,
                          box.y + (1 - height) * box.height);
        else
            cairo_new_sub_path(cairo);
    }
    cairo_stroke(cairo);
}

static void draw_curves(cairo_t *cairo, Box box, const FirFigure *figure, int panel)
{
    cairo_save(cairo);
    cairo_rectangle(cairo, box.x, box.y, box.width, box.height);
    cairo_clip(cairo);
    cairo_set_line_width(cairo, figure->traces->len > 4 ? 1.2 : 1.7);
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
    /* Backwards, so that the first is on top. */
    for (guint i = figure->traces->len; i-- > 0;) {
        const FirTrace *trace = &g_array_index(figure->traces, FirTrace, i);

        set_colour(cairo, trace);
        draw_curve(cairo, box, &figure->panels[panel], trace->curves[panel]);
    }
    cairo_restore(cairo);
}

static void draw_panel(cairo_t *cairo, Box box, const FirFigure *figure, int index)
{
    const FirPanel *panel = &figure->panels[index];

    set_font(cairo, TEXT_SIZE + 1, CAIRO_FONT_WEIGHT_BOLD, INK);
    draw_text(cairo, box.x, box.y - 9, 0, panel->title);
    set_font(cairo, TEXT_SIZE - 1, CAIRO_FONT_WEIGHT_NORMAL, INK);
    draw_text(cairo, box.x + box.width / 2, box.y + box.height + 35, 0.5, panel->x.label);
    cairo_save(cairo);
    cairo_translate(cairo, 20, box.y + box.height / 2);
    cairo_rotate(cairo, -G_PI / 2);
    draw_text(cairo, 0, 0, 0.5, panel->y.label);
    cairo_restore(cairo);

    cairo_set_line_width(cairo, 1);
    draw_grid(cairo, box, &panel->x, TRUE);
    draw_grid(cairo, box, &panel->y, FALSE);
    set_grey(cairo, 0.55);
    cairo_rectangle(cairo, box.x + 0.5, box.y + 0.5, box.width, box.height);
    cairo_stroke(cairo);
    draw_curves(cairo, box, figure, index);
}

/* Returns the baseline of its last row. */
static double draw_legend(cairo_t *cairo, const GArray *traces, double y)
{
    const double swatch = 22, gap = 6, spacing = 20;
    double x = LEFT;
    int row = 1;

    set_font(cairo, TEXT_SIZE, CAIRO_FONT_WEIGHT_NORMAL, INK);
    for (guint i = 0; i < traces->len; i++) {
        const FirTrace *trace = &g_array_index(traces, FirTrace, i);
        double width = swatch + gap + text_width(cairo, trace->label->str);

        if (x + width > FIR_FIGURE_WIDTH - RIGHT) {
            x = LEFT;
            y += LINE_HEIGHT;
            row++;
        }
        if (row > MAX_LEGEND_ROWS) {
            g_autofree char *rest = g_strdup_printf("and %u more", traces->len - i);

            draw_text(cairo, x, y, 0, rest);
            break;
        }
        set_colour(cairo, trace);
        cairo_rectangle(cairo, x, y - 6, swatch, 4);
        cairo_fill(cairo);
        set_grey(cairo, INK);
        draw_text(cairo, x + swatch + gap, y, 0, trace->label->str);
        x += width + spacing;
    }
    return y;
}

/* A title that is too long loses its start, since a file's own name is at the end. */
static void draw_title(cairo_t *cairo, const char *title, double y)
{
    g_autofree char *shown = g_strdup(title);

    set_font(cairo, TEXT_SIZE + 5, CAIRO_FONT_WEIGHT_BOLD, INK);
    while (*title && text_width(cairo, shown) > FIR_FIGURE_WIDTH - LEFT - RIGHT) {
        title = g_utf8_next_char(title);
        g_free(shown);
        shown = g_strconcat("...", title, NULL);
    }
    draw_text(cairo, LEFT, y, 0, shown);
}

void fir_figure_draw(const FirFigure *figure, cairo_t *cairo)
{
    set_grey(cairo, 1);
    cairo_paint(cairo);
    draw_title(cairo, figure->title, 32);
    set_font(cairo, TEXT_SIZE, CAIRO_FONT_WEIGHT_NORMAL, FAINT_INK);
    draw_text(cairo, LEFT, 53, 0, figure->subtitle);

    double y = draw_legend(cairo, figure->traces, 78) + 6;
    double room = FIR_FIGURE_HEIGHT - y - FIR_PANEL_COUNT * (ABOVE_PANEL + BELOW_PANEL) - 6;

    for (int i = 0; i < FIR_PANEL_COUNT; i++) {
        Box box = {LEFT, y + ABOVE_PANEL, FIR_FIGURE_WIDTH - LEFT - RIGHT,
                   floor(room * panel_shares[i])};

        draw_panel(cairo, box, figure, i);
        y = box.y + box.height + BELOW_PANEL;
    }
}
