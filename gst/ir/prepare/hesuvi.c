/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/prepare/hesuvi.h"

#define AT(name) GST_AUDIO_CHANNEL_POSITION_##name

typedef struct {
    unsigned left, right;
} Ears;

static Ears ears_of(GstAudioChannelPosition position)
{
    switch (position) {
    case AT(FRONT_LEFT):
    case AT(FRONT_LEFT_OF_CENTER):
    case AT(TOP_FRONT_LEFT):
    case AT(BOTTOM_FRONT_LEFT):
    case AT(WIDE_LEFT):
        return (Ears){0, 1};
    case AT(FRONT_RIGHT):
    case AT(FRONT_RIGHT_OF_CENTER):
    case AT(TOP_FRONT_RIGHT):
    case AT(BOTTOM_FRONT_RIGHT):
    case AT(WIDE_RIGHT):
        return (Ears){8, 7};
    case AT(SIDE_LEFT):
    case AT(TOP_SIDE_LEFT):
    case AT(SURROUND_LEFT):
        return (Ears){2, 3};
    case AT(SIDE_RIGHT):
    case AT(TOP_SIDE_RIGHT):
    case AT(SURROUND_RIGHT):
        return (Ears){10, 9};
    case AT(REAR_LEFT):
    case AT(TOP_REAR_LEFT):
        return (Ears){4, 5};
    case AT(REAR_RIGHT):
    case AT(TOP_REAR_RIGHT):
        return (Ears){12, 11};
    default: /* the centres, LFE and mono */
        return (Ears){6, 13};
    }
}

static void link_ears(GArray *links, unsigned input, Ears ears, unsigned ir_channels, double gain)
{
    const FirLink both[] = {{input, 0, ears.left % ir_channels, gain},
                            {input, 1, ears.right % ir_channels, gain}};

    g_array_append_vals(links, both, G_N_ELEMENTS(both));
}

void fir_hesuvi_link(GArray *links, unsigned input, GstAudioChannelPosition position,
                     unsigned ir_channels)
{
    if (position == AT(REAR_CENTER) || position == AT(TOP_REAR_CENTER)) {
        link_ears(links, input, ears_of(AT(REAR_LEFT)), ir_channels, G_SQRT2 / 2);
        link_ears(links, input, ears_of(AT(REAR_RIGHT)), ir_channels, G_SQRT2 / 2);
    } else {
        link_ears(links, input, ears_of(position), ir_channels, 1);
    }
}
