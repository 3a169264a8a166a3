/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/bench/command.h"

#include <sys/resource.h>

#include "tests/bench/measure.h"
#include "tests/bench/report.h"

static double cpu_of_children(void)
{
    struct rusage usage;
    getrusage(RUSAGE_CHILDREN, &usage);
    return (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
           (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

static BenchOutcome spawn(const char *folder, const char *const *argv, int *status)
{
    g_autofree char *out = NULL;
    g_autofree char *err = NULL;
    GError *error = NULL;
    double cpu = cpu_of_children(), start = bench_now();
    if (!g_spawn_sync(folder, (char **)argv, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, &out, &err,
                      status, &error))
        bench_fail("%s", error->message);
    double elapsed = (bench_now() - start) / 1e9;
    return (BenchOutcome){bench_text("%s%s", out, err), elapsed, cpu_of_children() - cpu};
}

BenchOutcome bench_command_run(const char *folder, const char *const *argv)
{
    int status;
    BenchOutcome outcome = spawn(folder, argv, &status);
    if (status != 0)
        bench_fail("%s failed: %s", argv[0], outcome.output);
    return outcome;
}

const char *bench_command_version(const char *program, const char *option)
{
    int status;
    BenchOutcome outcome = spawn(NULL, (const char *[]){program, option, NULL}, &status);
    g_autoptr(GRegex) regex = g_regex_new("\\d+(\\.\\d+)+", 0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    if (!g_regex_match(regex, outcome.output, 0, &match))
        return "of an unknown version";
    g_autofree char *version = g_match_info_fetch(match, 0);
    return bench_text("%s", version);
}
