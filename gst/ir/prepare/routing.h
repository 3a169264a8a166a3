/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How the channels of a response meet those of a stream. */
#pragma once

#include "gst/ir/ir.h"
#include "gst/ir/model/response.h"

typedef struct {
    unsigned channels;
    const GstAudioChannelPosition *positions; /* or NULL if not known */
} FirStreamLayout;

/* Fails if no stream at all could be routed so. */
gboolean fir_routing_check(const FirResponse *response, FirRouting routing, GError **error);

/* As fir_ir_outputs(). */
unsigned fir_routing_outputs(const FirResponse *response, FirRouting routing,
                             FirStreamLayout stream, GstAudioChannelPosition *output_positions);

/* An array of FirLink. Fails, naming both channel counts, where there would be no outputs. */
GArray *fir_routing_links(const FirResponse *response, FirRouting routing, FirStreamLayout stream,
                          GError **error);
