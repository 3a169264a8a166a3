/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Trades latency for speed: stands before an engine and calls it with whole blocks only, which
 * delays the output by one frame less than a block. */
#pragma once

#include "dsp/convolver/engine.h"

/* Wraps `inner`, whose block is that of the context's plan. NULL when memory is short. */
FirEngine *fir_reblocker_new(FirEngineContext *context, FirEngine *inner);

/* As fir_convolver_peek(), for an engine from fir_reblocker_new(). */
void fir_reblocker_peek(FirEngine *engine, void *out, size_t first, size_t frames);
