/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/bench/process.h"

#include <glib.h>
#include <malloc.h>
#include <string.h>

static double read_size(const char *path, const char *key)
{
    g_autofree char *text = NULL;
    g_autofree char *label = g_strdup_printf("\n%s:", key);
    const char *line = g_file_get_contents(path, &text, NULL, NULL) ? strstr(text, label) : NULL;
    if (!line)
        g_error("cannot read %s from %s", key, path);
    return 1024 * g_ascii_strtod(line + strlen(label), NULL);
}

double bench_heap(void)
{
    struct mallinfo2 heap = mallinfo2();
    return (double)(heap.uordblks + heap.hblkhd);
}

double bench_resident(void)
{
    malloc_trim(0);
    /* The counters in /proc/self/status lag by many pages; this file's do not. */
    return read_size("/proc/self/smaps_rollup", "Anonymous");
}

double bench_process_size(const char *key)
{
    return read_size("/proc/self/status", key);
}
