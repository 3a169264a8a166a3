/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/bank/branches.h"

#include "gst/bank/tuning.h"
#include "gst/common/isa-choice.h"
#include "gst/common/messages.h"

void fir_bank_branches_init(FirBankBranches *roster, GstElement *element, GstPad *sink)
{
    *roster = (FirBankBranches){
        .element = element,
        .sink = sink,
        .items = g_ptr_array_new_with_free_func((GDestroyNotify)fir_bank_branch_free),
        .playing = g_ptr_array_new(),
        .outputs = g_array_new(FALSE, FALSE, sizeof(FirBankOutput)),
        .flows = gst_flow_combiner_new(),
    };
    gst_audio_info_init(&roster->info);
}

void fir_bank_branches_clear(FirBankBranches *roster)
{
    g_clear_pointer(&roster->flows, gst_flow_combiner_free);
    g_clear_pointer(&roster->outputs, g_array_unref);
    g_clear_pointer(&roster->playing, g_ptr_array_unref);
    g_clear_pointer(&roster->items, g_ptr_array_unref);
    g_clear_pointer(&roster->bank, fir_bank_free);
}

static void drop_branch(FirBankBranches *roster, guint index)
{
    FirBankBranch *branch = roster->items->pdata[index];

    if (branch->channel)
        fir_bank_remove(roster->bank, branch->channel);
    if (g_ptr_array_remove(roster->playing, branch))
        gst_flow_combiner_remove_pad(roster->flows, branch->pad);
    g_ptr_array_remove_index(roster->items, index);
}

void fir_bank_branches_follow_pads(FirBankBranches *roster)
{
    GST_OBJECT_LOCK(roster->element);
    GList *pads =
        g_list_copy_deep(roster->element->srcpads, (GCopyFunc)(GCallback)gst_object_ref, NULL);
    GST_OBJECT_UNLOCK(roster->element);

    /* The element appends new pads, so both lists are in the same order. */
    guint index = 0;

    for (const GList *link = pads; link; link = link->next, index++) {
        while (index < roster->items->len &&
               ((FirBankBranch *)roster->items->pdata[index])->pad != link->data)
            drop_branch(roster, index);
        if (index == roster->items->len)
            g_ptr_array_add(roster->items, fir_bank_branch_new(link->data));
    }
    while (roster->items->len > index)
        drop_branch(roster, index);
    g_list_free_full(pads, gst_object_unref);
}

static gboolean tune(FirBankBranches *roster, FirBankBranch *branch, GError **error)
{
    const char *name = GST_PAD_NAME(branch->pad);
    FirBankSettings settings;

    if (!branch->channel && !(branch->channel = fir_bank_add(roster->bank)))
        return fir_bank_check_status(FIR_BANK_ERROR_MEMORY, name, error);
    if (!gst_fir_bank_pad_settings(GST_FIR_BANK_PAD(branch->pad), roster->info.rate, &settings,
                                   error))
        return FALSE;

    gboolean tuned = fir_bank_tune_to(roster->bank, branch->channel, &settings, name, error);

    g_clear_pointer(&settings.filter, fir_filter_unref);
    branch->staged |= tuned;
    return tuned;
}

static FirBankStaging stage(FirBankBranches *roster, gboolean strict, gboolean unlinked_too)
{
    FirBankStaging staging = FIR_BANK_UNCHANGED;

    fir_bank_branches_follow_pads(roster);
    for (guint i = 0; i < roster->items->len; i++) {
        FirBankBranch *branch = roster->items->pdata[i];
        gboolean wanted = branch->playing || unlinked_too || gst_pad_is_linked(branch->pad);
        guint64 version = gst_fir_bank_pad_version(GST_FIR_BANK_PAD(branch->pad));
        GError *error = NULL;

        if (wanted && version && version != branch->version && !tune(roster, branch, &error)) {
            if (strict) {
                fir_post_error(roster->element, error);
                return FIR_BANK_REFUSED;
            }
            (branch->playing ? fir_post_warning : fir_post_error)(roster->element, error);
        }
        if (wanted && version)
            branch->version = version;
        if (branch->staged)
            staging = FIR_BANK_STAGED;
    }
    return staging;
}

FirBankStaging fir_bank_branches_stage(FirBankBranches *roster, gboolean strict)
{
    return stage(roster, strict, FALSE);
}

static gboolean succeeded(FirBankBranches *roster, FirBankStatus status)
{
    GError *error = NULL;

    if (fir_bank_check_status(status, GST_ELEMENT_NAME(roster->element), &error))
        return TRUE;
    fir_post_error(roster->element, error);
    return FALSE;
}

/* A longer block delays all pads, not only the one that asked for it. */
static void announce_latency(FirBankBranches *roster)
{
    gboolean changed = FALSE;

    for (guint i = 0; i < roster->playing->len; i++) {
        FirBankBranch *branch = roster->playing->pdata[i];
        size_t frames = fir_bank_channel_latency(roster->bank, branch->channel);

        GST_CAT_INFO_OBJECT(fir_bank_debug, branch->pad,
                            "%zu taps, %.1f%% of the bins, a latency of %zu frames",
                            fir_bank_channel_tuning(branch->channel)->length,
                            100 * fir_bank_channel_share(branch->channel), frames);
        changed |= gst_fir_bank_pad_play(GST_FIR_BANK_PAD(branch->pad),
                                         fir_frames_to_time(frames, roster->info.rate));
    }
    if (changed) {
        gst_element_post_message(roster->element,
                                 gst_message_new_latency(GST_OBJECT(roster->element)));
    }
}

gboolean fir_bank_branches_commit(FirBankBranches *roster, const FirTimeline *input)
{
    gboolean committed = succeeded(roster, fir_bank_commit(roster->bank));

    for (guint i = 0; i < roster->items->len; i++) {
        FirBankBranch *branch = roster->items->pdata[i];

        if (committed && branch->staged) {
            if (!branch->playing) {
                g_ptr_array_add(roster->playing, branch);
                gst_flow_combiner_add_pad(roster->flows, branch->pad);
            }
            fir_bank_branch_play(branch, roster->bank, roster->sink, &roster->info, input);
        }
        branch->staged = FALSE;
    }
    g_array_set_size(roster->outputs, roster->playing->len);
    if (committed)
        announce_latency(roster);
    return committed;
}

void fir_bank_branches_drop_bank(FirBankBranches *roster)
{
    g_clear_pointer(&roster->bank, fir_bank_free);
    for (guint i = 0; i < roster->items->len; i++) {
        FirBankBranch *branch = roster->items->pdata[i];

        fir_bank_branch_restart(branch);
        branch->channel = NULL;
        branch->version = 0;
        branch->staged = FALSE;
    }
}

static gboolean new_bank(FirBankBranches *roster)
{
    const unsigned channels = (unsigned)roster->info.channels;
    FirBankConfig config = {.isa = fir_isa_choose(roster->element),
                            .rate = (unsigned)roster->info.rate};
    gboolean iq;
    guint fft_size;

    g_object_get(roster->element, "iq", &iq, "fft-size", &fft_size, "error-floor",
                 &config.error_floor, NULL);
    if (iq && channels % 2) {
        GST_ELEMENT_ERROR(roster->element, LIBRARY, SETTINGS,
                          ("iq: the input must have pairs of channels, and it has %u", channels),
                          (NULL));
        return FALSE;
    }
    if (fft_size > FIR_BANK_MAX_LENGTH) {
        GST_ELEMENT_ERROR(roster->element, LIBRARY, SETTINGS,
                          ("fft-size: %u is above the limit of %zu", fft_size, FIR_BANK_MAX_LENGTH),
                          (NULL));
        return FALSE;
    }
    config.iq = iq;
    config.signals = iq ? channels / 2 : channels;
    config.fft_size = fft_size;
    roster->bank = fir_bank_new(&config);
    return succeeded(roster, roster->bank ? FIR_BANK_OK : FIR_BANK_ERROR_MEMORY);
}

gboolean fir_bank_branches_build(FirBankBranches *roster, const GstAudioInfo *info,
                                 const FirTimeline *input)
{
    gboolean first = !roster->bank;

    fir_bank_branches_drop_bank(roster);
    roster->info = *info;
    if (new_bank(roster) && stage(roster, TRUE, first) != FIR_BANK_REFUSED &&
        fir_bank_branches_commit(roster, input))
        return TRUE;
    fir_bank_branches_drop_bank(roster);
    return FALSE;
}
