/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Any bytes as a file without a header or a telling name. */
#include "tests/fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FirFilter *filter = fuzz_load(fuzz_write("taps.raw", data, size));

    if (filter)
        fir_filter_unref(filter);
    return 0;
}
