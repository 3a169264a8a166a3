/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How the channels of a response meet those of a stream. A response that has links or a generator
 * brings its own routing, and `routing` does not apply to it. */
#pragma once

#include "gst/ir/model/response.h"
#include "gst/ir/prepare/filter.h"

/* Fails if no stream at all could be routed so. */
gboolean fir_routing_check(const FirResponse *response, FirRouting routing, GError **error);

/* What `routing` comes to on a stream of `channels`; FIR_ROUTING_AUTO if nothing fits. */
FirRouting fir_routing_resolve(const FirResponse *response, FirRouting routing, unsigned channels);

/* As fir_ir_outputs(). */
unsigned fir_routing_outputs(const FirResponse *response, FirRouting routing,
                             const FirIrStream *stream, GstAudioChannelPosition *output_positions);

/* As FirIrInfo's `inputs`. */
unsigned fir_routing_inputs(const FirResponse *response, FirRouting routing);

/* As fir_ir_preferred_inputs(). */
unsigned fir_routing_preferred_inputs(const FirResponse *response, FirRouting routing);

/* For a stream that would have no outputs: names both channel counts, and the way out. */
void fir_routing_set_error(const FirResponse *response, FirRouting routing, unsigned channels,
                           GError **error);

/* An array of FirLink, for a response without a generator and a stream that it serves. */
GArray *fir_routing_links(const FirResponse *response, FirRouting routing,
                          const FirIrStream *stream);

/* Static text if `auto` had to guess and has probably guessed wrong, else NULL. */
const char *fir_routing_doubt(const FirResponse *response, FirRouting routing, unsigned channels);
