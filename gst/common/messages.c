/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/common/messages.h"

void fir_post_from(GstElement *element, GstMessageType type, GError *error, const char *file,
                   const char *function, int line)
{
    if (!error)
        return;
    gst_element_message_full(element, type, error->domain, error->code, g_strdup(error->message),
                             NULL, file, function, line);
    g_error_free(error);
}

static GError *warning_from(const char *text)
{
    return text ? g_error_new_literal(GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ, text) : NULL;
}

GError *fir_ir_warning_error(const FirIr *ir)
{
    return warning_from(ir ? fir_ir_warning(ir) : NULL);
}

GError *fir_filter_warning_error(const FirFilter *filter)
{
    g_autofree char *text = fir_filter_take_warnings(filter);

    return warning_from(text);
}
