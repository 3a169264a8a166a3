/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/properties.h"

#define DEFAULT_CROSSFADE (50 * GST_MSECOND)
#define MAX_GAIN 10

#define WRITABLE (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS)
#define WHEN_STOPPED (WRITABLE | GST_PARAM_MUTABLE_READY)
#define ANY_TIME (WRITABLE | GST_PARAM_MUTABLE_PLAYING)
#define AT_NEXT_LOAD " (takes effect with the next ir, ir-files or kernel)"

static const GEnumValue formats[] = {
    {FIR_IR_FORMAT_AUTO, "By content, or else by the name's ending", "auto"},
    {FIR_IR_FORMAT_TEXT, "Numbers as text", "text"},
    {FIR_IR_FORMAT_F32LE, "32-bit floats, little-endian", "f32le"},
    {FIR_IR_FORMAT_F64LE, "64-bit floats, little-endian", "f64le"},
    {FIR_IR_FORMAT_S16LE, "16-bit integers, little-endian", "s16le"},
    {FIR_IR_FORMAT_S24LE, "24-bit integers in three bytes, little-endian", "s24le"},
    {FIR_IR_FORMAT_S32LE, "32-bit integers, little-endian", "s32le"},
    {0},
};

static const GEnumValue routings[] = {
    {FIR_ROUTING_AUTO, "By the two channel counts", "auto"},
    {FIR_ROUTING_PER_CHANNEL, "One IR channel for each stream channel", "per-channel"},
    {FIR_ROUTING_MATRIX, "One IR channel from each input to each output", "matrix"},
    {FIR_ROUTING_HESUVI, "Speakers to binaural stereo, in HeSuVi's channel order", "hesuvi"},
    {FIR_ROUTING_TRUE_STEREO, "Stereo through the four channels LL, LR, RL and RR", "true-stereo"},
    {0},
};

static const GEnumValue normalizations[] = {
    {FIR_NORMALIZE_NONE, "Taps as they are", "none"},
    {FIR_NORMALIZE_ENERGY, "Unit energy into the loudest output: for reverb", "energy"},
    {FIR_NORMALIZE_PEAK, "No frequency above 0 dB: for correction filters", "peak"},
    {FIR_NORMALIZE_SAFE, "No input can clip, at the price of a low level", "safe"},
    {0},
};

static const GEnumValue phases[] = {
    {FIR_PHASE_ORIGINAL, "The taps' own phase", "original"},
    {FIR_PHASE_MINIMUM, "The same magnitude with the least delay", "minimum"},
    {0},
};

/* In the order of FirMethod. */
static const GEnumValue methods[] = {
    {FIR_METHOD_AUTO, "The cheapest for this filter, CPU and buffer size", "auto"},
    {FIR_METHOD_DIRECT, "Time domain, the fastest kernel", "direct"},
    {FIR_METHOD_SCALAR, "Time domain, not vectorised", "scalar"},
    {FIR_METHOD_INNER, "Time domain, inner loop vectorised", "inner"},
    {FIR_METHOD_OUTER, "Time domain, outer loop vectorised", "outer"},
    {FIR_METHOD_OUTER_INNER, "Time domain, both loops vectorised", "outer-inner"},
    {FIR_METHOD_OVERLAP_ADD, "One transform, overlap-add; adds a block of latency", "overlap-add"},
    {FIR_METHOD_OVERLAP_SAVE, "One transform, overlap-save; adds a block of latency",
     "overlap-save"},
    {FIR_METHOD_PARTITIONED, "Transforms of non-uniform partitions", "partitioned"},
    {0},
};

FirSourceKind fir_property_source_kind(FirProperty property)
{
    switch (property) {
    case FIR_PROP_IR:
        return FIR_SOURCE_IR;
    case FIR_PROP_IR_FILES:
        return FIR_SOURCE_IR_FILES;
    case FIR_PROP_KERNEL:
        return FIR_SOURCE_KERNEL;
    default:
        return FIR_SOURCE_NONE;
    }
}

const char *fir_method_name(FirMethod method)
{
    return methods[method].value_nick;
}

/* The default is the first value. */
static GParamSpec *enum_spec(const char *name, const char *nick, const char *blurb,
                             const char *type_name, const GEnumValue *values, GParamFlags flags)
{
    return g_param_spec_enum(name, nick, blurb, g_enum_register_static(type_name, values),
                             values[0].value, flags);
}

void fir_settings_install(GObjectClass *object_class)
{
    GParamSpec *specs[] = {
        [FIR_PROP_IR] = fir_source_ir_spec(
            "File that holds the impulse response: sound, text, headerless, .cfg or .conf",
            GST_PARAM_MUTABLE_PLAYING),
        [FIR_PROP_IR_FILES] = gst_param_spec_array(
            "ir-files", "Impulse response files",
            "Several files, their channels joined in order, as \"<left.wav,right.wav>\"; "
            "files of different rates are alternatives",
            g_param_spec_string("file", "File", "One of the files", NULL, WRITABLE), ANY_TIME),
        [FIR_PROP_KERNEL] =
            fir_source_kernel_spec("Taps of one filter for all channels, as \"<0.25,0.5,0.25>\"",
                                   GST_PARAM_MUTABLE_PLAYING),
        [FIR_PROP_IR_FORMAT] =
            enum_spec("ir-format", "IR format", "Encoding of a file without a header" AT_NEXT_LOAD,
                      "GstFirConvolveIrFormat", formats, ANY_TIME),
        [FIR_PROP_IR_RATE] = g_param_spec_int(
            "ir-rate", "IR rate",
            "Sample rate in Hz of taps that state none; 0 takes them as the stream's, and -1 from "
            "the name of the file or its folder" AT_NEXT_LOAD,
            FIR_IR_RATE_FROM_NAME, G_MAXINT, 0, ANY_TIME),
        [FIR_PROP_IR_DELAY] =
            g_param_spec_int64("ir-delay", "IR delay",
                               "The filter's own delay, in frames at the IR's rate, to take out of "
                               "the output; -1 finds it" AT_NEXT_LOAD,
                               FIR_IR_DELAY_FIND, G_MAXINT64, 0, ANY_TIME),
        [FIR_PROP_ROUTING] =
            enum_spec("routing", "Routing", "How the IR's channels meet the stream's" AT_NEXT_LOAD,
                      "GstFirConvolveRouting", routings, ANY_TIME),
        [FIR_PROP_NORMALIZE] =
            enum_spec("normalize", "Normalize", "Scales all of the IR's channels by one gain",
                      "GstFirConvolveNormalize", normalizations, ANY_TIME),
        [FIR_PROP_METHOD] = enum_spec("method", "Method", "The algorithm; all give the same output",
                                      "GstFirConvolveMethod", methods, WHEN_STOPPED),
        [FIR_PROP_MAX_LATENCY] = g_param_spec_uint64(
            "max-latency", "Maximum latency",
            "Buffering in nanoseconds that the methods auto and partitioned may add to save CPU", 0,
            G_MAXUINT64, 0, WHEN_STOPPED),
        [FIR_PROP_FFT_SIZE] =
            g_param_spec_uint("fft-size", "FFT size",
                              "Transform length in frames of overlap-add and overlap-save, no less "
                              "than the filter's length; 0 chooses by cost",
                              0, G_MAXUINT, 0, WHEN_STOPPED),
        [FIR_PROP_N_THREADS] = g_param_spec_uint(
            "n-threads", "Threads", "Threads that may work on a large buffer; 0 is one per core", 0,
            G_MAXUINT, 1, WHEN_STOPPED),
        [FIR_PROP_DRY] = g_param_spec_double(
            "dry", "Dry gain", "Linear gain of the input; a change is ramped over 10 ms", 0,
            MAX_GAIN, 0, ANY_TIME | GST_PARAM_CONTROLLABLE),
        [FIR_PROP_WET] = g_param_spec_double(
            "wet", "Wet gain", "Linear gain of the filtered signal; a change is ramped over 10 ms",
            0, MAX_GAIN, 1, ANY_TIME | GST_PARAM_CONTROLLABLE),
        [FIR_PROP_TAIL] = g_param_spec_boolean(
            "tail", "Tail", "At the end of the stream, play out what still rings", TRUE,
            WHEN_STOPPED),
        [FIR_PROP_CROSSFADE] = g_param_spec_uint64(
            "crossfade", "Crossfade", "Length in nanoseconds of the linear fade to a new filter", 0,
            G_MAXUINT64, DEFAULT_CROSSFADE, ANY_TIME),
        [FIR_PROP_BYPASS] = g_param_spec_boolean(
            "bypass", "Bypass",
            "Fade to the untouched input, in time with the filtered signal; latency and caps stay",
            FALSE, ANY_TIME),
        [FIR_PROP_OUTPUT_GAIN] = g_param_spec_double(
            "output-gain", "Output gain",
            "Gain in dB on the sum of dry and wet; a change is ramped over 10 ms", -120, 40, 0,
            ANY_TIME | GST_PARAM_CONTROLLABLE),
        [FIR_PROP_IR_START] = g_param_spec_int64(
            "ir-start", "IR start",
            "Cuts the taps before this time in nanoseconds; -1 cuts up to 1 ms before the onset",
            FIR_IR_START_FIND, G_MAXINT64, 0, ANY_TIME),
        [FIR_PROP_IR_DURATION] = g_param_spec_uint64(
            "ir-duration", "IR duration",
            "Keeps at most this many nanoseconds from ir-start, and fades a cut out; 0 keeps all",
            0, G_MAXUINT64, 0, ANY_TIME),
        [FIR_PROP_PHASE] =
            enum_spec("phase", "Phase", "The phase of each path; its magnitude stays",
                      "GstFirConvolvePhase", phases, ANY_TIME),
        [FIR_PROP_PRE_DELAY] = g_param_spec_uint64(
            "pre-delay", "Pre-delay",
            "Nanoseconds of silence in front of the filter; the dry signal is not delayed", 0,
            G_MAXUINT64, 0, ANY_TIME),
        [FIR_PROP_HEAD_YAW] = g_param_spec_double(
            "head-yaw", "Head yaw", "For SOFA files: degrees that the head is turned to the left",
            -G_MAXDOUBLE, G_MAXDOUBLE, 0, ANY_TIME),
        [FIR_PROP_WATCH] = g_param_spec_boolean(
            "watch", "Watch", "Load the filter again when a file that it was read from changes",
            FALSE, ANY_TIME),
        [FIR_PROP_STATS] = g_param_spec_boxed(
            "stats", "Statistics",
            "What runs: method, isa, taps, paths, latency (ns), ir-delay (frames), gain (dB), and "
            "the counts of clipped and non-finite samples",
            GST_TYPE_STRUCTURE, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS),
    };

    for (guint property = FIR_PROP_IR; property < G_N_ELEMENTS(specs); property++)
        g_object_class_install_property(object_class, property, specs[property]);
}

void fir_settings_init(FirSettings *settings)
{
    *settings =
        (FirSettings){.n_threads = 1, .tail = TRUE, .wet = 1, .crossfade = DEFAULT_CROSSFADE};
}

gboolean fir_settings_set(FirSettings *settings, FirProperty property, const GValue *value)
{
    FirIrRequest *options = &settings->source.options;
    FirIrShaping *shaping = &options->shaping;

    /* clang-format off */
    switch (property) {
    case FIR_PROP_IR:          fir_source_set_ir(&settings->source, value); break;
    case FIR_PROP_IR_FILES:    fir_source_set_ir_files(&settings->source, value); break;
    case FIR_PROP_KERNEL:      fir_source_set_kernel(&settings->source, value); break;
    case FIR_PROP_IR_FORMAT:   options->format = g_value_get_enum(value); break;
    case FIR_PROP_IR_RATE:     options->rate = g_value_get_int(value); break;
    case FIR_PROP_IR_DELAY:    options->delay = g_value_get_int64(value); break;
    case FIR_PROP_ROUTING:     options->routing = g_value_get_enum(value); break;
    case FIR_PROP_NORMALIZE:   shaping->normalize = g_value_get_enum(value); break;
    case FIR_PROP_METHOD:      settings->method = g_value_get_enum(value); break;
    case FIR_PROP_MAX_LATENCY: settings->max_latency = g_value_get_uint64(value); break;
    case FIR_PROP_FFT_SIZE:    settings->fft_size = g_value_get_uint(value); break;
    case FIR_PROP_N_THREADS:   settings->n_threads = g_value_get_uint(value); break;
    case FIR_PROP_DRY:         settings->dry = g_value_get_double(value); break;
    case FIR_PROP_WET:         settings->wet = g_value_get_double(value); break;
    case FIR_PROP_TAIL:        settings->tail = g_value_get_boolean(value); break;
    case FIR_PROP_CROSSFADE:   settings->crossfade = g_value_get_uint64(value); break;
    case FIR_PROP_BYPASS:      settings->bypass = g_value_get_boolean(value); break;
    case FIR_PROP_OUTPUT_GAIN: settings->output_gain = g_value_get_double(value); break;
    case FIR_PROP_IR_START:    shaping->start = g_value_get_int64(value); break;
    case FIR_PROP_IR_DURATION: shaping->duration = g_value_get_uint64(value); break;
    case FIR_PROP_PHASE:       shaping->phase = g_value_get_enum(value); break;
    case FIR_PROP_PRE_DELAY:   shaping->pre_delay = g_value_get_uint64(value); break;
    case FIR_PROP_HEAD_YAW:    shaping->head_yaw = g_value_get_double(value); break;
    case FIR_PROP_WATCH:       settings->watch = g_value_get_boolean(value); break;
    default:                   return FALSE;
    }
    /* clang-format on */
    return TRUE;
}

gboolean fir_settings_get(const FirSettings *settings, FirProperty property, GValue *value)
{
    const FirIrRequest *options = &settings->source.options;
    const FirIrShaping *shaping = &options->shaping;

    /* clang-format off */
    switch (property) {
    case FIR_PROP_IR:          fir_source_get_ir(&settings->source, value); break;
    case FIR_PROP_IR_FILES:    fir_source_get_ir_files(&settings->source, value); break;
    case FIR_PROP_KERNEL:      fir_source_get_kernel(&settings->source, value); break;
    case FIR_PROP_IR_FORMAT:   g_value_set_enum(value, options->format); break;
    case FIR_PROP_IR_RATE:     g_value_set_int(value, options->rate); break;
    case FIR_PROP_IR_DELAY:    g_value_set_int64(value, options->delay); break;
    case FIR_PROP_ROUTING:     g_value_set_enum(value, options->routing); break;
    case FIR_PROP_NORMALIZE:   g_value_set_enum(value, shaping->normalize); break;
    case FIR_PROP_METHOD:      g_value_set_enum(value, settings->method); break;
    case FIR_PROP_MAX_LATENCY: g_value_set_uint64(value, settings->max_latency); break;
    case FIR_PROP_FFT_SIZE:    g_value_set_uint(value, settings->fft_size); break;
    case FIR_PROP_N_THREADS:   g_value_set_uint(value, settings->n_threads); break;
    case FIR_PROP_DRY:         g_value_set_double(value, settings->dry); break;
    case FIR_PROP_WET:         g_value_set_double(value, settings->wet); break;
    case FIR_PROP_TAIL:        g_value_set_boolean(value, settings->tail); break;
    case FIR_PROP_CROSSFADE:   g_value_set_uint64(value, settings->crossfade); break;
    case FIR_PROP_BYPASS:      g_value_set_boolean(value, settings->bypass); break;
    case FIR_PROP_OUTPUT_GAIN: g_value_set_double(value, settings->output_gain); break;
    case FIR_PROP_IR_START:    g_value_set_int64(value, shaping->start); break;
    case FIR_PROP_IR_DURATION: g_value_set_uint64(value, shaping->duration); break;
    case FIR_PROP_PHASE:       g_value_set_enum(value, shaping->phase); break;
    case FIR_PROP_PRE_DELAY:   g_value_set_uint64(value, shaping->pre_delay); break;
    case FIR_PROP_HEAD_YAW:    g_value_set_double(value, shaping->head_yaw); break;
    case FIR_PROP_WATCH:       g_value_set_boolean(value, settings->watch); break;
    default:                   return FALSE;
    }
    /* clang-format on */
    return TRUE;
}
