/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <glib/gstdio.h>
#include <gst/gst.h>
#include <malloc.h>
#include <stdlib.h>

#include "tests/soak/soak.h"

static const struct {
    const char *name;
    void (*run)(double amount);
} trials[] = {
    {"endurance", soak_endurance}, {"controls", soak_controls},     {"bank", soak_bank},
    {"planners", soak_planners},   {"memory-cap", soak_memory_cap},
};

static char *folder;

const char *soak_path(const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return g_intern_string(path);
}

guint32 soak_seed(void)
{
    const char *text = g_getenv("SEED");
    return text ? (guint32)g_ascii_strtoull(text, NULL, 10) : 1;
}

static void remove_tree(const char *path)
{
    g_autoptr(GDir) entries = g_dir_open(path, 0, NULL);
    const char *name;
    while (entries && (name = g_dir_read_name(entries))) {
        g_autofree char *entry = g_build_filename(path, name, NULL);
        remove_tree(entry);
    }
    g_remove(path);
}

static void run_trial(void (*run)(double amount), double amount)
{
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
    /* Memory that malloc has set aside for other threads would pass for growth, or for room beyond
     * a cap. */
    mallopt(M_ARENA_MAX, 1);
    folder = g_dir_make_tmp("firconvolve-XXXXXX", NULL);
    g_assert_nonnull(folder);
    /* Keeps presets out of the user's home. */
    g_setenv("XDG_DATA_HOME", folder, TRUE);
    gst_init(NULL, NULL);
    run(amount);
    gst_deinit();
    remove_tree(folder);
    g_free(folder);
}

int main(int argc, char **argv)
{
    double amount = argc == 3 ? g_ascii_strtod(argv[2], NULL) : 0;
    for (size_t i = 0; amount > 0 && i < G_N_ELEMENTS(trials); i++) {
        if (g_str_equal(argv[1], trials[i].name)) {
            run_trial(trials[i].run, amount);
            return EXIT_SUCCESS;
        }
    }
    g_printerr("Usage: fir-soak endurance HOURS | controls ROUNDS | bank ROUNDS |\n"
               "                planners SECONDS | memory-cap SECONDS_OF_IR\n");
    return EXIT_FAILURE;
}
