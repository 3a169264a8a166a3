/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/bank/pad.h"

#include "gst/bank/debug.h"
#include "gst/common/ir-properties.h"
#include "gst/common/messages.h"

/* What came of reading `ir` or `kernel`. All zero names no filter. */
typedef struct {
    FirIr *ir;
    const char *property;
    GError *error;
} Loaded;

/* The object lock guards all fields. */
struct _GstFirBankPad {
    GstPad parent;
    FirBankSettings settings; /* but for what `loaded` and the counts tell */
    guint64 version;
    FirSource source;
    Loaded loaded;
    /* Sources are counted, and only a load of the newest counts. */
    guint64 newest;
    guint64 claimed;
    guint64 finished;
    gboolean started;
    gboolean playing;
    GstClockTime latency;
};

enum {
    PROP_IR = 1,
    PROP_KERNEL,
    PROP_IR_DELAY,
    PROP_BANDWIDTH,
    PROP_FREQUENCY,
    PROP_CONTINUOUS_PHASE,
    PROP_SHIFT,
    PROP_DECIMATION,
    PROP_IQ,
};

G_DEFINE_TYPE(GstFirBankPad, gst_fir_bank_pad, GST_TYPE_PAD)

FirBankSettings fir_bank_settings_copy(const FirBankSettings *settings)
{
    if (settings->ir)
        fir_ir_ref(settings->ir);
    return *settings;
}

void fir_bank_settings_clear(FirBankSettings *settings)
{
    g_clear_pointer(&settings->ir, fir_ir_unref);
}

static void clear_loaded(Loaded *loaded)
{
    g_clear_pointer(&loaded->ir, fir_ir_unref);
    g_clear_error(&loaded->error);
}

/* Leaves the pad's old one in `loaded`, to be freed without the lock. */
static void swap_loaded(GstFirBankPad *pad, Loaded *loaded)
{
    const Loaded old = pad->loaded;

    pad->loaded = *loaded;
    *loaded = old;
}

static Loaded read_source(GstFirBankPad *pad, const FirSource *source)
{
    Loaded loaded = {.property = source->kernel ? "kernel" : "ir"};

    if (fir_source_load(source, &loaded.ir, &loaded.error) && loaded.ir) {
        GST_INFO_OBJECT(pad, "loaded %s", fir_ir_name(loaded.ir));
        if (fir_ir_outputs(loaded.ir, 0, 1, NULL, NULL) != 1) {
            g_set_error(&loaded.error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
                        "%s has more than one channel, and a pad's filter must have one",
                        fir_ir_name(loaded.ir));
        }
    }
    g_prefix_error(&loaded.error, "%s::%s: ", GST_PAD_NAME(pad), loaded.property);
    return loaded;
}

void gst_fir_bank_pad_load(GstFirBankPad *pad)
{
    GST_OBJECT_LOCK(pad);
    const guint64 number = pad->newest;
    const gboolean due = pad->started && pad->finished != number;
    FirSource source = due ? fir_source_copy(&pad->source) : (FirSource){0};
    GST_OBJECT_UNLOCK(pad);
    if (!due)
        return;

    Loaded loaded = read_source(pad, &source);
    g_autoptr(GstElement) element = gst_pad_get_parent_element(GST_PAD(pad));
    g_autoptr(GError) warning = NULL;

    fir_source_clear(&source);
    if (element && !loaded.error)
        fir_post_ir_warning(element, loaded.ir);

    GST_OBJECT_LOCK(pad);
    if (number == pad->newest) {
        pad->finished = number;
        pad->version++;
        if (loaded.error && pad->playing)
            warning = g_steal_pointer(&loaded.error);
        else
            swap_loaded(pad, &loaded);
    }
    GST_OBJECT_UNLOCK(pad);

    clear_loaded(&loaded);
    if (element)
        fir_post_warning(element, g_steal_pointer(&warning));
}

gboolean gst_fir_bank_pad_claim_load(GstFirBankPad *pad)
{
    GST_OBJECT_LOCK(pad);
    const gboolean due = pad->started && pad->claimed != pad->newest;
    pad->claimed = pad->newest;
    GST_OBJECT_UNLOCK(pad);
    return due;
}

gboolean gst_fir_bank_pad_start(GstFirBankPad *pad, GError **error)
{
    GST_OBJECT_LOCK(pad);
    pad->started = TRUE;
    pad->claimed = ++pad->newest;
    GST_OBJECT_UNLOCK(pad);

    gst_fir_bank_pad_load(pad);

    GST_OBJECT_LOCK(pad);
    const gboolean failed = pad->finished == pad->newest && pad->loaded.error;
    if (failed)
        g_propagate_error(error, g_error_copy(pad->loaded.error));
    GST_OBJECT_UNLOCK(pad);
    return !failed;
}

void gst_fir_bank_pad_stop(GstFirBankPad *pad)
{
    Loaded loaded = {0};

    GST_OBJECT_LOCK(pad);
    pad->started = pad->playing = FALSE;
    pad->newest++;
    pad->latency = 0;
    swap_loaded(pad, &loaded);
    GST_OBJECT_UNLOCK(pad);
    clear_loaded(&loaded);
}

guint64 gst_fir_bank_pad_version(GstFirBankPad *pad)
{
    GST_OBJECT_LOCK(pad);
    const gboolean known = pad->started && (pad->playing || pad->finished == pad->newest);
    const guint64 version = known ? pad->version : 0;
    GST_OBJECT_UNLOCK(pad);
    return version;
}

gboolean gst_fir_bank_pad_settings(GstFirBankPad *pad, FirBankSettings *settings, GError **error)
{
    GST_OBJECT_LOCK(pad);
    const gboolean failed = pad->loaded.error != NULL;
    if (failed) {
        g_propagate_error(error, g_error_copy(pad->loaded.error));
    } else {
        *settings = pad->settings;
        settings->ir = pad->loaded.ir ? fir_ir_ref(pad->loaded.ir) : NULL;
        settings->property = pad->loaded.property;
        settings->loading = pad->finished != pad->newest;
    }
    GST_OBJECT_UNLOCK(pad);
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
    case PROP_IR_DELAY:
        pad->source.options.delay = g_value_get_int64(value);
        break;
    case PROP_BANDWIDTH:
        pad->settings.bandwidth = g_value_get_double(value);
        break;
    case PROP_FREQUENCY:
        pad->settings.frequency = g_value_get_double(value);
        break;
    case PROP_CONTINUOUS_PHASE:
        pad->settings.continuous = g_value_get_boolean(value);
        break;
    case PROP_SHIFT:
        pad->settings.shift = g_value_get_double(value);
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
    pad->newest += id == PROP_IR || id == PROP_KERNEL || id == PROP_IR_DELAY;
    pad->version++;
    GST_OBJECT_UNLOCK(pad);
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
    case PROP_IR_DELAY:
        g_value_set_int64(value, pad->source.options.delay);
        break;
    case PROP_BANDWIDTH:
        g_value_set_double(value, pad->settings.bandwidth);
        break;
    case PROP_FREQUENCY:
        g_value_set_double(value, pad->settings.frequency);
        break;
    case PROP_CONTINUOUS_PHASE:
        g_value_set_boolean(value, pad->settings.continuous);
        break;
    case PROP_SHIFT:
        g_value_set_double(value, pad->settings.shift);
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
    clear_loaded(&pad->loaded);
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
        [PROP_IR_DELAY] = g_param_spec_int64(
            "ir-delay", "IR delay",
            "The own delay of ir or kernel, in frames at its rate, to take out of the output; -1 "
            "finds it",
            FIR_IR_DELAY_FIND, G_MAXINT64, 0, flags),
        [PROP_BANDWIDTH] = g_param_spec_double(
            "bandwidth", "Bandwidth",
            "Two-sided width in Hz of the passband of the low-pass that is designed when there is "
            "no ir or kernel; at most the output rate (0 = 80% of it)",
            0, G_MAXDOUBLE, 0, flags),
        [PROP_FREQUENCY] = g_param_spec_double(
            "frequency", "Frequency",
            "Frequency in Hz that is mixed down to 0; at most half the input rate either way",
            -G_MAXDOUBLE, G_MAXDOUBLE, 0, flags | GST_PARAM_CONTROLLABLE),
        [PROP_CONTINUOUS_PHASE] = g_param_spec_boolean(
            "continuous-phase", "Continuous phase",
            "At a new frequency or shift, run on from the phase that the mixer had; always so "
            "under a controller",
            FALSE, flags),
        [PROP_SHIFT] = g_param_spec_double("shift", "Shift",
                                           "Frequency in Hz at which frequency comes out; with "
                                           "real output that gives one sideband",
                                           -G_MAXDOUBLE, G_MAXDOUBLE, 0, flags),
        [PROP_DECIMATION] =
            g_param_spec_uint("decimation", "Decimation",
                              "Input frames for each output frame; must divide the input rate", 1,
                              G_MAXUINT, 1, flags),
        [PROP_IQ] = g_param_spec_boolean(
            "iq", "I/Q output",
            "Give each signal as two channels, I and Q, instead of its real part", FALSE, flags),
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
