/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/common/isa-choice.h"

#include "gst/common/messages.h"

FirIsa fir_isa_choose(GstElement *element)
{
    const char *name = g_getenv("FIRCONVOLVE_ISA");
    FirIsa cap = FIR_ISA_COUNT - 1;

    if (name && *name && !fir_isa_from_name(name, &cap)) {
        g_autofree char *shown = g_utf8_make_valid(name, -1);

        fir_post_warning(element, g_error_new(GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
                                              "FIRCONVOLVE_ISA=%s is ignored: it is none of c, "
                                              "avx, avx2, avx512 and neon",
                                              shown));
    }
    return fir_isa_best(cap);
}
