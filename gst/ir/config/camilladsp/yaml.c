/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/config/camilladsp/yaml.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

#include "dsp/core/memory-cap.h"
#include "gst/ir/config/parser.h"
#include "gst/ir/model/error.h"

#define NODES_A_CHECK 4096
#define NODE_BYTES ((size_t)64)

typedef enum {
    NODE_NULL,
    NODE_SCALAR,
    NODE_LIST,
    NODE_MAPPING,
} NodeKind;

typedef struct {
    const char *key; /* NULL in a list */
    const FirYamlNode *value;
    gboolean was_read;
} Entry;

struct FirYamlNode {
    NodeKind kind;
    guint line;
    const char *name; /* the key that it, or the list that it is in, was first given under */
    const char *text;
    GArray *entries; /* Entry; those of a mapping are sorted by key */
};

typedef struct {
    FirYaml *yaml;
    yaml_parser_t parser;
    GHashTable *anchors;
    guint count;
} Reader;

static void free_node(gpointer data)
{
    FirYamlNode *node = data;

    g_clear_pointer(&node->entries, g_array_unref);
    g_free(node);
}

static int compare_entries(gconstpointer first, gconstpointer second)
{
    return strcmp(((const Entry *)first)->key, ((const Entry *)second)->key);
}

static gboolean next_event(Reader *reader, yaml_event_t *event, GError **error)
{
    const yaml_parser_t *parser = &reader->parser;

    if (yaml_parser_parse(&reader->parser, event))
        return TRUE;
    /* A fault in the encoding has no line. */
    if (parser->error == YAML_READER_ERROR || !parser->problem)
        return fir_set_error(error, "this is not valid YAML: %s",
                             parser->problem ? parser->problem : "out of memory");
    return fir_set_line_error(error, parser->problem_mark.line + 1, "this is not valid YAML: %s",
                              parser->problem);
}

static gboolean is_null(const yaml_event_t *event)
{
    static const char *const spellings[] = {"", "~", "null", "Null", "NULL", NULL};

    return event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
           g_strv_contains(spellings, (const char *)event->data.scalar.value);
}

static gboolean read_node(Reader *reader, const char *name, guint depth, const FirYamlNode **node,
                          GError **error);

static gboolean read_entries(Reader *reader, FirYamlNode *parent, guint depth, GError **error)
{
    parent->entries = g_array_new(FALSE, FALSE, sizeof(Entry));
    for (;;) {
        Entry entry = {0};

        if (!read_node(reader, parent->name, depth, &entry.value, error))
            return FALSE;
        if (!entry.value)
            break;
        if (parent->kind == NODE_MAPPING) {
            if (!(entry.key = entry.value->text))
                return fir_set_line_error(error, entry.value->line, "a key must be a word");
            if (!read_node(reader, entry.key, depth, &entry.value, error))
                return FALSE;
        }
        g_array_append_val(parent->entries, entry);
    }
    if (parent->kind == NODE_MAPPING)
        g_array_sort(parent->entries, compare_entries);
    return TRUE;
}

/* An anchor counts only once its node is complete, so no node can contain itself. */
static gboolean make_node(Reader *reader, const yaml_event_t *event, FirYamlNode *node, guint depth,
                          GError **error)
{
    const yaml_char_t *anchor;

    if (event->type == YAML_SCALAR_EVENT) {
        anchor = event->data.scalar.anchor;
        node->kind = is_null(event) ? NODE_NULL : NODE_SCALAR;
        node->text =
            g_string_chunk_insert(reader->yaml->texts, (const char *)event->data.scalar.value);
    } else {
        node->kind = event->type == YAML_MAPPING_START_EVENT ? NODE_MAPPING : NODE_LIST;
        anchor = node->kind == NODE_MAPPING ? event->data.mapping_start.anchor
                                            : event->data.sequence_start.anchor;
        if (depth == FIR_YAML_MAX_DEPTH)
            return fir_set_line_error(error, node->line, "nested too deeply: the limit is %d",
                                      FIR_YAML_MAX_DEPTH);
        if (!read_entries(reader, node, depth + 1, error))
            return FALSE;
    }
    if (anchor)
        g_hash_table_insert(reader->anchors, g_strdup((const char *)anchor), node);
    return TRUE;
}

static gboolean take_event(Reader *reader, const yaml_event_t *event, const char *name, guint depth,
                           const FirYamlNode **node, GError **error)
{
    const size_t line = event->start_mark.line + 1;

    if (++reader->count > FIR_YAML_MAX_NODES)
        return fir_set_line_error(error, line, "too large: the limit is 2^20 keys and values");
    /* GLib aborts if it cannot have the next nodes, or grow the lists of all. */
    if (reader->count % NODES_A_CHECK == 0 && !fir_alloc_allowed(reader->count * NODE_BYTES))
        return fir_set_memory_error(error, reader->count * NODE_BYTES);
    switch (event->type) {
    case YAML_STREAM_START_EVENT:
    case YAML_DOCUMENT_START_EVENT:
    case YAML_DOCUMENT_END_EVENT:
        return read_node(reader, name, depth, node, error);
    case YAML_ALIAS_EVENT:
        return (*node = g_hash_table_lookup(reader->anchors, event->data.alias.anchor)) ||
               fir_set_line_error(error, line, "this alias has no finished anchor before it");
    case YAML_SCALAR_EVENT:
    case YAML_SEQUENCE_START_EVENT:
    case YAML_MAPPING_START_EVENT: {
        FirYamlNode *made = g_new0(FirYamlNode, 1);

        *made = (FirYamlNode){.line = (guint)line, .name = name};
        g_ptr_array_add(reader->yaml->nodes, made);
        *node = made;
        return make_node(reader, event, made, depth, error);
    }
    default:
        *node = NULL;
        return TRUE;
    }
}

/* Sets `*node` to NULL at the end of a list, a mapping or the text. */
static gboolean read_node(Reader *reader, const char *name, guint depth, const FirYamlNode **node,
                          GError **error)
{
    yaml_event_t event;

    if (!next_event(reader, &event, error))
        return FALSE;

    const gboolean was_read = take_event(reader, &event, name, depth, node, error);

    yaml_event_delete(&event);
    return was_read;
}

/* A --- at the end of a file starts an empty document, which does no harm. */
static gboolean read_documents(Reader *reader, GError **error)
{
    for (const FirYamlNode *node = NULL; read_node(reader, "the configuration", 0, &node, error);) {
        if (!node)
            return reader->yaml->root || fir_set_error(error, "the configuration is empty");
        if (node->kind == NODE_NULL)
            continue;
        if (reader->yaml->root)
            return fir_set_line_error(error, node->line, "a second document starts here");
        reader->yaml->root = node;
    }
    return FALSE;
}

FirYaml *fir_yaml_parse(const char *text, GError **error)
{
    g_autoptr(FirYaml) yaml = g_new0(FirYaml, 1);
    g_autoptr(GHashTable) anchors = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Reader reader = {.yaml = yaml, .anchors = anchors};

    yaml->nodes = g_ptr_array_new_with_free_func(free_node);
    yaml->texts = g_string_chunk_new(4096);
    if (!yaml_parser_initialize(&reader.parser)) {
        fir_set_memory_error(error, 0);
        return NULL;
    }
    yaml_parser_set_input_string(&reader.parser, (const unsigned char *)text, strlen(text));

    const gboolean was_read = read_documents(&reader, error);

    yaml_parser_delete(&reader.parser);
    return was_read ? g_steal_pointer(&yaml) : NULL;
}

void fir_yaml_free(FirYaml *yaml)
{
    g_clear_error(&yaml->error);
    g_ptr_array_unref(yaml->nodes);
    g_string_chunk_free(yaml->texts);
    g_free(yaml);
}

size_t fir_yaml_line(const FirYamlNode *node)
{
    return node ? node->line : 0;
}

void fir_yaml_take_error(FirYaml *yaml, const FirYamlNode *node, GError *error)
{
    if (!error || yaml->error) {
        g_clear_error(&error);
        return;
    }
    fir_blame_place(&error, (FirPlace){NULL, fir_yaml_line(node)});
    yaml->error = error;
}

void fir_yaml_fail(FirYaml *yaml, const FirYamlNode *node, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    fir_yaml_take_error(
        yaml, node,
        g_error_new_valist(GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ, format, arguments));
    va_end(arguments);
}

static FirExcerpt shown(const char *text)
{
    return fir_excerpt(text, strlen(text));
}

static void fail_value(FirYaml *yaml, const FirYamlNode *node, const char *expected)
{
    if (node->kind == NODE_SCALAR)
        fir_yaml_fail(yaml, node, "%s is \"%s\", but must be %s", shown(node->name).text,
                      shown(node->text).text, expected);
    else
        fir_yaml_fail(yaml, node, "%s must be %s", shown(node->name).text, expected);
}

static gboolean has_kind(FirYaml *yaml, const FirYamlNode *node, NodeKind kind,
                         const char *expected)
{
    if (node && node->kind != kind)
        fail_value(yaml, node, expected);
    return node && !yaml->error;
}

const FirYamlNode *fir_yaml_find(FirYaml *yaml, const FirYamlNode *mapping, const char *key)
{
    if (!has_kind(yaml, mapping, NODE_MAPPING, "a set of keys and values") ||
        mapping->entries->len == 0)
        return NULL;

    Entry *first = &g_array_index(mapping->entries, Entry, 0);
    Entry *last = first + mapping->entries->len - 1;
    Entry *entry =
        bsearch(&(Entry){.key = key}, first, mapping->entries->len, sizeof *first, compare_entries);

    if (!entry)
        return NULL;
    if ((entry > first && compare_entries(entry - 1, entry) == 0) ||
        (entry < last && compare_entries(entry + 1, entry) == 0))
        fir_yaml_fail(yaml, entry->value, "%s is given twice", shown(key).text);
    entry->was_read = TRUE;
    return entry->value->kind == NODE_NULL ? NULL : entry->value;
}

const FirYamlNode *fir_yaml_need(FirYaml *yaml, const FirYamlNode *mapping, const char *key)
{
    const FirYamlNode *value = fir_yaml_find(yaml, mapping, key);

    if (!value)
        fir_yaml_fail(yaml, mapping, "%s is missing", key);
    return value;
}

static gboolean count_reads(FirYaml *yaml, const FirYamlNode *node, gsize count)
{
    if ((yaml->reads += count) > FIR_YAML_MAX_READS)
        fir_yaml_fail(yaml, node, "too large: the limit is 2^22 values, with aliases written out");
    return !yaml->error;
}

void fir_yaml_check_keys(FirYaml *yaml, const FirYamlNode *mapping)
{
    if (!has_kind(yaml, mapping, NODE_MAPPING, "a set of keys and values") ||
        !count_reads(yaml, mapping, mapping->entries->len))
        return;
    for (guint i = 0; i < mapping->entries->len; i++) {
        const Entry *entry = &g_array_index(mapping->entries, Entry, i);

        /* Between braces, a decimal comma leaves the decimals as a key without a value. */
        if (!entry->was_read && (entry->value->kind != NODE_NULL || g_ascii_isdigit(*entry->key)))
            fir_yaml_fail(yaml, entry->value, "the key \"%s\" is not known here",
                          shown(entry->key).text);
    }
}

const FirYamlNode *fir_yaml_item(FirYaml *yaml, const FirYamlNode *list, guint index)
{
    if (!has_kind(yaml, list, NODE_LIST, "a list") || index >= list->entries->len ||
        !count_reads(yaml, list, 1))
        return NULL;
    return g_array_index(list->entries, Entry, index).value;
}

const char *fir_yaml_text(FirYaml *yaml, const FirYamlNode *node)
{
    if (!has_kind(yaml, node, NODE_SCALAR, "a single value"))
        return "";
    if (strnlen(node->text, FIR_CONFIG_MAX_NAME + 1) <= FIR_CONFIG_MAX_NAME)
        return node->text;
    fail_value(yaml, node, "shorter");
    return "";
}

gboolean fir_yaml_flag(FirYaml *yaml, const FirYamlNode *node)
{
    const char *text = fir_yaml_text(yaml, node);

    if (g_ascii_strcasecmp(text, "true") == 0)
        return TRUE;
    if (node && g_ascii_strcasecmp(text, "false") != 0)
        fail_value(yaml, node, "true or false");
    return FALSE;
}

double fir_yaml_real(FirYaml *yaml, const FirYamlNode *node)
{
    double value;

    if (fir_config_parse_real(fir_yaml_text(yaml, node), &value))
        return value;
    if (node)
        fail_value(yaml, node, "a number like 0.5, no larger than 2^31");
    return 0;
}

guint fir_yaml_whole(FirYaml *yaml, const FirYamlNode *node, guint least, guint most)
{
    double value;

    if (fir_config_parse_real(fir_yaml_text(yaml, node), &value) && value == floor(value) &&
        value >= least && value <= most)
        return (guint)value;

    g_autofree char *expected = g_strdup_printf("a whole number from %u to %u", least, most);

    if (node)
        fail_value(yaml, node, expected);
    return least;
}
