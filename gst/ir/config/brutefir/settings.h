/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What BruteFIR's settings mean, apart from how its filters are connected. Faults go to the
 * document's error. */
#pragma once

#include "gst/ir/config/brutefir/syntax.h"
#include "gst/ir/config/parser.h"

typedef struct {
    int rate;
    guint64 block_length; /* taps */
    int block_count;
    gboolean has_subdelays;
} FirBrutefirSettings;

/* One named channel of an input or an output. Several may share a channel of the stream. */
typedef struct {
    unsigned channel;
    guint64 delay; /* frames */
    gboolean is_muted;
    FirPlace place;
} FirBrutefirPort;

FirBrutefirSettings fir_brutefir_read_settings(FirBrutefirRun all);

/* Appends a FirBrutefirPort for each of the `count` names of an input or output structure. Their
 * channels follow those of the ports before, in the order of the device's channel numbers. */
void fir_brutefir_read_ports(const FirBrutefirSettings *settings, FirBrutefirRun body, guint count,
                             GArray *ports);

/* The channels of the stream that these ports take. */
unsigned fir_brutefir_count_channels(const GArray *ports);

/* `signal` through a coeff structure, which is cut to `blocks`. */
FirSignal fir_brutefir_apply_coeff(FirIrConfig *config, const FirBrutefirSettings *settings,
                                   FirBrutefirRun body, int blocks, FirGraph *graph,
                                   FirSignal signal);

/* The one value of a setting in `body`, or `fallback` if it is absent. */
int fir_brutefir_find_whole(FirBrutefirRun body, const char *key, int least, int fallback);
