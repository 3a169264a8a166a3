/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/common/messages.h"

static void post(GstElement *element, GstMessageType type, GError *error)
{
    gst_element_message_full(element, type, error->domain, error->code, g_strdup(error->message),
                             NULL, __FILE__, GST_FUNCTION, __LINE__);
    g_error_free(error);
}

void fir_post_error(GstElement *element, GError *error)
{
    post(element, GST_MESSAGE_ERROR, error);
}

void fir_post_warning(GstElement *element, GError *error)
{
    post(element, GST_MESSAGE_WARNING, error);
}

void fir_post_ir_warning(GstElement *element, const FirIr *ir)
{
    if (ir && fir_ir_warning(ir))
        fir_post_warning(element, g_error_new_literal(GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
                                                      fir_ir_warning(ir)));
}
