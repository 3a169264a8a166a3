/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The elements of the plugin. */
#pragma once

#include "gst/ir/ir.h"

#define FIR_AUTHORS "The firconvolve authors"

GST_ELEMENT_REGISTER_DECLARE(firconvolve);
GST_ELEMENT_REGISTER_DECLARE(firbank);

/* Loads what the properties of a firconvolve name, on this thread, and leaves the element as it is.
 * If they name nothing it succeeds with *ir NULL. The paths prepared from it are doubles. */
gboolean fir_convolve_load_ir(GstElement *element, FirIr **ir, GError **error);
