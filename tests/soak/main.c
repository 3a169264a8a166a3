/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <gst/gst.h>
#include <stdlib.h>

#include "tests/soak/soak.h"

static const struct {
    const char *name;
    void (*run)(double amount);
} trials[] = {
    {"endurance", soak_endurance},
    {"planners", soak_planners},
    {"memory-cap", soak_memory_cap},
};

guint32 soak_seed(void)
{
    const char *text = g_getenv("SEED");
    return text ? (guint32)g_ascii_strtoull(text, NULL, 10) : 1;
}

int main(int argc, char **argv)
{
    double amount = argc == 3 ? g_ascii_strtod(argv[2], NULL) : 0;
    for (size_t i = 0; amount > 0 && i < G_N_ELEMENTS(trials); i++) {
        if (g_str_equal(argv[1], trials[i].name)) {
            g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
            gst_init(NULL, NULL);
            trials[i].run(amount);
            gst_deinit();
            return EXIT_SUCCESS;
        }
    }
    g_printerr("Usage: fir-soak endurance HOURS | planners SECONDS | memory-cap SECONDS_OF_IR\n");
    return EXIT_FAILURE;
}
