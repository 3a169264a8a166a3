/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-firbank
 * @title: firbank
 * @see_also: firconvolve
 *
 * Splits real or I/Q signals into any number of channels. Each request pad mixes its `frequency`
 * down to 0 Hz, filters, and keeps one frame in `decimation`. Pads share a forward transform,
 * so a further channel costs little. Pads may be added, retuned and released while playing.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 audiotestsrc freq=40000 ! audio/x-raw,rate=192000 ! firbank name=b \
 *     src_0::frequency=38000 src_0::decimation=4 src_0::bandwidth=16000 \
 *     b.src_0 ! queue ! audioconvert ! autoaudiosink
 * ]| Brings an ultrasonic tone down to 2 kHz.
 */
#include "gst/bank/debug.h"
#include "gst/bank/pad.h"
#include "gst/bank/stream.h"
#include "gst/bank/upstream.h"
#include "gst/common/elements.h"
#include "gst/common/messages.h"

G_DECLARE_FINAL_TYPE(GstFirBank, gst_fir_bank, GST, FIR_BANK, GstElement)

struct _GstFirBank {
    GstElement parent;
    GstPad *sink;
    FirBankWorker *worker;
    FirBankStream *stream; /* from PAUSED on */
    int changed;           /* atomic: a pad has come, gone, been linked or been set */

    /* The object lock guards the rest. */
    gboolean iq;
    guint fft_size;
    double error_floor;
    gboolean started;
    guint pads;        /* requested and not released */
    guint next_number; /* for a pad that is requested without one */
    guint32 last_seek;
};

GST_DEBUG_CATEGORY(fir_bank_debug);

#define DEFAULT_ERROR_FLOOR (-200.0)
#define MAX_PADS 1024

#define CAPS(format, channels)                                                                     \
    "audio/x-raw, format = (string) " format ", layout = (string) interleaved, "                   \
    "rate = (int) [ 1, max ], channels = (int) " channels
#define FLOATS GST_AUDIO_NE(F32)
#define INTEGERS "{ " GST_AUDIO_NE(S16) ", S8, U8 }"

/* Floats stand apart and first, so that a source that has the choice does not take S16. */
static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE(
    "sink", GST_PAD_SINK, GST_PAD_ALWAYS,
    GST_STATIC_CAPS(CAPS(FLOATS, "[ 1, 64 ]") "; " CAPS(INTEGERS, "[ 1, 64 ]")));
static GstStaticPadTemplate source_template = GST_STATIC_PAD_TEMPLATE(
    "src_%u", GST_PAD_SRC, GST_PAD_REQUEST, GST_STATIC_CAPS(CAPS(FLOATS, "[ 1, 128 ]")));

enum {
    PROP_IQ = 1,
    PROP_FFT_SIZE,
    PROP_ERROR_FLOOR,
};

static GObject *get_child_by_index(GstChildProxy *proxy, guint index)
{
    GST_OBJECT_LOCK(proxy);
    GObject *pad = g_list_nth_data(GST_ELEMENT(proxy)->srcpads, index);
    if (pad)
        gst_object_ref(pad);
    GST_OBJECT_UNLOCK(proxy);
    return pad;
}

static guint get_children_count(GstChildProxy *proxy)
{
    GST_OBJECT_LOCK(proxy);
    guint count = GST_ELEMENT(proxy)->numsrcpads;
    GST_OBJECT_UNLOCK(proxy);
    return count;
}

static void child_proxy_init(GstChildProxyInterface *interface)
{
    interface->get_child_by_index = get_child_by_index;
    interface->get_children_count = get_children_count;
}

G_DEFINE_TYPE_WITH_CODE(GstFirBank, gst_fir_bank, GST_TYPE_ELEMENT,
                        G_IMPLEMENT_INTERFACE(GST_TYPE_CHILD_PROXY, child_proxy_init))
GST_ELEMENT_REGISTER_DEFINE(firbank, "firbank", GST_RANK_NONE, gst_fir_bank_get_type())

/* A pipeline sends its seek up every branch, and upstream should act on it once. */
static gboolean seek(GstFirBank *self, GstPad *pad, GstEvent *event)
{
    guint32 seqnum = gst_event_get_seqnum(event);

    GST_OBJECT_LOCK(self);
    gboolean done = seqnum == self->last_seek;
    GST_OBJECT_UNLOCK(self);
    if (done) {
        gst_event_unref(event);
        return TRUE;
    }
    if (!fir_bank_seek_upstream(pad, GST_OBJECT(self), event))
        return FALSE;
    GST_OBJECT_LOCK(self);
    self->last_seek = seqnum;
    GST_OBJECT_UNLOCK(self);
    return TRUE;
}

static gboolean source_event(GstPad *pad, GstObject *parent, GstEvent *event)
{
    switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_SEEK:
        return seek(GST_FIR_BANK(parent), pad, event);
    case GST_EVENT_RECONFIGURE:
        /* The input's format does not depend on any branch. */
        gst_event_unref(event);
        return TRUE;
    default:
        return gst_pad_event_default(pad, parent, event);
    }
}

static void pads_changed(GstFirBank *self)
{
    g_atomic_int_set(&self->changed, TRUE);
}

/* The worker's task, which takes a reference to the pad. */
static void load(gpointer pad)
{
    g_autoptr(GstElement) element = gst_pad_get_parent_element(pad);

    gst_fir_bank_pad_load(pad);
    if (element)
        pads_changed(GST_FIR_BANK(element));
    gst_object_unref(pad);
}

static void pad_was_set(GstFirBank *self, G_GNUC_UNUSED GParamSpec *spec, GstFirBankPad *pad)
{
    if (gst_fir_bank_pad_claim_load(pad))
        fir_bank_worker_push(self->worker, load, gst_object_ref(pad));
    pads_changed(self);
}

/* Counts a new pad in and returns its name, or NULL if there are too many. */
static char *reserve_pad(GstFirBank *self, const char *name)
{
    char *reserved = NULL;
    guint64 number;

    GST_OBJECT_LOCK(self);
    if (!name || !g_str_has_prefix(name, "src_") ||
        !g_ascii_string_to_unsigned(name + 4, 10, 0, G_MAXUINT, &number, NULL))
        number = self->next_number;
    if (self->pads < MAX_PADS) {
        self->pads++;
        self->next_number = MAX(self->next_number, (guint)number + 1);
        reserved = g_strdup_printf("src_%u", (guint)number);
    }
    GST_OBJECT_UNLOCK(self);
    return reserved;
}

static void count_pad_out(GstFirBank *self)
{
    GST_OBJECT_LOCK(self);
    self->pads--;
    GST_OBJECT_UNLOCK(self);
}

static GstPad *request_pad(GstElement *element, GstPadTemplate *template, const char *wanted,
                           G_GNUC_UNUSED const GstCaps *caps)
{
    GstFirBank *self = GST_FIR_BANK(element);
    g_autofree char *name = reserve_pad(self, wanted);

    if (!name) {
        GST_ELEMENT_ERROR(self, CORE, PAD, ("src_%%u: there can be at most %d pads", MAX_PADS),
                          (NULL));
        return NULL;
    }

    GstPad *pad = g_object_new(GST_TYPE_FIR_BANK_PAD, "name", name, "direction", GST_PAD_SRC,
                               "template", template, NULL);

    gst_pad_use_fixed_caps(pad);
    gst_pad_set_event_function(pad, source_event);
    gst_pad_set_query_function(pad, fir_bank_query_upstream);
    g_signal_connect_object(pad, "notify", G_CALLBACK(pad_was_set), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(pad, "linked", G_CALLBACK(pads_changed), self, G_CONNECT_SWAPPED);
    if (!gst_element_add_pad(element, pad)) {
        count_pad_out(self);
        return NULL;
    }
    gst_child_proxy_child_added(GST_CHILD_PROXY(self), G_OBJECT(pad), name);

    GST_OBJECT_LOCK(self);
    gboolean started = self->started;
    GST_OBJECT_UNLOCK(self);
    /* The stream reports a filter that does not load, once the pad is to play. */
    if (started)
        gst_fir_bank_pad_start(GST_FIR_BANK_PAD(pad), NULL);
    pads_changed(self);
    return pad;
}

static void release_pad(GstElement *element, GstPad *pad)
{
    GstFirBank *self = GST_FIR_BANK(element);

    /* It leaves the element first, which is how the stream tells this from a flush. */
    gst_object_ref(pad);
    if (gst_element_remove_pad(element, pad)) {
        count_pad_out(self);
        pads_changed(self);
        /* Deactivating needs a parent. This frees a stream that a probe blocks just as well. */
        gst_pad_push_event(pad, gst_event_new_flush_start());
        gst_child_proxy_child_removed(GST_CHILD_PROXY(self), G_OBJECT(pad), GST_PAD_NAME(pad));
    }
    gst_object_unref(pad);
}

static GstFlowReturn chain(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
    return fir_bank_stream_chain(((GstFirBank *)parent)->stream, buffer);
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *event)
{
    if (GST_EVENT_IS_SERIALIZED(event))
        return fir_bank_stream_event(GST_FIR_BANK(parent)->stream, event);
    return gst_pad_event_default(pad, parent, event);
}

static gboolean sink_query(GstPad *pad, GstObject *parent, GstQuery *query)
{
    if (GST_QUERY_TYPE(query) == GST_QUERY_DRAIN)
        fir_bank_stream_drain(GST_FIR_BANK(parent)->stream);
    return gst_pad_query_default(pad, parent, query);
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
    fir_bank_worker_stop(self->worker);
    g_clear_pointer(&self->stream, fir_bank_stream_free);
}

static gboolean start(GstFirBank *self)
{
    GError *error = NULL;

    fir_bank_worker_start(self->worker);
    self->stream = fir_bank_stream_new(GST_ELEMENT(self), self->sink, self->worker, &self->changed);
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
        g_param_spec_double(
            "error-floor", "Error floor",
            "Skip the weakest bins of each ir or kernel while their summed power, in dB "
            "relative to the filter's total, stays below this",
            -G_MAXDOUBLE, 0, DEFAULT_ERROR_FLOOR, flags));
}

static void finalize(GObject *object)
{
    fir_bank_worker_free(GST_FIR_BANK(object)->worker);
    G_OBJECT_CLASS(gst_fir_bank_parent_class)->finalize(object);
}

static void gst_fir_bank_class_init(GstFirBankClass *class)
{
    GstElementClass *element = GST_ELEMENT_CLASS(class);

    GST_DEBUG_CATEGORY_INIT(fir_bank_debug, "firbank", 0, "FIR filter bank");
    install_properties(G_OBJECT_CLASS(class));
    G_OBJECT_CLASS(class)->finalize = finalize;
    element->request_new_pad = request_pad;
    element->release_pad = release_pad;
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
    self->worker = fir_bank_worker_new();
    self->sink = gst_pad_new_from_static_template(&sink_template, "sink");
    GST_PAD_SET_ACCEPT_TEMPLATE(self->sink);
    gst_pad_set_chain_function(self->sink, chain);
    gst_pad_set_event_function(self->sink, sink_event);
    gst_pad_set_query_function(self->sink, sink_query);
    gst_element_add_pad(GST_ELEMENT(self), self->sink);
}
