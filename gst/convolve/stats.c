/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/stats.h"

#include "gst/common/timeline.h"
#include "gst/convolve/debug.h"
#include "gst/convolve/properties.h"

/* Zeroed, it says that there is no filter. */
typedef struct {
    FirMethod method;
    guint taps;
    guint paths;
    GstClockTime latency;
    gint64 delay;
    double gain_db;
} Filter;

typedef struct {
    Filter filter;
    FirIsa isa;
    GstClockTime latency; /* during a fade, the larger of two filters' */
} Snapshot;

struct FirStats {
    GstElement *element;
    GMutex lock;
    Snapshot now;
    _Atomic guint64 clipped;
    _Atomic guint64 non_finite;
};

FirStats *fir_stats_new(GstElement *element)
{
    FirStats *stats = g_new0(FirStats, 1);

    stats->element = element;
    g_mutex_init(&stats->lock);
    return stats;
}

void fir_stats_free(FirStats *stats)
{
    g_mutex_clear(&stats->lock);
    g_free(stats);
}

static Snapshot read_snapshot(FirStats *stats)
{
    g_mutex_lock(&stats->lock);

    Snapshot now = stats->now;

    g_mutex_unlock(&stats->lock);
    return now;
}

static void write_snapshot(FirStats *stats, Snapshot now)
{
    g_mutex_lock(&stats->lock);
    stats->now = now;
    g_mutex_unlock(&stats->lock);
}

GstStructure *fir_stats_to_structure(FirStats *stats, const char *name)
{
    Snapshot now = read_snapshot(stats);
    const Filter *filter = &now.filter;

    /* clang-format off */
    return gst_structure_new(name,
        "method", G_TYPE_STRING, filter->taps ? fir_method_name(filter->method) : "none",
        "isa", G_TYPE_STRING, fir_isa_name(now.isa),
        "taps", G_TYPE_UINT, filter->taps,
        "paths", G_TYPE_UINT, filter->paths,
        "latency", G_TYPE_UINT64, filter->latency,
        "ir-delay", G_TYPE_INT64, filter->delay,
        "gain", G_TYPE_DOUBLE, filter->gain_db,
        "clipped", G_TYPE_UINT64, (guint64)stats->clipped,
        "non-finite", G_TYPE_UINT64, (guint64)stats->non_finite,
        NULL);
    /* clang-format on */
}

GstClockTime fir_stats_latency(FirStats *stats)
{
    return read_snapshot(stats).latency;
}

void fir_stats_start(FirStats *stats, FirIsa isa)
{
    stats->clipped = stats->non_finite = 0;
    write_snapshot(stats, (Snapshot){.isa = isa});
}

void fir_stats_stop(FirStats *stats)
{
    write_snapshot(stats, (Snapshot){0});
}

static void log_filter(const FirStats *stats, const FirInstanceInfo *info)
{
    const FirInstanceSetup *setup = &info->setup;

    GST_INFO_OBJECT(stats->element,
                    "%s: %u to %u channels at %d Hz through %zu paths of %zu taps, gain %.2f dB",
                    fir_ir_name(info->ir), setup->format.channels, info->outputs.channels,
                    setup->format.info.rate, info->plan.paths, info->taps, info->gain_db);
    GST_INFO_OBJECT(stats->element,
                    "plan for buffers of %zu frames: %s, block %zu, block latency %zu, delay %zu",
                    setup->buffers.frames, fir_method_name(info->plan.method), info->plan.block,
                    info->plan.latency, info->delay);
}

void fir_stats_set_filter(FirStats *stats, const FirInstanceInfo *info)
{
    Snapshot now = read_snapshot(stats);

    if (info->ir && info->built)
        log_filter(stats, info);
    now.filter = (Filter){
        .method = info->plan.method,
        .taps = info->taps,
        .paths = info->plan.paths,
        .latency = fir_frames_to_time(info->latency, info->setup.format.info.rate),
        .delay = (gint64)info->ir_delay,
        .gain_db = info->gain_db,
    };
    write_snapshot(stats, now);
}

void fir_stats_set_latency(FirStats *stats, GstClockTime latency)
{
    Snapshot now = read_snapshot(stats);

    if (latency == now.latency)
        return;
    now.latency = latency;
    write_snapshot(stats, now);
    GST_INFO_OBJECT(stats->element, "the latency is now %" GST_TIME_FORMAT, GST_TIME_ARGS(latency));
    gst_element_post_message(stats->element, gst_message_new_latency(GST_OBJECT(stats->element)));
}

void fir_stats_announce(FirStats *stats)
{
    GstStructure *fields = fir_stats_to_structure(stats, "firconvolve-ir");

    gst_element_post_message(stats->element,
                             gst_message_new_element(GST_OBJECT(stats->element), fields));
}

void fir_stats_add_clipped(FirStats *stats, size_t count)
{
    stats->clipped += count;
}

void fir_stats_add_non_finite(FirStats *stats, size_t count)
{
    stats->non_finite += count;
}
