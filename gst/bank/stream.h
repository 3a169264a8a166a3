/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What firbank does with the buffers and serialized events on its sink pad. It belongs to the
 * streaming thread. */
#pragma once

#include <gst/gst.h>

#include "gst/bank/worker.h"

typedef struct FirBankStream FirBankStream;

/* All arguments must outlive it. `changed` is that of fir_bank_switcher_new(). */
FirBankStream *fir_bank_stream_new(GstElement *element, GstPad *sink, FirBankWorker *worker,
                                   int *changed);

/* The worker must be stopped. */
void fir_bank_stream_free(FirBankStream *stream);

/* Both take their argument. */
GstFlowReturn fir_bank_stream_chain(FirBankStream *stream, GstBuffer *buffer);
gboolean fir_bank_stream_event(FirBankStream *stream, GstEvent *event);

/* Sends all that the input allows, and waits until the changes made so far are prepared. */
void fir_bank_stream_drain(FirBankStream *stream);
