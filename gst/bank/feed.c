/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/bank/feed.h"

static FirBankBranch *playing(const FirBankBranches *roster, guint index)
{
    return roster->playing->pdata[index];
}

/* GStreamer's allocator would abort when memory is short. */
static gboolean prepare_output(FirBankBranch *branch, FirBankOutput *output, size_t count)
{
    size_t size = count * (size_t)branch->info.bpf;

    *output = (FirBankOutput){branch->channel, count ? g_try_malloc(size) : NULL};
    branch->frames = (FirBankFrames){fir_bank_channel_next(branch->channel), count, NULL};
    if (output->samples)
        branch->frames.buffer = gst_buffer_new_wrapped(output->samples, size);
    return output->samples || !count;
}

/* What a block with sound in it gives after the filter's end is only rounding noise. */
static void mark_silence(FirBankBranch *branch, const FirBank *bank)
{
    FirBankFrames *frames = &branch->frames;

    if (frames->buffer &&
        frames->first >= fir_bank_channel_end(branch->channel, fir_bank_sound_end(bank))) {
        gst_buffer_memset(frames->buffer, 0, 0, gst_buffer_get_size(frames->buffer));
        GST_BUFFER_FLAG_SET(frames->buffer, GST_BUFFER_FLAG_GAP);
    }
}

/* A branch that flushes while we do not is being started or taken down. Like one that is not
 * linked, it stops the stream only if no other pad takes data. */
static GstFlowReturn send_all(FirBankBranches *roster, gboolean silent)
{
    GstFlowReturn combined = GST_FLOW_OK, worst = GST_FLOW_OK, flow = GST_FLOW_OK;
    gboolean flushing = FALSE;

    for (guint i = 0; i < roster->playing->len; i++) {
        FirBankBranch *branch = playing(roster, i);

        if (silent)
            mark_silence(branch, roster->bank);
        if (!fir_bank_branch_send(branch, &flow))
            continue;
        if (flow != GST_FLOW_OK &&
            !gst_object_has_as_parent(GST_OBJECT(branch->pad), GST_OBJECT(roster->element)))
            continue; /* it has just been released */
        flushing |= flow == GST_FLOW_FLUSHING;
        worst = MIN(worst, flow);
        combined = gst_flow_combiner_update_pad_flow(
            roster->flows, branch->pad, flow == GST_FLOW_FLUSHING ? GST_FLOW_NOT_LINKED : flow);
    }
    if (worst <= GST_FLOW_NOT_NEGOTIATED)
        return worst;
    if (flushing && combined != GST_FLOW_OK && combined != GST_FLOW_FLUSHING)
        return GST_FLOW_FLUSHING;
    /* The combiner also sees the flag of a pad that is in the middle of its release. */
    return combined == GST_FLOW_FLUSHING ? GST_FLOW_OK : combined;
}

GstFlowReturn fir_bank_feed(FirBankBranches *roster, const float *input, guint64 frames,
                            gboolean drain)
{
    FirBankOutput *outputs = (FirBankOutput *)(void *)roster->outputs->data;

    for (guint i = 0; i < roster->playing->len; i++) {
        FirBankBranch *branch = playing(roster, i);

        if (!prepare_output(branch, &outputs[i],
                            fir_bank_due(roster->bank, branch->channel, frames, drain))) {
            GST_ELEMENT_ERROR(roster->element, RESOURCE, NO_SPACE_LEFT,
                              ("%s: not enough memory for a buffer", GST_PAD_NAME(branch->pad)),
                              (NULL));
            fir_bank_branches_drop_bank(roster);
            return GST_FLOW_ERROR;
        }
    }
    fir_bank_process(roster->bank, input, frames, drain, outputs, roster->playing->len);
    return send_all(roster, !input);
}

guint64 fir_bank_feed_ringing(const FirBankBranches *roster)
{
    const guint64 position = fir_bank_position(roster->bank);
    const guint64 sound_end = fir_bank_sound_end(roster->bank);
    guint64 quiet = position;

    for (guint i = 0; sound_end && i < roster->playing->len; i++) {
        const FirBankBranch *branch = playing(roster, i);
        guint64 end = fir_bank_channel_end(branch->channel, sound_end);
        guint64 needed = end * branch->decimation + fir_bank_channel_lag(branch->channel);

        if (fir_bank_channel_next(branch->channel) < end)
            quiet = MAX(quiet, MAX(needed, position + 1));
    }
    return quiet - position;
}

void fir_bank_feed_gap(FirBankBranches *roster, guint64 frames)
{
    for (guint i = 0; i < roster->playing->len; i++) {
        FirBankBranch *branch = playing(roster, i);

        branch->frames =
            (FirBankFrames){fir_bank_channel_next(branch->channel),
                            fir_bank_due(roster->bank, branch->channel, frames, TRUE), NULL};
    }
    fir_bank_skip(roster->bank, frames);
    send_all(roster, FALSE);
}

/* The silence after which every frame that is held can leave. */
static guint64 silence_needed(const FirBankBranches *roster)
{
    guint64 position = fir_bank_position(roster->bank), end = position;

    for (guint i = 0; i < roster->playing->len; i++) {
        const FirBankBranch *branch = playing(roster, i);

        end = MAX(end, branch->position + fir_timeline_held(&branch->timeline) +
                           fir_bank_channel_lag(branch->channel));
    }
    return end - position;
}

GstFlowReturn fir_bank_feed_finish(FirBankBranches *roster)
{
    guint64 silence = silence_needed(roster);
    GstFlowReturn flow;

    do {
        guint64 piece = MIN(silence, FIR_BANK_PIECE);

        silence -= piece;
        flow = fir_bank_feed(roster, NULL, piece, silence == 0);
    } while (silence && flow == GST_FLOW_OK);

    if (roster->bank)
        fir_bank_reset(roster->bank, 0);
    for (guint i = 0; i < roster->playing->len; i++)
        fir_bank_branch_restart(playing(roster, i));
    return flow;
}
