/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/bench/samples.h"

#include <errno.h>
#include <glib/gstdio.h>

void bench_sample_write_bytes(const char *path, const void *bytes, size_t size)
{
    GError *error = NULL;
    /* Not g_file_set_contents(), which waits for the disk. */
    g_autofree char *draft = g_strconcat(path, ".part", NULL);
    if (!g_file_set_contents_full(draft, bytes, (gssize)size, G_FILE_SET_CONTENTS_NONE, 0666,
                                  &error))
        g_error("%s", error->message);
    g_assert_no_errno(g_rename(draft, path));
}

void bench_sample_write(const char *path, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    bench_sample_write_bytes(path, text, strlen(text));
}

void bench_sample_copy(const char *path, const char *source)
{
    g_autofree char *bytes = NULL;
    gsize size;
    GError *error = NULL;
    if (!g_file_get_contents(source, &bytes, &size, &error))
        g_error("%s", error->message);
    bench_sample_write_bytes(path, bytes, size);
}

void bench_sample_write_taps(const char *path, const BenchWork *work, unsigned columns)
{
    g_assert(columns > 0 && columns <= work->filter_count);
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t k = 0; k < work->shape.taps; k++)
        for (unsigned column = 0; column < columns; column++)
            g_string_append_printf(text, "%.9e%c", work->filters[column * work->shape.taps + k],
                                   column + 1 < columns ? ',' : '\n');
    bench_sample_write_bytes(path, text->str, text->len);
}

/* The narrow band at 45 Hz rings longest, and so sets the filter's length. */
void bench_sample_write_equaliser(const char *path)
{
    bench_sample_write(path, "Preamp: -6.5 dB\n"
                             "Filter 1: ON LSC Fc 105 Hz Gain 5.5 dB Q 0.70\n"
                             "Filter 2: ON PK Fc 45 Hz Gain -1.5 dB Q 2.00\n"
                             "Filter 3: ON PK Fc 180 Hz Gain -3.0 dB Q 0.60\n"
                             "Filter 4: ON PK Fc 650 Hz Gain 1.2 dB Q 1.10\n"
                             "Filter 5: ON PK Fc 1400 Hz Gain -2.1 dB Q 1.80\n"
                             "Filter 6: ON PK Fc 2300 Hz Gain 2.8 dB Q 2.40\n"
                             "Filter 7: ON PK Fc 3500 Hz Gain -2.4 dB Q 3.50\n"
                             "Filter 8: ON PK Fc 5800 Hz Gain -4.0 dB Q 5.00\n"
                             "Filter 9: ON PK Fc 8500 Hz Gain 3.3 dB Q 1.50\n"
                             "Filter 10: ON HSC Fc 10000 Hz Gain -2.0 dB Q 0.70\n");
}

void bench_sample_write_sofa(const char *path, unsigned directions)
{
    g_autofree char *count = g_strdup_printf("%u", directions);
    const char *argv[] = {BENCH_TOP "/tests/run-python",
                          BENCH_TOP "/tests/ir/write_sofa.py",
                          path,
                          count,
                          "256",
                          NULL};
    /* What is preloaded for a sanitizer is not for Python. */
    g_auto(GStrv) environment = g_environ_unsetenv(g_get_environ(), "LD_PRELOAD");
    GError *error = NULL;
    int status;
    if (!g_spawn_sync(NULL, (char **)argv, environment, G_SPAWN_LEAVE_DESCRIPTORS_OPEN, NULL, NULL,
                      NULL, NULL, &status, &error))
        g_error("%s", error->message);
    if (status != 0)
        g_error("cannot write %s, which takes Python's netCDF4", path);
}
