/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The lines above the taps. Most say nothing that counts, but one may be a damaged row of taps, a
 * heading that tells what the columns are, or a statement such as the sample rate. */
#pragma once

#include "gst/ir/formats/text/heading.h"
#include "gst/ir/formats/text/lexer.h"
#include "gst/ir/formats/text/statements.h"

/* The numbers that end a line, with nothing but separators between them. */
typedef struct {
    size_t numbers;
    gboolean has_fraction;
    gboolean is_assigned; /* a = or a : leads them */
    gboolean goes_on;     /* a comma follows them */
    gboolean skips;       /* they do not count up, as numbers of channels would */
    double last;
} FirNumberRun;

/* What a line is made of. */
typedef struct {
    size_t numbers;
    size_t fractions; /* numbers that are not whole, and damaged numbers */
    size_t plain_words;
    size_t others;     /* other words, brackets and assignments */
    FirToken start[4]; /* its first tokens */
    FirToken culprit;  /* the first word, or better the first that is not plain */
    FirNumberRun run;
    const char *comment;
} FirLineSummary;

/* Reads the rest of the line. */
FirLineSummary fir_line_summarise(FirLexer *lexer);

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
    FirHeading heading;
    FirStatements statements;
    size_t variables; /* in a file that Octave saved */

    GError *damage; /* why the last title is none, if a table follows it */
    gboolean damage_needs_two_columns;
    gboolean damage_needs_integers;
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

/* Whether the line is pandas' heading for columns without names, like ",0,1". If so, takes note. */
gboolean fir_header_take_default_heading(FirHeader *header, const char *text);

/* Takes note of GNU Radio's `fs,` and `ntaps,`. */
void fir_header_note_setting(FirHeader *header, const FirLineSummary *summary);

/* Whether a line of numbers is one of REW's "number // label", of which it then takes note. */
gboolean fir_header_take_rew_line(FirHeader *header, const FirLineSummary *summary);
