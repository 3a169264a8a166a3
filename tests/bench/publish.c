/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/bench/publish.h"

#include <stdio.h>
#include <string.h>

#include "tests/bench/report.h"

#define START_MARK "<!-- bench:"
#define END_MARK "<!-- /bench -->"
#define MARK_PATTERN START_MARK "([^ ]*) -->"

static GPtrArray *pages;      /* paths; NULL unless publishing */
static GHashTable *unwritten; /* the names of the pages' blocks that this run has not rewritten */
static const char *footnote = "";

static const char *read_file(const char *path)
{
    g_autofree char *contents = NULL;
    GError *error = NULL;
    if (!g_file_get_contents(path, &contents, NULL, &error))
        bench_fail("%s", error->message);
    return bench_text("%s", contents);
}

static void write_file(const char *path, const char *contents)
{
    GError *error = NULL;
    if (!g_file_set_contents(path, contents, -1, &error))
        bench_fail("%s", error->message);
}

static void add_page(const char *path)
{
    g_autoptr(GRegex) regex = g_regex_new("^" MARK_PATTERN, G_REGEX_MULTILINE, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    for (g_regex_match(regex, read_file(path), 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL))
        g_hash_table_add(unwritten, g_match_info_fetch(match, 1));
    g_ptr_array_add(pages, (void *)path);
}

void bench_publish_begin(const char *processor, bool rough)
{
    pages = g_ptr_array_new();
    unwritten = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    add_page(BENCH_TOP "/README.md");
    g_autoptr(GDir) docs = g_dir_open(BENCH_TOP "/docs", 0, NULL);
    for (const char *name; docs && (name = g_dir_read_name(docs));)
        if (g_str_has_suffix(name, ".md"))
            add_page(bench_text("%s/docs/%s", BENCH_TOP, name));

    if (processor &&
        !strstr(read_file(BENCH_TOP "/docs/performance.md"), bench_text("| %s,", processor)))
        footnote = bench_text("\nThis is from another processor: %s.\n", processor);
    if (rough)
        footnote = bench_text("%s\nRough figures from `--quick`, with untuned peers.\n", footnote);
}

static gboolean belongs_to(void *name, G_GNUC_UNUSED void *value, void *section)
{
    return g_str_equal(name, section) || g_str_has_prefix(name, bench_text("%s-", (char *)section));
}

bool bench_publish_needs(const char *section)
{
    return g_hash_table_find(unwritten, belongs_to, (void *)section) != NULL;
}

void bench_publish_block(const char *name, const char *markdown)
{
    if (!pages || !g_hash_table_remove(unwritten, name))
        return;
    const char *mark = bench_text(START_MARK "%s -->", name);
    for (guint i = 0; i < pages->len; i++) {
        const char *path = pages->pdata[i], *page = read_file(path);
        const char *start = strstr(page, mark);
        if (!start)
            continue;
        const char *end = strstr(start, END_MARK), *next = strstr(start + 1, START_MARK);
        if (!end || (next && next < end))
            bench_fail("%s lacks %s after %s", path, END_MARK, mark);
        g_autofree char *updated = g_strdup_printf("%.*s%s\n\n%s%s\n%s", (int)(start - page), page,
                                                   mark, markdown, footnote, end);
        write_file(path, updated);
    }
}

void bench_publish_figure(const char *block, const char *file, const char *title,
                          const char *contents)
{
    bool shown = pages && g_hash_table_contains(unwritten, block);
    const char *path = bench_text("%s/%s", shown ? BENCH_TOP "/docs" : BENCH_FOLDER, file);
    write_file(path, contents);
    bench_publish_block(block, bench_text("![%s](%s)\n", title, file));
    printf("Drew %s\n\n", path);
}

void bench_publish_require_all(void)
{
    g_autofree char **names = (char **)g_hash_table_get_keys_as_array(unwritten, NULL);
    if (*names)
        bench_fail("no section has rewritten these blocks: %s", g_strjoinv(", ", names));
}
