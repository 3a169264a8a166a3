/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The streaming thread's side of a source pad: turns a channel's frames into buffers, and keeps
 * them and the events in the order and at the times of the input.
 *
 * Output frame m stands where input frame m D does. Each pad has a timeline of its own, since each
 * is behind the input by its own amount. */
#pragma once

#include "dsp/bank/bank.h"
#include "gst/bank/pad.h"
#include "gst/common/timeline.h"

/* Frames of a channel, from number `first` on. */
typedef struct {
    guint64 first;
    guint64 count;
    GstBuffer *buffer; /* NULL for silence that leaves as a GAP event */
} FirBankFrames;

typedef struct {
    GstPad *pad;
    FirBankChannel *channel; /* the bank's; may be NULL or untuned unless `playing` */
    guint64 version;         /* of the pad's settings that were tried last */
    gboolean staged;         /* they wait for a commit */
    gboolean playing;

    /* The rest is set once it plays. */
    GstAudioInfo info;
    guint decimation;
    FirTimeline timeline;
    FirBankFrames frames;   /* to send next */
    guint64 position;       /* the bank's number for the input frame that leaves next */
    GstClockTime tail;      /* the most that the output runs on after the input */
    GstClockTime tail_room; /* by which the last segment's stop was moved */
    gboolean discont;
} FirBankBranch;

FirBankBranch *fir_bank_branch_new(GstPad *pad);
void fir_bank_branch_free(FirBankBranch *branch);

/* Follows a commit of the channel's tuning with caps. A branch that did not play joins the stream
 * where `input`, the timeline of `sink`, stands. One whose bank is new must hold no frames. */
void fir_bank_branch_play(FirBankBranch *branch, const FirBank *bank, GstPad *sink,
                          const GstAudioInfo *input_info, const FirTimeline *input);

/* Sends a serialized event on, other than CAPS or a GAP that has frames, once the frames before it
 * have left. The caller keeps it. */
void fir_bank_branch_event(FirBankBranch *branch, GstPad *sink, GstEvent *event);

/* Lets the timeline run on to the last frame that the input before `end` reaches. */
void fir_bank_branch_enter_tail(FirBankBranch *branch, GstPad *sink, guint64 end);

/* Pushes `frames`, as far as they have entered the timeline, and the events that fall due.
 * Returns FALSE if it pushed no buffer, and else sets `flow`. */
gboolean fir_bank_branch_send(FirBankBranch *branch, GstFlowReturn *flow);

/* Drops the frames that are held, sends the events, and counts from 0 as the bank then does. */
void fir_bank_branch_restart(FirBankBranch *branch);

/* The same for a flush: sends nothing, and keeps only the events that outlive one. */
void fir_bank_branch_flush(FirBankBranch *branch);
