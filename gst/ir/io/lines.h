/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A text file, line by line, in memory for one line. UTF-16 becomes UTF-8; other bytes stay as they
 * are, so a legacy code page passes through. Any line end is one. */
#pragma once

#include "gst/ir/io/input.h"

typedef enum {
    FIR_NOT_TEXT,
    FIR_MAYBE_TEXT,   /* free of control characters, which a few raw samples can be too */
    FIR_PLAINLY_TEXT, /* and made of numbers, or of lines of ASCII */
} FirTextLikeness;

/* Judges by the head of the file. */
FirTextLikeness fir_text_likeness(const FirInput *input);

typedef enum {
    FIR_BYTES,
    FIR_UTF16LE,
    FIR_UTF16BE,
} FirTextEncoding;

typedef struct {
    size_t number; /* of the last line given, from 1 */
    GError *error; /* why the lines ended early */

    const FirInput *input;
    FirTextEncoding encoding;
    guint64 offset; /* of the next bytes to read */
    char *buffer;
    size_t capacity;
    size_t start; /* of the next line */
    size_t end;
} FirLines;

FirLines fir_lines_begin(const FirInput *input);

/* The next line without its end, or NULL. The caller may change it; it lasts until the next call.
 */
char *fir_lines_next(FirLines *lines);

/* Releases the lines. Returns `succeeded`, the caller's verdict on them, unless reading failed:
 * then that error replaces the caller's. */
gboolean fir_lines_end(FirLines *lines, gboolean succeeded, GError **error);

/* Undoes what web pages and locales do to a line, in place. A no-break space becomes a plain one,
 * or nothing where it groups thousands. The byte order mark of a joined file goes. Returns `line`.
 */
char *fir_line_plain_spaces(char *line);
