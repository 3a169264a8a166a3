/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/core/memory-cap.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#define HEADROOM ((rlim_t)4 << 20)

/* Fields of /proc/self/statm. */
enum {
    ADDRESS_SPACE_FIELD = 0,
    DATA_FIELD = 5
};

/* 0 if unknown. A trial allocation would tell without Linux's help, but is itself the danger. */
static rlim_t bytes_in_use(unsigned field)
{
    char text[160] = "", *next = text;
    const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    rlim_t pages = 0;

    if (file < 0)
        return 0;
    if (read(file, text, sizeof text - 1) > 0)
        for (unsigned i = 0; i <= field; i++)
            pages = strtoull(next, &next, 10);
    close(file);
    return pages * (rlim_t)sysconf(_SC_PAGESIZE);
}

static bool fits_under(int resource, unsigned field, size_t bytes)
{
    struct rlimit cap;

    if (getrlimit(resource, &cap) != 0 || cap.rlim_cur == RLIM_INFINITY)
        return true;
    return bytes <= cap.rlim_cur && bytes_in_use(field) + HEADROOM <= cap.rlim_cur - bytes;
}

bool fir_alloc_allowed(size_t bytes)
{
    return fits_under(RLIMIT_AS, ADDRESS_SPACE_FIELD, bytes) &&
           fits_under(RLIMIT_DATA, DATA_FIELD, bytes);
}
