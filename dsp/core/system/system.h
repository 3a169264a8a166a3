/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The calls that differ between operating systems. posix.c and windows.c each define them all.
 * None is for the audio path. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Uninitialised memory, or NULL. `alignment` is a power of two and divides `bytes`. Only
 * fir_system_free() may release it. */
void *fir_system_allocate(size_t alignment, size_t bytes);
void fir_system_free(void *memory);

/* Asks for huge pages behind whole, aligned ones that are yet to be touched. It is only a hint. */
void fir_system_advise_huge_pages(void *memory, size_t bytes);

/* How many more bytes the process may take under its caps on memory. SIZE_MAX if it has no cap. */
size_t fir_system_memory_left(void);

/* Gives the calling thread the ordinary scheduling policy, whatever it inherited. */
void fir_system_leave_real_time(void);

/* The file of the library that holds a function, for as long as that is loaded; or NULL. */
const char *fir_system_library_of(void (*function)(void));

/* A descriptor for reading bytes as they are, or -1 with errno set. Opening a pipe does not wait,
 * and no child process inherits it. On Windows `path` is UTF-8. */
int fir_system_open(const char *path);

/* As POSIX's pread(), except that it may move the descriptor's position. */
ptrdiff_t fir_system_read_at(int descriptor, void *bytes, size_t size, uint64_t offset);
