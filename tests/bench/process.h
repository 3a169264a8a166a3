/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The memory of this process, on Linux with glibc. The soak test uses this too. */
#pragma once

/* Bytes taken with malloc() and its kin, and not yet freed. */
double bench_heap(void);

/* Bytes of resident memory that no file backs, after malloc() has given back what it can. Unlike
 * the heap, this includes what was mapped directly. */
double bench_resident(void);

/* A size in /proc/self/status, such as "VmHWM", in bytes. */
double bench_process_size(const char *key);
