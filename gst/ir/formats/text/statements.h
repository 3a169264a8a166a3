/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What titles and comments above the taps state in words, as those of sox and Audacity do. */
#pragma once

#include <glib.h>

/* How Audacity lays out two channels. */
typedef enum {
    FIR_STEREO_COLUMNS,
    FIR_STEREO_ALTERNATE,  /* on alternate lines */
    FIR_STEREO_SEQUENTIAL, /* all of the left, then all of the right */
    FIR_STEREO_ROWS,
} FirStereoLayout;

/* Start it zeroed. */
typedef struct {
    int rate; /* 0 if none is stated, -1 if several are */
    gboolean is_stereo;
    FirStereoLayout layout;
    gboolean decibels;
} FirStatements;

/* `text` is in lower case. */
void fir_statements_read(FirStatements *statements, const char *text);
