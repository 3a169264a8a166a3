/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/formats/text/header.h"

#include <string.h>

#include "gst/ir/io/lines.h"
#include "gst/ir/model/error.h"

#define MANY_NUMBERS 8
#define MAX_NOTE 200 /* bytes of a line that are searched for what it says */

static void extend_run(FirNumberRun *run, const FirToken *token)
{
    if (token->kind == FIR_TOKEN_NUMBER) {
        double value = token->whole ? fir_token_value(token) : 0;

        run->has_fraction |= !token->whole;
        run->skips |= run->numbers++ > 0 && value != run->last + 1;
        run->last = value;
        run->goes_on = FALSE;
    } else if (token->kind == FIR_TOKEN_SEPARATOR) {
        run->goes_on = *token->text == ',' && !run->goes_on;
    } else {
        *run = (FirNumberRun){.is_assigned = token->kind == FIR_TOKEN_ASSIGN};
    }
}

FirLineSummary fir_line_summarise(FirLexer *lexer)
{
    FirLineSummary summary = {0};
    FirToken token;
    gboolean culprit_is_plain = TRUE;

    for (size_t i = 0; (token = fir_lexer_next(lexer)).kind != FIR_TOKEN_END; i++) {
        if (i < G_N_ELEMENTS(summary.start))
            summary.start[i] = token;
        extend_run(&summary.run, &token);
        if (token.kind == FIR_TOKEN_NUMBER) {
            summary.numbers++;
            summary.fractions += !token.whole || fir_token_may_have_decimal_comma(&token);
        } else if (token.kind == FIR_TOKEN_WORD) {
            FirWordKind kind = fir_token_word_kind(&token);

            if (!summary.culprit.text || (culprit_is_plain && kind != FIR_WORD_PLAIN)) {
                summary.culprit = token;
                culprit_is_plain = kind == FIR_WORD_PLAIN;
            }
            summary.plain_words += kind == FIR_WORD_PLAIN;
            summary.others += kind != FIR_WORD_PLAIN;
            summary.fractions += kind == FIR_WORD_COMPLEX || kind == FIR_WORD_DAMAGED_NUMBER;
        } else if (token.kind != FIR_TOKEN_SEPARATOR) {
            summary.others++;
            if (!summary.culprit.text)
                summary.culprit = token;
        }
    }
    summary.comment = lexer->comment;
    return summary;
}

void fir_header_clear(FirHeader *header)
{
    g_clear_error(&header->damage);
}

static char *lower_start(const char *text)
{
    g_autofree char *start = g_strndup(text, MAX_NOTE);

    return g_ascii_strdown(fir_line_plain_spaces(start), -1);
}

static void note_text(FirHeader *header, const char *text)
{
    g_autofree char *lower = lower_start(text);

    fir_heading_read(&header->heading, lower);
    fir_statements_read(&header->statements, lower);
    header->is_rew |= strstr(lower, "impulse response data saved by rew") != NULL;
    if (strstr(lower, "ir is normali") || strstr(lower, "ir is not normali")) {
        header->states_level = TRUE;
        header->is_normalised = strstr(lower, "ir is normali") != NULL;
    }
}

gboolean fir_header_note_comment(FirHeader *header, const char *comment, gboolean above,
                                 size_t line, GError **error)
{
    if (g_str_has_prefix(comment, "# name: ") && header->variables++ > 0 && !above)
        return fir_set_line_error(error, line, "a second variable starts here; save only the taps");
    if (g_str_has_prefix(comment, "# type: ") && strstr(comment, "complex"))
        return fir_set_line_error(error, line, "these numbers are complex, and taps must be real");
    if (above && *comment)
        note_text(header, comment);
    else if (above && header->damage_is_slight)
        g_clear_error(&header->damage);
    return TRUE;
}

/* A name, a mark of this kind, a number, and no more. */
static gboolean is_setting(const FirLineSummary *summary, FirTokenKind mark)
{
    const FirToken *start = summary->start;

    return start[0].kind == FIR_TOKEN_WORD && start[1].kind == mark &&
           start[2].kind == FIR_TOKEN_NUMBER && summary->numbers == 1 &&
           (mark == FIR_TOKEN_SEPARATOR || start[3].kind == FIR_TOKEN_END || *start[3].text != ',');
}

/* A lone word like "1/4" or "50%", but no date, and nothing with a unit like "48k" or "2ch". */
static gboolean is_lone_figure(const FirLineSummary *summary)
{
    const FirToken *word = &summary->start[0];
    size_t marks = 0;

    if (summary->start[1].kind != FIR_TOKEN_END || !g_ascii_isdigit(word->text[*word->text == '-']))
        return FALSE;
    for (size_t i = 1; i < word->length; i++) {
        if (g_ascii_tolower(word->text[i]) == 'k' ||
            (g_ascii_isalpha(word->text[i]) && g_ascii_isalpha(word->text[i - 1])))
            return FALSE;
        marks += word->text[i] == '-' || word->text[i] == '.' || word->text[i] == '/';
    }
    return marks != 2 || word->length < strlen("1.1.2000");
}

/* Skipping "0.5x", "about 0.5" or "0.5,0.25,main peak" as a title would lose a tap. */
static gboolean may_be_row(const FirLineSummary *summary, FirWordKind culprit)
{
    const FirToken *start = summary->start;
    gboolean starts_with_number = start[0].kind == FIR_TOKEN_NUMBER;

    if (is_lone_figure(summary))
        return TRUE;
    if (summary->fractions == 0 || is_setting(summary, FIR_TOKEN_ASSIGN) ||
        (starts_with_number && fir_token_is_among(&start[1], " hz khz ")))
        return FALSE;
    return summary->plain_words <= 1 || culprit == FIR_WORD_COMPLEX ||
           (starts_with_number && !(start[0].whole && start[1].kind == FIR_TOKEN_WORD));
}

/* Skipping "h = 0.5", "left ear: 0.5 0.25" or "h = -1, 5," as a title would lose taps too. */
static gboolean may_end_in_taps(const FirLineSummary *summary)
{
    const FirNumberRun *run = &summary->run;

    if (run->numbers >= 2 && run->has_fraction)
        return TRUE;
    if (run->numbers >= 1 && run->is_assigned &&
        (run->goes_on ||
         fir_token_is_among(&summary->start[0], " h b coef coefs coeff coeffs ir fir ") ||
         (run->has_fraction && fir_token_is_among(&summary->start[0], " taps coefficients "))))
        return TRUE;
    return run->numbers >= (run->is_assigned ? 2 : 3) && run->skips;
}

static void set_damage(FirHeader *header, const FirLineSummary *summary, size_t line)
{
    g_clear_error(&header->damage);
    fir_token_set_error(&summary->culprit, line, &header->damage);
    header->damage_needs_two_columns = is_setting(summary, FIR_TOKEN_SEPARATOR);
    header->damage_needs_integers = FALSE;
    header->damage_is_slight =
        g_ascii_isalpha(*summary->start[0].text) && summary->numbers == 1 && summary->others == 0;
}

static gboolean set_hidden_taps_error(size_t line, GError **error)
{
    return fir_set_line_error(error, line,
                              "this line has words and what seem to be taps; put the taps on lines "
                              "of their own or in { }, or start a comment with #");
}

static void note_hidden_taps(FirHeader *header, const FirLineSummary *summary, size_t line)
{
    g_clear_error(&header->damage);
    set_hidden_taps_error(line, &header->damage);
    header->damage_needs_two_columns = FALSE;
    header->damage_needs_integers = !summary->run.has_fraction;
    header->damage_is_slight = !summary->run.goes_on;
}

gboolean fir_header_note_title(FirHeader *header, const char *text, const FirLineSummary *summary,
                               size_t line, GError **error)
{
    const FirToken *culprit = &summary->culprit;
    FirWordKind kind =
        culprit->kind == FIR_TOKEN_WORD ? fir_token_word_kind(culprit) : FIR_WORD_PLAIN;

    if (summary->plain_words == 0 && (kind == FIR_WORD_NO_VALUE || kind == FIR_WORD_COMPLEX))
        return fir_token_set_error(culprit, line, error);
    header->titles++;
    note_text(header, text);
    if (header->statements.decibels)
        return fir_set_line_error(error, line,
                                  "the values are in dB, and have lost their signs; export them on "
                                  "a linear scale");
    if (may_be_row(summary, kind)) {
        if (!header->damage || header->damage_needs_two_columns || header->damage_needs_integers)
            set_damage(header, summary, line);
    } else if (may_end_in_taps(summary)) {
        note_hidden_taps(header, summary, line);
    } else {
        g_clear_error(&header->damage);
    }
    /* So many are taps even if other titles follow. */
    return summary->run.numbers < MANY_NUMBERS || !may_end_in_taps(summary) ||
           set_hidden_taps_error(line, error);
}

gboolean fir_header_take_default_heading(FirHeader *header, const char *text)
{
    guint64 column = 0;
    char *end;

    text += strspn(text, "\"");
    for (; *text == ',' || *text == ';'; text = end + (*end == '"'), column++) {
        const char *number = text + 1 + strspn(text + 1, " \"");

        if (!g_ascii_isdigit(*number) || g_ascii_strtoull(number, &end, 10) != column)
            return FALSE;
    }
    if (column == 0 || text[strspn(text, " \t")])
        return FALSE;
    header->titles++;
    header->heading = (FirHeading){.nameless = TRUE};
    return TRUE;
}

void fir_header_note_setting(FirHeader *header, const FirLineSummary *summary)
{
    if (!is_setting(summary, FIR_TOKEN_SEPARATOR))
        return;
    if (fir_token_is_among(&summary->start[0], " fs "))
        header->gnu_radio.rate = (FirStated){TRUE, fir_token_value(&summary->start[2])};
    else if (fir_token_is_among(&summary->start[0], " ntaps "))
        header->gnu_radio.length = (FirStated){TRUE, fir_token_value(&summary->start[2])};
}

/* The first number of the line, with either decimal mark. */
static double first_value(const FirLineSummary *summary)
{
    FirLexer lexer = {.decimal_mark = ','};

    if (!fir_token_may_have_decimal_comma(&summary->start[0]))
        return fir_token_value(&summary->start[0]);
    fir_lexer_set_line(&lexer, summary->start[0].text);

    FirToken number = fir_lexer_next(&lexer);

    return fir_token_value(number.kind == FIR_TOKEN_NUMBER ? &number : &summary->start[0]);
}

gboolean fir_header_take_rew_line(FirHeader *header, const FirLineSummary *summary)
{
    if (!g_str_has_prefix(summary->comment, "//") || summary->start[0].kind != FIR_TOKEN_NUMBER)
        return FALSE;

    g_autofree char *label = g_strchug(lower_start(summary->comment + 2));

    if (g_str_has_prefix(label, header->is_rew ? "peak value" : "peak value before"))
        header->peak = (FirStated){TRUE, first_value(summary)};
    else if (g_str_has_prefix(label, "response length"))
        header->rew.length = (FirStated){TRUE, first_value(summary)};
    else if (g_str_has_prefix(label, "sample interval"))
        header->rew.rate = (FirStated){TRUE, 1 / first_value(summary)};
    else if (!header->is_rew && !g_str_has_prefix(label, "peak index"))
        return FALSE; /* a tap with a comment */
    g_clear_error(&header->damage);
    header->is_rew = TRUE;
    return TRUE;
}
