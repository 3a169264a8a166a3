/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Sends a file's GST_INFO() and the like to the debug category `firconvolve`. */
#pragma once

#include <gst/gst.h>

GstDebugCategory *fir_ir_debug_category(void);

#undef GST_CAT_DEFAULT
#define GST_CAT_DEFAULT fir_ir_debug_category()
