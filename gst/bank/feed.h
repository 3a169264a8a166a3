/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Moves frames through a roster's bank and out of its pads. All need a bank, and return the flow
 * of the pads taken together. */
#pragma once

#include "gst/bank/branches.h"

/* Longer input is fed in pieces, so that the pads take turns and buffers stay small. */
#define FIR_BANK_PIECE ((guint64)32768)

/* As fir_bank_process(). Output for frames that have not entered a branch's timeline is
 * dropped. If memory is short it posts an error, and the roster is left without a bank. */
GstFlowReturn fir_bank_feed(FirBankBranches *roster, const float *input, guint64 frames,
                            gboolean drain);

/* How much silence, fed with a drain, lets out all that the sound so far gives. */
guint64 fir_bank_feed_ringing(const FirBankBranches *roster);

/* Any number of frames of silence once nothing rings. They leave as GAP events. */
void fir_bank_feed_gap(FirBankBranches *roster, guint64 frames);

/* Feeds silence until no branch holds frames, and then starts again from silence at position 0. */
GstFlowReturn fir_bank_feed_finish(FirBankBranches *roster);
