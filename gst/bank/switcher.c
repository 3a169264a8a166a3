/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/bank/switcher.h"

#include "dsp/bank/prepare.h"
#include "gst/bank/job.h"
#include "gst/common/messages.h"

/* In one update: for a job that is under way, a load, and the job after it. More would let an
 * application that never stops setting properties hold the stream up. */
#define MOST_WAITS 3

/* How far one pad has come on the way from its settings to a filter that plays. */
typedef struct {
    GstPad *pad;
    FirBankBranch *branch;
    guint64 version;  /* of the settings that were read last */
    gboolean refused; /* they were bad */

    FirBankSettings wanted; /* the latest good ones; a decimation of 0 if there were none */
    gboolean untried;       /* no job has had them */
    FirBankJobItem *item;   /* in the job that is under way */

    const FirBankFilter *latest; /* the bank's newest, or `pending` */
    FirBankFilter *pending;      /* it waits for a fade to end */
    FirBankSpec spec;            /* of `latest` */
} Slot;

struct FirBankSwitcher {
    GstElement *element;
    const FirBankInput *input;
    FirBankBranches *branches;
    FirBankWorker *worker;
    int *changed;

    GArray *slots; /* in the order of the element's pads */
    guint32 pads_cookie;
    FirBankJob *job;
    gboolean review;  /* a filter has gone since the last job */
    gboolean loading; /* a pad's impulse response is being read */
    gboolean pending; /* a slot has a pending filter */

    /* Of the update that is under way. */
    gboolean strict;
    gboolean failed;
};

#define FOR_SLOTS(slot, switcher)                                                                  \
    for (Slot *slot = (Slot *)(void *)(switcher)->slots->data,                                     \
              *end_ = slot + (switcher)->slots->len;                                               \
         (slot) != end_; (slot)++)

FirBankSwitcher *fir_bank_switcher_new(GstElement *element, const FirBankInput *input,
                                       FirBankBranches *branches, FirBankWorker *worker,
                                       int *changed)
{
    FirBankSwitcher *switcher = g_new(FirBankSwitcher, 1);

    *switcher = (FirBankSwitcher){.element = element,
                                  .input = input,
                                  .branches = branches,
                                  .worker = worker,
                                  .slots = g_array_sized_new(FALSE, FALSE, sizeof(Slot), 1)};
    switcher->changed = changed;
    return switcher;
}

static void drop_pending(FirBankSwitcher *switcher, Slot *slot)
{
    if (slot->pending) {
        fir_bank_worker_push(switcher->worker, (GDestroyNotify)fir_bank_filter_free,
                             g_steal_pointer(&slot->pending));
    }
}

static void reset_slot(FirBankSwitcher *switcher, Slot *slot)
{
    drop_pending(switcher, slot);
    fir_bank_settings_clear(&slot->wanted);
    fir_bank_spec_clear(&slot->spec);
    *slot = (Slot){.pad = slot->pad, .branch = slot->branch};
}

static void drop_job(FirBankSwitcher *switcher)
{
    if (switcher->job)
        fir_bank_worker_push(switcher->worker, fir_bank_job_free, g_steal_pointer(&switcher->job));
}

static void reset(FirBankSwitcher *switcher)
{
    drop_job(switcher);
    FOR_SLOTS(slot, switcher)
    reset_slot(switcher, slot);
    fir_bank_branches_drop_bank(switcher->branches);
}

void fir_bank_switcher_free(FirBankSwitcher *switcher)
{
    reset(switcher);
    g_array_unref(switcher->slots);
    g_free(switcher);
}

static void remove_slot(FirBankSwitcher *switcher, guint index)
{
    Slot *slot = &g_array_index(switcher->slots, Slot, index);

    switcher->review |= slot->latest != NULL;
    reset_slot(switcher, slot);
    fir_bank_branches_remove(switcher->branches, slot->branch);
    g_array_remove_index(switcher->slots, index);
}

void fir_bank_switcher_follow_pads(FirBankSwitcher *switcher)
{
    GstElement *element = switcher->element;
    GArray *slots = switcher->slots;

    GST_OBJECT_LOCK(element);
    const gboolean same = switcher->pads_cookie == element->pads_cookie;
    GList *pads =
        same ? NULL
             : g_list_copy_deep(element->srcpads, (GCopyFunc)(GCallback)gst_object_ref, NULL);
    switcher->pads_cookie = element->pads_cookie;
    GST_OBJECT_UNLOCK(element);
    if (same)
        return;

    /* The element appends new pads, so both lists are in the same order. */
    guint index = 0;

    for (const GList *link = pads; link; link = link->next, index++) {
        while (index < slots->len && g_array_index(slots, Slot, index).pad != link->data)
            remove_slot(switcher, index);
        if (index == slots->len) {
            const Slot slot = {.pad = link->data,
                               .branch = fir_bank_branches_add(switcher->branches, link->data)};

            g_array_append_val(slots, slot);
        }
    }
    while (slots->len > index)
        remove_slot(switcher, index);
    g_list_free_full(pads, gst_object_unref);
}

/* Takes the error. */
static void complain(FirBankSwitcher *switcher, Slot *slot, GError *error)
{
    const gboolean harmless = !switcher->strict && fir_bank_branch_channel(slot->branch);

    if (switcher->failed)
        g_error_free(error);
    else
        fir_post(switcher->element, harmless ? GST_MESSAGE_WARNING : GST_MESSAGE_ERROR, error);
    if (switcher->strict) {
        /* So that the next update fails too. */
        slot->version = 0;
        g_atomic_int_set(switcher->changed, TRUE);
        switcher->failed = TRUE;
    }
}

/* It takes no lock where no controller was ever bound. */
static gboolean is_controlled(GstPad *pad)
{
    return g_atomic_pointer_get(&GST_OBJECT_CAST(pad)->control_bindings) &&
           gst_object_has_active_control_bindings(GST_OBJECT_CAST(pad));
}

static FirBankMixing mixing_of(const FirBankSwitcher *switcher, const Slot *slot)
{
    return fir_bank_settings_mixing(&slot->wanted, switcher->input->config.rate);
}

/* What was set together with a new impulse response takes effect together with it. */
static void postpone_filter(FirBankSettings *settings, const FirBankSettings *before)
{
    settings->bandwidth = before->bandwidth;
    settings->decimation = before->decimation;
    settings->iq = before->iq;
}

static void read_settings(FirBankSwitcher *switcher, Slot *slot)
{
    FirBankSettings settings = {0};
    GError *error = NULL;
    const gboolean controlled = is_controlled(slot->pad);

    if (gst_fir_bank_pad_settings(GST_FIR_BANK_PAD(slot->pad), &settings, &error)) {
        if (settings.loading && slot->wanted.decimation)
            postpone_filter(&settings, &slot->wanted);
        settings.continuous |= controlled;
        fir_bank_settings_check(&settings, switcher->input->config.rate, GST_PAD_NAME(slot->pad),
                                &error);
    }
    if (error) {
        /* A controller would repeat it a hundred times a second. */
        if (slot->refused && controlled && !switcher->strict)
            g_error_free(error);
        else
            complain(switcher, slot, error);
        slot->refused = TRUE;
        slot->wanted.loading = settings.loading;
        fir_bank_settings_clear(&settings);
        return;
    }
    fir_bank_settings_clear(&slot->wanted);
    slot->wanted = settings;
    slot->untried = TRUE;
    slot->refused = FALSE;
    if (fir_bank_branch_channel(slot->branch)) {
        const FirBankMixing mixing = mixing_of(switcher, slot);

        fir_bank_branches_retune(switcher->branches, slot->branch, &mixing);
    }
}

static void read_pads(FirBankSwitcher *switcher, gboolean unlinked_too)
{
    g_atomic_int_set(switcher->changed, FALSE);
    fir_bank_switcher_follow_pads(switcher);
    switcher->loading = FALSE;
    FOR_SLOTS(slot, switcher)
    {
        if (!unlinked_too && !fir_bank_branch_has_joined(slot->branch) &&
            !gst_pad_is_linked(slot->pad))
            continue;

        const guint64 version = gst_fir_bank_pad_version(GST_FIR_BANK_PAD(slot->pad));

        if (version && version != slot->version) {
            slot->version = version;
            read_settings(switcher, slot);
        }
        switcher->loading |= !version || slot->wanted.loading;
    }
}

static gboolean needs_other_taps(const Slot *slot)
{
    return slot->untried && slot->latest &&
           !fir_bank_settings_same_filter(&slot->wanted, &slot->spec.settings);
}

static gboolean needs_filter(const Slot *slot)
{
    return slot->untried && (!slot->latest || needs_other_taps(slot) ||
                             (fir_bank_filter_is_pinned(slot->latest) &&
                              slot->wanted.frequency != slot->spec.settings.frequency));
}

/* Sets `job`, if there is anything to prepare. */
static void make_job(FirBankSwitcher *switcher)
{
    gboolean review = switcher->review, needed = review;

    FOR_SLOTS(slot, switcher)
    {
        needed |= needs_filter(slot);
        review |= needs_other_taps(slot);
    }
    if (!needed)
        return;
    switcher->review = FALSE;
    switcher->job = fir_bank_job_new(&switcher->input->config, switcher->slots->len, review);
    FOR_SLOTS(slot, switcher)
    {
        FirBankJobItem *item = slot->item = fir_bank_job_add(switcher->job, slot->pad);

        item->current = slot->latest;
        item->spec = fir_bank_spec_for(&slot->spec.settings, &slot->spec);
        item->changed = needs_filter(slot);
        if (item->changed) {
            item->wanted = fir_bank_spec_for(&slot->wanted, &slot->spec);
            slot->untried = FALSE;
        }
    }
}

/* The job keeps the old specs, so that their taps are freed where it is. */
static void take_results(FirBankSwitcher *switcher)
{
    FOR_SLOTS(slot, switcher)
    {
        FirBankJobItem *item = g_steal_pointer(&slot->item);

        if (item && item->error)
            complain(switcher, slot, g_steal_pointer(&item->error));
        if (!item || !item->prepared)
            continue;

        const FirBankSpec old = slot->spec;

        drop_pending(switcher, slot);
        slot->latest = slot->pending = g_steal_pointer(&item->prepared);
        slot->spec = item->spec;
        item->spec = old;
        switcher->pending = TRUE;
    }
}

static void play_pending(FirBankSwitcher *switcher)
{
    switcher->pending = FALSE;
    FOR_SLOTS(slot, switcher)
    {
        const FirBankChannel *channel = fir_bank_branch_channel(slot->branch);

        if (!slot->pending)
            continue;
        /* Another filter would cut a fade short, with a click. */
        if (channel && !fir_bank_can_replace(channel)) {
            switcher->pending = TRUE;
            continue;
        }

        const FirBankMixing mixing = mixing_of(switcher, slot);

        if (fir_bank_branches_play(switcher->branches, slot->branch, slot->pending, &mixing)) {
            slot->pending = NULL;
            continue;
        }
        complain(switcher, slot,
                 fir_bank_status_error(FIR_BANK_ERROR_MEMORY, GST_PAD_NAME(slot->pad)));
        drop_pending(switcher, slot);
        slot->latest = NULL;
    }
    fir_bank_branches_announce_latency(switcher->branches);
}

gboolean fir_bank_switcher_build(FirBankSwitcher *switcher)
{
    const gboolean first = !fir_bank_branches_have_bank(switcher->branches);

    reset(switcher);
    fir_bank_worker_wait(switcher->worker, FIR_BANK_FOREVER);
    switcher->strict = TRUE;
    switcher->failed = !fir_bank_branches_new_bank(switcher->branches);
    read_pads(switcher, first);
    switcher->review = FALSE;
    if (!switcher->failed)
        make_job(switcher);
    if (switcher->job) {
        fir_bank_job_run(switcher->job);
        take_results(switcher);
        g_clear_pointer(&switcher->job, fir_bank_job_free);
    }
    if (!switcher->failed)
        play_pending(switcher);
    if (switcher->failed)
        reset(switcher);
    return !switcher->failed;
}

gboolean fir_bank_switcher_is_controlled(const FirBankSwitcher *switcher)
{
    FOR_SLOTS(slot, switcher)
    {
        if (is_controlled(slot->pad))
            return TRUE;
    }
    return FALSE;
}

void fir_bank_switcher_sync(FirBankSwitcher *switcher, GstClockTime stream_time)
{
    FOR_SLOTS(slot, switcher)
    {
        if (is_controlled(slot->pad))
            gst_object_sync_values(GST_OBJECT(slot->pad), stream_time);
    }
}

static void collect(FirBankSwitcher *switcher)
{
    if (switcher->job && fir_bank_job_is_done(switcher->job)) {
        take_results(switcher);
        drop_job(switcher);
    }
    if (switcher->pending)
        play_pending(switcher);
}

static void start_job(FirBankSwitcher *switcher)
{
    if (switcher->job || switcher->failed)
        return;
    make_job(switcher);
    if (switcher->job)
        fir_bank_worker_push(switcher->worker, fir_bank_job_run, switcher->job);
}

gboolean fir_bank_switcher_update(FirBankSwitcher *switcher, gboolean strict, gint64 patience)
{
    if (!g_atomic_int_get(switcher->changed) && !switcher->job && !switcher->pending &&
        !switcher->loading)
        return TRUE;

    const gint64 deadline =
        patience == FIR_BANK_FOREVER ? patience : g_get_monotonic_time() + patience;

    switcher->strict = strict;
    switcher->failed = FALSE;
    for (int waits = 0;; waits++) {
        if (g_atomic_int_get(switcher->changed))
            read_pads(switcher, FALSE);
        collect(switcher);
        start_job(switcher);
        if (switcher->failed || !patience || waits == MOST_WAITS ||
            !(switcher->job || switcher->loading) ||
            !fir_bank_worker_wait(switcher->worker, deadline))
            break;
    }
    return !switcher->failed;
}
