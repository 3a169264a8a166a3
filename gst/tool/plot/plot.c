/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* `firconvolve plot`: writes the figure as PNG or SVG. */
#include <cairo-svg.h>

#include "gst/tool/commands.h"
#include "gst/tool/console.h"
#include "gst/tool/output-file.h"
#include "gst/tool/plot/draw.h"
#include "gst/tool/sources.h"

static cairo_status_t write_picture(const FirFigure *figure, gboolean as_svg, const char *path)
{
    cairo_surface_t *surface =
        as_svg
            ? cairo_svg_surface_create(path, FIR_FIGURE_WIDTH, FIR_FIGURE_HEIGHT)
            : cairo_image_surface_create(CAIRO_FORMAT_RGB24, FIR_FIGURE_WIDTH, FIR_FIGURE_HEIGHT);
    cairo_t *cairo = cairo_create(surface);

    fir_figure_draw(figure, cairo);

    cairo_status_t status = cairo_status(cairo);

    cairo_destroy(cairo);
    if (status == CAIRO_STATUS_SUCCESS && !as_svg)
        status = cairo_surface_write_to_png(surface, path);
    cairo_surface_finish(surface);
    if (status == CAIRO_STATUS_SUCCESS)
        status = cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    return status;
}

static gboolean write_file(const FirFigure *figure, const char *path, GError **error)
{
    g_autoptr(FirOutputFile) file = fir_output_file_new(path, error);

    if (!file)
        return FALSE;

    cairo_status_t status =
        write_picture(figure, fir_has_ending(path, "svg"), fir_output_file_partial_path(file));

    return status == CAIRO_STATUS_SUCCESS
               ? fir_output_file_commit(file, error)
               : fir_fail(error, "cannot be written: %s", cairo_status_to_string(status));
}

gboolean fir_run_plot(const FirArguments *arguments, GError **error)
{
    const char *path = arguments->files->pdata[0];

    if (!fir_has_ending(path, "png") && !fir_has_ending(path, "svg"))
        return fir_fail_usage(error, "%s: the name must end in .png or .svg", path);

    g_autoptr(FirPlayed) played = fir_played_new(arguments, error);
    g_autoptr(FirSources) sources = played ? fir_sources_new(played->ir) : NULL;
    g_auto(FirFigure) figure = {0};

    if (!played || !fir_sources_check_output(sources, path, error) ||
        !fir_figure_init(&figure, played, error))
        return FALSE;
    if (write_file(&figure, path, error))
        return TRUE;
    g_prefix_error(error, "%s: ", path);
    return FALSE;
}
