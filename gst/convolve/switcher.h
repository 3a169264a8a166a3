/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Decides which filter plays: the first, the one after new caps, and each that is set meanwhile. It
 * has their channels negotiated, announces them and keeps the latency true. What fails is posted.
 * Belongs to the streaming thread, and its fields to this header's functions. */
#pragma once

#include "gst/convolve/negotiation.h"
#include "gst/convolve/primer.h"
#include "gst/convolve/property-store.h"
#include "gst/convolve/replan.h"
#include "gst/convolve/stats.h"

/* What it works with. It owns none of them. */
typedef struct {
    FirProcessor *processor;
    FirWorker *worker;
    GstBaseTransform *element;
    FirPropertyStore *properties;
    FirNegotiation *negotiation;
    FirStats *stats;
} FirSwitcherParts;

typedef struct {
    FirSwitcherParts parts;
    gboolean changing; /* there is more to do before a buffer than to look at the worker */
    FirSizeWatch sizes;

    FirIr *ir; /* the one that plays, or will */
    gboolean has_played;
    size_t max_latency; /* frames; a replanned instance was allowed less */
    FirPrimer primer;
    guint64 waited;       /* frames played while the worker has been busy */
    gboolean unannounced; /* the processor's active instance */
    gboolean sounding;    /* there was sound before the latest caps */

    FirInstance *wanted;     /* holds an IR that is to be built once the caps are settled */
    gboolean awaits_caps;    /* it needs other input channels, and upstream has been asked... */
    guint64 awaited;         /* ...so many frames ago */
    gboolean input_narrowed; /* upstream has changed its channels for the filter that plays */
    gboolean frees_upstream; /* it is to choose again once the present change is over */
} FirSwitcher;

void fir_switcher_init(FirSwitcher *self, const FirSwitcherParts *parts);

/* Loads the IR that the properties name. */
gboolean fir_switcher_start(FirSwitcher *self);

/* Drops all instances and the change that is under way, and stops the worker. */
void fir_switcher_stop(FirSwitcher *self);

/* Plans the newest filter for another stream, and resets the processor, which must hold nothing. If
 * sound goes on across the caps, so does the filter that was heard, and a newer one is faded in. */
gboolean fir_switcher_set_stream(FirSwitcher *self, const FirInstanceSetup *setup);

/* Goes before `frames` of input, or 0 for a gap, once the stream is set. On success the processor
 * is built. If its outputs have changed, the source pad is marked for renegotiation. */
gboolean fir_switcher_prepare(FirSwitcher *self, size_t frames);

/* Goes after input: hands the instances that are no longer heard to the worker. */
void fir_switcher_release_retired(FirSwitcher *self);
