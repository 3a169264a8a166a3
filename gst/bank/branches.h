/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The bank, and the branches that it feeds. It belongs to the streaming thread, and posts its own
 * errors and latency messages. A GstFlowReturn is that of the pads taken together. */
#pragma once

#include "gst/bank/branch.h"
#include "gst/bank/worker.h"

typedef struct FirBankBranches FirBankBranches;

/* `worker` frees the filters. It and `input` must outlive the result. */
FirBankBranches *fir_bank_branches_new(GstElement *element, const FirBankInput *input,
                                       FirBankWorker *worker);
void fir_bank_branches_free(FirBankBranches *branches);

/* A branch for `pad`, without a channel. */
FirBankBranch *fir_bank_branches_add(FirBankBranches *branches, GstPad *pad);
void fir_bank_branches_remove(FirBankBranches *branches, FirBankBranch *branch);

/* As fir_bank_branch_event(), for all. */
void fir_bank_branches_event(FirBankBranches *branches, GstEvent *event);

/* Forgets all frames, and the flows. */
void fir_bank_branches_flush(FirBankBranches *branches);

/* Makes a bank for the input's configuration, without channels. There must be none. */
gboolean fir_bank_branches_new_bank(FirBankBranches *branches);

/* Frames that are held are lost. */
void fir_bank_branches_drop_bank(FirBankBranches *branches);
gboolean fir_bank_branches_have_bank(const FirBankBranches *branches);

/* The rest needs a bank. */

/* Starts the branch with `filter`, or fades to it. It takes the filter, unless memory is short and
 * it returns FALSE. fir_bank_can_replace() must hold for a channel that the branch has. */
gboolean fir_bank_branches_play(FirBankBranches *branches, FirBankBranch *branch,
                                FirBankFilter *filter, const FirBankMixing *mixing);

/* The branch has a channel. */
void fir_bank_branches_retune(FirBankBranches *branches, FirBankBranch *branch,
                              const FirBankMixing *mixing);

/* Posts a latency message if that of any pad has changed since the last. */
void fir_bank_branches_announce_latency(FirBankBranches *branches);

/* Puts frames on every branch's timeline, for one of the next two functions to take. With
 * `stamp` NULL they follow on from the last. */
void fir_bank_branches_enter(FirBankBranches *branches, const FirStamp *stamp, guint64 frames);

/* As fir_bank_process(). If memory is short it posts an error, and drops the bank. */
GstFlowReturn fir_bank_branches_process(FirBankBranches *branches, const void *input, size_t frames,
                                        gboolean drain);

/* Any number of frames of silence once nothing rings. They leave as GAP events. */
void fir_bank_branches_skip(FirBankBranches *branches, guint64 frames);

/* How much silence, processed with a drain, lets out all that the sound so far gives. */
guint64 fir_bank_branches_ringing(const FirBankBranches *branches);

/* Enters each branch's tail, if there has been any input. */
void fir_bank_branches_enter_tails(FirBankBranches *branches);

/* Processes silence until no branch holds frames, and then starts again from position 0. */
GstFlowReturn fir_bank_branches_finish(FirBankBranches *branches);
