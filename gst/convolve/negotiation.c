/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/negotiation.h"

#include "gst/common/messages.h"
#include "gst/convolve/caps.h"
#include "gst/convolve/debug.h"
#include "gst/convolve/mismatch.h"

struct FirNegotiation {
    GstBaseTransform *element;
    FirWorker *worker;

    GMutex lock; /* guards the rest, and is never held across a call out of this file */
    FirSwitcherState state;
    FirIr *ir;
    FirIr *wanted;   /* waits for upstream to give it other channels */
    char *complaint; /* the last mismatch that was posted */
};

/* The state at one moment, with references of its own. */
typedef struct {
    FirSwitcherState state;
    FirIr *ir;
    FirIr *wanted;
} Filters;

static FirIr *ref(FirIr *ir)
{
    return ir ? fir_ir_ref(ir) : NULL;
}

static void filters_clear(Filters *filters)
{
    g_clear_pointer(&filters->ir, fir_ir_unref);
    g_clear_pointer(&filters->wanted, fir_ir_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Filters, filters_clear)

static Filters get_filters(FirNegotiation *self)
{
    g_mutex_lock(&self->lock);

    Filters filters = {self->state, ref(self->ir), ref(self->wanted)};

    g_mutex_unlock(&self->lock);
    /* Nothing plays yet, so a filter that has been set since the start will be the first. */
    if (filters.state == FIR_SWITCHER_STARTED) {
        fir_worker_wait(self->worker);
        fir_worker_peek_ir(self->worker, &filters.ir);
    }
    return filters;
}

FirNegotiation *fir_negotiation_new(GstBaseTransform *element, FirWorker *worker)
{
    FirNegotiation *self = g_new0(FirNegotiation, 1);

    self->element = element;
    self->worker = worker;
    g_mutex_init(&self->lock);
    return self;
}

void fir_negotiation_free(FirNegotiation *self)
{
    g_assert(!self->ir && !self->wanted);
    g_free(self->complaint);
    g_mutex_clear(&self->lock);
    g_free(self);
}

void fir_negotiation_set_ir(FirNegotiation *self, FirIr *ir, FirSwitcherState state)
{
    g_mutex_lock(&self->lock);

    FirIr *replaced = self->ir;

    self->ir = ref(ir);
    self->state = state;
    g_clear_pointer(&self->complaint, g_free);
    g_mutex_unlock(&self->lock);
    g_clear_pointer(&replaced, fir_ir_unref);
}

static void set_wanted(FirNegotiation *self, FirIr *ir)
{
    g_mutex_lock(&self->lock);

    FirIr *replaced = self->wanted;

    self->wanted = ref(ir);
    g_mutex_unlock(&self->lock);
    g_clear_pointer(&replaced, fir_ir_unref);
}

static GstCaps *transform(const Filters *filters, GstPadDirection direction, GstCaps *caps)
{
    if (filters->state == FIR_SWITCHER_STOPPED)
        return fir_caps_with_any_channels(caps);
    if (!filters->wanted)
        return fir_caps_transform(filters->ir, direction, caps);

    GstCaps *wanted = fir_caps_transform(filters->wanted, direction, caps);

    /* Upstream is offered only what the wanted IR serves, but the old input may flow on. */
    if (direction == GST_PAD_SRC)
        return wanted;
    return gst_caps_merge(wanted, fir_caps_transform(filters->ir, direction, caps));
}

GstCaps *fir_negotiation_transform(FirNegotiation *self, GstPadDirection direction, GstCaps *caps,
                                   GstCaps *filter)
{
    g_auto(Filters) filters = get_filters(self);
    g_autoptr(GstCaps) other = transform(&filters, direction, caps);

    return filter ? gst_caps_intersect_full(filter, other, GST_CAPS_INTERSECT_FIRST)
                  : gst_caps_ref(other);
}

GstCaps *fir_negotiation_fixate(FirNegotiation *self, GstPadDirection direction, GstCaps *caps,
                                GstCaps *other)
{
    g_autoptr(GstCaps) ours = fir_negotiation_transform(self, direction, caps, NULL);
    GstCaps *both = gst_caps_intersect_full(ours, other, GST_CAPS_INTERSECT_FIRST);

    gst_caps_unref(other);
    return gst_caps_is_empty(both) ? both : gst_caps_fixate(both);
}

static gboolean is_repeated(FirNegotiation *self, const GError *error)
{
    g_mutex_lock(&self->lock);

    gboolean repeated = g_strcmp0(self->complaint, error->message) == 0;

    g_free(self->complaint);
    self->complaint = g_strdup(error->message);
    g_mutex_unlock(&self->lock);
    return repeated;
}

void fir_negotiation_explain_refusal(FirNegotiation *self, GstCaps *caps)
{
    g_auto(Filters) filters = get_filters(self);
    g_autoptr(GError) error =
        filters.ir && !filters.wanted ? fir_mismatch_find(self->element, filters.ir, caps) : NULL;

    if (!error)
        return;

    g_autoptr(GstPad) peer = gst_pad_get_peer(self->element->sinkpad);
    g_autoptr(GstCaps) settled = peer ? gst_pad_get_current_caps(peer) : NULL;
    gboolean repeated = is_repeated(self, error);

    if (settled && gst_caps_is_equal(settled, caps))
        fir_post_error(GST_ELEMENT(self->element), g_steal_pointer(&error));
    else if (!repeated)
        fir_post_warning(GST_ELEMENT(self->element), g_steal_pointer(&error));
}

/* The stream is about to fail as "not linked". A warning that came before that is easily missed. */
static void fail_if_stranded(GstElement *decoder, gpointer data)
{
    FirNegotiation *self = data;

    g_mutex_lock(&self->lock);

    g_autofree char *complaint = g_strdup(self->complaint);

    g_mutex_unlock(&self->lock);
    if (complaint && fir_mismatch_strands(self->element, decoder))
        fir_post_error(GST_ELEMENT(self->element),
                       g_error_new_literal(GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION, complaint));
}

void fir_negotiation_review_query(FirNegotiation *self, GstQuery *query)
{
    GstCaps *caps, *result;
    gboolean accepted;

    if (GST_QUERY_TYPE(query) == GST_QUERY_ACCEPT_CAPS) {
        gst_query_parse_accept_caps(query, &caps);
        gst_query_parse_accept_caps_result(query, &accepted);
    } else {
        gst_query_parse_caps(query, &caps);
        gst_query_parse_caps_result(query, &result);
        accepted = !gst_caps_is_empty(result);
    }
    if (!accepted) {
        g_autoptr(GstCaps) any = gst_pad_get_pad_template_caps(self->element->sinkpad);

        fir_negotiation_explain_refusal(self, caps ? caps : any);
    }
    if (!caps) {
        g_auto(Filters) filters = get_filters(self);

        if (filters.ir && filters.state == FIR_SWITCHER_STARTED)
            fir_mismatch_probe_unlinked(self->element, fail_if_stranded, self);
    }
}

gboolean fir_negotiation_ask_downstream(FirNegotiation *self, FirIr *ir)
{
    g_auto(Filters) filters = get_filters(self);
    g_autoptr(GstCaps) input = gst_pad_get_current_caps(self->element->sinkpad);

    if (!input)
        return FALSE;

    g_autoptr(GstCaps) before = fir_caps_transform(filters.ir, GST_PAD_SINK, input);
    g_autoptr(GstCaps) after = fir_caps_transform(ir, GST_PAD_SINK, input);

    if (gst_caps_is_strictly_equal(before, after))
        return TRUE;

    g_autoptr(GstCaps) allowed = gst_pad_peer_query_caps(self->element->srcpad, after);

    GST_DEBUG_OBJECT(self->element, "of the new outputs downstream takes %" GST_PTR_FORMAT,
                     allowed);
    if (gst_caps_is_empty(allowed))
        return FALSE;
    gst_base_transform_reconfigure_src(self->element);
    return TRUE;
}

gboolean fir_negotiation_ask_upstream(FirNegotiation *self, FirIr *ir)
{
    g_autoptr(GstCaps) input = gst_pad_get_current_caps(self->element->sinkpad);

    if (!input)
        return FALSE;

    g_autoptr(GstCaps) any_channels = fir_caps_with_any_channels(input);
    g_autoptr(GstCaps) outputs = gst_pad_peer_query_caps(self->element->srcpad, any_channels);
    g_autoptr(GstCaps) served = fir_caps_transform(ir, GST_PAD_SRC, outputs);
    g_autoptr(GstCaps) offered = gst_pad_peer_query_caps(self->element->sinkpad, served);

    GST_DEBUG_OBJECT(self->element, "for %s upstream offers %" GST_PTR_FORMAT, fir_ir_name(ir),
                     offered);
    if (gst_caps_is_empty(offered))
        return FALSE;
    set_wanted(self, ir);
    gst_base_transform_reconfigure_sink(self->element);
    return TRUE;
}

void fir_negotiation_release_upstream(FirNegotiation *self)
{
    set_wanted(self, NULL);
}
