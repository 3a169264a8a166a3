/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the element tells the application: `stats`, its latency, and the messages about them. The
 * streaming thread writes it, with no lock held; any thread may read it. */
#pragma once

#include "gst/convolve/instance.h"

typedef struct FirStats FirStats;

/* Holds no reference to the element. */
FirStats *fir_stats_new(GstElement *element);
void fir_stats_free(FirStats *stats);

/* The fields of `stats` in a new structure of that name. */
GstStructure *fir_stats_to_structure(FirStats *stats, const char *name);

/* What the element adds to a LATENCY query. */
GstClockTime fir_stats_latency(FirStats *stats);

/* Zeroes the counts. */
void fir_stats_start(FirStats *stats, FirIsa isa);

/* Forgets the filter and the latency, and posts nothing. The counts stay for the reading. */
void fir_stats_stop(FirStats *stats);

/* Describes a planned instance from now on. */
void fir_stats_set_filter(FirStats *stats, const FirInstanceInfo *info);

/* Posts a latency message if this is a change. */
void fir_stats_set_latency(FirStats *stats, GstClockTime latency);

/* Posts `firconvolve-ir`. */
void fir_stats_announce(FirStats *stats);

/* Both count samples. */
void fir_stats_add_clipped(FirStats *stats, size_t count);
void fir_stats_add_non_finite(FirStats *stats, size_t count);
