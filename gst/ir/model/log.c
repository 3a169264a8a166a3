/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/model/log.h"

static gpointer create_category(gpointer unused G_GNUC_UNUSED)
{
    GstDebugCategory *category = NULL;

    /* GStreamer returns the element's category if that exists already. */
    GST_DEBUG_CATEGORY_INIT(category, "firconvolve", 0, "FIR convolution");
    return category;
}

GstDebugCategory *fir_ir_debug_category(void)
{
    static GOnce once = G_ONCE_INIT;

    return g_once(&once, create_category, NULL);
}
