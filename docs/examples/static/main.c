/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A program that carries the plugin inside it: convolve-file IN.wav IR OUT.wav */
#include <gst/gst.h>
#include <stdlib.h>

GST_PLUGIN_STATIC_DECLARE(firconvolve);

static void set(GstElement *pipeline, const char *name, const char *property, const char *value)
{
    g_autoptr(GstElement) element = gst_bin_get_by_name(GST_BIN(pipeline), name);
    g_object_set(element, property, value, NULL);
}

static void convolve(const char *in, const char *ir, const char *out, GError **error)
{
    g_autoptr(GstElement) pipeline =
        gst_parse_launch("filesrc name=in ! wavparse ! audioconvert ! audio/x-raw,format=F32LE ! "
                         "firconvolve name=filter ! wavenc ! filesink name=out",
                         error);
    if (*error)
        return;
    set(pipeline, "in", "location", in);
    set(pipeline, "filter", "ir", ir);
    set(pipeline, "out", "location", out);

    gst_element_set_state(pipeline, GST_STATE_PLAYING);
    g_autoptr(GstMessage) message = gst_bus_timed_pop_filtered(
        GST_ELEMENT_BUS(pipeline), GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
    if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR)
        gst_message_parse_error(message, error, NULL);
    gst_element_set_state(pipeline, GST_STATE_NULL);
}

int main(int argc, char **argv)
{
    gst_init(&argc, &argv);
    GST_PLUGIN_STATIC_REGISTER(firconvolve);

    g_autoptr(GError) error = NULL;
    if (argc == 4)
        convolve(argv[1], argv[2], argv[3], &error);
    if (argc == 4 && !error)
        return EXIT_SUCCESS;
    g_printerr("%s\n", error ? error->message : "Usage: convolve-file IN.wav IR OUT.wav");
    return EXIT_FAILURE;
}
