/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A filter as the element would play it on one stream: shaped, routed and resampled, with `dry`,
 * `wet` and `output-gain` worked into the taps. */
#pragma once

#include "gst/ir/ir.h"
#include "gst/tool/arguments.h"

typedef struct {
    GstElement *element; /* has the properties, and never runs */
    FirIr *ir;
    FirFilter *filter; /* without the gains */
    GstAudioInfo input;
    GstAudioInfo output;
    /* At most one from each input to each output, in that order, and none that is all zero. */
    FirPath *paths;
    size_t path_count;
    gboolean has_gains; /* one of the three is not at its default */
} FirPlayed;

/* The stream is that of --rate and --channels, else the filter's own, else 48000 Hz stereo. */
FirPlayed *fir_played_new(const FirArguments *arguments, GError **error);
void fir_played_free(FirPlayed *played);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(FirPlayed, fir_played_free)

/* The delay in the stream's frames that ir-delay=-1 would take out. May read the files again. */
gboolean fir_played_find_delay(const FirPlayed *played, size_t *delay, GError **error);

/* NULL if nothing leads from that input to that output. */
const FirPath *fir_played_path(const FirPlayed *played, unsigned input, unsigned output);

/* Whether each output is fed by the input of the same position alone. */
gboolean fir_played_is_per_channel(const FirPlayed *played);

/* NULL equals only NULL. */
gboolean fir_paths_have_same_taps(const FirPath *a, const FirPath *b);

/* A channel's speaker, as "FL", or else its number from 1. Release with g_free(). */
char *fir_channel_label(const GstAudioInfo *stream, unsigned channel);

/* As "FL to FR", or "FL" where each channel has its own filter. Release with g_free(). */
char *fir_played_path_label(const FirPlayed *played, const FirPath *path);
