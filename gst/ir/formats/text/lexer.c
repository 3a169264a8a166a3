/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/formats/text/lexer.h"

#include <string.h>

#include "gst/ir/model/error.h"

#define DIGITS "0123456789"
#define MINUS_SIGN "\xE2\x88\x92" /* U+2212 */
#define MAX_NUMBER 1100           /* the exact value of any double is shorter */

static gboolean is_one_of(char c, const char *set)
{
    return c && strchr(set, c);
}

static const char *skip_digits(const char *text)
{
    while (g_ascii_isdigit(*text))
        text++;
    return text;
}

static size_t space_size(const char *text)
{
    switch ((guint8)text[0]) {
    case ' ':
    case '\t':
    case '\v':
    case '\f':
    case 0x1A: /* DOS's end of file */
    case '"':
    case 0xA0: /* the no-break space, in a code page and in UTF-8 */
        return 1;
    case 0xC2:
        return text[1] == '\xA0' ? 2 : 0;
    case 0xEF: /* a byte order mark, where files were joined */
        return text[1] == '\xBB' && text[2] == '\xBF' ? 3 : 0;
    default:
        return 0;
    }
}

static FirTokenKind punctuation_kind(char c)
{
    switch (c) {
    case ',':
    case ';':
        return FIR_TOKEN_SEPARATOR;
    case '[':
    case '{':
    case '(':
        return FIR_TOKEN_OPEN;
    case ']':
    case '}':
    case ')':
        return FIR_TOKEN_CLOSE;
    case '=':
    case ':':
        return FIR_TOKEN_ASSIGN;
    default:
        return FIR_TOKEN_WORD;
    }
}

/* An apostrophe closes a quote, but between digits it groups thousands. */
static gboolean ends_cell(const char *text)
{
    return !*text || space_size(text) || punctuation_kind(*text) != FIR_TOKEN_WORD ||
           *text == '#' || (text[0] == '/' && (text[1] == '/' || text[1] == '*')) ||
           (text[0] == '\'' && !g_ascii_isdigit(text[1]));
}

static const char *skip_sign(const char *text)
{
    if (*text == '\xE2' && g_str_has_prefix(text, MINUS_SIGN))
        return text + strlen(MINUS_SIGN);
    return text + (*text == '-' || *text == '+');
}

/* The end of the number that `text` starts with, or `text`. Fortran writes exponents with a D, and
 * C puts an f or an L behind. */
static const char *skip_number(const char *text, char decimal_mark, gboolean *whole)
{
    const char *digits = skip_sign(text), *point = skip_digits(digits), *end = point;

    if (*point == decimal_mark &&
        (g_ascii_isdigit(point[1]) ? point > digits || decimal_mark == '.'
                                   : point > digits && decimal_mark == '.'))
        end = skip_digits(point + 1);
    if (end == digits)
        return text;
    if (((*end | 0x20) == 'e' || (*end | 0x20) == 'd') && g_ascii_isdigit(*skip_sign(end + 1)))
        end = skip_digits(skip_sign(end + 1));
    *whole = end == point;
    return end + ((*end | 0x20) == 'f' || (*end == 'L' && !*whole));
}

static const char *skip_word(const char *text)
{
    do
        text++;
    while (!ends_cell(text));
    return text;
}

static gboolean is_spreadsheet_error(const char *text)
{
    if (*text != '#')
        return FALSE;

    size_t length = strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");

    return (length >= 3 && is_one_of(text[1 + length], "!?")) ||
           fir_token_is_among(&(FirToken){.text = text, .length = 1 + length}, " #n/a #nv ");
}

/* A semicolon also parts cells. It starts a comment at the start of a line unless only numbers
 * follow, and later if it is the line's last, stands apart, and words follow. */
static gboolean semicolon_starts_comment(const FirLexer *lexer)
{
    const char *rest = lexer->at + 1 + strspn(lexer->at + 1, " \t");

    if (lexer->at_line_start)
        return rest[strspn(rest, DIGITS ".,;+-eE \t\"]")] || !strpbrk(rest, DIGITS);
    if (lexer->in_list || !g_ascii_isalpha(*rest) || strchr(rest, ';') ||
        (rest == lexer->at + 1 && !g_ascii_isspace(lexer->at[-1])))
        return FALSE;
    return fir_token_word_kind(&(FirToken){.text = rest, .length = skip_word(rest) - rest}) ==
           FIR_WORD_PLAIN;
}

static gboolean starts_comment(const FirLexer *lexer)
{
    const char *at = lexer->at;

    switch (*at) {
    case '#':
        return !is_spreadsheet_error(at);
    case '%': /* not that of "50 %" */
        return lexer->at_line_start || at[1 + strspn(at + 1, DIGITS ".,;+-% \t\"")] ||
               (at[1] && !strchr(at + 1, '%') && strpbrk(at, DIGITS));
    case '/':
        return at[1] == '/';
    case '*':
        return lexer->at_line_start;
    case '`': /* the fence around code in Markdown */
        return g_str_has_prefix(at, "```");
    case ';':
        return semicolon_starts_comment(lexer);
    default:
        return FALSE;
    }
}

static void skip_blanks(FirLexer *lexer)
{
    for (;;) {
        size_t size = *lexer->at == '\'' ? 1 : space_size(lexer->at);

        if (lexer->in_block_comment) {
            const char *end = strstr(lexer->at, "*/");

            lexer->at = end ? end + 2 : lexer->at + strlen(lexer->at);
            if (!end)
                return;
            lexer->in_block_comment = FALSE;
        } else if (size) {
            lexer->at += size;
        } else if (lexer->at[0] == '/' && lexer->at[1] == '*') {
            lexer->at += 2;
            lexer->in_block_comment = TRUE;
        } else {
            return;
        }
    }
}

void fir_lexer_set_line(FirLexer *lexer, const char *line)
{
    lexer->at = line;
    lexer->comment = "";
    lexer->at_line_start = TRUE;
}

/* NumPy prints the items of a list as np.float64(0.5). */
static size_t cast_size(const char *text)
{
    return *text == 'n' &&
                   (g_str_has_prefix(text, "np.float64(") || g_str_has_prefix(text, "np.float32("))
               ? strlen("np.float64(")
               : 0;
}

/* Not the "#INF" of "1.#INF", nor a comma between numbers that have decimal commas themselves. */
static gboolean ends_number(const char *end, char decimal_mark)
{
    if (*end == '#')
        return end[-1] != '.' || !g_ascii_isupper(end[1]);
    if (*end == ',' && decimal_mark == ',')
        return !is_one_of(end[1], DIGITS "+-");
    return ends_cell(end);
}

FirToken fir_lexer_next(FirLexer *lexer)
{
    skip_blanks(lexer);
    if (starts_comment(lexer)) {
        lexer->comment = lexer->at;
        lexer->at += strlen(lexer->at);
    }

    const char *start = lexer->at, *number = start + cast_size(start);
    FirToken token = {.kind = FIR_TOKEN_NUMBER, .text = number};
    const char *end = skip_number(number, lexer->decimal_mark, &token.whole);

    lexer->at_line_start = FALSE;
    token.length = end - number;
    if (end > number && token.length <= MAX_NUMBER &&
        (number == start ? ends_number(end, lexer->decimal_mark) : *end == ')')) {
        lexer->at = end + (number != start);
        return token;
    }
    token =
        (FirToken){*start ? punctuation_kind(*start) : FIR_TOKEN_END, start, *start != 0, FALSE};
    if (token.kind == FIR_TOKEN_WORD) {
        /* A number that goes on badly is one word, whatever marks it holds. */
        const char *last = number != start || end == start ? start : end - (*end != '#');

        token.length = skip_word(last) - start;
    }
    lexer->at += token.length;
    return token;
}

double fir_token_value(const FirToken *token)
{
    char plain[MAX_NUMBER + 1];
    size_t length = 0;

    for (const char *c = token->text; c < token->text + token->length; c++) {
        if (*c == MINUS_SIGN[0]) {
            c += strlen(MINUS_SIGN) - 1;
            plain[length++] = '-';
        } else {
            plain[length++] = *c == ',' ? '.' : (*c | 0x20) == 'd' ? 'e' : *c;
        }
    }
    plain[length] = '\0';
    return g_ascii_strtod(plain, NULL);
}

gboolean fir_token_is_among(const FirToken *token, const char *words)
{
    for (const char *word = words + 1; *word; word = strchr(word, ' ') + 1)
        if (strcspn(word, " ") == token->length &&
            g_ascii_strncasecmp(word, token->text, token->length) == 0)
            return TRUE;
    return FALSE;
}

gboolean fir_token_may_have_decimal_comma(const FirToken *token)
{
    const char *end = token->text + token->length;

    return token->whole && end[0] == ',' && g_ascii_isdigit(end[1]) && *skip_digits(end + 1) != '.';
}

FirWordKind fir_token_word_kind(const FirToken *token)
{
    const char *end = token->text + token->length, *text = skip_sign(token->text);
    FirToken bare = {.text = text, .length = end - text};
    gboolean whole = TRUE;

    /* Microsoft's C library writes 1.#INF and -1.#IND. */
    if (fir_token_is_among(&bare, " nan inf infinity na n/a null none \xE2\x88\x9E ") ||
        is_spreadsheet_error(text) || g_str_has_prefix(text, "1.#"))
        return FIR_WORD_NO_VALUE;
    if (token->length >= 2 && is_one_of(end[-1], "ijIJ") && is_one_of(end[-2], DIGITS ".") &&
        skip_number(text, '.', &whole) > text)
        return FIR_WORD_COMPLEX;
    /* Past any symbols in front: a full-width digit, or a fraction that is no date, version
     * or 44.1k. */
    for (; text < end && !g_ascii_isalnum(*text); text++)
        if (text[0] == '\xEF' && text[1] == '\xBC' && (guint8)text[2] >= 0x90 &&
            (guint8)text[2] <= 0x99)
            return FIR_WORD_DAMAGED_NUMBER;

    const char *point = skip_digits(text);

    if (point == text || point >= end)
        return FIR_WORD_PLAIN;

    const char *rest = skip_number(text, *point == ',' ? ',' : '.', &whole);

    return !whole && rest > point + 1 && (*rest | 0x20) != 'k' &&
                   !(rest[0] == '.' && g_ascii_isdigit(rest[1]))
               ? FIR_WORD_DAMAGED_NUMBER
               : FIR_WORD_PLAIN;
}

gboolean fir_token_set_error(const FirToken *token, size_t line, GError **error)
{
    FirWordKind kind = token->kind == FIR_TOKEN_WORD ? fir_token_word_kind(token) : FIR_WORD_PLAIN;

    return fir_set_line_error(error, line, "\"%s\" %s",
                              fir_excerpt(token->text, token->length).text,
                              kind == FIR_WORD_NO_VALUE  ? "is not a finite number"
                              : kind == FIR_WORD_COMPLEX ? "is complex, and taps must be real"
                                                         : "is not a number, but stands among the "
                                                           "taps; a comment starts with #");
}
