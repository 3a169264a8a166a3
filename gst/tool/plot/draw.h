/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Draws a figure with Cairo. */
#pragma once

#include <cairo.h>

#include "gst/tool/plot/figure.h"

#define FIR_FIGURE_WIDTH 1100
#define FIR_FIGURE_HEIGHT 900

void fir_figure_draw(const FirFigure *figure, cairo_t *cairo);
