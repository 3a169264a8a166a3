/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Plays a file through one impulse response after another, while the effect swells and fades.
 *
 *   cc player.c -o player $(pkg-config --cflags --libs gstreamer-1.0) -lm
 *   ./player song.flac church.wav hall.wav
 */
#include <gst/gst.h>
#include <math.h>
#include <stdlib.h>

#define TICKS_AN_IR 50

static char *sink = "autoaudiosink";
static double seconds = 5;
static const GOptionEntry options[] = {
    {"sink", 0, 0, G_OPTION_ARG_STRING, &sink, "Where to play (autoaudiosink)", "ELEMENT"},
    {"seconds", 0, 0, G_OPTION_ARG_DOUBLE, &seconds, "How long each IR stays (5)", "S"},
    {0},
};

static int fail(const GError *error)
{
    g_printerr("%s\n", error ? error->message : "Usage: player [OPTION...] FILE IR...");
    return EXIT_FAILURE;
}

static int play(GstElement *playbin, GstElement *convolver, char **irs, int ir_count)
{
    g_autoptr(GstBus) bus = gst_element_get_bus(playbin);
    g_object_set(convolver, "ir", irs[0], "dry", 0.5, "wet", 0.0, NULL);
    gst_element_set_state(playbin, GST_STATE_PLAYING);

    for (int tick = 1;;) {
        g_autoptr(GError) error = NULL;
        g_autoptr(GstMessage) message = gst_bus_timed_pop_filtered(
            bus, (GstClockTime)(seconds * GST_SECOND / TICKS_AN_IR),
            GST_MESSAGE_EOS | GST_MESSAGE_ERROR | GST_MESSAGE_WARNING | GST_MESSAGE_ELEMENT);
        if (!message) {
            /* Both calls return at once. The element ramps the gain, and fades to the new IR. */
            g_object_set(convolver, "wet", 0.5 * fabs(sin(G_PI * tick / TICKS_AN_IR)), NULL);
            if (tick % TICKS_AN_IR == 0)
                g_object_set(convolver, "ir", irs[tick / TICKS_AN_IR % ir_count], NULL);
            tick++;
        } else if (gst_message_has_name(message, "firconvolve-ir")) {
            g_autofree char *stats = gst_structure_to_string(gst_message_get_structure(message));
            g_print("%s\n", stats);
        } else if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_WARNING) {
            /* Such as an IR that does not load: the one before it plays on. */
            gst_message_parse_warning(message, &error, NULL);
            g_printerr("%s\n", error->message);
        } else if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR) {
            gst_message_parse_error(message, &error, NULL);
            return fail(error);
        } else if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_EOS) {
            return EXIT_SUCCESS;
        }
    }
}

int main(int argc, char **argv)
{
    g_autoptr(GError) error = NULL;
    if (!gst_init_check(NULL, NULL, &error))
        return fail(error);
    g_autoptr(GOptionContext) context = g_option_context_new("FILE IR...");
    g_option_context_add_main_entries(context, options, NULL);
    if (!g_option_context_parse(context, &argc, &argv, &error) || argc < 3 || seconds <= 0)
        return fail(error);

    g_autofree char *uri = gst_filename_to_uri(argv[1], &error);
    /* Inside the sink a change is heard at once. As audio-filter it would wait in playbin's queue.
     */
    g_autofree char *description = g_strconcat(
        "audioconvert ! audio/x-raw,format=F32LE ! firconvolve name=filter ! audioconvert ! ", sink,
        NULL);
    GstElement *output = error ? NULL : gst_parse_bin_from_description(description, TRUE, &error);
    g_autoptr(GstElement) playbin = error ? NULL : gst_parse_launch("playbin", &error);
    if (error)
        return fail(error);
    g_object_set(playbin, "uri", uri, "audio-sink", output, NULL);

    g_autoptr(GstElement) convolver = gst_bin_get_by_name(GST_BIN(output), "filter");
    int status = play(playbin, convolver, argv + 2, argc - 2);
    gst_element_set_state(playbin, GST_STATE_NULL);
    return status;
}
