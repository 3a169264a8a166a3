/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the element tells the application: `stats`, its latency, and the messages about them. */
#pragma once

#include "gst/convolve/element.h"

/* The fields of `stats` in a structure of that name. For any thread. */
GstStructure *fir_report_stats(GstFirConvolve *self, const char *name);

/* The rest is for the streaming thread, with no lock held. */

/* Brings `stats` and the latency up to date with the chain's instance. */
void fir_report_instance(GstFirConvolve *self);

/* The latency also changes when a fade ends. */
void fir_report_latency_if_changed(GstFirConvolve *self);

/* Posts `firconvolve-ir`. */
void fir_report_announce(GstFirConvolve *self);
