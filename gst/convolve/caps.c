/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/caps.h"

/* 0 unless the field is one number. */
static int fixed_int(const GstStructure *structure, const char *field)
{
    int value = 0;

    gst_structure_get_int(structure, field, &value);
    return value;
}

static gboolean allows_channels(const GstStructure *structure, unsigned channels)
{
    const GValue *allowed = gst_structure_get_value(structure, "channels");
    GValue count = G_VALUE_INIT;

    g_value_set_int(g_value_init(&count, G_TYPE_INT), (int)channels);
    return !allowed || gst_value_intersect(NULL, allowed, &count);
}

static GstStructure *with_channels(const GstStructure *structure, unsigned channels)
{
    GstStructure *copy = gst_structure_copy(structure);

    gst_structure_set(copy, "channels", G_TYPE_INT, (int)channels, NULL);
    return copy;
}

/* Fills `room` and returns it, or returns NULL if the channels have no positions. */
static const GstAudioChannelPosition *positions_of(const GstStructure *structure, unsigned channels,
                                                   GstAudioChannelPosition *room)
{
    guint64 mask = 0;

    if (!gst_structure_get(structure, "channel-mask", GST_TYPE_BITMASK, &mask, NULL) &&
        channels == 2)
        mask = gst_audio_channel_get_fallback_mask(2);
    if (mask ? (unsigned)__builtin_popcountll(mask) != channels : channels > 1)
        return NULL;
    return gst_audio_channel_positions_from_mask((int)channels, mask, room) ? room : NULL;
}

static GstCaps *add_outputs(GstCaps *caps, const FirIr *ir, const GstStructure *input,
                            unsigned inputs)
{
    GstAudioChannelPosition room[FIR_MAX_CHANNELS], output_positions[FIR_MAX_CHANNELS];
    const GstAudioChannelPosition *positions = positions_of(input, inputs, room);
    unsigned outputs =
        fir_ir_outputs(ir, fixed_int(input, "rate"), inputs, positions, output_positions);
    guint64 mask = 0;

    if (outputs == 0)
        return caps;

    GstStructure *output = with_channels(input, outputs);

    gst_audio_channel_positions_to_mask(output_positions, (int)outputs, FALSE, &mask);
    if (outputs == inputs && (mask == 0 || (positions && !memcmp(positions, output_positions,
                                                                 outputs * sizeof *positions))))
        return gst_caps_merge_structure(caps, output);

    /* The positions of new channels are a suggestion: downstream may call them otherwise. */
    gst_structure_remove_field(output, "channel-mask");
    if (outputs > 1) {
        GstStructure *suggested = gst_structure_copy(output);

        gst_structure_set(suggested, "channel-mask", GST_TYPE_BITMASK, mask, NULL);
        caps = gst_caps_merge_structure(caps, suggested);
    }
    return gst_caps_merge_structure(caps, output);
}

static GstCaps *add_inputs(GstCaps *caps, const FirIr *ir, const GstStructure *output,
                           unsigned inputs)
{
    unsigned outputs = fir_ir_outputs(ir, fixed_int(output, "rate"), inputs, NULL, NULL);

    if (outputs == 0 || !allows_channels(output, outputs))
        return caps;

    GstStructure *input = with_channels(output, inputs);

    if (outputs != inputs)
        gst_structure_remove_field(input, "channel-mask");
    return gst_caps_merge_structure(caps, input);
}

/* Adds what the other pad could have if `inputs` channels go in. */
static GstCaps *add_route(GstCaps *caps, const FirIr *ir, GstPadDirection direction,
                          const GstStructure *structure, unsigned inputs)
{
    if (direction == GST_PAD_SRC)
        return add_inputs(caps, ir, structure, inputs);
    return allows_channels(structure, inputs) ? add_outputs(caps, ir, structure, inputs) : caps;
}

static gboolean keeps_any_channels(const FirIr *ir, int rate)
{
    for (unsigned channels = 1; channels <= FIR_MAX_CHANNELS; channels++) {
        if (fir_ir_outputs(ir, rate, channels, NULL, NULL) != channels)
            return FALSE;
    }
    return TRUE;
}

GstCaps *fir_caps_transform(const FirIr *ir, GstPadDirection direction, GstCaps *caps)
{
    if (!ir || gst_caps_is_any(caps))
        return gst_caps_ref(caps);

    GstCaps *other = gst_caps_new_empty();

    for (guint i = 0; i < gst_caps_get_size(caps); i++) {
        const GstStructure *structure = gst_caps_get_structure(caps, i);

        if (keeps_any_channels(ir, fixed_int(structure, "rate"))) {
            other = gst_caps_merge_structure(other, gst_structure_copy(structure));
            continue;
        }

        unsigned preferred = fir_ir_preferred_inputs(ir, fixed_int(structure, "rate"));

        if (preferred)
            other = add_route(other, ir, direction, structure, preferred);
        /* Then the most channels: a source that has the choice should not pick mono. */
        for (unsigned inputs = FIR_MAX_CHANNELS; inputs > 0; inputs--) {
            if (inputs != preferred)
                other = add_route(other, ir, direction, structure, inputs);
        }
    }
    return other;
}

GstCaps *fir_caps_with_any_channels(const GstCaps *caps)
{
    GstCaps *other = gst_caps_copy(caps);

    for (guint i = 0; i < gst_caps_get_size(other); i++)
        gst_structure_remove_fields(gst_caps_get_structure(other, i), "channels", "channel-mask",
                                    NULL);
    return other;
}

GError *fir_caps_explain_refusal(const FirIr *ir, GstCaps *caps)
{
    if (gst_caps_is_empty(caps))
        return NULL;

    g_autoptr(GstCaps) fixed = gst_caps_fixate(gst_caps_ref(caps));
    const GstStructure *structure = gst_caps_get_structure(fixed, 0);
    const int channels = fixed_int(structure, "channels");
    GstAudioChannelPosition room[FIR_MAX_CHANNELS];
    GError *error = NULL;

    if (channels >= 1 && channels <= FIR_MAX_CHANNELS)
        fir_ir_check_stream(ir, fixed_int(gst_caps_get_structure(caps, 0), "rate"), channels,
                            positions_of(structure, channels, room), &error);
    return error;
}
