/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* `firconvolve export`: writes the played paths as the channels of a WAV file, in an order from
 * which routing=auto finds them again. */
#include "gst/ir/model/limits.h"
#include "gst/ir/prepare/hesuvi.h"
#include "gst/tool/commands.h"
#include "gst/tool/console.h"
#include "gst/tool/output-file.h"
#include "gst/tool/played.h"
#include "gst/tool/sound-writer.h"
#include "gst/tool/sources.h"

#define MAX_WAV_CHANNELS 1024 /* that libsndfile reads */
#define BLOCK_FRAMES 1024
#define SURROUND_CHANNELS 8 /* 7.1 */

typedef struct {
    GPtrArray *channels; /* a FirPath for each, or NULL for silence */
    char *comment;       /* states the matrix where the number of channels would not; or NULL */
} Layout;

/* HeSuVi and SOFA files, unlike a matrix of fixed size, mix fewer speakers to stereo too. */
static gboolean is_binaural_surround(const FirPlayed *played)
{
    return played->input.channels == SURROUND_CHANNELS && played->output.channels == 2 &&
           fir_ir_outputs(played->ir, played->input.rate, 1, NULL, NULL) == 2;
}

/* A HeSuVi file serves every speaker layout, but has one response for both FC and LFE. */
static gboolean lay_out_hesuvi(const FirPlayed *played, GPtrArray *channels)
{
    g_autoptr(GArray) links = g_array_new(FALSE, FALSE, sizeof(FirLink));
    const FirPath *paths[FIR_HESUVI_CHANNELS] = {0};
    gboolean taken[FIR_HESUVI_CHANNELS] = {0};

    if (!is_binaural_surround(played))
        return FALSE;
    for (unsigned input = 0; input < SURROUND_CHANNELS; input++)
        fir_hesuvi_link(links, input, played->input.position[input], FIR_HESUVI_CHANNELS);
    for (guint i = 0; i < links->len; i++) {
        const FirLink *link = &g_array_index(links, FirLink, i);
        const FirPath *path = fir_played_path(played, link->input, link->output);

        if (taken[link->channel] && !fir_paths_have_same_taps(paths[link->channel], path))
            return FALSE;
        paths[link->channel] = path;
        taken[link->channel] = TRUE;
    }
    for (size_t i = 0; i < FIR_HESUVI_CHANNELS; i++)
        g_ptr_array_add(channels, (gpointer)paths[i]);
    return TRUE;
}

static gboolean lay_out_per_channel(const FirPlayed *played, GPtrArray *channels)
{
    unsigned count = played->filter->inputs;

    if (!fir_played_is_per_channel(played) || count == FIR_HESUVI_CHANNELS)
        return FALSE;
    for (unsigned i = 0; i < count; i++)
        g_ptr_array_add(channels, (gpointer)fir_played_path(played, i, i));
    return TRUE;
}

static void lay_out_matrix(const FirPlayed *played, Layout *layout)
{
    unsigned inputs = played->filter->inputs, outputs = played->filter->outputs;
    guint64 mask = 0;

    g_ptr_array_set_size(layout->channels, (int)(inputs * outputs));
    for (FirPath *path = played->paths; path < played->paths + played->path_count; path++)
        layout->channels->pdata[path->input * outputs + path->output] = path;
    gst_audio_channel_positions_to_mask(played->output.position, (int)outputs, FALSE, &mask);
    /* True stereo is the one matrix that is known by its channel count. */
    if (inputs != 2 || !gst_audio_info_is_equal(&played->input, &played->output))
        layout->comment =
            g_strdup_printf("firconvolve: inputs=%u outputs=%u mask=0x%" G_GINT64_MODIFIER "x",
                            inputs, outputs, mask);
}

static void interleave(const GPtrArray *channels, size_t start, size_t frames, float *samples)
{
    for (guint channel = 0; channel < channels->len; channel++) {
        const FirPath *path = channels->pdata[channel];

        for (size_t i = 0; i < frames; i++)
            samples[i * channels->len + channel] =
                path && start + i < path->length ? (float)path->taps[start + i] : 0;
    }
}

static gboolean write_taps(const FirPlayed *played, const Layout *layout, const char *path,
                           GError **error)
{
    size_t length = played->filter->length;
    /* Set by hand, since GStreamer's own function stops at 64 channels. */
    GstAudioInfo info = {.flags = GST_AUDIO_FLAG_UNPOSITIONED,
                         .rate = played->input.rate,
                         .channels = (int)layout->channels->len};
    g_autoptr(GstTagList) tags =
        layout->comment ? gst_tag_list_new(GST_TAG_COMMENT, layout->comment, NULL) : NULL;
    FirSoundWriter *writer = fir_wav_writer_new(path, &info, tags, error);
    g_autofree float *samples = g_new(float, BLOCK_FRAMES * layout->channels->len);
    gboolean written = TRUE;

    if (!writer)
        return FALSE;
    for (size_t start = 0; written && start < length; start += BLOCK_FRAMES) {
        size_t frames = MIN(BLOCK_FRAMES, length - start);

        interleave(layout->channels, start, frames, samples);
        written = writer->write(writer, samples, frames, error);
    }
    return writer->close(writer, written ? error : NULL) && written;
}

static gboolean write_file(const FirPlayed *played, const Layout *layout, const char *path,
                           GError **error)
{
    guint channels = layout->channels->len;

    if (channels > MAX_WAV_CHANNELS ||
        (guint64)channels * played->filter->length > FIR_MAX_TOTAL_TAPS)
        return fir_fail(error, "%u channels of %zu taps would be too many to load again", channels,
                        played->filter->length);

    g_autoptr(FirOutputFile) file = fir_output_file_new(path, error);

    return file && write_taps(played, layout, fir_output_file_partial_path(file), error) &&
           fir_output_file_commit(file, error);
}

static gboolean export_played(const FirPlayed *played, const char *path, GError **error)
{
    g_autoptr(GPtrArray) channels = g_ptr_array_new();
    Layout layout = {channels, NULL};

    if (!lay_out_hesuvi(played, channels) && !lay_out_per_channel(played, channels))
        lay_out_matrix(played, &layout);

    gboolean written = write_file(played, &layout, path, error);

    g_free(layout.comment);
    if (!written)
        g_prefix_error(error, "%s: ", path);
    else if (played->filter->delay)
        fir_say("%s: load it with ir-delay=%zu to keep the timing", path, played->filter->delay);
    return written;
}

gboolean fir_run_export(const FirArguments *arguments, GError **error)
{
    const char *path = arguments->files->pdata[0];

    if (!fir_has_ending(path, "wav") && !fir_has_ending(path, "irs"))
        return fir_fail_usage(error, "%s: export writes WAV, so the name must end in .wav", path);

    g_autoptr(FirPlayed) played = fir_played_new(arguments, error);
    g_autoptr(FirSources) sources = played ? fir_sources_new(played->ir) : NULL;

    return played && fir_sources_check_output(sources, path, error) &&
           export_played(played, path, error);
}
