/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/tool/played.h"

#include <math.h>
#include <string.h>

#include "dsp/core/path.h"
#include "dsp/design/measure.h"
#include "gst/tool/console.h"
#include "gst/tool/sources.h"

#define DEFAULT_RATE 48000
#define DEFAULT_CHANNELS 2

typedef struct {
    double dry;
    double wet;
} Gains;

static Gains read_gains(GstElement *element)
{
    double dry, wet, output_db;

    g_object_get(element, "dry", &dry, "wet", &wet, "output-gain", &output_db, NULL);

    double output = pow(10, output_db / 20);

    return (Gains){dry * output, wet * output};
}

static size_t mixed_length(const FirFilter *filter, unsigned input, unsigned output, double dry)
{
    size_t length = dry > 0 ? filter->delay + 1 : 0;

    for (const FirPath *part = filter->paths; part < filter->paths + filter->path_count; part++)
        if (part->input == input && part->output == output)
            length = MAX(length, part->length);
    return length;
}

/* Appends the sum of all that leads from `input` to `output`, unless that is nothing. */
static gboolean mix_path(FirPlayed *played, unsigned input, unsigned output, Gains gains,
                         GError **error)
{
    const FirFilter *filter = played->filter;
    double dry = filter->inputs == 1 || input == output ? gains.dry : 0;
    size_t length = mixed_length(filter, input, output, dry);

    if (length == 0)
        return TRUE;

    g_autofree double *taps = g_try_new0(double, length);
    FirPath path = {.input = input, .output = output, .taps = taps, .length = length};

    if (!taps)
        return fir_fail(error, "%s: out of memory", fir_ir_name(played->ir));
    for (const FirPath *part = filter->paths; part < filter->paths + filter->path_count; part++)
        if (part->input == input && part->output == output)
            for (size_t i = 0; i < part->length; i++)
                taps[i] += gains.wet * fir_path_tap(part, i);
    if (dry > 0)
        taps[filter->delay] += dry;
    if (fir_largest_magnitude(&path, 1) > 0) {
        path.taps = g_steal_pointer(&taps);
        played->paths[played->path_count++] = path;
    }
    return TRUE;
}

static gboolean mix_paths(FirPlayed *played, GError **error)
{
    const FirFilter *filter = played->filter;
    Gains gains = read_gains(played->element);

    played->has_gains = gains.dry != 0 || gains.wet != 1;
    played->paths = g_new(FirPath, filter->inputs * filter->outputs);
    for (unsigned input = 0; input < filter->inputs; input++)
        for (unsigned output = 0; output < filter->outputs; output++)
            if (!mix_path(played, input, output, gains, error))
                return FALSE;
    return TRUE;
}

static int first_given(int option, int own, int fallback)
{
    return option ? option : own ? own : fallback;
}

static void choose_stream(FirPlayed *played, const FirArguments *arguments)
{
    FirIrInfo own = fir_ir_describe(played->ir, arguments->rate);
    gboolean is_kernel = fir_ir_files(played->ir)->len == 0;
    int channels =
        first_given(arguments->channels, is_kernel ? 0 : (int)own.inputs, DEFAULT_CHANNELS);

    gst_audio_info_set_format(&played->input, GST_AUDIO_FORMAT_F32,
                              first_given(arguments->rate, own.rate, DEFAULT_RATE), channels, NULL);
    if (channels > 2 &&
        gst_audio_channel_positions_from_mask(
            channels, gst_audio_channel_get_fallback_mask(channels), played->input.position) &&
        played->input.position[0] != GST_AUDIO_CHANNEL_POSITION_NONE)
        played->input.flags &= ~GST_AUDIO_FLAG_UNPOSITIONED;
}

static FirFilter *prepare(const FirPlayed *played, FirIr *ir, GError **error)
{
    const GstAudioInfo *input = &played->input;

    return fir_ir_prepare(ir, input->rate, input->channels, input->position, error);
}

FirPlayed *fir_played_new(const FirArguments *arguments, GError **error)
{
    g_autoptr(FirPlayed) played = g_new0(FirPlayed, 1);
    gboolean bypass;

    played->element = fir_arguments_make_element(arguments);
    g_object_get(played->element, "bypass", &bypass, NULL);
    if (bypass) {
        fir_fail_usage(error, "with bypass=true no filter plays");
        return NULL;
    }
    played->ir = fir_load_named_ir(played->element, error);
    if (!played->ir)
        return NULL;
    choose_stream(played, arguments);
    played->filter = prepare(played, played->ir, error);
    if (!played->filter || !mix_paths(played, error))
        return NULL;

    g_autofree char *warnings = fir_filter_take_warnings(played->filter);

    fir_say_warnings(warnings);
    gst_audio_info_set_format(&played->output, GST_AUDIO_FORMAT_F32, played->input.rate,
                              (int)played->filter->outputs, played->filter->output_positions);
    return g_steal_pointer(&played);
}

void fir_played_free(FirPlayed *played)
{
    for (size_t i = 0; i < played->path_count; i++)
        g_free((double *)played->paths[i].taps);
    g_free(played->paths);
    g_clear_pointer(&played->filter, fir_filter_unref);
    g_clear_pointer(&played->ir, fir_ir_unref);
    gst_object_unref(played->element);
    g_free(played);
}

gboolean fir_played_find_delay(const FirPlayed *played, size_t *delay, GError **error)
{
    gint64 given;

    g_object_get(played->element, "ir-delay", &given, NULL);
    g_object_set(played->element, "ir-delay", (gint64)FIR_IR_DELAY_FIND, NULL);

    FirIr *ir = fir_load_named_ir(played->element, error);
    FirFilter *filter = ir ? prepare(played, ir, error) : NULL;

    g_object_set(played->element, "ir-delay", given, NULL);
    g_clear_pointer(&ir, fir_ir_unref);
    if (!filter)
        return FALSE;
    *delay = filter->delay;
    fir_filter_unref(filter);
    return TRUE;
}

const FirPath *fir_played_path(const FirPlayed *played, unsigned input, unsigned output)
{
    for (const FirPath *path = played->paths; path < played->paths + played->path_count; path++)
        if (path->input == input && path->output == output)
            return path;
    return NULL;
}

gboolean fir_paths_have_same_taps(const FirPath *a, const FirPath *b)
{
    return a == b || (a && b && a->length == b->length &&
                      memcmp(a->taps, b->taps, a->length * sizeof *a->taps) == 0);
}

char *fir_channel_label(const GstAudioInfo *stream, unsigned channel)
{
    /* In the order of GstAudioChannelPosition. */
    static const char *const speakers[] = {"FL",  "FR",  "FC", "LFE",  "RL", "RR",
                                           "FLC", "FRC", "RC", "LFE2", "SL", "SR"};
    GstAudioChannelPosition position = stream->position[channel];

    if (position == GST_AUDIO_CHANNEL_POSITION_MONO)
        return g_strdup("mono");
    if (position >= 0 && (size_t)position < G_N_ELEMENTS(speakers))
        return g_strdup(speakers[position]);
    return g_strdup_printf("%u", channel + 1);
}

gboolean fir_played_is_per_channel(const FirPlayed *played)
{
    for (size_t i = 0; i < played->path_count; i++)
        if (played->paths[i].input != played->paths[i].output)
            return FALSE;
    return gst_audio_info_is_equal(&played->input, &played->output);
}

char *fir_played_path_label(const FirPlayed *played, const FirPath *path)
{
    g_autofree char *from = fir_channel_label(&played->input, path->input);
    g_autofree char *to = fir_channel_label(&played->output, path->output);

    if (fir_played_is_per_channel(played))
        return g_steal_pointer(&from);
    return g_strdup_printf("%s to %s", from, to);
}
