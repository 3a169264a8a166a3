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
#include <gst/audio/gstaudiofilter.h>

#include "gst/common/elements.h"
#include "gst/common/hot.h"
#include "gst/common/isa-choice.h"
#include "gst/common/messages.h"
#include "gst/convolve/debug.h"
#include "gst/convolve/preset.h"
#include "gst/convolve/programs.h"
#include "gst/convolve/stream.h"
#include "gst/convolve/switcher.h"

GST_DEBUG_CATEGORY(fir_convolve_debug);

/* More could find no share of the work. */
#define MAX_THREADS FIR_MAX_CHANNELS

#define GST_TYPE_FIR_CONVOLVE (gst_fir_convolve_get_type())
G_DECLARE_FINAL_TYPE(GstFirConvolve, gst_fir_convolve, GST, FIR_CONVOLVE, GstAudioFilter)

struct _GstFirConvolve {
    GstAudioFilter parent;

    /* The streaming thread's. */
    FirSwitcher switcher;
    FirProcessor processor;
    FirStream stream;
    FirPool *pool;
    FirIsa isa;

    /* For any thread: each has a lock of its own. */
    FirPropertyStore properties;
    FirWorker *worker;
    FirNegotiation *negotiation;
    FirStats *stats;
};

/* clang-format off */
#define CAPS \
    "audio/x-raw, format = (string) { " \
    GST_AUDIO_NE(F32) ", " GST_AUDIO_NE(F64) ", " GST_AUDIO_NE(S32) ", " \
    GST_AUDIO_NE(S24_32) ", " GST_AUDIO_NE(S24) ", " GST_AUDIO_NE(S16) " }, " \
    "rate = " GST_AUDIO_RATE_RANGE ", channels = (int) [ 1, " G_STRINGIFY(FIR_MAX_CHANNELS) " ], " \
    "layout = (string) { interleaved, non-interleaved }"
/* clang-format on */

static FirPropertyStore *store_of(GstPreset *element)
{
    return &GST_FIR_CONVOLVE(element)->properties;
}

static void preset_init(GstPresetInterface *interface)
{
    fir_preset_interface_init(interface, store_of);
}

G_DEFINE_TYPE_WITH_CODE(GstFirConvolve, gst_fir_convolve, GST_TYPE_AUDIO_FILTER,
                        G_IMPLEMENT_INTERFACE(GST_TYPE_PRESET, preset_init))
GST_ELEMENT_REGISTER_DEFINE(firconvolve, "firconvolve", GST_RANK_NONE, GST_TYPE_FIR_CONVOLVE)

#define PARENT GST_BASE_TRANSFORM_CLASS(gst_fir_convolve_parent_class)

static void set_property(GObject *object, guint property, const GValue *value, GParamSpec *spec)
{
    if (!fir_property_store_set(&GST_FIR_CONVOLVE(object)->properties, property, value))
        G_OBJECT_WARN_INVALID_PROPERTY_ID(object, property, spec);
}

/* Loading starts here, after all properties of one g_object_set(), so their order is free. */
static void dispatch_properties_changed(GObject *object, guint count, GParamSpec **specs)
{
    for (guint i = 0; i < count; i++) {
        /* A controller's change, on the streaming thread, is no end of the application's call. */
        if (!(specs[i]->flags & GST_PARAM_CONTROLLABLE))
            fir_property_store_commit(&GST_FIR_CONVOLVE(object)->properties);
    }
    G_OBJECT_CLASS(PARENT)->dispatch_properties_changed(object, count, specs);
}

static void get_property(GObject *object, guint property, GValue *value, GParamSpec *spec)
{
    GstFirConvolve *self = GST_FIR_CONVOLVE(object);

    if (property == FIR_PROP_STATS)
        g_value_take_boxed(value, fir_stats_to_structure(self->stats, "firconvolve-stats"));
    else if (!fir_property_store_get(&self->properties, property, value))
        G_OBJECT_WARN_INVALID_PROPERTY_ID(object, property, spec);
}

gboolean fir_convolve_load_ir(GstElement *element, FirIr **ir, GError **error)
{
    FirSource source = fir_property_store_source(&GST_FIR_CONVOLVE(element)->properties);
    gboolean loaded = fir_source_load(&source, ir, error);

    fir_source_clear(&source);
    return loaded;
}

static void init_audio_path(GstFirConvolve *self)
{
    fir_processor_init(&self->processor);
    fir_stream_init(&self->stream, GST_ELEMENT(self), GST_BASE_TRANSFORM_SRC_PAD(self),
                    &self->properties, self->stats, &self->processor);
}

static void clear_audio_path(GstFirConvolve *self)
{
    fir_switcher_stop(&self->switcher);
    fir_stream_clear(&self->stream);
    g_clear_pointer(&self->pool, fir_pool_free);
}

static gboolean stop(GstBaseTransform *transform)
{
    clear_audio_path(GST_FIR_CONVOLVE(transform));
    init_audio_path(GST_FIR_CONVOLVE(transform));
    return TRUE;
}

static gboolean start(GstBaseTransform *transform)
{
    GstFirConvolve *self = GST_FIR_CONVOLVE(transform);

    self->isa = fir_isa_choose(GST_ELEMENT(self));
    GST_INFO_OBJECT(self, "starting with the %s kernels", fir_isa_name(self->isa));
    fir_stats_start(self->stats, self->isa);
    if (fir_switcher_start(&self->switcher))
        return TRUE;
    stop(transform);
    return FALSE;
}

static GstCaps *transform_caps(GstBaseTransform *transform, GstPadDirection direction,
                               GstCaps *caps, GstCaps *filter)
{
    return fir_negotiation_transform(GST_FIR_CONVOLVE(transform)->negotiation, direction, caps,
                                     filter);
}

static GstCaps *fixate_caps(GstBaseTransform *transform, GstPadDirection direction, GstCaps *caps,
                            GstCaps *other)
{
    return fir_negotiation_fixate(GST_FIR_CONVOLVE(transform)->negotiation, direction, caps, other);
}

static gboolean set_caps(GstBaseTransform *transform, GstCaps *input, GstCaps *output)
{
    GstFirConvolve *self = GST_FIR_CONVOLVE(transform);
    GstAudioInfo info;

    if (!gst_audio_info_from_caps(&info, output))
        return FALSE;

    FirFormat format = fir_format_new(&info, self->isa);

    GST_DEBUG_OBJECT(self, "the output is %" GST_PTR_FORMAT, output);
    fir_stream_set_output(&self->stream, &format);
    return PARENT->set_caps(transform, input, output);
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

    switch (GST_QUERY_TYPE(asked)) {
    case GST_QUERY_LATENCY:
        if (!PARENT->query(transform, direction, asked))
            return FALSE;
        fir_query_add_latency(asked, fir_stats_latency(self->stats));
        return TRUE;
    case GST_QUERY_POSITION:
        /* The base class sees no output, so it knows no position. */
        return gst_pad_query_default(pad, GST_OBJECT(self), asked);
    case GST_QUERY_SCHEDULING:
        gst_query_add_scheduling_mode(asked, GST_PAD_MODE_PUSH);
        return TRUE;
    case GST_QUERY_CAPS:
    case GST_QUERY_ACCEPT_CAPS:
        if (!PARENT->query(transform, direction, asked))
            return FALSE;
        if (direction == GST_PAD_SINK)
            fir_negotiation_review_query(self->negotiation, asked);
        return TRUE;
    default:
        return PARENT->query(transform, direction, asked);
    }
}

static FirInstanceSetup setup_for(GstFirConvolve *self, const GstAudioInfo *info,
                                  const FirSettings *settings)
{
    guint threads = settings->n_threads ? settings->n_threads : g_get_num_processors();
    guint64 max_latency = gst_util_uint64_scale_int(settings->max_latency, info->rate, GST_SECOND);

    if (!self->pool)
        self->pool = fir_pool_new(MIN(threads, MAX_THREADS));
    return (FirInstanceSetup){
        .format = fir_format_new(info, self->isa),
        .isa = self->isa,
        .pool = self->pool,
        .method = settings->method,
        .max_latency = MIN(max_latency, FIR_MAX_FFT_SIZE),
        .fft_size = settings->fft_size,
    };
}

static gboolean take_caps(GstFirConvolve *self, GstEvent *event)
{
    const FirInstanceInfo *filter = fir_processor_info(&self->processor);
    GstAudioInfo info;
    GstCaps *caps;

    gst_event_parse_caps(event, &caps);
    if (!gst_audio_info_from_caps(&info, caps))
        return FALSE;
    if (filter && gst_audio_info_is_equal(&info, &filter->setup.format.info))
        return TRUE;

    FirSettings settings = fir_property_store_snapshot(&self->properties);
    FirInstanceSetup setup = setup_for(self, &info, &settings);

    fir_stream_end_caps(&self->stream);
    if (!fir_switcher_set_stream(&self->switcher, &setup))
        return FALSE;
    fir_stream_begin_caps(&self->stream, settings.tail);
    return TRUE;
}

/* Goes before `frames` of input. On success the processor is built and has caps downstream. */
static inline GstFlowReturn prepare(GstFirConvolve *self, size_t frames)
{
    GstBaseTransform *transform = GST_BASE_TRANSFORM_CAST(self);

    if (!fir_switcher_prepare(&self->switcher, frames))
        return GST_FLOW_ERROR;
    /* The flag is tested again under the lock, which the usual buffer is spared. */
    if ((!GST_PAD_NEEDS_RECONFIGURE(transform->srcpad) ||
         gst_base_transform_reconfigure(transform)) &&
        fir_stream_is_negotiated(&self->stream))
        return GST_FLOW_OK;
    return GST_PAD_IS_FLUSHING(transform->srcpad) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
}

static gboolean prepare_for_event(GstFirConvolve *self, GstEvent *event)
{
    gboolean has_caps = fir_processor_info(&self->processor) != NULL;

    switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_CAPS:
        return take_caps(self, event);
    case GST_EVENT_GAP:
        return !has_caps || prepare(self, 0) == GST_FLOW_OK;
    case GST_EVENT_EOS:
        /* The stream ends in any case. */
        if (has_caps && fir_stream_carries_sound(&self->stream) && prepare(self, 0) != GST_FLOW_OK)
            fir_stream_flush(&self->stream);
        return TRUE;
    case GST_EVENT_FLUSH_STOP:
        fir_stream_flush(&self->stream);
        return TRUE;
    default:
        return TRUE;
    }
}

/* Takes a caps event. */
static gboolean negotiate(GstFirConvolve *self, GstEvent *event)
{
    GstCaps *caps;

    gst_event_parse_caps(event, &caps);

    gboolean accepted = PARENT->sink_event(GST_BASE_TRANSFORM(self), gst_event_ref(event));

    if (!accepted)
        fir_negotiation_explain_refusal(self->negotiation, caps);
    gst_event_unref(event);
    return accepted;
}

static gboolean sink_event(GstBaseTransform *transform, GstEvent *event)
{
    GstFirConvolve *self = GST_FIR_CONVOLVE(transform);
    GstEventType type = GST_EVENT_TYPE(event);
    gboolean accepted = FALSE;

    GST_DEBUG_OBJECT(self, "received %" GST_PTR_FORMAT, event);
    if (!GST_EVENT_IS_SERIALIZED(event))
        return PARENT->sink_event(transform, event);
    if (!prepare_for_event(self, event))
        gst_event_unref(event);
    else if (type == GST_EVENT_CAPS)
        accepted = negotiate(self, event);
    else if (type == GST_EVENT_FLUSH_STOP)
        accepted = PARENT->sink_event(transform, event);
    else
        accepted = fir_stream_event(&self->stream, event);
    fir_switcher_release_retired(&self->switcher);
    return accepted;
}

static GstFlowReturn refuse_buffer(GstFirConvolve *self, GstBuffer *buffer)
{
    fir_post_error(GST_ELEMENT(self),
                   g_error_new(GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
                               "A buffer of %zu bytes is not whole frames as the caps describe "
                               "them; raw data needs a rawaudioparse in front",
                               gst_buffer_get_size(buffer)));
    return GST_FLOW_ERROR;
}

/* In place of the base class's chain function, whose generate_output() cannot put events between
 * buffers, and would mark the wrong buffer DISCONT when frames are held. */
static FIR_HOT GstFlowReturn chain(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
    GstFirConvolve *self = (GstFirConvolve *)parent;
    const FirInstanceInfo *filter = fir_processor_info(&self->processor);
    GstFlowReturn flow = GST_FLOW_NOT_NEGOTIATED;
    size_t frames = 0;

    if (filter)
        flow = fir_format_count_frames(&filter->setup.format, buffer, &frames)
                   ? prepare(self, frames)
                   : refuse_buffer(self, buffer);
    if (flow != GST_FLOW_OK) {
        gst_buffer_unref(buffer);
        return flow;
    }
    flow = fir_stream_buffer(&self->stream, buffer, frames);
    fir_switcher_release_retired(&self->switcher);
    return flow;
}

static void finalize(GObject *object)
{
    GstFirConvolve *self = GST_FIR_CONVOLVE(object);

    clear_audio_path(self);
    fir_negotiation_free(self->negotiation);
    fir_worker_free(self->worker);
    fir_stats_free(self->stats);
    fir_property_store_clear(&self->properties);
    G_OBJECT_CLASS(PARENT)->finalize(object);
}

static void gst_fir_convolve_init(GstFirConvolve *self)
{
    GstBaseTransform *transform = GST_BASE_TRANSFORM(self);

    fir_property_store_init(&self->properties);
    self->stats = fir_stats_new(GST_ELEMENT(self));
    self->worker = fir_worker_new(GST_ELEMENT(self));
    self->negotiation = fir_negotiation_new(transform, self->worker);
    fir_switcher_init(&self->switcher,
                      &(FirSwitcherParts){&self->processor, self->worker, transform,
                                          &self->properties, self->negotiation, self->stats});
    init_audio_path(self);
    gst_pad_set_chain_function(transform->sinkpad, chain);
    /* Else an audioconvert would mix down to what comes out, where more channels could go in. */
    gst_base_transform_set_prefer_passthrough(transform, FALSE);
}

static void gst_fir_convolve_class_init(GstFirConvolveClass *class)
{
    GObjectClass *object_class = G_OBJECT_CLASS(class);
    GstBaseTransformClass *transform_class = GST_BASE_TRANSFORM_CLASS(class);
    g_autoptr(GstCaps) caps = gst_caps_from_string(CAPS);

    GST_DEBUG_CATEGORY_INIT(fir_convolve_debug, "firconvolve", 0, "FIR convolver");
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
    transform_class->transform_caps = transform_caps;
    transform_class->fixate_caps = fixate_caps;
    transform_class->set_caps = set_caps;
    transform_class->propose_allocation = propose_allocation;
    transform_class->query = query;
    transform_class->sink_event = sink_event;
}
