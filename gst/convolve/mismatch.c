/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/mismatch.h"

#include "gst/convolve/caps.h"

/* The count that the caps prefer, or 0 if they name none. */
static int channels_of(GstCaps *caps)
{
    int channels = 0;

    if (!gst_caps_is_empty(caps) && !gst_caps_is_any(caps)) {
        g_autoptr(GstCaps) fixed = gst_caps_fixate(gst_caps_ref(caps));

        gst_structure_get_int(gst_caps_get_structure(fixed, 0), "channels", &channels);
    }
    return channels;
}

static GError *blame_downstream(GstBaseTransform *element, const FirIr *ir, GstCaps *input,
                                GstCaps *output)
{
    g_autoptr(GstCaps) taken = gst_pad_peer_query_caps(element->srcpad, output);

    if (!gst_caps_is_empty(taken))
        return NULL;

    /* If it takes no count at all, the rate or the format is at fault. */
    g_autoptr(GstCaps) any_channels = fir_caps_with_any_channels(output);
    g_autoptr(GstCaps) wanted = gst_pad_peer_query_caps(element->srcpad, any_channels);

    if (channels_of(wanted) == 0)
        return NULL;

    g_autofree char *stream = gst_caps_is_fixed(input)
                                  ? g_strdup_printf(" for a stream of %d", channels_of(input))
                                  : g_strdup("");

    return g_error_new(GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
                       "%s gives %d channels%s, but downstream takes %d%s: put audioconvert behind "
                       "firconvolve",
                       fir_ir_name(ir), channels_of(output), stream, channels_of(wanted),
                       channels_of(wanted) == channels_of(output) ? " in other positions" : "");
}

GError *fir_mismatch_find(GstBaseTransform *element, const FirIr *ir, GstCaps *input)
{
    g_autoptr(GstCaps) output = fir_caps_transform(ir, GST_PAD_SINK, input);

    if (!gst_caps_is_empty(output))
        return blame_downstream(element, ir, input, output);
    return fir_caps_explain_refusal(ir, input);
}

/* The pad that feeds the element behind `source` from outside, if there is exactly one. */
static GstPad *only_input_of(GstPad *source)
{
    GstIterator *links = gst_pad_iterate_internal_links(source);
    GValue item = G_VALUE_INIT;
    GstPad *input = NULL;

    if (!links)
        return NULL;
    if (gst_iterator_next(links, &item) == GST_ITERATOR_OK)
        input = g_value_dup_object(&item);
    if (input && gst_iterator_next(links, &item) != GST_ITERATOR_DONE)
        gst_clear_object(&input);
    g_value_unset(&item);
    gst_iterator_free(links);
    return input;
}

/* The unlinked sink pad at which the chain upstream of `pad` ends, or NULL. */
static GstPad *find_open_end(GstPad *pad)
{
    GstPad *sink = gst_object_ref(pad), *source;

    while (sink && (source = gst_pad_get_peer(sink))) {
        gst_object_unref(sink);
        sink = only_input_of(source);
        gst_object_unref(source);
    }
    return sink;
}

typedef struct {
    GstBaseTransform *element;
    GstPad *open_end;
    GCallback pads_done;
    gpointer data;
} Probe;

static void await_last_pad(const Probe *probe, GstElement *owner)
{
    if (g_signal_handler_find(owner, G_SIGNAL_MATCH_DATA, 0, 0, NULL, NULL, probe->data))
        return;

    GClosure *closure = g_cclosure_new(probe->pads_done, probe->data, NULL);

    g_object_watch_closure(G_OBJECT(probe->element), closure);
    /* The application's own handlers may still link a pad. */
    g_signal_connect_closure(owner, "no-more-pads", closure, TRUE);
}

static gboolean offer_pad(GstElement *owner, GstPad *pad, gpointer data)
{
    const Probe *probe = data;
    g_autoptr(GstCaps) caps = gst_pad_is_linked(pad) ? NULL : gst_pad_get_current_caps(pad);

    if (caps && channels_of(caps) > 0 &&
        gst_structure_has_name(gst_caps_get_structure(caps, 0), "audio/x-raw")) {
        gst_caps_unref(gst_pad_query_caps(probe->open_end, caps));
        await_last_pad(probe, owner);
    }
    return TRUE;
}

static void offer_pads(const GValue *element, gpointer probe)
{
    gst_element_foreach_src_pad(g_value_get_object(element), offer_pad, probe);
}

void fir_mismatch_probe_unlinked(GstBaseTransform *element,
                                 void (*pads_done)(GstElement *decoder, gpointer data),
                                 gpointer data)
{
    g_autoptr(GstPad) open_end = find_open_end(element->sinkpad);
    g_autoptr(GstObject) owner = open_end ? gst_pad_get_parent(open_end) : NULL;
    g_autoptr(GstObject) bin = owner ? gst_object_get_parent(owner) : NULL;

    if (!GST_IS_BIN(bin))
        return;

    GstIterator *siblings = gst_bin_iterate_elements(GST_BIN(bin));

    gst_iterator_foreach(siblings, offer_pads,
                         &(Probe){element, open_end, G_CALLBACK(pads_done), data});
    gst_iterator_free(siblings);
}

/* An application blocks a pad that it means to link later. */
static gboolean is_dead_end(G_GNUC_UNUSED GstElement *owner, GstPad *pad,
                            G_GNUC_UNUSED gpointer data)
{
    return !gst_pad_is_linked(pad) && !gst_pad_is_blocked(pad);
}

gboolean fir_mismatch_strands(GstBaseTransform *element, GstElement *decoder)
{
    g_autoptr(GstPad) open_end = find_open_end(element->sinkpad);

    return open_end && gst_element_foreach_src_pad(decoder, is_dead_end, NULL);
}
