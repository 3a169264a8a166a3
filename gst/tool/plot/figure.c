/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/tool/plot/figure.h"

#include <math.h>

#include "dsp/design/measure.h"
#include "gst/tool/console.h"
#include "gst/tool/decay.h"

#define LEVEL_RANGE_DB 80
#define VISIBLE_TAP 0.003 /* of the largest */
#define MAX_NAMED_COPIES 2

static FirTrace *trace_at(const FirFigure *figure, guint index)
{
    return &g_array_index(figure->traces, FirTrace, index);
}

static void clear_trace(gpointer data)
{
    FirTrace *trace = data;

    g_string_free(trace->label, TRUE);
    for (int i = 0; i < FIR_PANEL_COUNT; i++)
        g_array_unref(trace->curves[i]);
}

static void add_path(FirFigure *figure, const FirPlayed *played, const FirPath *path)
{
    g_autofree char *label = fir_played_path_label(played, path);

    for (guint i = 0; i < figure->traces->len; i++) {
        FirTrace *twin = trace_at(figure, i);

        if (fir_paths_have_same_taps(twin->path, path)) {
            if (++twin->copies <= MAX_NAMED_COPIES)
                g_string_append_printf(twin->label, ", %s", label);
            return;
        }
    }

    /* With many paths into two outputs, each input has a hue, and its right output is pale. */
    gboolean in_pairs = played->filter->outputs == 2 && played->path_count > 2;
    FirTrace trace = {.path = path,
                      .label = g_string_new(label),
                      .copies = 1,
                      .hue = in_pairs ? path->input : figure->traces->len,
                      .pale = in_pairs && path->output == 1};

    for (int i = 0; i < FIR_PANEL_COUNT; i++)
        trace.curves[i] = g_array_new(FALSE, FALSE, sizeof(FirPoint));
    g_array_append_val(figure->traces, trace);
}

static void add_traces(FirFigure *figure, const FirPlayed *played)
{
    figure->traces = g_array_new(FALSE, FALSE, sizeof(FirTrace));
    g_array_set_clear_func(figure->traces, clear_trace);
    for (size_t i = 0; i < played->path_count; i++)
        add_path(figure, played, &played->paths[i]);
    for (guint i = 0; i < figure->traces->len; i++) {
        FirTrace *trace = trace_at(figure, i);

        if (trace->copies > MAX_NAMED_COPIES)
            g_string_append_printf(trace->label, " and %u more", trace->copies - MAX_NAMED_COPIES);
    }
}

static int compare_doubles(gconstpointer a, gconstpointer b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The values of a panel's curves, less the share `outliers` of each curve at either end. */
static FirSpan value_span(const FirFigure *figure, int panel, double outliers)
{
    FirSpan span = {INFINITY, -INFINITY};

    for (guint i = 0; i < figure->traces->len; i++) {
        const GArray *curve = trace_at(figure, i)->curves[panel];
        g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(double));

        for (guint k = 0; k < curve->len; k++)
            if (isfinite(g_array_index(curve, FirPoint, k).y))
                g_array_append_val(values, g_array_index(curve, FirPoint, k).y);
        if (values->len == 0)
            continue;
        g_array_sort(values, compare_doubles);

        guint skipped = (guint)(outliers * values->len);

        span.from = MIN(span.from, g_array_index(values, double, skipped));
        span.to = MAX(span.to, g_array_index(values, double, values->len - 1 - skipped));
    }
    return span.from <= span.to ? span : (FirSpan){0, 0};
}

static FirSpan with_margins(FirSpan span, double least_size)
{
    double size = span.to - span.from, margin = MAX(0.06 * size, (least_size - size) / 2);

    return (FirSpan){span.from - margin, span.to + margin};
}

static FirSpan level_span(const FirFigure *figure, int panel)
{
    /* The fall at the very edge of the band would take up most of the axis. */
    double low = value_span(figure, panel, 0.03).from, high = value_span(figure, panel, 0).to;
    double lowest = value_span(figure, panel, 0).from;

    low = MAX(lowest, low - (high - low) / 2);
    return with_margins((FirSpan){MAX(low, high - LEVEL_RANGE_DB), high}, 6);
}

static gboolean add_frequency_panels(FirFigure *figure, FirTimeBase time, gboolean is_reverb)
{
    double nyquist = time.rate / 2.0;
    FirPlotAxis hertz = {
        "Frequency (Hz)", {CLAMP(10, nyquist / 20000, nyquist / 400), nyquist}, TRUE};

    for (guint i = 0; i < figure->traces->len; i++) {
        FirTrace *trace = trace_at(figure, i);

        if (!fir_frequency_curves(trace->path, time, hertz.span, is_reverb ? 1.0 / 6 : 0,
                                  trace->curves[FIR_PANEL_MAGNITUDE],
                                  trace->curves[FIR_PANEL_GROUP_DELAY]))
            return FALSE;
    }
    figure->panels[FIR_PANEL_MAGNITUDE] =
        (FirPanel){is_reverb ? "Magnitude, smoothed over 1/6 octave" : "Magnitude",
                   hertz,
                   {"Gain (dB)", level_span(figure, FIR_PANEL_MAGNITUDE), FALSE}};

    /* A notch has a spike of group delay that says little. */
    FirSpan delays = value_span(figure, FIR_PANEL_GROUP_DELAY, 0.01);

    figure->panels[FIR_PANEL_GROUP_DELAY] =
        (FirPanel){is_reverb ? "Group delay, smoothed over 1/6 octave" : "Group delay",
                   hertz,
                   {"Delay (ms)", with_margins(delays, 24000.0 / time.rate), FALSE}};
    return TRUE;
}

static void add_decay_panel(FirFigure *figure, FirTimeBase time, size_t length)
{
    double start = -(double)time.delay / time.rate;

    for (guint i = 0; i < figure->traces->len; i++)
        fir_decay_curve(trace_at(figure, i)->path, time,
                        trace_at(figure, i)->curves[FIR_PANEL_TIME]);
    figure->panels[FIR_PANEL_TIME] =
        (FirPanel){"Decay",
                   {"Time (s)", {start, start + (double)length / time.rate}, FALSE},
                   {"Energy to come (dB)", level_span(figure, FIR_PANEL_TIME), FALSE}};
}

/* The taps that are large enough to be seen, and a few more. */
static void find_visible_taps(const FirPlayed *played, size_t *from, size_t *to)
{
    double least = VISIBLE_TAP * fir_largest_magnitude(played->paths, played->path_count);
    size_t first = played->filter->length - 1, last = 0;

    for (const FirPath *path = played->paths; path < played->paths + played->path_count; path++) {
        for (size_t i = 0; i < path->length; i++) {
            if (fabs(path->taps[i]) >= least) {
                first = MIN(first, i);
                last = MAX(last, i);
            }
        }
    }

    size_t margin = (last - first) / 10 + 8;

    *from = first - MIN(first, margin);
    *to = last + margin;
}

static void add_impulse_panel(FirFigure *figure, const FirPlayed *played, FirTimeBase time)
{
    double tap_ms = 1000.0 / time.rate, zero = (double)time.delay;
    size_t from, to;

    find_visible_taps(played, &from, &to);
    for (guint i = 0; i < figure->traces->len; i++)
        fir_impulse_curve(trace_at(figure, i)->path, time, from, to + 1,
                          trace_at(figure, i)->curves[FIR_PANEL_TIME]);

    FirSpan ms = {((double)from - zero) * tap_ms, ((double)to - zero) * tap_ms};

    ms.from -= (ms.to - ms.from) / 100; /* so that a first tap stands clear of the frame */
    figure->panels[FIR_PANEL_TIME] =
        (FirPanel){"Impulse response",
                   {"Time (ms)", ms, FALSE},
                   {"Tap", with_margins(value_span(figure, FIR_PANEL_TIME, 0), 1e-30), FALSE}};
}

gboolean fir_figure_init(FirFigure *figure, const FirPlayed *played, GError **error)
{
    const FirFilter *filter = played->filter;
    FirTimeBase time = {played->input.rate, filter->delay};
    gboolean is_reverb = fir_reverberation_time(played->paths, played->path_count, time.rate) > 0;

    if (played->path_count == 0)
        return fir_fail(error, "%s: every tap is zero, so there is nothing to draw",
                        fir_ir_name(played->ir));
    figure->title = fir_printable(fir_ir_name(played->ir));
    figure->subtitle = g_strdup_printf("%s, %zu taps at %d Hz, %u in and %u out",
                                       fir_ir_describe(played->ir, time.rate).format,
                                       filter->length, time.rate, filter->inputs, filter->outputs);
    add_traces(figure, played);
    if (!add_frequency_panels(figure, time, is_reverb))
        return fir_fail(error, "%s: out of memory", fir_ir_name(played->ir));
    if (is_reverb)
        add_decay_panel(figure, time, filter->length);
    else
        add_impulse_panel(figure, played, time);
    return TRUE;
}

void fir_figure_clear(FirFigure *figure)
{
    g_free(figure->title);
    g_free(figure->subtitle);
    g_clear_pointer(&figure->traces, g_array_unref);
}
