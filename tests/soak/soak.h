/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The long-running trials. Each prints what it found, and aborts at the first fault. */
#pragma once

#include <glib.h>

/* How long a new filter may take to load, even under Valgrind. */
#define SOAK_PATIENCE (60 * G_TIME_SPAN_SECOND)

/* Plays that much audio at full speed, with seeks and 10,000 filter changes a day. */
void soak_endurance(double hours);

/* Walk at random over each element's controls while it plays, for that many rounds. See walk.h. */
void soak_controls(double rounds);
void soak_bank(double rounds);

/* Makes and destroys elements on many threads, beside a host that plans with FFTW itself. */
void soak_planners(double seconds);

/* Loads a filter of that length under one memory cap after another. */
void soak_memory_cap(double seconds);

/* The path of a file in a temporary folder, which is removed after the trial. The string lasts
 * until the program ends. */
const char *soak_path(const char *name);

/* Of the random buffer sizes and steps: SEED from the environment, or 1. */
guint32 soak_seed(void);
