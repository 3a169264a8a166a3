/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Does all that is too slow for the streaming thread: it reads files, builds and primes instances,
 * and frees them. Its thread runs only while there is such work, and never at real-time priority.
 * It posts its element's warnings.
 *
 * Any thread may call it, but only one at a time those functions that take or give an instance. */
#pragma once

#include "gst/convolve/instance.h"
#include "gst/convolve/loader.h"

typedef struct FirWorker FirWorker;

/* Holds no reference to the element. */
FirWorker *fir_worker_new(GstElement *element);
void fir_worker_free(FirWorker *worker);

/* Drops all work and results, and waits for the thread to end. */
void fir_worker_stop(FirWorker *worker);

/* What instances are built for from now on. With NULL they only carry their IR. */
void fir_worker_set_setup(FirWorker *worker, const FirInstanceSetup *setup);

/* Valid as long as the worker is. */
FirLoader *fir_worker_loader(FirWorker *worker);

/* Adds a change, with a copy of `source`, to the request that is not yet begun. Never waits. */
void fir_worker_request(FirWorker *worker, FirChange change, const FirSource *source);

/* Builds an instance of an IR that is loaded already, or of NULL, unless something newer is on its
 * way. */
void fir_worker_build(FirWorker *worker, FirIr *ir, const FirInstanceSetup *setup);

/* Likewise builds a replanned instance of what `running` plays: `regardless`, or else only if that
 * promises to be faster. Meanwhile `running` may play on, but must not be freed or discarded. */
void fir_worker_replan(FirWorker *worker, const FirInstance *running, const FirInstanceSetup *setup,
                       gboolean regardless);

/* Whether an instance is on its way or waiting to be taken. Takes no lock. */
gboolean fir_worker_has_pending(FirWorker *worker);

/* The newest finished instance, or NULL. One that a later request supersedes is given only if
 * `superseded_too`. It is not built if there was no setup, or if its IR cannot serve that stream.
 */
FirInstance *fir_worker_take(FirWorker *worker, gboolean superseded_too);

/* Waits until the requests made so far are loaded or have failed. */
void fir_worker_wait(FirWorker *worker);

/* If a requested instance is waiting to be taken, replaces *ir, a reference or NULL, by its IR. */
void fir_worker_peek_ir(FirWorker *worker, FirIr **ir);

/* Lends `instance` to the thread, to catch up with its own history as far as output `position`.
 * Until fir_worker_primed() says so, the caller may only read that history's bounds. To `insist` is
 * to have it back now: primed if that had begun, and else as it was. */
void fir_worker_prime(FirWorker *worker, FirInstance *instance, gint64 position);
gboolean fir_worker_primed(FirWorker *worker, gboolean insist);

/* Takes a list of instances, which may be empty. */
void fir_worker_discard(FirWorker *worker, FirInstance *instances);
