/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/core/system/system.h"

#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <limits.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

void *fir_system_allocate(size_t alignment, size_t bytes)
{
    return _aligned_malloc(bytes, alignment);
}

void fir_system_free(void *memory)
{
    _aligned_free(memory);
}

/* Large pages need a privilege that ordinary users lack. */
void fir_system_advise_huge_pages(void *memory, size_t bytes)
{
    (void)memory;
    (void)bytes;
}

size_t fir_system_memory_left(void)
{
    return SIZE_MAX;
}

void fir_system_leave_real_time(void)
{
    SetThreadPriority(GetCurrentThread(), THREAD_PRIORITY_NORMAL);
}

/* On Windows a call is bound to its library by the linker, so nobody needs to ask. */
const char *fir_system_library_of(void (*function)(void))
{
    (void)function;
    return NULL;
}

int fir_system_open(const char *path)
{
    const int length = MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, NULL, 0);
    wchar_t *wide = length > 0 ? calloc(length, sizeof *wide) : NULL;

    if (!wide) {
        errno = length > 0 ? ENOMEM : EINVAL;
        return -1;
    }
    MultiByteToWideChar(CP_UTF8, 0, path, -1, wide, length);

    const int descriptor = _wopen(wide, _O_RDONLY | _O_BINARY | _O_NOINHERIT);
    const int cause = errno;

    free(wide);
    errno = cause;
    return descriptor;
}

ptrdiff_t fir_system_read_at(int descriptor, void *bytes, size_t size, uint64_t offset)
{
    if (_lseeki64(descriptor, (int64_t)offset, SEEK_SET) < 0)
        return -1;
    return _read(descriptor, bytes, size < INT_MAX ? (unsigned)size : INT_MAX);
}
