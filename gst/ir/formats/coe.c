/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Xilinx coefficient files, which MATLAB's coewrite writes too:
 *
 *     Radix = 16;              ; what follows a semicolon is a comment
 *     Coefficient_Width = 16;
 *     CoefData = 0010, 0120,
 *                fff0;
 *
 * In radix 2 and 16 the numbers are two's complements. The taps are taken at face value. */
#include <string.h>

#include "gst/ir/formats/registry.h"
#include "gst/ir/io/lines.h"
#include "gst/ir/model/error.h"

#define BLANKS " \t\v\f\x1A"
#define MAX_WIDTH 63
#define LINES_SEARCHED 200

typedef enum {
    UNKNOWN,
    RADIX,
    WIDTH,
    DATA,
} Keyword;

typedef struct {
    const FirTaps *taps; /* to fill, or NULL to count */
    unsigned radix;      /* 0 until it is stated */
    unsigned width;      /* likewise */
    Keyword statement;   /* that is open */
    gboolean in_statement;
    gboolean is_below_titles;
    gboolean after_comma; /* or after the = */
    guint64 count;
    size_t data_line;

    /* What tells the width where it is not stated. */
    size_t most_digits;
    guint64 all_bits;
} Parser;

/* Reads "keyword =", and moves *text behind it. */
static gboolean take_keyword(const char **text, Keyword *keyword)
{
    static const struct {
        const char *name;
        Keyword keyword;
    } names[] = {
        {"radix", RADIX},   {"memory_initialization_radix", RADIX}, {"coefficient_width", WIDTH},
        {"coefdata", DATA}, {"memory_initialization_vector", DATA},
    };
    size_t length = strcspn(*text, BLANKS "=;");
    const char *sign = *text + length + strspn(*text + length, BLANKS);

    if (!g_ascii_isalpha(**text) || *sign != '=')
        return FALSE;
    *keyword = UNKNOWN;
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        if (strlen(names[i].name) == length &&
            g_ascii_strncasecmp(names[i].name, *text, length) == 0)
            *keyword = names[i].keyword;
    *text = sign + 1;
    return TRUE;
}

static gboolean starts_with_number(const char *text)
{
    return g_ascii_isdigit(text[strspn(text, "+-.")]);
}

/* Titles may stand above the first keyword. Read as plain text, the file would lose its radix. */
static gboolean is_coe(const FirInput *input)
{
    FirLines lines = fir_lines_begin(input);
    Keyword keyword = UNKNOWN;
    const char *text = NULL;

    while (keyword == UNKNOWN && lines.number < LINES_SEARCHED && (text = fir_lines_next(&lines))) {
        text += strspn(text, BLANKS);
        if (!take_keyword(&text, &keyword) && starts_with_number(text))
            break;
    }

    /* "coefdata = [" starts a list of MATLAB's. */
    gboolean found = keyword != UNKNOWN && !strpbrk(text, "[{");

    return fir_lines_end(&lines, found, NULL);
}

static gboolean from_complement(Parser *parser, const char *word, double *value)
{
    guint64 bits;

    word += parser->radix == 16 && g_ascii_strncasecmp(word, "0x", 2) == 0 ? 2 : 0;
    if (!g_ascii_string_to_unsigned(word, parser->radix, 0, G_MAXINT64, &bits, NULL))
        return FALSE;
    parser->most_digits = MAX(parser->most_digits, strlen(word));
    parser->all_bits |= bits;
    *value = (double)bits;
    if (!parser->width || !(bits >> (parser->width - 1)))
        return TRUE;

    /* The sign may be repeated above the width, up to the first digit. */
    guint64 sign = bits >> (parser->width - 1);

    *value = -(double)((~bits & (G_MAXUINT64 >> (64 - parser->width))) + 1);
    return (sign & (sign + 1)) == 0;
}

static gboolean add_tap(Parser *parser, const char *word, size_t line, GError **error)
{
    FirBudget budget = {0};
    double value;
    char *end;

    if (parser->radix == 2 || parser->radix == 16) {
        if (!from_complement(parser, word, &value))
            return fir_set_line_error(error, line, "\"%s\" is no number of radix %u%s",
                                      fir_excerpt(word, strlen(word)).text, parser->radix,
                                      parser->width ? " within Coefficient_Width" : "");
    } else {
        value = g_ascii_strtod(word, &end);
        if (*end || word[strspn(word, "0123456789+-.eE")])
            return fir_set_line_error(error, line, "\"%s\" is no decimal number",
                                      fir_excerpt(word, strlen(word)).text);
    }
    if (!parser->taps)
        return fir_budget_claim(&budget, 1, ++parser->count, error);
    if (parser->count == parser->taps->length)
        return fir_input_set_changed_error(error);
    parser->taps->values[parser->count++] = value;
    return fir_tap_is_valid(value) ||
           fir_set_line_error(error, line, "%s is above 2^31, which is too large for a tap",
                              fir_excerpt(word, strlen(word)).text);
}

static gboolean add_value(Parser *parser, const char *word, size_t line, GError **error)
{
    guint64 number = 0;

    if (parser->statement == DATA)
        return add_tap(parser, word, line, error);
    if (parser->statement == UNKNOWN)
        return TRUE;
    g_ascii_string_to_unsigned(word, 10, 1, MAX_WIDTH, &number, NULL);
    if (parser->statement == WIDTH) {
        parser->width = number;
        return number > 0 ||
               fir_set_line_error(error, line, "the width must be from 1 to %d bits", MAX_WIDTH);
    }
    parser->radix = number;
    return ((number == 2 || number == 10 || number == 16) && parser->count == 0) ||
           fir_set_line_error(error, line, "the radix must be 2, 10 or 16, and precede the taps");
}

static gboolean start_statement(Parser *parser, Keyword keyword, size_t line, GError **error)
{
    if (keyword == DATA && parser->data_line)
        return fir_set_line_error(error, line, "a second list of coefficients starts here");
    if (keyword == DATA)
        parser->data_line = line;
    parser->statement = keyword;
    parser->in_statement = TRUE;
    parser->is_below_titles |= keyword != UNKNOWN;
    parser->after_comma = TRUE;
    return TRUE;
}

static gboolean read_word(Parser *parser, const char **text, size_t line, GError **error)
{
    size_t length = strcspn(*text, BLANKS ",;");
    g_autofree char *word = g_strndup(*text, length);

    *text += length;
    if (!parser->in_statement || (parser->statement != DATA && !parser->after_comma))
        return fir_set_line_error(error, line, "\"%s\" stands outside CoefData = ...;",
                                  fir_excerpt(word, length).text);
    parser->after_comma = FALSE;
    return add_value(parser, word, line, error);
}

/* With *text at a semicolon. It ends a statement, but between the lines of a list it only starts a
 * comment. Returns whether another statement follows on the line. */
static gboolean read_semicolon(Parser *parser, const char **text)
{
    gboolean ends_statement = parser->in_statement && !parser->after_comma;
    const char *next = *text += 1 + strspn(*text + 1, BLANKS);
    Keyword keyword;

    parser->in_statement &= !ends_statement;
    return ends_statement && take_keyword(&next, &keyword) && keyword != UNKNOWN;
}

static gboolean read_comma(Parser *parser, const char **text, size_t line, GError **error)
{
    if (parser->after_comma)
        return fir_set_line_error(error, line, "a number is missing before a \",\"");
    parser->after_comma = TRUE;
    ++*text;
    return TRUE;
}

/* Xilinx has only the semicolon, but scripts that write these files use their own language's. */
static gboolean starts_comment(const char *text)
{
    return *text == '#' || *text == '%' || g_str_has_prefix(text, "//");
}

static gboolean is_list_of_numbers(const char *text)
{
    return !text[strspn(text, BLANKS "0123456789abcdefABCDEF+-.,;")] && strpbrk(text, ",;") &&
           strpbrk(text, "0123456789");
}

static gboolean read_line(Parser *parser, const char *text, size_t line, GError **error)
{
    gboolean good = TRUE;
    Keyword keyword;

    text += strspn(text, BLANKS);
    if (!parser->is_below_titles && !take_keyword(&(const char *){text}, &keyword))
        return TRUE;
    while (good && *(text += strspn(text, BLANKS)) && !starts_comment(text)) {
        const gboolean may_end_taps = parser->statement == DATA && !parser->after_comma;

        if (*text == ';' && !read_semicolon(parser, &text))
            return !may_end_taps || !is_list_of_numbers(text) ||
                   fir_set_line_error(error, line,
                                      "a \";\" ends the taps, but more follow it; put commas "
                                      "between them");
        good = *text == ','                    ? read_comma(parser, &text, line, error)
               : take_keyword(&text, &keyword) ? start_statement(parser, keyword, line, error)
                                               : read_word(parser, &text, line, error);
    }
    return good;
}

static gboolean parse(const FirInput *input, Parser *parser, GError **error)
{
    FirLines lines = fir_lines_begin(input);
    gboolean good = TRUE;

    for (const char *text; good && (text = fir_lines_next(&lines));)
        good = read_line(parser, text, lines.number, error);
    return fir_lines_end(&lines, good, error) &&
           (parser->count > 0 || fir_set_error(error, "no taps: this .coe file has no CoefData"));
}

/* Without a stated width, the digits tell it if they are bits, or if the first hex digit is always
 * 0 or shows a sign. A 3 there may be the sign of 18 bits, or a large positive number. */
static gboolean settle_width(Parser *parser, GError **error)
{
    if (parser->width || parser->most_digits == 0)
        return TRUE;

    size_t width = parser->most_digits * (parser->radix == 16 ? 4 : 1);
    guint64 first_digit = width > MAX_WIDTH ? 1 : parser->all_bits >> (width - MIN(width, 4));

    parser->width = width;
    return (parser->radix == 2 && width <= MAX_WIDTH) || first_digit == 0 || first_digit >= 8 ||
           fir_set_line_error(error, parser->data_line,
                              "the signs of these numbers depend on their width; state it above "
                              "them, like Coefficient_Width = 18;");
}

static gboolean probe_coe(const FirInput *input, FirIrFormat encoding, FirFileInfo *info,
                          GError **error)
{
    Parser parser = {0};

    if (!fir_file_is_text(input, encoding) || !is_coe(input) || !parse(input, &parser, error) ||
        !settle_width(&parser, error))
        return FALSE;
    *info = (FirFileInfo){
        .name = "Xilinx COE", .channels = 1, .length = parser.count, .coe_width = parser.width};
    return TRUE;
}

static gboolean read_coe(const FirInput *input, const FirFileInfo *info, FirTaps *taps,
                         FirLoad *load G_GNUC_UNUSED, GError **error)
{
    Parser parser = {.taps = taps, .width = info->coe_width};

    return parse(input, &parser, error) &&
           (parser.count == taps->length || fir_input_set_changed_error(error));
}

const FirFileFormat fir_coe_format = {.probe = probe_coe, .read = read_coe};
