/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/core/system/system.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

/* Fields of /proc/self/statm. */
enum {
    ADDRESS_SPACE_FIELD = 0,
    DATA_FIELD = 5
};

void *fir_system_allocate(size_t alignment, size_t bytes)
{
    return aligned_alloc(alignment, bytes);
}

void fir_system_free(void *memory)
{
    free(memory);
}

void fir_system_advise_huge_pages(void *memory, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    madvise(memory, bytes, MADV_HUGEPAGE);
#else
    (void)memory;
    (void)bytes;
#endif
}

/* 0 if unknown. A trial allocation would tell without Linux's help, but is itself the danger. */
static rlim_t bytes_in_use(unsigned field)
{
    char text[160] = "", *next = text;
    const int file = fir_system_open("/proc/self/statm");
    rlim_t pages = 0;

    if (file < 0)
        return 0;
    if (read(file, text, sizeof text - 1) > 0)
        for (unsigned i = 0; i <= field; i++)
            pages = strtoull(next, &next, 10);
    close(file);
    return pages * (rlim_t)sysconf(_SC_PAGESIZE);
}

static size_t left_under(int resource, unsigned field)
{
    struct rlimit cap;

    if (getrlimit(resource, &cap) != 0 || cap.rlim_cur == RLIM_INFINITY)
        return SIZE_MAX;

    const rlim_t used = bytes_in_use(field);
    const rlim_t left = used < cap.rlim_cur ? cap.rlim_cur - used : 0;

    return left < SIZE_MAX ? (size_t)left : SIZE_MAX;
}

size_t fir_system_memory_left(void)
{
    const size_t address_space = left_under(RLIMIT_AS, ADDRESS_SPACE_FIELD);
    const size_t data = left_under(RLIMIT_DATA, DATA_FIELD);

    return address_space < data ? address_space : data;
}

void fir_system_leave_real_time(void)
{
    /* The middle of the range is the default: 0 on Linux, 31 on macOS. */
    const struct sched_param ordinary = {
        .sched_priority =
            (sched_get_priority_min(SCHED_OTHER) + sched_get_priority_max(SCHED_OTHER)) / 2};

    /* Asking first would not do: glibc answers from a copy that sched_setscheduler() bypasses. */
    pthread_setschedparam(pthread_self(), SCHED_OTHER, &ordinary);
}

const char *fir_system_library_of(void (*function)(void))
{
    Dl_info info;

    return dladdr((void *)function, &info) ? info.dli_fname : NULL;
}

int fir_system_open(const char *path)
{
    return open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
}

ptrdiff_t fir_system_read_at(int descriptor, void *bytes, size_t size, uint64_t offset)
{
    return pread(descriptor, bytes, size, (off_t)offset);
}
