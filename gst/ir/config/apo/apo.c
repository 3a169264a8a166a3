/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The text of Equalizer APO, which AutoEq, Room EQ Wizard and Peace write too. A line is
 * "key: value", and lines that are no command are titles and notes. */
#include <string.h>

#include "gst/ir/config/apo/filter.h"
#include "gst/ir/config/apo/program.h"
#include "gst/ir/config/graph/fold.h"
#include "gst/ir/io/name-rate.h"
#include "gst/ir/model/error.h"

#define SPACES " \t"
#define MAX_INCLUDES 1024

/* For the checks that come before any stream is known. */
static const FirIrStream usual_stream = {.rate = 48000, .channels = 2};

typedef struct {
    FirIrConfig *config;
    FirApoProgram *program;
    GHashTable *targets;   /* the names that Copy has assigned to */
    GPtrArray *open_files; /* the paths being parsed, the innermost last */
    guint includes;
    FirPlace place;
    gboolean has_warned;
} Parser;

static gboolean parse_file(Parser *parser, const char *path, GError **error);

/* Only the first such line is told of, as a file can have thousands. */
static void warn_once(Parser *parser, const char *text, const char *cause)
{
    if (!parser->has_warned)
        fir_warn_at(parser->config->load->warnings, parser->config->path, parser->place,
                    "\"%s\" %s", fir_excerpt(text, strlen(text)).text, cause);
    parser->has_warned = TRUE;
}

/* The command takes the terms that were added since `first_term`. */
static void add_command(Parser *parser, FirApoCommandKind kind, guint first_term)
{
    const FirApoCommand command = {
        kind, {.place = parser->place}, first_term, parser->program->terms->len - first_term};

    g_array_append_val(parser->program->commands, command);
}

static const char *keep_name(Parser *parser, const char *name)
{
    return name ? g_string_chunk_insert_const(parser->program->names, name) : NULL;
}

static gboolean add_term(Parser *parser, FirApoTerm term, GError **error)
{
    term.target = keep_name(parser, term.target);
    term.channel = keep_name(parser, term.channel);
    g_array_append_val(parser->program->terms, term);
    return fir_config_count_filter(parser->config, error);
}

/* Cuts the next word off `*text`, or returns NULL at its end. */
static char *take_word(char **text, const char *separators)
{
    char *word = *text + strspn(*text, separators);

    *text = word + strcspn(word, separators);
    if (**text)
        *(*text)++ = '\0';
    return *word ? word : NULL;
}

static gboolean is_known_channel(const Parser *parser, const char *name)
{
    return fir_apo_is_stream_channel(name) || g_hash_table_contains(parser->targets, name);
}

static gboolean parse_channel(Parser *parser, char *value, GError **error)
{
    const guint first_term = parser->program->terms->len;

    value[strcspn(value, "#")] = '\0';
    for (char *c = value; *c; c++)
        *c = g_ascii_toupper(*c);
    for (const char *name; (name = take_word(&value, SPACES ","));) {
        if (strcmp(name, "ALL") != 0 && !is_known_channel(parser, name))
            warn_once(parser, name, "is no channel, and selects nothing");
        if (!add_term(parser, (FirApoTerm){.channel = name}, error))
            return FALSE;
    }
    add_command(parser, FIR_APO_CHANNEL, first_term);
    return fir_config_count_filter(parser->config, error);
}

static gboolean parse_factor(char *text, double *gain)
{
    const size_t size = strlen(text);
    const gboolean in_db = size > 2 && g_ascii_strcasecmp(text + size - 2, "dB") == 0;

    if (in_db)
        text[size - 2] = '\0';
    if (!fir_config_parse_real(text, gain))
        return FALSE;
    if (in_db)
        *gain = fir_gain_from_db(*gain);
    return fir_tap_is_valid(*gain);
}

/* A summand is a channel, a factor times a channel, or a constant. */
static gboolean parse_summand(const Parser *parser, char *text, FirApoTerm *term, GError **error)
{
    const FirExcerpt shown = fir_excerpt(text, strlen(text));
    char *star = strchr(text, '*');

    term->channel = star ? star + 1 : text;
    term->gain = 1;
    if (star) {
        *star = '\0';
    } else if (strcmp(text, "0") == 0 || strchr(text, '.')) {
        term->channel = NULL;
        return (parse_factor(text, &term->gain) && term->gain == 0) ||
               fir_set_error(error, "the constant \"%s\" is not supported: only 0 is", shown.text);
    }
    if (star && !parse_factor(text, &term->gain))
        return fir_set_error(error, "\"%s\" has no factor like 0.5* or -6dB*", shown.text);
    return is_known_channel(parser, term->channel) ||
           fir_set_error(error, "\"%s\" names no channel", shown.text);
}

static gboolean parse_assignment(Parser *parser, char *text, GError **error)
{
    char *sum = strchr(text, '=');
    FirApoTerm term = {.target = text};

    if (!sum || sum == text || !sum[1 + strspn(sum + 1, "+")])
        return fir_set_error(error, "\"%s\" is no assignment like L=0.5*L+0.5*R",
                             fir_excerpt(text, strlen(text)).text);
    *sum++ = '\0';
    for (char *summand; (summand = take_word(&sum, "+")); term.target = NULL)
        if (!parse_summand(parser, summand, &term, error) || !add_term(parser, term, error))
            return FALSE;
    return TRUE;
}

static gboolean parse_copy(Parser *parser, char *value, GError **error)
{
    const GArray *terms = parser->program->terms;
    const guint first_term = terms->len;

    value[strcspn(value, "#")] = '\0';
    for (char *assignment; (assignment = take_word(&value, SPACES));)
        if (!parse_assignment(parser, assignment, error))
            return FALSE;
    for (guint i = first_term; i < terms->len; i++)
        if (g_array_index(terms, FirApoTerm, i).target)
            g_hash_table_add(parser->targets, (char *)g_array_index(terms, FirApoTerm, i).target);
    if (terms->len > first_term)
        add_command(parser, FIR_APO_COPY, first_term);
    return g_hash_table_size(parser->targets) <= FIR_APO_MAX_VIRTUAL ||
           fir_set_error(error, "the limit is %d channels", FIR_APO_MAX_VIRTUAL);
}

static char *locate(const Parser *parser, char *name, GError **error)
{
    const size_t size = strlen(name);

    if (size > 1 && name[0] == '"' && name[size - 1] == '"') {
        name[size - 1] = '\0';
        name++;
    }
    return fir_config_locate(parser->config, parser->open_files->pdata[parser->open_files->len - 1],
                             NULL, name, error);
}

static gboolean parse_convolution(Parser *parser, char *value, GError **error)
{
    FirIrConfig *config = parser->config;
    g_autofree char *path = locate(parser, value, error);
    const FirTapSource *source =
        path ? fir_config_add_file(config, path, (FirTapSourceCoding){0}, error) : NULL;

    if (!source)
        return FALSE;

    FirApoCommand command = {
        FIR_APO_CONVOLUTION,
        .operation = {FIR_OPERATION_TAPS, parser->place, .span = fir_tap_source_span(source, 0)}};
    int *rate = &command.operation.span.rate;

    *rate = source->info.rate;
    if (!*rate && !fir_load_rate(config->load, path, rate, error))
        return FALSE;
    g_array_append_val(parser->program->commands, command);
    return fir_config_count_filter(config, error);
}

/* Finds the file, for parse_line() to go into. */
static const char *find_include(Parser *parser, char *value, GError **error)
{
    g_autofree char *path = locate(parser, value, error);

    if (!path)
        return NULL;
    if (g_ptr_array_find_with_equal_func(parser->open_files, path, g_str_equal, NULL))
        fir_set_error(error, "\"%s\" includes itself", fir_excerpt(value, strlen(value)).text);
    else if (parser->open_files->len > FIR_APO_MAX_DEPTH)
        fir_set_error(error, "nested too deeply: the limit is %d files", FIR_APO_MAX_DEPTH);
    else if (++parser->includes > MAX_INCLUDES)
        fir_set_error(error, "too many: the limit is %d includes", MAX_INCLUDES);
    else
        return keep_name(parser, path);
    return NULL;
}

static gboolean parse_device(Parser *parser G_GNUC_UNUSED, char *value, GError **error)
{
    for (char *pattern; (pattern = take_word(&value, ";"));)
        if (g_ascii_strcasecmp(g_strstrip(pattern), "all") == 0)
            return TRUE;
    return fir_set_error(error, "only \"all\" is supported, as the element does not know the "
                                "device; keep the lines that are meant for yours");
}

/* What comes before any Stage is at "post-mix", so naming that changes nothing. */
static gboolean parse_stage(Parser *parser G_GNUC_UNUSED, char *value, GError **error)
{
    value[strcspn(value, "#")] = '\0';
    for (const char *stage; (stage = take_word(&value, SPACES));)
        if (g_ascii_strcasecmp(stage, "post-mix") == 0)
            return TRUE;
    return fir_set_error(error, "only \"post-mix\" is supported, as the element is a single stage; "
                                "keep the lines that are meant for it");
}

typedef struct {
    const char *key;
    FirApoFilterParser *parse_filter;
    gboolean (*parse)(Parser *parser, char *value, GError **error);
} Command;

/* One without a parser changes the sound in a way that no filter can. */
static const Command commands[] = {
    {"Filter", .parse_filter = fir_apo_parse_filter},
    {"Preamp", .parse_filter = fir_apo_parse_preamp},
    {"GraphicEQ", .parse_filter = fir_apo_parse_graphic_eq},
    {"Delay", .parse_filter = fir_apo_parse_delay},
    {"Channel", .parse = parse_channel},
    {"Copy", .parse = parse_copy},
    {"Convolution", .parse = parse_convolution},
    {"Device", .parse = parse_device},
    {"Stage", .parse = parse_stage},
    {.key = "Include"},
    {.key = "If"},
    {.key = "ElseIf"},
    {.key = "Else"},
    {.key = "EndIf"},
    {.key = "Eval"},
    {.key = "VSTPlugin"},
    {.key = "LoudnessCorrection"},
};

/* Any key that starts with "Filter" is one, but "Filter length: 512" is only a note. Equalizer APO
 * skips a filter that is "On" or "Off". */
static gboolean is_filter(const char *key, const char *value)
{
    if (!g_str_has_prefix(key, "Filter") ||
        (g_ascii_tolower(*value) == 'o' && g_ascii_islower(value[1])))
        return FALSE;
    return key[6 + strspn(key + 6, SPACES "0123456789")] == '\0' ||
           g_str_has_prefix(value, "ON ") || g_str_has_prefix(value, "ON\t");
}

/* Finds the command of a line that has no leading spaces, and its value. The line stays as it is if
 * it has none. */
static const Command *split(char *line, char **value)
{
    const char *colon = strchr(line, ':');

    if (!colon)
        return NULL;

    g_autofree char *key = g_strchomp(g_strndup(line, (gsize)(colon - line)));

    *value = line + (colon - line) + 1 + strspn(colon + 1, SPACES);
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        if (i == 0 ? is_filter(key, *value) : strcmp(key, commands[i].key) == 0)
            return &commands[i];
    return NULL;
}

/* Whether a line that is no command was probably meant as one, as "preamp: -6 dB" is. */
static gboolean is_misspelt(const char *line)
{
    g_autofree char *lower = g_ascii_strdown(line, (gssize)strnlen(line, 80));

    return g_ascii_isalpha(*line) && !g_str_has_prefix(line, "Notes:") &&
           ((strstr(lower, " on ") && strstr(lower, " fc")) ||
            (g_str_has_prefix(lower, "preamp") && strstr(lower, "db")) ||
            g_str_has_prefix(lower, "graphiceq:") || g_str_has_prefix(lower, "include:") ||
            g_str_has_prefix(lower, "convolution:") || g_str_has_prefix(lower, "channel:") ||
            g_str_has_prefix(lower, "copy:") || g_str_has_prefix(lower, "delay:"));
}

static gboolean add_filters(Parser *parser, FirApoFilterParser *parse, char *value, GError **error)
{
    g_autoptr(GArray) operations = g_array_new(FALSE, FALSE, sizeof(FirOperation));

    if (!parse(parser->config, value, parser->place, operations, error))
        return FALSE;
    for (guint i = 0; i < operations->len; i++) {
        const FirApoCommand command = {FIR_APO_FILTER,
                                       .operation = g_array_index(operations, FirOperation, i)};

        g_array_append_val(parser->program->commands, command);
    }
    return TRUE;
}

/* Sets `*include` if the command names a file to go into. */
static gboolean parse_command(Parser *parser, const Command *command, char *value,
                              const char **include, GError **error)
{
    const gboolean is_include = strcmp(command->key, "Include") == 0;

    if (!is_include && !command->parse && !command->parse_filter)
        return fir_set_error(error, "this command of Equalizer APO is not supported");
    if (strchr(value, '`'))
        return fir_set_error(error, "expressions in backticks are not supported");
    /* Equalizer APO's editor saves a row whose file has not been chosen yet. */
    if (!*value && (is_include || command->parse == parse_convolution))
        return TRUE;
    if (is_include)
        return (*include = find_include(parser, value, error)) != NULL;
    return command->parse ? command->parse(parser, value, error)
                          : add_filters(parser, command->parse_filter, value, error);
}

static gboolean parse_line(Parser *parser, char *line, guint *table_lines, GError **error)
{
    const char *include = NULL;
    char *value;
    const Command *command = split(line, &value);

    if (!command) {
        if (is_misspelt(line))
            warn_once(parser, line, "is no command as it is written, and is skipped");
        if (!fir_config_is_table_line(line) || ++*table_lines < FIR_CONFIG_TABLE_LINES)
            return TRUE;
        fir_set_error(error, "these are rows of numbers, not commands; taps need Convolution");
        return fir_blame_place(error, parser->place);
    }
    if (!parse_command(parser, command, value, &include, error)) {
        g_prefix_error(error, "%s: ", command->key);
        return fir_blame_place(error, parser->place);
    }
    return !include || parse_file(parser, include, error);
}

/* An error names the innermost file alone. */
static gboolean parse_file(Parser *parser, const char *path, GError **error)
{
    FirPlace place = {parser->open_files->len ? path : NULL, 0};
    g_autofree char *text = fir_config_read_text(parser->config, path, error);
    guint table_lines = 0;

    if (!text)
        return fir_blame_place(error, place);
    g_ptr_array_add(parser->open_files, (char *)path);
    add_command(parser, FIR_APO_ENTER, parser->program->terms->len);
    for (char *line = text, *end; (end = strchr(line, '\n')); line = end + 1) {
        *end = '\0';
        place.line++;
        parser->place = place;
        if (!parse_line(parser, g_strchomp(g_strchug(fir_line_plain_spaces(line))), &table_lines,
                        error))
            return FALSE;
    }
    add_command(parser, FIR_APO_LEAVE, parser->program->terms->len);
    g_ptr_array_set_size(parser->open_files, (int)parser->open_files->len - 1);
    return TRUE;
}

/* Files of taps and notes for people can have titles such as "Channel: L". So beside other text
 * only a filter's own line is proof, and only among as few rows of numbers as a date or a name can
 * make. Without one, a command must name a file, or those that do something must be at least half
 * of the text. */
gboolean fir_apo_probe(FirLines *lines)
{
    gboolean has_command = FALSE, has_filter = FALSE, names_file = FALSE;
    size_t table_lines = 0, other_lines = 0, actions = 0;

    for (char *line; table_lines < FIR_CONFIG_TABLE_LINES && (line = fir_lines_next(lines));) {
        char *value;
        const Command *command = split(g_strchomp(g_strchug(fir_line_plain_spaces(line))), &value);

        if (!command) {
            table_lines += fir_config_is_table_line(line);
            other_lines += *line && *line != '#';
            continue;
        }
        has_command = TRUE;
        actions += command->parse != parse_channel && command->parse != parse_device;
        if (command->parse_filter == fir_apo_parse_filter)
            has_filter |= g_str_has_prefix(value, "ON") || g_str_has_prefix(value, "OFF");
        has_filter |= command->parse_filter == fir_apo_parse_graphic_eq;
        names_file |=
            g_str_has_suffix(value, command->parse == parse_convolution ? ".wav" : ".txt");
    }
    if (has_filter)
        return table_lines < FIR_CONFIG_TABLE_LINES;
    return has_command && table_lines == 0 && (names_file || other_lines <= actions);
}

static unsigned count_outputs(gconstpointer program G_GNUC_UNUSED, const FirIrStream *stream,
                              GstAudioChannelPosition *positions)
{
    if (positions && stream->positions)
        memcpy(positions, stream->positions, stream->channels * sizeof *positions);
    else if (positions)
        fir_speaker_positions(stream, positions);
    return stream->channels;
}

static FirResponse *generate(gconstpointer data, const FirIrStream *stream, GString *warnings,
                             GError **error)
{
    const FirApoProgram *program = data;
    g_autoptr(FirGraph) graph = fir_apo_program_build(program, stream, warnings);
    FirResponse *response = fir_graph_fold(graph, fir_graph_choose_rate(graph, stream->rate),
                                           program->path, warnings, error);

    if (response)
        response->positioned = count_outputs(program, stream, response->positions) > 0;
    return response;
}

FirResponse *fir_apo_load(FirIrConfig *config, GError **error)
{
    static const FirGenerator generator = {count_outputs, generate,
                                           (GDestroyNotify)fir_apo_program_free};
    g_autoptr(FirApoProgram) program = fir_apo_program_new(config);
    g_autoptr(GHashTable) targets = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GPtrArray) open_files = g_ptr_array_new();
    Parser parser = {config, program, targets, .open_files = open_files};

    if (!parse_file(&parser, config->path, error))
        return NULL;

    g_autoptr(FirGraph) trial = fir_apo_program_build(program, &usual_stream, NULL);

    if (!fir_graph_check(trial, fir_graph_choose_rate(trial, usual_stream.rate), &(FirBudget){0},
                         error) ||
        !fir_config_read_files(config, error))
        return NULL;
    return fir_response_new_generated(0, &generator, g_steal_pointer(&program));
}
