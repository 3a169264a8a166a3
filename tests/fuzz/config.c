/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Any bytes as a configuration, beside a few files that it may name. */
#include <string.h>

#include "tests/fuzz/harness.h"

static void write_neighbours(void)
{
    /* Four stereo frames of 16 bits at 48000 Hz, in Sun's format. */
    static const char sound[] = ".snd\0\0\0\x18\0\0\0\x10\0\0\0\3\0\0\xBB\x80\0\0\0\2"
                                "aAbBcCdDeEfFgGhH";
    static const char indexed[] = "n,h\n0,0.5\n1,0.25\n2,0.125\n";
    static const char rated[] = "fs,44100\ntaps,0.5,0.25\n";
    static const char column[] = "0.5\n-0.25\n0.125\n";
    static const char part[] = "Channel: R\nPreamp: -3 dB\n";
    static const float raw[] = {0.5F, -0.25F, 0.125F};

    fuzz_write("a.au", sound, sizeof sound - 1);
    fuzz_write("cut.au", sound, sizeof sound - 6);
    fuzz_write("b.txt", indexed, strlen(indexed));
    fuzz_write("44.txt", rated, strlen(rated));
    fuzz_write("column.txt", column, strlen(column));
    fuzz_write("part.txt", part, strlen(part));
    fuzz_write("c d.pcm", raw, sizeof raw);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static gboolean has_neighbours;

    if (!has_neighbours)
        write_neighbours();
    has_neighbours = TRUE;

    FirFilter *filter = fuzz_load(fuzz_write("config", data, size));

    if (filter)
        fir_filter_unref(filter);
    return 0;
}
