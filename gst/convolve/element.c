/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-firconvolve
 * @title: firconvolve
 *
 * Convolves audio with an impulse response: reverb, room and headphone correction, guitar cabinets,
 * virtual surround and crossovers. It adds no latency at any buffer size, plays the tail out at the
 * end of the stream, and fades to a new filter while it plays.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 filesrc location=in.wav ! wavparse ! audioconvert ! firconvolve ir=room.wav !
 * wavenc ! filesink location=out.wav
 * ]|
 */
#include "gst/convolve/element.h"

#include "gst/common/elements.h"
#include "gst/common/messages.h"
#include "gst/convolve/active-filter.h"
#include "gst/convolve/negotiation.h"
#include "gst/convolve/programs.h"
#include "gst/convolve/stats.h"
#include "gst/convolve/stream.h"

/* clang-format off */
#define CAPS \
    "audio/x-raw, format = (string) { " \
    GST_AUDIO_NE(F32) ", " GST_AUDIO_NE(F64) ", " GST_AUDIO_NE(S32) ", " \
    GST_AUDIO_NE(S24_32) ", " GST_AUDIO_NE(S24) ", " GST_AUDIO_NE(S16) " }, " \
    "rate = " GST_AUDIO_RATE_RANGE ", channels = (int) [ 1, " G_STRINGIFY(FIR_MAX_CHANNELS) " ], " \
    "layout = (string) { interleaved, non-interleaved }"
/* clang-format on */

G_DEFINE_TYPE(GstFirConvolve, gst_fir_convolve, GST_TYPE_AUDIO_FILTER)
GST_ELEMENT_REGISTER_DEFINE(firconvolve, "firconvolve", GST_RANK_NONE, GST_TYPE_FIR_CONVOLVE)

#define PARENT GST_BASE_TRANSFORM_CLASS(gst_fir_convolve_parent_class)

static void set_property(GObject *object, guint property, const GValue *value, GParamSpec *spec)
{
    GstFirConvolve *self = GST_FIR_CONVOLVE(object);

    pthread_mutex_lock(&self->lock);

    gboolean known = fir_settings_set(&self->settings, property, value);

    self->source_changed |=
        property == FIR_PROP_IR || property == FIR_PROP_IR_FILES || property == FIR_PROP_KERNEL;
    pthread_mutex_unlock(&self->lock);
    if (!known)
        G_OBJECT_WARN_INVALID_PROPERTY_ID(object, property, spec);
}

/* Loading starts here, after all properties of one g_object_set(), so their order is free. */
static void dispatch_properties_changed(GObject *object, guint count, GParamSpec **specs)
{
    GstFirConvolve *self = GST_FIR_CONVOLVE(object);

    for (guint i = 0; i < count; i++) {
        /* A controller's change, on the streaming thread, is no end of the application's call. */
        if (specs[i]->flags & GST_PARAM_CONTROLLABLE)
            continue;
        pthread_mutex_lock(&self->lock);
        if (self->source_changed && self->takes_requests)
            fir_worker_request(self->swap.worker, &self->settings.source);
        self->source_changed = FALSE;
        pthread_mutex_unlock(&self->lock);
    }
    G_OBJECT_CLASS(PARENT)->dispatch_properties_changed(object, count, specs);
}

static void get_property(GObject *object, guint property, GValue *value, GParamSpec *spec)
{
    GstFirConvolve *self = GST_FIR_CONVOLVE(object);

    if (property == FIR_PROP_STATS) {
        g_value_take_boxed(value, fir_report_stats(self, "firconvolve-stats"));
        return;
    }
    pthread_mutex_lock(&self->lock);

    gboolean known = fir_settings_get(&self->settings, property, value);

    pthread_mutex_unlock(&self->lock);
    if (!known)
        G_OBJECT_WARN_INVALID_PROPERTY_ID(object, property, spec);
}

static gboolean stop(GstBaseTransform *transform)
{
    GstFirConvolve *self = GST_FIR_CONVOLVE(transform);

    fir_active_filter_stop(self);
    fir_stream_flush(&self->outlet);
    /* A flush keeps the sticky events that are held. */
    fir_timeline_clear(&self->outlet.timeline);
    fir_timeline_init(&self->outlet.timeline);
    gst_audio_info_init(&self->outlet.format.info);
    return TRUE;
}

static gboolean start(GstBaseTransform *transform)
{
    GstFirConvolve *self = GST_FIR_CONVOLVE(transform);

    self->outlet.clipped = self->outlet.non_finite = 0;
    if (fir_active_filter_start(self))
        return TRUE;
    stop(transform);
    return FALSE;
}

static gboolean set_caps(GstBaseTransform *transform, GstCaps *input, GstCaps *output)
{
    GstFirConvolve *self = GST_FIR_CONVOLVE(transform);

    return gst_audio_info_from_caps(&self->outlet.format.info, output) &&
           PARENT->set_caps(transform, input, output);
}

/* Downstream's pool is for downstream's channel count, which a new filter may change. */
static gboolean propose_allocation(G_GNUC_UNUSED GstBaseTransform *transform,
                                   G_GNUC_UNUSED GstQuery *decided, G_GNUC_UNUSED GstQuery *asked)
{
    return TRUE;
}

static gboolean query(GstBaseTransform *transform, GstPadDirection direction, GstQuery *asked)
{
    GstFirConvolve *self = GST_FIR_CONVOLVE(transform);
    GstPad *pad = direction == GST_PAD_SINK ? transform->sinkpad : transform->srcpad;
    GstCaps *caps = NULL;

    switch (GST_QUERY_TYPE(asked)) {
    case GST_QUERY_LATENCY:
        if (!PARENT->query(transform, direction, asked))
            return FALSE;
        pthread_mutex_lock(&self->lock);
        fir_query_add_latency(asked, self->latency);
        pthread_mutex_unlock(&self->lock);
        return TRUE;
    case GST_QUERY_POSITION:
        /* The base class sees no output, so it knows no position. */
        return gst_pad_query_default(pad, GST_OBJECT(self), asked);
    case GST_QUERY_SCHEDULING:
        gst_query_add_scheduling_mode(asked, GST_PAD_MODE_PUSH);
        return TRUE;
    case GST_QUERY_CAPS:
        gst_query_parse_caps(asked, &caps);
        break;
    case GST_QUERY_ACCEPT_CAPS:
        gst_query_parse_accept_caps(asked, &caps);
        break;
    default:
        break;
    }
    if (caps && direction == GST_PAD_SINK)
        fir_negotiation_explain_refusal(self, caps);
    return PARENT->query(transform, direction, asked);
}

static gboolean take_caps(GstFirConvolve *self, GstEvent *event)
{
    const FirInstance *instance = self->outlet.chain.instance;
    GstAudioInfo info;
    GstCaps *caps;

    gst_event_parse_caps(event, &caps);
    if (!gst_audio_info_from_caps(&info, caps))
        return FALSE;
    if (instance && gst_audio_info_is_equal(&info, &instance->setup.format.info))
        return TRUE;
    fir_stream_drain(&self->outlet);
    if (!fir_active_filter_set_stream(self, &info))
        return FALSE;
    self->outlet.format.isa = self->isa;
    self->outlet.format.pool = self->pool;
    return TRUE;
}

static gboolean sink_event(GstBaseTransform *transform, GstEvent *event)
{
    GstFirConvolve *self = GST_FIR_CONVOLVE(transform);
    GstEventType type = GST_EVENT_TYPE(event);
    gboolean accepted;

    if (!GST_EVENT_IS_SERIALIZED(event))
        return PARENT->sink_event(transform, event);
    if ((type == GST_EVENT_CAPS && !take_caps(self, event)) ||
        (type == GST_EVENT_GAP && self->outlet.chain.instance &&
         fir_active_filter_prepare(self, 0) != GST_FLOW_OK)) {
        gst_event_unref(event);
        return FALSE;
    }
    if (type == GST_EVENT_FLUSH_STOP)
        fir_stream_flush(&self->outlet);
    if (type == GST_EVENT_FLUSH_STOP || type == GST_EVENT_CAPS)
        accepted = PARENT->sink_event(transform, event);
    else
        accepted = fir_stream_event(&self->outlet, event);
    fir_active_filter_tidy(self);
    return accepted;
}

/* All output is pushed from here. The base class's generate_output() cannot put events between
 * buffers, and would mark the wrong buffer DISCONT when frames are held. */
static GstFlowReturn submit_input_buffer(GstBaseTransform *transform,
                                         G_GNUC_UNUSED gboolean discont, GstBuffer *buffer)
{
    GstFirConvolve *self = (GstFirConvolve *)transform;
    const FirInstance *instance = self->outlet.chain.instance;
    GstFlowReturn flow = GST_FLOW_ERROR;
    size_t frames = 0;

    if (!instance || fir_format_count_frames(&instance->setup.format, buffer, &frames))
        flow = fir_active_filter_prepare(self, frames);
    else
        fir_post_error(GST_ELEMENT(self),
                       g_error_new(GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
                                   "A buffer of %zu bytes is not whole frames as the caps describe "
                                   "them; raw data needs a rawaudioparse in front",
                                   gst_buffer_get_size(buffer)));
    if (flow != GST_FLOW_OK) {
        gst_buffer_unref(buffer);
        return flow;
    }
    flow = fir_stream_buffer(&self->outlet, buffer, frames);
    fir_active_filter_tidy(self);
    return flow;
}

static void finalize(GObject *object)
{
    GstFirConvolve *self = GST_FIR_CONVOLVE(object);

    stop(GST_BASE_TRANSFORM(self));
    fir_worker_free(self->swap.worker);
    fir_timeline_clear(&self->outlet.timeline);
    fir_source_clear(&self->settings.source);
    pthread_mutex_destroy(&self->lock);
    G_OBJECT_CLASS(PARENT)->finalize(object);
}

static void gst_fir_convolve_init(GstFirConvolve *self)
{
    pthread_mutex_init(&self->lock, NULL);
    fir_settings_init(&self->settings);
    self->swap.worker = fir_worker_new(GST_ELEMENT(self));
    self->outlet.element = GST_ELEMENT(self);
    self->outlet.pad = GST_BASE_TRANSFORM_SRC_PAD(self);
    self->outlet.gains = (FirGains){.owner = GST_OBJECT(self), .settings = &self->settings};
    fir_timeline_init(&self->outlet.timeline);
    /* Else an audioconvert would mix down to what comes out, where more channels could go in. */
    gst_base_transform_set_prefer_passthrough(GST_BASE_TRANSFORM(self), FALSE);
}

static void gst_fir_convolve_class_init(GstFirConvolveClass *class)
{
    GObjectClass *object_class = G_OBJECT_CLASS(class);
    GstBaseTransformClass *transform_class = GST_BASE_TRANSFORM_CLASS(class);
    g_autoptr(GstCaps) caps = gst_caps_from_string(CAPS);

    fir_orc_init();
    object_class->set_property = set_property;
    object_class->get_property = get_property;
    object_class->dispatch_properties_changed = dispatch_properties_changed;
    object_class->finalize = finalize;
    fir_settings_install(object_class);

    gst_element_class_set_static_metadata(
        GST_ELEMENT_CLASS(class), "FIR convolver", "Filter/Effect/Audio",
        "Convolves audio with an impulse response, exactly and without latency", FIR_AUTHORS);
    GST_MINI_OBJECT_FLAG_SET(caps, GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
    gst_audio_filter_class_add_pad_templates(GST_AUDIO_FILTER_CLASS(class), caps);

    transform_class->start = start;
    transform_class->stop = stop;
    transform_class->transform_caps = fir_negotiation_transform;
    transform_class->fixate_caps = fir_negotiation_fixate;
    transform_class->set_caps = set_caps;
    transform_class->propose_allocation = propose_allocation;
    transform_class->query = query;
    transform_class->sink_event = sink_event;
    transform_class->submit_input_buffer = submit_input_buffer;
}
