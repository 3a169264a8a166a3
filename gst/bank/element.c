/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-firbank
 * @title: firbank
 * @see_also: firconvolve
 *
 * Splits real or I/Q signals into any number of channels. Each request pad mixes its `frequency`
 * down to 0 Hz, filters, and keeps one frame in `decimation`. All pads share one forward transform,
 * so a further channel costs little. Pads may be added, retuned and released while playing.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 audiotestsrc freq=40000 ! audio/x-raw,rate=192000 ! firbank name=b \
 *     src_0::frequency=38000 src_0::decimation=4 src_0::bandwidth=16000 \
 *     b.src_0 ! queue ! audioconvert ! autoaudiosink
 * ]| Brings an ultrasonic tone down to 2 kHz.
 */
#include "gst/bank/element.h"

#include "gst/common/elements.h"
#include "gst/common/messages.h"

GST_DEBUG_CATEGORY(fir_bank_debug);

#define DEFAULT_ERROR_FLOOR (-200.0)

#define CAPS(channels)                                                                             \
    GST_STATIC_CAPS("audio/x-raw, format = (string) " GST_AUDIO_NE(                                \
        F32) ", "                                                                                  \
             "layout = (string) interleaved, rate = (int) [ 1, max ], "                            \
             "channels = (int) " channels)

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, CAPS("[ 1, 64 ]"));
static GstStaticPadTemplate source_template =
    GST_STATIC_PAD_TEMPLATE("src_%u", GST_PAD_SRC, GST_PAD_REQUEST, CAPS("[ 1, 128 ]"));

enum {
    PROP_IQ = 1,
    PROP_FFT_SIZE,
    PROP_ERROR_FLOOR,
};

G_DEFINE_TYPE_WITH_CODE(GstFirBank, gst_fir_bank, GST_TYPE_ELEMENT,
                        G_IMPLEMENT_INTERFACE(GST_TYPE_CHILD_PROXY, fir_bank_child_proxy_init))
GST_ELEMENT_REGISTER_DEFINE(firbank, "firbank", GST_RANK_NONE, gst_fir_bank_get_type())

static GstFlowReturn chain(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
    return fir_bank_stream_chain(&((GstFirBank *)parent)->stream, buffer);
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *event)
{
    if (GST_EVENT_IS_SERIALIZED(event))
        return fir_bank_stream_event(&GST_FIR_BANK(parent)->stream, event);
    return gst_pad_event_default(pad, parent, event);
}

static gboolean start_pad(G_GNUC_UNUSED GstElement *element, GstPad *pad, gpointer error)
{
    return gst_fir_bank_pad_start(GST_FIR_BANK_PAD(pad), error);
}

static gboolean stop_pad(G_GNUC_UNUSED GstElement *element, GstPad *pad,
                         G_GNUC_UNUSED gpointer data)
{
    gst_fir_bank_pad_stop(GST_FIR_BANK_PAD(pad));
    return TRUE;
}

static void set_started(GstFirBank *self, gboolean started)
{
    GST_OBJECT_LOCK(self);
    self->started = started;
    self->last_seek = GST_SEQNUM_INVALID;
    GST_OBJECT_UNLOCK(self);
}

static void stop(GstFirBank *self)
{
    set_started(self, FALSE);
    gst_element_foreach_src_pad(GST_ELEMENT(self), stop_pad, NULL);
    fir_bank_stream_stop(&self->stream);
}

static gboolean start(GstFirBank *self)
{
    GError *error = NULL;

    fir_bank_stream_start(&self->stream, GST_ELEMENT(self), self->sink);
    set_started(self, TRUE);
    gst_element_foreach_src_pad(GST_ELEMENT(self), start_pad, &error);
    if (!error)
        return TRUE;
    fir_post_error(GST_ELEMENT(self), error);
    return FALSE;
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange transition)
{
    GstFirBank *self = GST_FIR_BANK(element);
    const gboolean starting = transition == GST_STATE_CHANGE_READY_TO_PAUSED;
    GstStateChangeReturn result = GST_STATE_CHANGE_FAILURE;

    if (!starting || start(self))
        result = GST_ELEMENT_CLASS(gst_fir_bank_parent_class)->change_state(element, transition);
    if (result == GST_STATE_CHANGE_FAILURE ? starting
                                           : transition == GST_STATE_CHANGE_PAUSED_TO_READY)
        stop(self);
    return result;
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
    GstFirBank *self = GST_FIR_BANK(object);

    GST_OBJECT_LOCK(self);
    if (id == PROP_IQ)
        self->iq = g_value_get_boolean(value);
    else if (id == PROP_FFT_SIZE)
        self->fft_size = g_value_get_uint(value);
    else if (id == PROP_ERROR_FLOOR)
        self->error_floor = g_value_get_double(value);
    else
        G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, spec);
    GST_OBJECT_UNLOCK(self);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec)
{
    GstFirBank *self = GST_FIR_BANK(object);

    GST_OBJECT_LOCK(self);
    if (id == PROP_IQ)
        g_value_set_boolean(value, self->iq);
    else if (id == PROP_FFT_SIZE)
        g_value_set_uint(value, self->fft_size);
    else if (id == PROP_ERROR_FLOOR)
        g_value_set_double(value, self->error_floor);
    else
        G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, spec);
    GST_OBJECT_UNLOCK(self);
}

static void install_properties(GObjectClass *object)
{
    const GParamFlags flags = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY;

    object->set_property = set_property;
    object->get_property = get_property;
    g_object_class_install_property(
        object, PROP_IQ,
        g_param_spec_boolean("iq", "I/Q input",
                             "Take each pair of input channels as one complex signal, instead of "
                             "each channel as a real one",
                             FALSE, flags));
    g_object_class_install_property(
        object, PROP_FFT_SIZE,
        g_param_spec_uint("fft-size", "FFT size",
                          "Least length of the transform in input frames; a shorter one has less "
                          "latency (0 = choose by cost)",
                          0, G_MAXUINT, 0, flags));
    g_object_class_install_property(
        object, PROP_ERROR_FLOOR,
        g_param_spec_double("error-floor", "Error floor",
                            "Skip each filter's weakest bins while their summed power, in dB "
                            "relative to the filter's total, stays below this",
                            -G_MAXDOUBLE, 0, DEFAULT_ERROR_FLOOR, flags));
}

static void gst_fir_bank_class_init(GstFirBankClass *class)
{
    GstElementClass *element = GST_ELEMENT_CLASS(class);

    GST_DEBUG_CATEGORY_INIT(fir_bank_debug, "firbank", 0, "FIR filter bank");
    install_properties(G_OBJECT_CLASS(class));
    element->request_new_pad = fir_bank_request_pad;
    element->release_pad = fir_bank_release_pad;
    element->change_state = change_state;
    gst_element_class_add_static_pad_template(element, &sink_template);
    gst_element_class_add_static_pad_template_with_gtype(element, &source_template,
                                                         GST_TYPE_FIR_BANK_PAD);
    gst_element_class_set_static_metadata(
        element, "FIR filter bank", "Filter/Effect/Audio",
        "Splits real or I/Q signals into channels that are mixed down, filtered and decimated",
        FIR_AUTHORS);
    gst_type_mark_as_plugin_api(GST_TYPE_FIR_BANK_PAD, 0);
}

static void gst_fir_bank_init(GstFirBank *self)
{
    self->error_floor = DEFAULT_ERROR_FLOOR;
    self->sink = gst_pad_new_from_static_template(&sink_template, "sink");
    GST_PAD_SET_ACCEPT_TEMPLATE(self->sink);
    gst_pad_set_chain_function(self->sink, chain);
    gst_pad_set_event_function(self->sink, sink_event);
    gst_element_add_pad(GST_ELEMENT(self), self->sink);
}
