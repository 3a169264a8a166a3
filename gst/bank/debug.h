/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The debug category `firbank`. Include it only from a .c file. */
#pragma once

#include <gst/gst.h>

GST_DEBUG_CATEGORY_EXTERN(fir_bank_debug);
#define GST_CAT_DEFAULT fir_bank_debug
