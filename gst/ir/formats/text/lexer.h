/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Splits a line of text into numbers, words and punctuation, whatever the host's locale. Spaces,
 * quotes and comments only part them. Copy a lexer to look ahead. */
#pragma once

#include <glib.h>

typedef enum {
    FIR_TOKEN_END,
    FIR_TOKEN_NUMBER,
    FIR_TOKEN_WORD,      /* anything else */
    FIR_TOKEN_SEPARATOR, /* , ; */
    FIR_TOKEN_OPEN,      /* [ { ( */
    FIR_TOKEN_CLOSE,     /* ] } ) */
    FIR_TOKEN_ASSIGN,    /* = : */
} FirTokenKind;

typedef struct {
    FirTokenKind kind;
    const char *text; /* within the line */
    size_t length;
    gboolean whole; /* a number written without a decimal mark or an exponent */
} FirToken;

/* Zero all but the mark before the first line. */
typedef struct {
    char decimal_mark;
    gboolean in_list; /* where a semicolon never starts a comment */
    gboolean in_block_comment;
    gboolean at_line_start;
    const char *at;
    const char *comment; /* once the line has ended: its comment with the marker, or "" */
} FirLexer;

void fir_lexer_set_line(FirLexer *lexer, const char *line);
FirToken fir_lexer_next(FirLexer *lexer);

static inline FirToken fir_lexer_peek(FirLexer lexer)
{
    return fir_lexer_next(&lexer);
}

/* Of a number. */
double fir_token_value(const FirToken *token);

/* Whether the token is one of `words`, a list with a space before and after each, in any case. */
gboolean fir_token_is_among(const FirToken *token, const char *words);

/* Whether a whole number and what follows it, like "0,25", could be one with a decimal comma. */
gboolean fir_token_may_have_decimal_comma(const FirToken *token);

/* What a word may have been meant as. */
typedef enum {
    FIR_WORD_PLAIN,
    FIR_WORD_NO_VALUE, /* nan, inf, n/a, a spreadsheet's #VALUE! */
    FIR_WORD_COMPLEX,
    FIR_WORD_DAMAGED_NUMBER, /* 0.5x, $0.5, 0.5- */
} FirWordKind;

FirWordKind fir_token_word_kind(const FirToken *token);

/* Sets the error for a token that has no place among the taps, and returns FALSE. */
gboolean fir_token_set_error(const FirToken *token, size_t line, GError **error);
