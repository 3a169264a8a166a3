/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* `firconvolve plot` in a build that cannot draw. */
#include "gst/tool/commands.h"
#include "gst/tool/console.h"

gboolean fir_run_plot(G_GNUC_UNUSED const FirArguments *arguments, GError **error)
{
    return fir_fail(error, "plot needs Cairo, which this build lacks; install its development "
                           "files, and build again with -Dcairo=enabled");
}
