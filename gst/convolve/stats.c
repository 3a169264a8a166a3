/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/stats.h"

GstStructure *fir_report_stats(GstFirConvolve *self, const char *name)
{
    pthread_mutex_lock(&self->lock);

    FirReport report = self->report;

    pthread_mutex_unlock(&self->lock);
    /* clang-format off */
    return gst_structure_new(name,
        "method", G_TYPE_STRING, report.taps ? fir_method_name(report.method) : "none",
        "isa", G_TYPE_STRING, fir_isa_name(report.isa),
        "taps", G_TYPE_UINT, report.taps,
        "paths", G_TYPE_UINT, report.paths,
        "latency", G_TYPE_UINT64, report.latency,
        "ir-delay", G_TYPE_INT64, report.delay,
        "gain", G_TYPE_DOUBLE, report.gain_db,
        "clipped", G_TYPE_UINT64, (guint64)self->outlet.clipped,
        "non-finite", G_TYPE_UINT64, (guint64)self->outlet.non_finite,
        NULL);
    /* clang-format on */
}

static void report_latency(GstFirConvolve *self)
{
    const FirProcessor *chain = &self->outlet.chain;

    self->reported_hold = fir_processor_hold(chain);

    GstClockTime latency =
        fir_frames_to_time(self->reported_hold, chain->instance->setup.format.info.rate);

    pthread_mutex_lock(&self->lock);

    gboolean changed = latency != self->latency;

    self->latency = latency;
    pthread_mutex_unlock(&self->lock);
    if (changed)
        gst_element_post_message(GST_ELEMENT(self), gst_message_new_latency(GST_OBJECT(self)));
}

void fir_report_instance(GstFirConvolve *self)
{
    const FirInstance *instance = self->outlet.chain.instance;
    FirReport report = {
        .method = instance->info.method,
        .isa = self->isa,
        .taps = instance->taps,
        .paths = instance->info.paths,
        .latency = fir_frames_to_time(instance->hold, instance->setup.format.info.rate),
        .delay = (gint64)instance->delay,
        .gain_db = instance->gain_db,
    };

    pthread_mutex_lock(&self->lock);
    self->report = report;
    pthread_mutex_unlock(&self->lock);
    report_latency(self);
}

void fir_report_announce(GstFirConvolve *self)
{
    gst_element_post_message(
        GST_ELEMENT(self),
        gst_message_new_element(GST_OBJECT(self), fir_report_stats(self, "firconvolve-ir")));
}

void fir_report_latency_if_changed(GstFirConvolve *self)
{
    const FirProcessor *chain = &self->outlet.chain;

    if (chain->instance && fir_processor_hold(chain) != self->reported_hold)
        report_latency(self);
}
