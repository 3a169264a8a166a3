/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/bank/pad.h"

#include "gst/bank/loaded.h"
#include "gst/common/messages.h"

/* The object lock guards all fields. */
struct _GstFirBankPad {
    GstPad parent;
    FirBankSettings settings; /* but for the filter */
    FirSource source;
    FirBankLoaded loaded;
    guint64 version;
    guint64 loads; /* only the last to begin may finish */
    gboolean started;
    gboolean loading;
    gboolean playing;
    int rate;
    GstClockTime latency;
};

enum {
    PROP_IR = 1,
    PROP_KERNEL,
    PROP_BANDWIDTH,
    PROP_FREQUENCY,
    PROP_DECIMATION,
    PROP_IQ,
};

G_DEFINE_TYPE(GstFirBankPad, gst_fir_bank_pad, GST_TYPE_PAD)

/* Leaves the pad's old one in `loaded`, to be freed without the lock. */
static void swap_loaded(GstFirBankPad *pad, FirBankLoaded *loaded)
{
    FirBankLoaded old = pad->loaded;

    pad->loaded = *loaded;
    *loaded = old;
}

/* A pad that plays warns of a failure and keeps its filter. Any other keeps the error instead. */
static void load(GstFirBankPad *pad)
{
    GST_OBJECT_LOCK(pad);
    FirSource source = fir_source_copy(&pad->source);
    guint64 number = ++pad->loads;
    int rate = pad->rate;
    GST_OBJECT_UNLOCK(pad);

    FirBankLoaded loaded = fir_bank_load(&source, rate, GST_PAD_NAME(pad));
    g_autoptr(GstElement) element = gst_pad_get_parent_element(GST_PAD(pad));
    g_autoptr(GError) warning = NULL;

    fir_source_clear(&source);
    if (element && !loaded.error)
        fir_post_ir_warning(element, loaded.ir);

    GST_OBJECT_LOCK(pad);
    if (number == pad->loads) {
        pad->loading = FALSE;
        pad->version++;
        if (loaded.error && pad->playing)
            warning = g_steal_pointer(&loaded.error);
        else
            swap_loaded(pad, &loaded);
    }
    GST_OBJECT_UNLOCK(pad);

    fir_bank_loaded_clear(&loaded);
    if (element && warning)
        fir_post_warning(element, g_steal_pointer(&warning));
}

gboolean gst_fir_bank_pad_start(GstFirBankPad *pad, GError **error)
{
    GST_OBJECT_LOCK(pad);
    pad->started = pad->loading = TRUE;
    GST_OBJECT_UNLOCK(pad);

    load(pad);

    GST_OBJECT_LOCK(pad);
    gboolean failed = !pad->loading && pad->loaded.error;
    if (failed)
        g_propagate_error(error, g_error_copy(pad->loaded.error));
    GST_OBJECT_UNLOCK(pad);
    return !failed;
}

void gst_fir_bank_pad_stop(GstFirBankPad *pad)
{
    FirBankLoaded loaded = {0};

    GST_OBJECT_LOCK(pad);
    pad->started = pad->playing = FALSE;
    pad->loads++;
    pad->rate = 0;
    pad->latency = 0;
    swap_loaded(pad, &loaded);
    GST_OBJECT_UNLOCK(pad);
    fir_bank_loaded_clear(&loaded);
}

guint64 gst_fir_bank_pad_version(GstFirBankPad *pad)
{
    GST_OBJECT_LOCK(pad);
    guint64 version = pad->started && (pad->playing || !pad->loading) ? pad->version : 0;
    GST_OBJECT_UNLOCK(pad);
    return version;
}

gboolean gst_fir_bank_pad_settings(GstFirBankPad *pad, int rate, FirBankSettings *settings,
                                   GError **error)
{
    GST_OBJECT_LOCK(pad);
    FirBankLoaded loaded = fir_bank_loaded_copy(&pad->loaded);
    *settings = pad->settings;
    pad->rate = rate;
    GST_OBJECT_UNLOCK(pad);

    if (fir_bank_loaded_fit(&loaded, rate, GST_PAD_NAME(pad)) && !loaded.error) {
        FirBankLoaded kept = fir_bank_loaded_copy(&loaded);

        GST_OBJECT_LOCK(pad);
        if (pad->loaded.ir == kept.ir)
            swap_loaded(pad, &kept);
        GST_OBJECT_UNLOCK(pad);
        fir_bank_loaded_clear(&kept);
    }

    gboolean failed = loaded.error != NULL;

    if (failed)
        g_propagate_error(error, g_steal_pointer(&loaded.error));
    else
        settings->filter = g_steal_pointer(&loaded.filter);
    fir_bank_loaded_clear(&loaded);
    return !failed;
}

gboolean gst_fir_bank_pad_play(GstFirBankPad *pad, GstClockTime latency)
{
    GST_OBJECT_LOCK(pad);
    gboolean changed = pad->latency != latency;
    pad->latency = latency;
    pad->playing = TRUE;
    GST_OBJECT_UNLOCK(pad);
    return changed;
}

GstClockTime gst_fir_bank_pad_latency(GstFirBankPad *pad)
{
    GST_OBJECT_LOCK(pad);
    GstClockTime latency = pad->latency;
    GST_OBJECT_UNLOCK(pad);
    return latency;
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
    GstFirBankPad *pad = GST_FIR_BANK_PAD(object);

    GST_OBJECT_LOCK(pad);
    switch (id) {
    case PROP_IR:
        fir_source_set_ir(&pad->source, value);
        break;
    case PROP_KERNEL:
        fir_source_set_kernel(&pad->source, value);
        break;
    case PROP_BANDWIDTH:
        pad->settings.bandwidth = g_value_get_double(value);
        break;
    case PROP_FREQUENCY:
        pad->settings.frequency = g_value_get_double(value);
        break;
    case PROP_DECIMATION:
        pad->settings.decimation = g_value_get_uint(value);
        break;
    case PROP_IQ:
        pad->settings.iq = g_value_get_boolean(value);
        break;
    default:
        G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, spec);
    }

    gboolean new_source = pad->started && (id == PROP_IR || id == PROP_KERNEL);

    if (new_source)
        pad->loading = TRUE;
    else
        pad->version++;
    GST_OBJECT_UNLOCK(pad);
    if (new_source)
        load(pad);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec)
{
    GstFirBankPad *pad = GST_FIR_BANK_PAD(object);

    GST_OBJECT_LOCK(pad);
    switch (id) {
    case PROP_IR:
        fir_source_get_ir(&pad->source, value);
        break;
    case PROP_KERNEL:
        fir_source_get_kernel(&pad->source, value);
        break;
    case PROP_BANDWIDTH:
        g_value_set_double(value, pad->settings.bandwidth);
        break;
    case PROP_FREQUENCY:
        g_value_set_double(value, pad->settings.frequency);
        break;
    case PROP_DECIMATION:
        g_value_set_uint(value, pad->settings.decimation);
        break;
    case PROP_IQ:
        g_value_set_boolean(value, pad->settings.iq);
        break;
    default:
        G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, spec);
    }
    GST_OBJECT_UNLOCK(pad);
}

static void finalize(GObject *object)
{
    GstFirBankPad *pad = GST_FIR_BANK_PAD(object);

    fir_source_clear(&pad->source);
    fir_bank_loaded_clear(&pad->loaded);
    G_OBJECT_CLASS(gst_fir_bank_pad_parent_class)->finalize(object);
}

static void gst_fir_bank_pad_class_init(GstFirBankPadClass *class)
{
    const GParamFlags flags =
        G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;
    GObjectClass *object = G_OBJECT_CLASS(class);
    GParamSpec *specs[] = {
        [PROP_IR] =
            fir_source_ir_spec("File that holds the one-channel filter, at the input's rate "
                               "or resampled to it; replaces kernel",
                               flags),
        [PROP_KERNEL] = fir_source_kernel_spec(
            "The filter's taps at the input's rate, as \"<0.25,0.5,0.25>\"; replaces ir", flags),
        [PROP_BANDWIDTH] = g_param_spec_double(
            "bandwidth", "Bandwidth",
            "Two-sided width in Hz of the passband of the low-pass that is designed when there is "
            "no ir or kernel; at most the output rate (0 = 80% of it)",
            0, G_MAXDOUBLE, 0, flags),
        [PROP_FREQUENCY] = g_param_spec_double(
            "frequency", "Frequency",
            "Frequency in Hz that is mixed down to 0; at most half the input rate either way",
            -G_MAXDOUBLE, G_MAXDOUBLE, 0, flags),
        [PROP_DECIMATION] =
            g_param_spec_uint("decimation", "Decimation",
                              "Input frames for each output frame; must divide the input rate", 1,
                              G_MAXUINT, 1, flags),
        [PROP_IQ] = g_param_spec_boolean(
            "iq", "I/Q output", "Give each signal as two channels, I and Q, instead of I alone",
            FALSE, flags),
    };

    object->set_property = set_property;
    object->get_property = get_property;
    object->finalize = finalize;
    for (guint id = PROP_IR; id < G_N_ELEMENTS(specs); id++)
        g_object_class_install_property(object, id, specs[id]);
}

static void gst_fir_bank_pad_init(GstFirBankPad *pad)
{
    pad->settings.decimation = 1;
}
