/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Runs what is too slow for the streaming thread and for set_property: one task at a time, in the
 * order in which they came. Its thread starts with the first task, and never has real-time
 * priority. Any thread may call it. */
#pragma once

#include <glib.h>

#define FIR_BANK_FOREVER G_MAXINT64

typedef struct FirBankWorker FirBankWorker;

/* It is stopped. */
FirBankWorker *fir_bank_worker_new(void);
void fir_bank_worker_free(FirBankWorker *worker);

void fir_bank_worker_start(FirBankWorker *worker);

/* Finishes all tasks, and ends the thread. */
void fir_bank_worker_stop(FirBankWorker *worker);

/* While the worker is stopped, or if it can get no thread, the caller runs the task itself. */
void fir_bank_worker_push(FirBankWorker *worker, GDestroyNotify task, gpointer data);

/* Waits until no task is left, or returns FALSE at `deadline` on the monotonic clock. */
gboolean fir_bank_worker_wait(FirBankWorker *worker, gint64 deadline);
