/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The element's answers about caps, for the IR that it has at the moment. The streaming thread sets
 * that IR, and any thread may ask. No lock may be held across these calls. */
#pragma once

#include <gst/base/gstbasetransform.h>

#include "gst/convolve/worker.h"

typedef enum {
    FIR_SWITCHER_STOPPED,    /* the IR is not known */
    FIR_SWITCHER_STARTED,    /* it is loaded, but one that is set meanwhile takes its place */
    FIR_SWITCHER_NEGOTIATED, /* from here on only the streaming thread changes it */
} FirSwitcherState;

typedef struct FirNegotiation FirNegotiation;

/* Holds no reference to either. */
FirNegotiation *fir_negotiation_new(GstBaseTransform *element, FirWorker *worker);
void fir_negotiation_free(FirNegotiation *self);

/* Answers for `ir`, or NULL, from now on. Adds a reference. */
void fir_negotiation_set_ir(FirNegotiation *self, FirIr *ir, FirSwitcherState state);

/* GstBaseTransform's transform_caps(). */
GstCaps *fir_negotiation_transform(FirNegotiation *self, GstPadDirection direction, GstCaps *caps,
                                   GstCaps *filter);

/* Its fixate_caps(). Our order of preference counts, not downstream's. */
GstCaps *fir_negotiation_fixate(FirNegotiation *self, GstPadDirection direction, GstCaps *caps,
                                GstCaps *other);

/* For input caps that have failed: if a channel count on either pad is the cause, this posts why. A
 * query may be mere probing, so that is an error only if upstream has already settled on them, and
 * else a warning. That becomes an error if a decoder is then left with no pad linked. */
void fir_negotiation_explain_refusal(FirNegotiation *self, GstCaps *caps);

/* Does that for a CAPS or ACCEPT_CAPS query that the sink pad has answered. */
void fir_negotiation_review_query(FirNegotiation *self, GstQuery *query);

/* The rest is for the streaming thread. */

/* Whether downstream takes what `ir` makes of the present input. If that is other caps than now,
 * the source pad is marked for renegotiation. */
gboolean fir_negotiation_ask_downstream(FirNegotiation *self, FirIr *ir);

/* For an IR that cannot serve the present input. If upstream can give one that it does serve, it is
 * told to renegotiate, and is offered only those until fir_negotiation_release_upstream(). */
gboolean fir_negotiation_ask_upstream(FirNegotiation *self, FirIr *ir);
void fir_negotiation_release_upstream(FirNegotiation *self);
