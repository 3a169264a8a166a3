/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/bench/machine.h"

#include <libavutil/avutil.h>
#include <sys/utsname.h>

#include "tests/bench/engine.h"
#include "tests/bench/report.h"

/* The x86 core designs, by CPUID family and range of models. The first row that fits counts. */
static const struct {
    unsigned family, first_model, last_model;
    const char *name;
} designs[] = {
    {6, 85, 85, "Skylake or Cascade Lake"},
    {6, 106, 108, "Ice Lake"},
    {6, 143, 143, "Sapphire Rapids"},
    {6, 173, 174, "Granite Rapids"},
    {6, 207, 207, "Emerald Rapids"},
    {23, 0x30, 0xff, "Zen 2"},
    {25, 0x00, 0x0f, "Zen 3"},
    {25, 0x20, 0x5f, "Zen 3"},
    {25, 0x10, 0xaf, "Zen 4"},
    {26, 0x00, 0x4f, "Zen 5"},
};

/* The value of the first line of /proc/cpuinfo with this key, or "". */
static const char *cpu_info(const char *key)
{
    g_autofree char *text = NULL;
    g_autoptr(GMatchInfo) match = NULL;
    g_autoptr(GRegex) regex =
        g_regex_new(bench_text("^%s\\s*: (.*)", key), G_REGEX_MULTILINE, 0, NULL);
    if (!g_file_get_contents("/proc/cpuinfo", &text, NULL, NULL) ||
        !g_regex_match(regex, text, 0, &match))
        return "";
    g_autofree char *value = g_match_info_fetch(match, 1);
    return bench_text("%s", value);
}

static const char *design_suffix(void)
{
    guint64 family = g_ascii_strtoull(cpu_info("cpu family"), NULL, 10);
    guint64 model = g_ascii_strtoull(cpu_info("model"), NULL, 10);
    for (size_t i = 0; i < G_N_ELEMENTS(designs); i++)
        if (designs[i].family == family && designs[i].first_model <= model &&
            model <= designs[i].last_model)
            return bench_text(" (%s)", designs[i].name);
    return "";
}

const char *bench_processor_name(void)
{
    /* ARM has no "model name", but boards such as the Raspberry Pi state a "Model". */
    const char *model = *cpu_info("model name") ? cpu_info("model name") : cpu_info("Model");
    struct utsname system;
    if (!*model)
        return uname(&system) == 0 ? bench_text("%s", system.machine) : "unknown";

    g_autoptr(GRegex) filler = g_regex_new("\\((R|TM)\\)| Processor| CPU| @.*", 0, 0, NULL);
    g_autofree char *name = g_regex_replace_literal(filler, model, -1, 0, "", 0, NULL);
    return bench_text("%s%s", g_strstrip(name), design_suffix());
}

const char *bench_kernels_name(void)
{
    static const char *name;
    if (name)
        return name;

    g_autoptr(BenchWork) work = bench_work_new((BenchShape){.taps = 8, .inputs = 1});
    BenchRunner *runner = bench_element_new((BenchJob){.work = work, .frames = 256}, "");
    g_autofree char *isa = g_ascii_strup(bench_element_stat(runner, "isa"), -1);
    name = g_str_equal(isa, "AVX512") ? "AVX-512" : bench_text("%s", isa);
    bench_runner_free(runner);
    return name;
}

bool bench_beyond_avx2(void)
{
    return g_str_equal(bench_kernels_name(), "AVX-512");
}

const char *bench_rival_versions(void)
{
    const char *ffmpeg = av_version_info();
    return bench_text("zita-convolver %s and the `afir` of FFmpeg %.*s", BENCH_ZITA_VERSION,
                      (int)strcspn(ffmpeg, "-"), ffmpeg);
}

void bench_describe_machine(void)
{
    BenchTable *table = bench_table_new("machine", "measured with|");
    g_autofree char *system = g_get_os_info(G_OS_INFO_KEY_PRETTY_NAME);
    bench_table_row(table, "processor|%s, %u cores%s", bench_processor_name(),
                    g_get_num_processors(),
                    strstr(cpu_info("flags"), " hypervisor") ? " of a virtual machine" : "");
    bench_table_row(table, "kernels|%s, the best for this processor%s", bench_kernels_name(),
                    bench_beyond_avx2() ? "; \"with AVX2\" is under `FIRCONVOLVE_ISA=avx2`" : "");
    bench_table_row(table, "system|%s, %s", system ? system : "Linux", BENCH_SYSTEM_VERSIONS);
    bench_table_row(table, "peers|%s", bench_rival_versions());
    bench_table_row(table, "further peers|that GStreamer's `audiofirfilter`, %s",
                    BENCH_LIBRARY_VERSIONS);
    bench_table_end(table);
}
