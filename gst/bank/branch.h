/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The streaming thread's side of a source pad: turns a channel's frames into buffers, and keeps
 * them and the events in the order and at the times of the input.
 *
 * Output frame m stands where input frame m D does. Each pad has a timeline of its own, since each
 * is behind the input by its own amount. Positions are the bank's. */
#pragma once

#include <gst/audio/audio.h>

#include "dsp/bank/bank.h"
#include "gst/common/timeline.h"

/* What all branches of a bank are fed from. */
typedef struct {
    GstPad *pad;
    GstAudioInfo info;
    FirBankConfig config;
    FirTimeline timeline; /* holds no frames; it completes the stamps for the branches */
} FirBankInput;

typedef struct FirBankBranch FirBankBranch;

/* `input` must outlive it. */
FirBankBranch *fir_bank_branch_new(GstPad *pad, const FirBankInput *input);
void fir_bank_branch_free(FirBankBranch *branch);

GstPad *fir_bank_branch_pad(const FirBankBranch *branch);

/* The bank's, or NULL. */
FirBankChannel *fir_bank_branch_channel(const FirBankBranch *branch);

/* Whether it has ever had a channel. */
gboolean fir_bank_branch_has_joined(const FirBankBranch *branch);

/* Sends a serialized event on, other than CAPS or a GAP that has frames, once the frames before it
 * have left. The caller keeps it. */
void fir_bank_branch_event(FirBankBranch *branch, GstEvent *event);

/* Plays `channel` from `position` on. It must hold no frames. Returns as the next function does. */
gboolean fir_bank_branch_play(FirBankBranch *branch, FirBankChannel *channel, guint64 position);

/* Drops the frames that are held, and forgets the channel. */
void fir_bank_branch_stop(FirBankBranch *branch);

/* The rest needs a channel. */

/* Takes up the channel's format, tail and latency. TRUE if the pad's latency has changed. */
gboolean fir_bank_branch_follow_channel(FirBankBranch *branch);

void fir_bank_branch_enter(FirBankBranch *branch, const FirStamp *stamp, guint64 frames);

/* Lets the timeline run on to the last frame that the input before `end` reaches. */
void fir_bank_branch_enter_tail(FirBankBranch *branch, guint64 end);

/* The position that the input must reach for all held frames to leave. */
guint64 fir_bank_branch_needed(const FirBankBranch *branch);

/* Makes a buffer for the channel's next `count` frames. FALSE when memory is short. */
gboolean fir_bank_branch_prepare(FirBankBranch *branch, size_t count, FirBankOutput *output);

/* Marks that buffer as a gap if no input before `sound_end` reaches it. */
void fir_bank_branch_mark_silence(FirBankBranch *branch, guint64 sound_end);

/* Pushes that buffer, as far as its frames have entered, and the events that fall due. Returns
 * FALSE if it pushed no buffer, and else sets `flow`. */
gboolean fir_bank_branch_send(FirBankBranch *branch, GstFlowReturn *flow);

/* Sends what the channel has skipped as GAP events. */
void fir_bank_branch_send_gap(FirBankBranch *branch);

/* Drops the frames that are held, sends the events, and counts from 0 as the bank then does. */
void fir_bank_branch_restart(FirBankBranch *branch);

/* The same for a flush: sends nothing, and keeps only the events that outlive one. */
void fir_bank_branch_flush(FirBankBranch *branch);
