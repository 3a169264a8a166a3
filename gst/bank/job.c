/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/bank/job.h"

#include <stdatomic.h>

#include "dsp/bank/prepare.h"
#include "gst/bank/debug.h"

struct FirBankJob {
    FirBankConfig config;
    gboolean review;
    atomic_bool done;
    guint count;
    guint most;
    FirBankJobItem items[];
};

FirBankJob *fir_bank_job_new(const FirBankConfig *config, guint most, gboolean review)
{
    FirBankJob *job = g_malloc0(sizeof *job + most * sizeof *job->items);

    job->config = *config;
    job->review = review;
    job->most = most;
    return job;
}

FirBankJobItem *fir_bank_job_add(FirBankJob *job, GstPad *pad)
{
    g_assert(job->count < job->most);
    job->items[job->count].pad = gst_object_ref(pad);
    return &job->items[job->count++];
}

static void log_plan(const FirBankJobItem *item)
{
    char text[400];

    if (gst_debug_category_get_threshold(fir_bank_debug) < GST_LEVEL_INFO)
        return;
    fir_bank_filter_describe(item->prepared, text, sizeof text);
    GST_INFO_OBJECT(item->pad, "plan: %s", text);
}

static void take_result(FirBankJobItem *item, const FirBankRequest *request)
{
    item->prepared = request->prepared;
    if (request->changed)
        item->error = fir_bank_status_error(request->status, GST_PAD_NAME(item->pad));
    if (request->changed && item->prepared) {
        fir_bank_spec_clear(&item->spec);
        item->spec = item->wanted;
        item->wanted = (FirBankSpec){0};
    }
    if (item->prepared)
        log_plan(item);
}

void fir_bank_job_run(gpointer data)
{
    FirBankJob *job = data;
    const unsigned rate = job->config.rate;
    g_autofree FirBankRequest *requests = g_new(FirBankRequest, job->count);
    g_autofree FirBankJobItem **asking = g_new(FirBankJobItem *, job->count);
    size_t count = 0;

    for (FirBankJobItem *item = job->items; item < job->items + job->count; item++) {
        const gboolean changed =
            item->changed &&
            fir_bank_spec_complete(&item->wanted, rate, GST_PAD_NAME(item->pad), &item->error);

        if (!changed && !item->current)
            continue;
        asking[count] = item;
        requests[count++] = (FirBankRequest){
            .tuning = fir_bank_spec_tuning(changed ? &item->wanted : &item->spec, rate),
            .current = item->current,
            .changed = changed,
        };
    }
    fir_bank_prepare(&job->config, requests, count, job->review);
    for (size_t i = 0; i < count; i++)
        take_result(asking[i], &requests[i]);
    atomic_store(&job->done, TRUE);
}

gboolean fir_bank_job_is_done(const FirBankJob *job)
{
    return atomic_load(&job->done);
}

void fir_bank_job_free(gpointer data)
{
    FirBankJob *job = data;

    for (FirBankJobItem *item = job->items; item < job->items + job->count; item++) {
        fir_bank_filter_free(item->prepared);
        g_clear_error(&item->error);
        fir_bank_spec_clear(&item->wanted);
        fir_bank_spec_clear(&item->spec);
        gst_object_unref(item->pad);
    }
    g_free(job);
}
