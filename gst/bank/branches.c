/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/bank/branches.h"

#include <gst/base/gstflowcombiner.h>

#include "dsp/bank/prepare.h"
#include "gst/bank/debug.h"
#include "gst/bank/tuning.h"
#include "gst/common/messages.h"

struct FirBankBranches {
    GstElement *element;
    const FirBankInput *input;
    FirBankWorker *worker;
    FirBank *bank;
    GPtrArray *all;
    GPtrArray *playing; /* those with a channel */
    GArray *outputs;    /* room for a FirBankOutput of each of those */
    GstFlowCombiner *flows;
    gboolean latency_changed;
    guint64 unentered; /* frames that follow on from the branches' timelines */
};

static FirBankBranch *playing(const FirBankBranches *branches, guint index)
{
    return branches->playing->pdata[index];
}

/* Most buffers only add to a block. With hundreds of pads, it pays not to visit them then. */
static void catch_up(FirBankBranches *branches)
{
    for (guint i = 0; branches->unentered && i < branches->playing->len; i++)
        fir_bank_branch_enter(playing(branches, i), NULL, branches->unentered);
    branches->unentered = 0;
}

FirBankBranches *fir_bank_branches_new(GstElement *element, const FirBankInput *input,
                                       FirBankWorker *worker)
{
    FirBankBranches *branches = g_new(FirBankBranches, 1);

    *branches = (FirBankBranches){
        .element = element,
        .input = input,
        .worker = worker,
        .all = g_ptr_array_new_with_free_func((GDestroyNotify)fir_bank_branch_free),
        .playing = g_ptr_array_new(),
        .outputs = g_array_new(FALSE, FALSE, sizeof(FirBankOutput)),
        .flows = gst_flow_combiner_new(),
    };
    return branches;
}

void fir_bank_branches_free(FirBankBranches *branches)
{
    fir_bank_branches_drop_bank(branches);
    gst_flow_combiner_free(branches->flows);
    g_array_unref(branches->outputs);
    g_ptr_array_unref(branches->playing);
    g_ptr_array_unref(branches->all);
    g_free(branches);
}

static void release_retired(FirBankBranches *branches)
{
    for (FirBankFilter *filter; (filter = fir_bank_take_retired(branches->bank));)
        fir_bank_worker_push(branches->worker, (GDestroyNotify)fir_bank_filter_free, filter);
}

static void remove_channel(FirBankBranches *branches, FirBankBranch *branch)
{
    fir_bank_remove(branches->bank, fir_bank_branch_channel(branch));
    release_retired(branches);
    g_ptr_array_remove(branches->playing, branch);
    gst_flow_combiner_remove_pad(branches->flows, fir_bank_branch_pad(branch));
}

FirBankBranch *fir_bank_branches_add(FirBankBranches *branches, GstPad *pad)
{
    FirBankBranch *branch = fir_bank_branch_new(pad, branches->input);

    g_ptr_array_add(branches->all, branch);
    return branch;
}

void fir_bank_branches_remove(FirBankBranches *branches, FirBankBranch *branch)
{
    if (fir_bank_branch_channel(branch))
        remove_channel(branches, branch);
    g_ptr_array_remove(branches->all, branch);
}

void fir_bank_branches_event(FirBankBranches *branches, GstEvent *event)
{
    catch_up(branches);
    if (GST_EVENT_TYPE(event) == GST_EVENT_STREAM_START)
        gst_flow_combiner_reset(branches->flows);
    for (guint i = 0; i < branches->all->len; i++)
        fir_bank_branch_event(branches->all->pdata[i], event);
}

void fir_bank_branches_flush(FirBankBranches *branches)
{
    branches->unentered = 0;
    if (branches->bank) {
        fir_bank_reset(branches->bank, 0);
        release_retired(branches);
    }
    for (guint i = 0; i < branches->all->len; i++)
        fir_bank_branch_flush(branches->all->pdata[i]);
    gst_flow_combiner_reset(branches->flows);
}

gboolean fir_bank_branches_new_bank(FirBankBranches *branches)
{
    g_assert(!branches->bank);
    branches->bank = fir_bank_new(&branches->input->config);
    if (!branches->bank) {
        fir_post_error(
            branches->element,
            fir_bank_status_error(FIR_BANK_ERROR_MEMORY, GST_OBJECT_NAME(branches->element)));
    }
    return branches->bank != NULL;
}

void fir_bank_branches_drop_bank(FirBankBranches *branches)
{
    branches->unentered = 0;
    while (branches->playing->len) {
        FirBankBranch *branch = playing(branches, branches->playing->len - 1);

        remove_channel(branches, branch);
        fir_bank_branch_stop(branch);
    }
    g_clear_pointer(&branches->bank, fir_bank_free);
}

gboolean fir_bank_branches_have_bank(const FirBankBranches *branches)
{
    return branches->bank != NULL;
}

gboolean fir_bank_branches_play(FirBankBranches *branches, FirBankBranch *branch,
                                FirBankFilter *filter, const FirBankMixing *mixing)
{
    FirBankChannel *channel = fir_bank_branch_channel(branch);

    if (channel) {
        if (!fir_bank_replace(branches->bank, channel, filter))
            return FALSE;
        GST_DEBUG_OBJECT(fir_bank_branch_pad(branch), "changes its filter");
        release_retired(branches);
        branches->latency_changed |= fir_bank_branch_follow_channel(branch);
        return TRUE;
    }
    channel = fir_bank_add(branches->bank, filter, mixing);
    if (!channel)
        return FALSE;
    catch_up(branches);
    g_ptr_array_add(branches->playing, branch);
    g_array_set_size(branches->outputs, branches->playing->len);
    gst_flow_combiner_add_pad(branches->flows, fir_bank_branch_pad(branch));
    branches->latency_changed |=
        fir_bank_branch_play(branch, channel, fir_bank_position(branches->bank));
    return TRUE;
}

void fir_bank_branches_retune(FirBankBranches *branches, FirBankBranch *branch,
                              const FirBankMixing *mixing)
{
    GST_LOG_OBJECT(fir_bank_branch_pad(branch), "tuned to %.12g Hz", mixing->frequency);
    fir_bank_retune(branches->bank, fir_bank_branch_channel(branch), mixing);
}

void fir_bank_branches_announce_latency(FirBankBranches *branches)
{
    if (!branches->latency_changed)
        return;
    branches->latency_changed = FALSE;
    gst_element_post_message(branches->element,
                             gst_message_new_latency(GST_OBJECT(branches->element)));
}

void fir_bank_branches_enter(FirBankBranches *branches, const FirStamp *stamp, guint64 frames)
{
    if (!stamp) {
        branches->unentered += frames;
        return;
    }
    catch_up(branches);
    for (guint i = 0; i < branches->playing->len; i++)
        fir_bank_branch_enter(playing(branches, i), stamp, frames);
}

/* A branch that flushes while we do not is being started or taken down. Like one that is not
 * linked, it stops the stream only if no other pad takes data. */
static GstFlowReturn send_all(FirBankBranches *branches, gboolean silent)
{
    GstFlowReturn combined = GST_FLOW_OK, worst = GST_FLOW_OK, flow = GST_FLOW_OK;
    gboolean flushing = FALSE;

    for (guint i = 0; i < branches->playing->len; i++) {
        FirBankBranch *branch = playing(branches, i);
        GstPad *pad = fir_bank_branch_pad(branch);

        if (silent)
            fir_bank_branch_mark_silence(branch, fir_bank_sound_end(branches->bank));

        const gboolean pushed = fir_bank_branch_send(branch, &flow);

        branches->latency_changed |= fir_bank_branch_follow_channel(branch);
        if (!pushed)
            continue;
        if (flow != GST_FLOW_OK &&
            !gst_object_has_as_parent(GST_OBJECT(pad), GST_OBJECT(branches->element)))
            continue; /* it has just been released */
        flushing |= flow == GST_FLOW_FLUSHING;
        worst = MIN(worst, flow);
        combined = gst_flow_combiner_update_pad_flow(
            branches->flows, pad, flow == GST_FLOW_FLUSHING ? GST_FLOW_NOT_LINKED : flow);
    }
    if (worst <= GST_FLOW_NOT_NEGOTIATED)
        return worst;
    if (flushing && combined != GST_FLOW_OK && combined != GST_FLOW_FLUSHING)
        return GST_FLOW_FLUSHING;
    /* The combiner also sees the flag of a pad that is in the middle of its release. */
    return combined == GST_FLOW_FLUSHING ? GST_FLOW_OK : combined;
}

GstFlowReturn fir_bank_branches_process(FirBankBranches *branches, const void *input, size_t frames,
                                        gboolean drain)
{
    FirBankOutput *outputs = (FirBankOutput *)(void *)branches->outputs->data;

    if (fir_bank_only_gathers(branches->bank, frames, drain)) {
        fir_bank_process(branches->bank, input, frames, drain, NULL, 0);
        return GST_FLOW_OK;
    }
    catch_up(branches);
    for (guint i = 0; i < branches->playing->len; i++) {
        FirBankBranch *branch = playing(branches, i);
        const size_t due =
            fir_bank_due(branches->bank, fir_bank_branch_channel(branch), frames, drain);

        /* A flush completes a change, and no caps can be sent during one. */
        branches->latency_changed |= fir_bank_branch_follow_channel(branch);
        if (!fir_bank_branch_prepare(branch, due, &outputs[i])) {
            GST_ELEMENT_ERROR(
                branches->element, RESOURCE, NO_SPACE_LEFT,
                ("%s: not enough memory for a buffer", GST_PAD_NAME(fir_bank_branch_pad(branch))),
                (NULL));
            fir_bank_branches_drop_bank(branches);
            return GST_FLOW_ERROR;
        }
    }

    const gboolean switched =
        fir_bank_process(branches->bank, input, frames, drain, outputs, branches->playing->len);
    const GstFlowReturn flow = send_all(branches, !input);

    release_retired(branches);
    fir_bank_branches_announce_latency(branches);
    if (!switched)
        return flow;

    const GstFlowReturn rest = fir_bank_branches_process(branches, NULL, 0, FALSE);

    return flow == GST_FLOW_OK ? rest : flow;
}

void fir_bank_branches_skip(FirBankBranches *branches, guint64 frames)
{
    catch_up(branches);
    fir_bank_skip(branches->bank, frames);
    release_retired(branches);
    for (guint i = 0; i < branches->playing->len; i++) {
        branches->latency_changed |= fir_bank_branch_follow_channel(playing(branches, i));
        fir_bank_branch_send_gap(playing(branches, i));
    }
    fir_bank_branches_announce_latency(branches);
}

guint64 fir_bank_branches_ringing(const FirBankBranches *branches)
{
    const guint64 position = fir_bank_position(branches->bank);
    const guint64 sound_end = fir_bank_sound_end(branches->bank);
    guint64 quiet = position;

    for (guint i = 0; sound_end && i < branches->playing->len; i++) {
        const FirBankChannel *channel = fir_bank_branch_channel(playing(branches, i));
        const FirBankChannelInfo *info = fir_bank_channel_info(channel);
        const guint64 end = fir_bank_channel_end(channel, sound_end);

        if (fir_bank_channel_next(channel) * info->decimation < end)
            quiet = MAX(quiet, MAX(end + info->lag, position + 1));
    }
    return quiet - position;
}

void fir_bank_branches_enter_tails(FirBankBranches *branches)
{
    const guint64 position = fir_bank_position(branches->bank);

    catch_up(branches);
    for (guint i = 0; position > 0 && i < branches->playing->len; i++)
        fir_bank_branch_enter_tail(playing(branches, i), position);
}

GstFlowReturn fir_bank_branches_finish(FirBankBranches *branches)
{
    const guint64 position = fir_bank_position(branches->bank);
    guint64 end = position;
    GstFlowReturn flow;

    catch_up(branches);
    for (guint i = 0; position > 0 && i < branches->playing->len; i++)
        end = MAX(end, fir_bank_branch_needed(playing(branches, i)));

    guint64 silence = end - position;

    do {
        const size_t piece = MIN(silence, FIR_BANK_MAX_FRAMES);

        silence -= piece;
        flow = fir_bank_branches_process(branches, NULL, piece, silence == 0);
    } while (silence && flow == GST_FLOW_OK);

    if (!branches->bank)
        return flow;
    fir_bank_reset(branches->bank, 0);
    release_retired(branches);
    for (guint i = 0; i < branches->playing->len; i++)
        fir_bank_branch_restart(playing(branches, i));
    return flow;
}
