/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What `firconvolve plot` shows, as numbers and text: three panels with a curve for each trace. */
#pragma once

#include "gst/tool/played.h"
#include "gst/tool/plot/curves.h"

enum {
    FIR_PANEL_MAGNITUDE,
    FIR_PANEL_GROUP_DELAY,
    FIR_PANEL_TIME,
    FIR_PANEL_COUNT
};

typedef struct {
    const char *label;
    FirSpan span; /* not empty */
    gboolean logarithmic;
} FirPlotAxis;

typedef struct {
    const char *title;
    FirPlotAxis x, y;
} FirPanel;

/* One path, or several that have the same taps. */
typedef struct {
    const FirPath *path;
    GString *label;
    unsigned copies;
    unsigned hue; /* any number; equal for traces that belong together */
    gboolean pale;
    GArray *curves[FIR_PANEL_COUNT];
} FirTrace;

typedef struct {
    char *title;
    char *subtitle;
    FirPanel panels[FIR_PANEL_COUNT];
    GArray *traces; /* FirTrace */
} FirFigure;

/* Fills in a zeroed figure, which points into `played` and needs clearing even after a failure. */
gboolean fir_figure_init(FirFigure *figure, const FirPlayed *played, GError **error);
void fir_figure_clear(FirFigure *figure);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(FirFigure, fir_figure_clear)
