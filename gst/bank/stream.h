/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What firbank does with the buffers and serialized events on its sink pad. */
#pragma once

#include "gst/bank/branches.h"

/* It belongs to the streaming thread. */
typedef struct {
    FirBankBranches roster;
    FirTimeline input; /* holds nothing; it completes the stamps for the items */
    gboolean running;  /* frames have come since the caps */
    int changed;       /* atomic, and outlives start and stop */
} FirBankStream;

void fir_bank_stream_start(FirBankStream *stream, GstElement *element, GstPad *sink);
void fir_bank_stream_stop(FirBankStream *stream);

/* From any thread, at any time: a pad has come, gone, been linked or been set. */
void fir_bank_stream_pads_changed(FirBankStream *stream);

/* Both take their argument. */
GstFlowReturn fir_bank_stream_chain(FirBankStream *stream, GstBuffer *buffer);
gboolean fir_bank_stream_event(FirBankStream *stream, GstEvent *event);
