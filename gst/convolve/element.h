/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The state of a firconvolve, for the files that make up the element. */
#pragma once

#include <gst/audio/gstaudiofilter.h>
#include <pthread.h>

#include "gst/convolve/outlet.h"
#include "gst/convolve/switcher.h"

#define GST_TYPE_FIR_CONVOLVE (gst_fir_convolve_get_type())
G_DECLARE_FINAL_TYPE(GstFirConvolve, gst_fir_convolve, GST, FIR_CONVOLVE, GstAudioFilter)

typedef enum {
    FIR_STAGE_STOPPED,
    FIR_STAGE_STARTED,    /* the IR is loaded */
    FIR_STAGE_NEGOTIATED, /* from here on only the streaming thread changes it */
} FirSwitcherState;

/* The part of `stats` that describes the filter. Zeroed, it says that there is none. */
typedef struct {
    FirMethod method;
    FirIsa isa;
    guint taps;
    guint paths;
    GstClockTime latency;
    gint64 delay;
    double gain_db;
} FirReport;

struct _GstFirConvolve {
    GstAudioFilter parent;

    /* Guards the fields below it, and is never held across a call out of the element. It is a POSIX
     * lock because ThreadSanitizer cannot see GLib's. */
    pthread_mutex_t lock;
    FirSettings settings;
    gboolean source_changed; /* and is yet to be requested */
    gboolean takes_requests;
    FirSwitcherState stage;
    FirIr *ir; /* the one that caps are answered for */
    FirReport report;
    GstClockTime latency;
    unsigned refused_channels; /* the count last complained of */

    /* The streaming thread's. */
    FirOutlet outlet;
    FirSwitcher swap;
    FirPool *pool;
    FirIsa isa;
    gboolean has_played;
    size_t reported_hold;
};
