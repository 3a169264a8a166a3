/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/config/brutefir/syntax.h"

#include <math.h>
#include <string.h>

#include "gst/ir/config/parser.h"
#include "gst/ir/model/error.h"

#define MARKS "{}:;,/"
#define SPACES " \t\v\f\n\x1A"

static FirExcerpt shown(const FirBrutefirToken *token)
{
    return fir_excerpt(token->text, strlen(token->text));
}

/* Reads the token at `text` into `token` and `spelling`. Returns what follows it, or NULL. */
static const char *scan_token(const char *text, FirBrutefirToken *token, GString *spelling)
{
    if (*text == '"') {
        token->kind = FIR_BRUTEFIR_STRING;
        for (text++; *text != '"'; text++) {
            if (*text == '\\' && (text[1] == '"' || text[1] == '\\'))
                text++;
            if (*text == '\0')
                return NULL;
            g_string_append_c(spelling, *text);
        }
        return text + 1;
    }

    const size_t size = strcspn(text, MARKS SPACES "\"#");

    g_string_append_len(spelling, text, (gssize)MAX(size, 1));
    token->kind = size == 0                                              ? FIR_BRUTEFIR_MARK
                  : fir_config_parse_real(spelling->str, &token->number) ? FIR_BRUTEFIR_NUMBER
                                                                         : FIR_BRUTEFIR_WORD;
    return text + spelling->len;
}

FirBrutefirRun fir_brutefir_scan(FirBrutefirDocument *document, const char *text)
{
    g_autoptr(GString) spelling = g_string_new(NULL);
    GArray *tokens = g_array_new(FALSE, FALSE, sizeof(FirBrutefirToken));

    *document = (FirBrutefirDocument){tokens, g_string_chunk_new(4096), NULL};
    for (size_t line = 1; !document->error && text && *text;) {
        FirBrutefirToken token = {.line = line};

        if (*text == '#') {
            text += strcspn(text, "\n");
        } else if (strchr(SPACES, *text)) {
            line += *text++ == '\n';
        } else if (!(text = scan_token(text, &token, g_string_truncate(spelling, 0)))) {
            fir_set_line_error(&document->error, line, "a quote is not closed");
        } else if (tokens->len == FIR_BRUTEFIR_MAX_TOKENS) {
            fir_set_line_error(&document->error, line, "too large: the limit is 2^18 words");
        } else {
            token.text = g_string_chunk_insert(document->texts, spelling->str);
            g_array_append_val(tokens, token);
            for (const char *c = token.text; (c = strchr(c, '\n')); c++)
                line++;
        }
    }
    return (FirBrutefirRun){document, NULL, 0, tokens->len};
}

void fir_brutefir_clear(FirBrutefirDocument *document)
{
    g_array_unref(document->tokens);
    g_string_chunk_free(document->texts);
    g_clear_error(&document->error);
}

void fir_brutefir_take_error(const FirBrutefirRun *run, GError *error)
{
    if (!error || run->document->error) {
        g_clear_error(&error);
        return;
    }
    if (run->key)
        g_prefix_error(&error, "line %zu: %s: ", run->key->line, shown(run->key).text);
    run->document->error = error;
}

void fir_brutefir_fail(const FirBrutefirRun *run, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    fir_brutefir_take_error(
        run, g_error_new_valist(GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ, format, arguments));
    va_end(arguments);
}

const FirBrutefirToken *fir_brutefir_peek(const FirBrutefirRun *run)
{
    if (run->document->error || run->next == run->end)
        return NULL;
    return &g_array_index(run->document->tokens, FirBrutefirToken, run->next);
}

gboolean fir_brutefir_take_mark(FirBrutefirRun *run, char mark)
{
    const FirBrutefirToken *token = fir_brutefir_peek(run);
    const gboolean is_it = token && token->kind == FIR_BRUTEFIR_MARK && *token->text == mark;

    run->next += is_it;
    return is_it;
}

/* Gives `part` the tokens up to the next `mark` that is outside all braces, and takes the mark. */
static void take_until(FirBrutefirRun *run, char mark, FirBrutefirRun *part)
{
    part->next = run->next;
    for (guint depth = 0; part->end = run->next, depth > 0 || !fir_brutefir_take_mark(run, mark);) {
        if (fir_brutefir_take_mark(run, '{')) {
            depth++;
        } else if (depth > 0 && fir_brutefir_take_mark(run, '}')) {
            depth--;
        } else if (fir_brutefir_peek(run) &&
                   (depth > 0 || mark == '}' || !fir_brutefir_take_mark(run, ':'))) {
            run->next++;
        } else {
            fir_brutefir_fail(part, "a \"%c\" is missing after it", depth > 0 ? '}' : mark);
            return;
        }
    }
}

gboolean fir_brutefir_take_item(FirBrutefirRun *run, FirBrutefirRun *values, FirBrutefirRun *body)
{
    const FirBrutefirToken *key = fir_brutefir_peek(run);

    if (!key)
        return FALSE;
    run->next++;
    *values = (FirBrutefirRun){run->document, key, 0, 0};
    *body = (FirBrutefirRun){run->document, NULL, 0, 0};
    if (key->kind != FIR_BRUTEFIR_WORD) {
        fir_brutefir_fail(values, "a setting's name should be here");
    } else if (fir_brutefir_take_mark(run, ':')) {
        take_until(run, ';', values);
    } else {
        body->key = key;
        take_until(run, '{', values);
        take_until(run, '}', body);
        fir_brutefir_take_mark(run, ';');
    }
    return !run->document->error;
}

FirBrutefirRun fir_brutefir_find(FirBrutefirRun body, const char *key)
{
    FirBrutefirRun found = {body.document, NULL, 0, 0};

    for (FirBrutefirRun values, inner; fir_brutefir_take_item(&body, &values, &inner);)
        if (!inner.key && strcmp(values.key->text, key) == 0)
            found = values;
    return found;
}

void fir_brutefir_check_keys(FirBrutefirRun body, const char *keys)
{
    g_auto(GStrv) known = g_strsplit(keys, " ", 0);

    for (FirBrutefirRun values, inner; fir_brutefir_take_item(&body, &values, &inner);)
        if ((inner.key && body.key) ||
            (!inner.key && !g_strv_contains((const char *const *)known, values.key->text)))
            fir_brutefir_fail(&values, "there is no such setting here");
}

void fir_brutefir_check_end(const FirBrutefirRun *run)
{
    const FirBrutefirToken *token = fir_brutefir_peek(run);

    if (token)
        fir_brutefir_fail(run, "\"%s\" is more than it takes", shown(token).text);
}

gboolean fir_brutefir_has_next(FirBrutefirRun *run, guint index)
{
    if (index == 0)
        return fir_brutefir_peek(run) != NULL;
    if (fir_brutefir_take_mark(run, ','))
        return TRUE;
    fir_brutefir_check_end(run);
    return FALSE;
}

static void fail_value(const FirBrutefirRun *run, const char *expected)
{
    const FirBrutefirToken *token = fir_brutefir_peek(run);

    if (token)
        fir_brutefir_fail(run, "\"%s\" must be %s", shown(token).text, expected);
    else
        fir_brutefir_fail(run, "%s is missing", expected);
}

const char *fir_brutefir_take_string(FirBrutefirRun *run)
{
    const FirBrutefirToken *token = fir_brutefir_peek(run);

    if (!token || token->kind != FIR_BRUTEFIR_STRING) {
        fail_value(run, "a name in quotes");
        return "";
    }
    run->next++;
    return token->text;
}

gboolean fir_brutefir_take_flag(FirBrutefirRun *run)
{
    const FirBrutefirToken *token = fir_brutefir_peek(run);

    if (!token || (strcmp(token->text, "true") != 0 && strcmp(token->text, "false") != 0)) {
        fail_value(run, "true or false");
        return FALSE;
    }
    run->next++;
    return *token->text == 't';
}

double fir_brutefir_take_real(FirBrutefirRun *run)
{
    const FirBrutefirToken *token = fir_brutefir_peek(run);

    if (!token || token->kind != FIR_BRUTEFIR_NUMBER) {
        fail_value(run, "a number");
        return 0;
    }
    run->next++;
    return token->number;
}

int fir_brutefir_take_whole(FirBrutefirRun *run, int least, int most)
{
    const FirBrutefirToken *token = fir_brutefir_peek(run);

    if (token && token->kind == FIR_BRUTEFIR_NUMBER && token->number == floor(token->number) &&
        token->number >= least && token->number <= most)
        return (int)fir_brutefir_take_real(run);

    g_autofree char *expected = g_strdup_printf("a whole number from %d to %d", least, most);

    fail_value(run, expected);
    return least;
}
