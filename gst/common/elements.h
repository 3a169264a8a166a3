/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The elements of the plugin. */
#pragma once

#include <gst/gst.h>

#define FIR_AUTHORS "The firconvolve authors"

GST_ELEMENT_REGISTER_DECLARE(firconvolve);
GST_ELEMENT_REGISTER_DECLARE(firbank);
