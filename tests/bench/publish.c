/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/bench/publish.h"

#include <stdio.h>
#include <string.h>

#include "tests/bench/report.h"

#define START_MARK "<!-- bench:"
#define END_MARK "<!-- /bench -->"

static const char *const pages[] = {BENCH_TOP "/docs/performance.md", BENCH_TOP "/README.md"};

static GHashTable *rewritten; /* the marks of the blocks; NULL unless publishing */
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

void bench_publish_begin(const char *processor, bool rough)
{
    const char *page = read_file(pages[0]);
    rewritten = g_hash_table_new(g_str_hash, g_str_equal);
    if (processor && !strstr(page, bench_text("| %s,", processor)))
        footnote = bench_text("\nThis table is from another processor: %s.\n", processor);
    if (rough)
        footnote = bench_text("%s\nRough figures from `--quick`, with untuned peers.\n", footnote);
}

void bench_publish_block(const char *name, const char *markdown)
{
    const char *mark = bench_text(START_MARK "%s -->", name);
    for (size_t i = 0; rewritten && i < G_N_ELEMENTS(pages); i++) {
        const char *page = read_file(pages[i]);
        const char *start = strstr(page, mark);
        if (!start)
            continue;
        const char *end = strstr(start, END_MARK), *next = strstr(start + 1, START_MARK);
        if (!end || (next && next < end))
            bench_fail("%s lacks %s after %s", pages[i], END_MARK, mark);
        g_autofree char *updated = g_strdup_printf("%.*s%s\n\n%s%s\n%s", (int)(start - page), page,
                                                   mark, markdown, footnote, end);
        write_file(pages[i], updated);
        g_hash_table_add(rewritten, (void *)mark);
    }
}

void bench_publish_figure(const char *name, const char *contents)
{
    const char *path = bench_text("%s/%s", rewritten ? BENCH_TOP "/docs" : BENCH_FOLDER, name);
    write_file(path, contents);
    printf("Drew %s\n\n", path);
}

void bench_publish_require_all(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(pages); i++) {
        const char *page = read_file(pages[i]);
        for (const char *at = page; (at = strstr(at, START_MARK)); at++) {
            const char *mark = bench_text("%.*s", (int)strcspn(at, ">") + 1, at);
            if (!g_hash_table_contains(rewritten, mark))
                bench_fail("no section has rewritten %s in %s", mark, pages[i]);
        }
    }
}
