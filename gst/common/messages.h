/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Puts a GError on an element's bus, with its domain, code and text as they are. These are macros
 * so that the message's debug text names the caller's file and line. Call them with no lock held.
 */
#pragma once

#include "gst/ir/ir.h"

/* All three take the error. `type` is GST_MESSAGE_ERROR or GST_MESSAGE_WARNING. */
#define fir_post(element, type, error)                                                             \
    fir_post_from(element, type, error, __FILE__, GST_FUNCTION, __LINE__)
#define fir_post_error(element, error) fir_post(element, GST_MESSAGE_ERROR, error)
#define fir_post_warning(element, error) fir_post(element, GST_MESSAGE_WARNING, error)

/* Posts what was odd about the files of `ir`, if anything was. Takes NULL too. */
#define fir_post_ir_warning(element, ir) fir_post_warning(element, fir_ir_warning_error(ir))

/* Posts what fir_filter_take_warnings() gives, if anything. Not for the audio path. */
#define fir_post_filter_warnings(element, filter)                                                  \
    fir_post_warning(element, fir_filter_warning_error(filter))

/* The macros' parts. A NULL error posts nothing. */
void fir_post_from(GstElement *element, GstMessageType type, GError *error, const char *file,
                   const char *function, int line);
GError *fir_ir_warning_error(const FirIr *ir);
GError *fir_filter_warning_error(const FirFilter *filter);

/* For a caller that still takes their address. */
static inline void(fir_post_error)(GstElement *element, GError *error)
{
    fir_post_error(element, error);
}

static inline void(fir_post_warning)(GstElement *element, GError *error)
{
    fir_post_warning(element, error);
}
