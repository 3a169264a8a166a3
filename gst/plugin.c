/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/common/elements.h"

static gboolean plugin_init(GstPlugin *plugin)
{
    return GST_ELEMENT_REGISTER(firconvolve, plugin) && GST_ELEMENT_REGISTER(firbank, plugin);
}

/* The sources are LGPL, but the built plugin links FFTW. */
GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, firconvolve,
                  "Fast and exact convolution of audio", plugin_init, VERSION, "GPL", PACKAGE,
                  "Unknown package origin")
