/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The lines above the taps. Most say nothing that counts, but one may be a damaged row of taps, a
 * heading that tells what the columns are, or one of the few facts that REW and GNU Radio state. */
#pragma once

#include "gst/ir/formats/text/lexer.h"

/* What a line is made of. */
typedef struct {
    size_t numbers;
    size_t fractions; /* numbers that are not whole, and damaged numbers */
    size_t plain_words;
    size_t others;     /* other words, brackets and assignments */
    FirToken start[4]; /* its first tokens */
    FirToken culprit;  /* the first word, or better the first that is not plain */
    const char *comment;
} FirLineSummary;

/* Reads the rest of the line. */
FirLineSummary fir_line_summarise(FirLexer *lexer);

typedef enum {
    FIR_HEADING_OTHER,
    FIR_HEADING_INDEX,
    FIR_HEADING_TIME,
    FIR_HEADING_FREQUENCY,
} FirHeading;

typedef struct {
    gboolean is_stated;
    double value;
} FirStated;

typedef struct {
    FirStated rate;
    FirStated length;
} FirFacts;

/* Start it zeroed. */
typedef struct {
    size_t titles;
    FirHeading heading;   /* of the first column */
    gboolean imaginary;   /* a column is headed so */
    gboolean right_first; /* "right" heads the column before "left" */
    size_t variables;     /* in a file that Octave saved */

    GError *damage; /* why the last title is none, if a table follows it */
    gboolean damage_needs_two_columns;
    gboolean damage_is_slight; /* like "Version 1.2": a blank line shows it to be a title */

    gboolean is_rew;
    gboolean states_level;
    gboolean is_normalised;
    FirStated peak;
    FirFacts rew;
    FirFacts gnu_radio; /* they count only with a `taps,` row */
} FirHeader;

void fir_header_clear(FirHeader *header);

/* Takes note of a line without numbers, anywhere in the file. `above` is whether the taps are
 * still to come. */
gboolean fir_header_note_comment(FirHeader *header, const char *comment, gboolean above,
                                 size_t line, GError **error);

/* Takes note of a line that is no row of numbers. Fails if it can only be a bad one. */
gboolean fir_header_note_title(FirHeader *header, const char *text, const FirLineSummary *summary,
                               size_t line, GError **error);

/* Takes note of GNU Radio's `fs,` and `ntaps,`. */
void fir_header_note_setting(FirHeader *header, const FirLineSummary *summary);

/* Whether a line of numbers is one of REW's "number // label", of which it then takes note. */
gboolean fir_header_take_rew_line(FirHeader *header, const FirLineSummary *summary);
