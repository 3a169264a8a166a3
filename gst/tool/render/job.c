/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/tool/render/job.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <math.h>
#include <string.h>

#include "gst/ir/formats/wav-header.h"
#include "gst/tool/console.h"
#include "gst/tool/output-file.h"
#include "gst/tool/render/gather.h"
#include "gst/tool/render/recorder.h"

#define QUEUE_BYTES (2 << 20)
#define PROGRESS_INTERVAL (100 * GST_MSECOND)

typedef struct {
    FirRenderJob *job;
    GstElement *pipeline; /* owns the other elements */
    GstElement *interleaver;
    GstElement *gather;
    GstElement *filter;
    GstElement *sink;
    /* As the decoder has them at the start; its thread sets them. */
    int decoded_channels;
    _Atomic gint64 duration; /* ns, or 0 */
} Run;

static gboolean is_cut_aiff(const FirInput *input)
{
    /* The size leaves out the first 8 bytes, and may count a pad byte that was not written. */
    return fir_input_starts_with(input, "FORM") && memcmp(input->head + 8, "AIF", 3) == 0 &&
           GST_READ_UINT32_BE(input->head + 4) > input->size - 7;
}

/* GStreamer's parsers take a WAV or AIFF file that was cut short for a shorter one. */
static gboolean check_input(const char *path, GError **error)
{
    GStatBuf status;
    FirInput input;
    FirWavHeader header;

    if (g_stat(path, &status) != 0)
        return fir_fail(error, "%s", g_strerror(errno));
    if (g_file_test(path, G_FILE_TEST_IS_DIR))
        return fir_fail(error, "is a folder; name the files in it");
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return TRUE;
    if (status.st_size == 0)
        return fir_fail(error, "is empty");
    if (!fir_input_open_file(&input, path, error))
        return FALSE;

    gboolean valid = fir_wav_header_read(&input, &header, error);
    gboolean is_cut = valid && (header.truncated || is_cut_aiff(&input));

    fir_input_close(&input);
    return valid && (!is_cut || fir_fail(error, "is shorter than its header says"));
}

/* The first audio stream is taken, and in a chained file each that follows it. */
static void link_decoder(G_GNUC_UNUSED GstElement *decoder, GstPad *pad, Run *run)
{
    g_autoptr(GstPad) sink = gst_element_get_static_pad(run->interleaver, "sink");

    if (!gst_pad_is_linked(sink))
        gst_pad_link(pad, sink);
}

static GstPadProbeReturn note_decoded_stream(GstPad *pad, G_GNUC_UNUSED GstPadProbeInfo *probe,
                                             gpointer data)
{
    Run *run = data;
    g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
    gint64 duration;

    if (caps)
        gst_structure_get_int(gst_caps_get_structure(caps, 0), "channels", &run->decoded_channels);
    if (gst_pad_peer_query_duration(pad, GST_FORMAT_TIME, &duration))
        run->duration = MAX(duration, 0);
    return GST_PAD_PROBE_REMOVE;
}

static gboolean build_pipeline(Run *run, GError **error)
{
    g_autofree char *description = g_strdup_printf(
        "filesrc name=source ! decodebin name=decoder caps=audio/x-raw expose-all-streams=false "
        "audioconvert name=interleaver "
        "audioconvert name=mixer ! audio/x-raw,format=%s ! "
        "queue name=input max-size-bytes=%d max-size-buffers=0 max-size-time=0 silent=true "
        "queue name=output max-size-bytes=%d max-size-buffers=0 max-size-time=0 silent=true ! "
        "fakesink name=sink enable-last-sample=false",
        GST_AUDIO_NE(F32), QUEUE_BYTES, QUEUE_BYTES);

    run->pipeline = gst_parse_launch_full(description, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error);
    if (!run->pipeline)
        return FALSE;

    GstBin *bin = gst_object_ref_sink(run->pipeline);
    g_autoptr(GstElement) source = gst_bin_get_by_name(bin, "source");
    g_autoptr(GstElement) decoder = gst_bin_get_by_name(bin, "decoder");
    g_autoptr(GstElement) interleaver = gst_bin_get_by_name(bin, "interleaver");
    g_autoptr(GstElement) mixer = gst_bin_get_by_name(bin, "mixer");
    g_autoptr(GstElement) input = gst_bin_get_by_name(bin, "input");
    g_autoptr(GstElement) output = gst_bin_get_by_name(bin, "output");
    g_autoptr(GstElement) sink = gst_bin_get_by_name(bin, "sink");
    g_autoptr(GstPad) decoded = gst_element_get_static_pad(interleaver, "sink");

    run->interleaver = interleaver;
    run->sink = sink;
    run->gather = g_object_new(FIR_TYPE_GATHER, NULL);
    g_object_set(source, "location", run->job->input, NULL);
    gst_bin_add_many(bin, run->gather, run->filter, NULL);
    gst_element_link_many(interleaver, run->gather, mixer, NULL);
    gst_element_link_many(input, run->filter, output, NULL);
    g_signal_connect(decoder, "pad-added", G_CALLBACK(link_decoder), run);
    gst_pad_add_probe(decoded, GST_PAD_PROBE_TYPE_BUFFER, note_decoded_stream, run, NULL);
    return TRUE;
}

static void update_progress(const Run *run)
{
    gint64 position, duration = run->duration;

    if (duration && gst_element_query_position(run->sink, GST_FORMAT_TIME, &position))
        run->job->progress = (int)gst_util_uint64_scale(CLAMP(position, 0, duration),
                                                        FIR_PROGRESS_DONE - 1, duration);
}

static void say_warning(const Run *run, GstMessage *message)
{
    g_autoptr(GError) warning = NULL;

    gst_message_parse_warning(message, &warning, NULL);

    g_autofree char *name = fir_printable(run->job->input);
    g_autofree char *named = g_strdup_printf("%s: %s", name, warning->message);

    /* What the element says of the filter holds for many files, and is said once. */
    fir_say_warnings(GST_MESSAGE_SRC(message) == GST_OBJECT(run->filter) ? warning->message
                                                                         : named);
}

static gboolean take_error(GstMessage *message, GError **error)
{
    g_autoptr(GError) cause = NULL;

    gst_message_parse_error(message, &cause, NULL);
    if (g_error_matches(cause, GST_CORE_ERROR, GST_CORE_ERROR_MISSING_PLUGIN) ||
        g_error_matches(cause, GST_STREAM_ERROR, GST_STREAM_ERROR_TYPE_NOT_FOUND) ||
        g_error_matches(cause, GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE))
        return fir_fail(error, "holds no sound that the installed GStreamer plugins can decode");
    return fir_fail(error, "%s", cause->message);
}

static gboolean play_to_end(const Run *run, GError **error)
{
    g_autoptr(GstBus) bus = gst_element_get_bus(run->pipeline);
    gboolean started =
        gst_element_set_state(run->pipeline, GST_STATE_PLAYING) != GST_STATE_CHANGE_FAILURE;

    for (;;) {
        g_autoptr(GstMessage) message = gst_bus_timed_pop_filtered(
            bus, PROGRESS_INTERVAL, GST_MESSAGE_EOS | GST_MESSAGE_ERROR | GST_MESSAGE_WARNING);

        if (!message && !started)
            return fir_fail(error, "the pipeline does not start");
        if (!message)
            update_progress(run);
        else if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_WARNING)
            say_warning(run, message);
        else
            return GST_MESSAGE_TYPE(message) == GST_MESSAGE_EOS || take_error(message, error);
    }
}

/* FLAC's decoder passes over damaged frames, but the file states its exact length. */
static gboolean check_length(const Run *run, const GstTagList *tags, int rate, GError **error)
{
    guint64 frames = fir_gather_frames(FIR_GATHER(run->gather));
    guint64 stated = gst_util_uint64_scale_round(run->duration, rate, GST_SECOND);
    const char *codec;

    if (frames == 0)
        return fir_fail(error, "holds no sound");
    if (gst_tag_list_peek_string_index(tags, GST_TAG_AUDIO_CODEC, 0, &codec) &&
        strstr(codec, "FLAC") && !gst_tag_list_get_tag_size(tags, GST_TAG_CONTAINER_FORMAT) &&
        frames < stated)
        return fir_fail(error,
                        "is damaged or cut short: %" G_GUINT64_FORMAT " of its %" G_GUINT64_FORMAT
                        " frames can be decoded",
                        frames, stated);
    return TRUE;
}

static void warn_of_conversion(const Run *run)
{
    g_autoptr(GstPad) pad = gst_element_get_static_pad(run->filter, "sink");
    g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
    int channels = 0;

    if (caps && gst_structure_get_int(gst_caps_get_structure(caps, 0), "channels", &channels) &&
        channels < run->decoded_channels)
        fir_say("warning: %s: its %d channels were mixed down to the %d that the filter takes",
                run->job->input, run->decoded_channels, channels);
}

static void warn_of_overs(const FirRenderJob *job, const FirRecording *recording)
{
    double excess_db = ceil(200 * log10((double)recording->peak)) / 10;
    gboolean is_float = job->open_writer == fir_wav_writer_new;

    fir_say("warning: %s: %" G_GUINT64_FORMAT " samples %s; lower output-gain by %.1f dB",
            job->output, recording->overs,
            is_float ? "are beyond full scale, and will clip when played" : "were clipped",
            excess_db);
}

static gboolean blame(const char *path, GError **error)
{
    g_prefix_error(error, "%s: ", path);
    return FALSE;
}

static gboolean record(Run *run, FirOutputFile *file, GstStructure **stats, GError **error)
{
    const FirRenderJob *job = run->job;
    FirRecorder *recorder =
        fir_recorder_new(run->sink, fir_output_file_partial_path(file), job->open_writer);
    g_autoptr(GError) stream_error = NULL;
    FirRecording recording;

    if (play_to_end(run, &stream_error)) {
        g_object_get(run->filter, "stats", stats, NULL);
        warn_of_conversion(run);
    }
    gst_element_set_state(run->pipeline, GST_STATE_NULL);

    g_autoptr(GstTagList) tags = gst_tag_list_copy(fir_recorder_tags(recorder));

    if (!fir_recorder_finish(recorder, &recording, error))
        return blame(job->output, error);
    if (stream_error || !check_length(run, tags, recording.info.rate, &stream_error)) {
        g_propagate_error(error, g_steal_pointer(&stream_error));
        return blame(job->input, error);
    }
    if (!fir_output_file_commit(file, error))
        return blame(job->output, error);
    if (recording.overs)
        warn_of_overs(job, &recording);
    return TRUE;
}

gboolean fir_render_job_run(FirRenderJob *job, GstElement *element, GstStructure **stats,
                            GError **error)
{
    Run run = {.job = job, .filter = element};

    *stats = NULL;
    if (!check_input(job->input, error))
        return blame(job->input, error);

    g_autoptr(FirOutputFile) file = fir_output_file_new(job->output, error);

    if (!file)
        return blame(job->output, error);
    if (!build_pipeline(&run, error))
        return blame(job->input, error);

    gboolean rendered = record(&run, file, stats, error);

    gst_object_unref(run.pipeline);
    return rendered;
}
