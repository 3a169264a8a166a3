/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Runs other programs, without a shell. */
#pragma once

typedef struct {
    const char *output; /* standard output, then standard error; lasts until the program ends */
    double elapsed;     /* seconds */
    double cpu;         /* seconds, of all its threads and in the kernel */
} BenchOutcome;

/* Runs in `folder`, or here if that is NULL. Ends the benchmark unless the command succeeds. */
BenchOutcome bench_command_run(const char *folder, const char *const *argv);

/* The first number with a dot in what `program option` prints, whatever its exit status. */
const char *bench_command_version(const char *program, const char *option);
