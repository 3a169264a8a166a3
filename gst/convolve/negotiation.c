/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/negotiation.h"

#include "gst/common/messages.h"
#include "gst/convolve/active-filter.h"
#include "gst/convolve/caps.h"

GstCaps *fir_negotiation_transform(GstBaseTransform *transform, GstPadDirection direction,
                                   GstCaps *caps, GstCaps *filter)
{
    FirIr *ir;
    g_autoptr(GstCaps) other = fir_active_filter_get_ir(GST_FIR_CONVOLVE(transform), &ir)
                                   ? fir_caps_transform(ir, direction, caps)
                                   : fir_caps_with_any_channels(caps);

    g_clear_pointer(&ir, fir_ir_unref);
    return filter ? gst_caps_intersect_full(filter, other, GST_CAPS_INTERSECT_FIRST)
                  : gst_caps_ref(other);
}

GstCaps *fir_negotiation_fixate(GstBaseTransform *transform, GstPadDirection direction,
                                GstCaps *caps, GstCaps *other)
{
    g_autoptr(GstCaps) ours = fir_negotiation_transform(transform, direction, caps, NULL);
    GstCaps *both = gst_caps_intersect_full(ours, other, GST_CAPS_INTERSECT_FIRST);

    gst_caps_unref(other);
    return gst_caps_is_empty(both) ? both : gst_caps_fixate(both);
}

void fir_negotiation_explain_refusal(GstFirConvolve *self, GstCaps *caps)
{
    g_autoptr(GError) error = NULL;
    FirIr *ir;

    fir_active_filter_get_ir(self, &ir);

    unsigned channels = fir_caps_refused_channels(ir, caps, &error);

    g_clear_pointer(&ir, fir_ir_unref);
    if (channels == 0)
        return;

    g_autoptr(GstPad) peer = gst_pad_get_peer(GST_BASE_TRANSFORM_SINK_PAD(self));
    g_autoptr(GstCaps) settled = peer ? gst_pad_get_current_caps(peer) : NULL;

    pthread_mutex_lock(&self->lock);

    gboolean repeated = self->refused_channels == channels;

    self->refused_channels = channels;
    pthread_mutex_unlock(&self->lock);
    if (settled && gst_caps_is_equal(settled, caps))
        fir_post_error(GST_ELEMENT(self), g_steal_pointer(&error));
    else if (!repeated)
        fir_post_warning(GST_ELEMENT(self), g_steal_pointer(&error));
}
