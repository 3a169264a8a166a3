/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the last line of words above a table says about its columns. */
#pragma once

#include <glib.h>

typedef enum {
    FIR_HEADING_OTHER,
    FIR_HEADING_INDEX,
    FIR_HEADING_TIME,
    FIR_HEADING_FREQUENCY,
} FirColumnKind;

/* Start it zeroed. */
typedef struct {
    FirColumnKind first;  /* the first column that has a name */
    double time_unit;     /* in seconds; 0 if it is not stated */
    gboolean nameless;    /* a column without a name comes before that, like pandas' index */
    gboolean imaginary;   /* a column is headed so */
    gboolean right_first; /* "right" heads the column before "left" */
    gboolean decibels;    /* the last column is in dB */
    gboolean equaliser;   /* frequency, and gain or Q */
    gboolean biquads;     /* b0, b1 ... a1 */
    gboolean b_and_a;     /* numerator and denominator, or maybe channels A and B */
} FirHeading;

/* `text` is in lower case. A line without a word leaves the heading as it is. */
void fir_heading_read(FirHeading *heading, const char *text);
