/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* BruteFIR's syntax: settings ("key: values;"), and structures ("type names { settings };"). The
 * readers keep the first fault in the document's `error`, with its line, and from then on take
 * nothing: the caller reads on and checks once. */
#pragma once

#include <glib.h>

#define FIR_BRUTEFIR_MAX_TOKENS (1 << 18)

typedef enum {
    FIR_BRUTEFIR_WORD,
    FIR_BRUTEFIR_STRING,
    FIR_BRUTEFIR_NUMBER,
    FIR_BRUTEFIR_MARK,
} FirBrutefirTokenKind;

typedef struct {
    FirBrutefirTokenKind kind;
    size_t line;
    const char *text;
    double number;
} FirBrutefirToken;

typedef struct {
    GArray *tokens;
    GStringChunk *texts;
    GError *error;
} FirBrutefirDocument;

/* A run of tokens, which reading uses up from the front. Copy it to read it again. */
typedef struct {
    FirBrutefirDocument *document;
    const FirBrutefirToken *key; /* that the run belongs to; NULL for a setting that is absent */
    guint next;
    guint end;
} FirBrutefirRun;

/* Returns all the tokens of `text`. Clear the document even if that failed. */
FirBrutefirRun fir_brutefir_scan(FirBrutefirDocument *document, const char *text);
void fir_brutefir_clear(FirBrutefirDocument *document);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(FirBrutefirDocument, fir_brutefir_clear)

/* Keeps a fault at the line of the run's key. The second takes `error`, which may be NULL. */
void fir_brutefir_fail(const FirBrutefirRun *run, const char *format, ...) G_GNUC_PRINTF(2, 3);
void fir_brutefir_take_error(const FirBrutefirRun *run, GError *error);

/* Takes a setting or a structure. `values` become the former's values or the latter's names, and
 * `body` the latter's settings; for a setting its key is NULL. FALSE at the end of the run. */
gboolean fir_brutefir_take_item(FirBrutefirRun *run, FirBrutefirRun *values, FirBrutefirRun *body);

/* The values of the last setting in `body` that has this key. */
FirBrutefirRun fir_brutefir_find(FirBrutefirRun body, const char *key);

/* Fails on a setting whose key is not among the space-separated `keys`. */
void fir_brutefir_check_keys(FirBrutefirRun body, const char *keys);

/* The next token, which stays, or NULL. */
const FirBrutefirToken *fir_brutefir_peek(const FirBrutefirRun *run);

/* Takes the next token if it is this mark. */
gboolean fir_brutefir_take_mark(FirBrutefirRun *run, char mark);

/* Whether a list has another value. Takes the comma before each but the first. */
gboolean fir_brutefir_has_next(FirBrutefirRun *run, guint index);

/* Each takes one value. The defaults are "", FALSE, 0 and `least`. */
const char *fir_brutefir_take_string(FirBrutefirRun *run);
gboolean fir_brutefir_take_flag(FirBrutefirRun *run);
double fir_brutefir_take_real(FirBrutefirRun *run);
int fir_brutefir_take_whole(FirBrutefirRun *run, int least, int most);

/* Fails if the run has more. */
void fir_brutefir_check_end(const FirBrutefirRun *run);
