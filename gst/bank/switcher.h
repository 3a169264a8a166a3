/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Keeps the branches in step with the element's pads and their settings: it retunes a mixer at
 * once, has the worker prepare a filter, and hands that to the bank when the last fade is over. It
 * belongs to the streaming thread, and posts its own errors and warnings.
 *
 * All pads play from the first caps on. One requested later waits until it is linked, which gives
 * the application time to set it up. */
#pragma once

#include "gst/bank/branches.h"

typedef struct FirBankSwitcher FirBankSwitcher;

/* All arguments must outlive it. `changed` is an atomic flag that any thread sets when a pad has
 * come, gone, been linked or been set. */
FirBankSwitcher *fir_bank_switcher_new(GstElement *element, const FirBankInput *input,
                                       FirBankBranches *branches, FirBankWorker *worker,
                                       int *changed);

/* The worker must be stopped. */
void fir_bank_switcher_free(FirBankSwitcher *switcher);

/* Removes the branches of released pads, and adds one for each new pad. */
void fir_bank_switcher_follow_pads(FirBankSwitcher *switcher);

/* Builds a new bank for the input's configuration and all pads, or leaves none. It waits for the
 * worker, and prepares in the calling thread. Frames that are held are lost. */
gboolean fir_bank_switcher_build(FirBankSwitcher *switcher);

/* The rest needs a bank. */

/* Whether a controller is bound to any pad. */
gboolean fir_bank_switcher_is_controlled(const FirBankSwitcher *switcher);

/* Lets the controllers set their values for this stream time. Hold no lock. */
void fir_bank_switcher_sync(FirBankSwitcher *switcher, GstClockTime stream_time);

/* Takes up what has changed, and waits up to `patience` microseconds, or FIR_BANK_FOREVER, for the
 * worker. With `strict` a bad setting is an error and gives FALSE. Otherwise it harms no other pad:
 * one that plays warns and goes on as it was, a new one posts an error and waits for better. */
gboolean fir_bank_switcher_update(FirBankSwitcher *switcher, gboolean strict, gint64 patience);
