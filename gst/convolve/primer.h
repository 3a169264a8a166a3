/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Brings an incoming instance up to the present while the old one plays. It copies the processor's
 * history piece by piece, has the worker run that through the instance, and closes the last small
 * distance itself. Belongs to the streaming thread. */
#pragma once

#include "gst/convolve/processor.h"
#include "gst/convolve/worker.h"

/* Zeroed but for its worker, it is idle. */
typedef struct {
    FirInstance *incoming;
    FirWorker *worker;
    gboolean lent;  /* to the worker */
    gboolean begun; /* its history is a part of the processor's... */
    unsigned epoch; /* ...as that was in this epoch */
    size_t backlog; /* frames, when it was last lent */
} FirPrimer;

static inline gboolean fir_primer_is_busy(const FirPrimer *primer)
{
    return primer->incoming != NULL;
}

/* Takes a built instance. The primer must be idle. */
void fir_primer_start(FirPrimer *primer, FirInstance *instance);

/* While it is busy, call it before each buffer, of `frames`, is written to the processor. Gives the
 * caller the instance once that is ready for fir_processor_take_over(), and else NULL. Waits only
 * if the stream would otherwise run further ahead of the priming than the history reaches. */
FirInstance *fir_primer_poll(FirPrimer *primer, FirProcessorView view, guint64 frames);

/* Gives the caller the instance as it is, or NULL. May wait for the worker. */
FirInstance *fir_primer_cancel(FirPrimer *primer);
