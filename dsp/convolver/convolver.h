/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A convolver filters interleaved frames along a set of paths.
 *
 * With y the exact convolution and L the latency, output frame i is y[i - L], and 0 before that,
 * however the stream is cut into calls. One thread at a time may use a convolver; different
 * convolvers are independent. Only fir_convolver_new() allocates or plans. */
#pragma once

#include "dsp/core/cpu.h"
#include "dsp/core/thread-pool.h"
#include "dsp/core/types.h"

#define FIR_MAX_FFT_SIZE ((size_t)1 << 26)

typedef enum {
    FIR_METHOD_AUTO,
    FIR_METHOD_DIRECT,
    FIR_METHOD_SCALAR,
    FIR_METHOD_INNER,
    FIR_METHOD_OUTER,
    FIR_METHOD_OUTER_INNER,
    FIR_METHOD_OVERLAP_ADD,
    FIR_METHOD_OVERLAP_SAVE,
    FIR_METHOD_PARTITIONED,
} FirMethod;

/* The size of the calls that a convolver can expect. It affects speed and latency, not results. */
typedef struct {
    size_t frames; /* 0 if unknown */
    bool varies;   /* widely, and `frames` is the mean */
} FirCallSize;

static inline bool fir_call_size_equal(FirCallSize a, FirCallSize b)
{
    return a.frames == b.frames && a.varies == b.varies;
}

typedef struct FirPlan FirPlan;

typedef struct {
    FirPrecision precision;
    FirIsa isa; /* must be available */
    FirMethod method;
    unsigned inputs;  /* 1 to FIR_MAX_CHANNELS */
    unsigned outputs; /* likewise; one that no path leads to is silent */
    const FirPath *paths;
    size_t path_count;
    size_t max_latency; /* frames that auto and partitioned may hold back */
    size_t fft_size;    /* of overlap-add and overlap-save; 0 chooses by cost */
    FirCallSize calls;
    FirPool *pool;       /* may be NULL; must outlive the convolver */
    const FirPlan *plan; /* NULL, but for tests and measurements: then it is used as it is */
} FirConvolverConfig;

typedef struct {
    FirMethod method; /* never FIR_METHOD_AUTO */
    size_t latency;   /* frames */
    size_t paths;     /* those that are not all zero, and so cost something */
    /* Calls are cheapest when they end a multiple of this many frames after the last reset. */
    size_t block;
    double cost; /* the model's estimate of nanoseconds a frame, on the calls expected */
} FirConvolverInfo;

typedef struct FirConvolver FirConvolver;

/* What fir_convolver_new() would build, without building it. */
FirStatus fir_convolver_plan(const FirConvolverConfig *config, FirConvolverInfo *info);

/* Keeps no pointer to the paths or their taps. *convolver is NULL unless FIR_OK is returned. */
FirStatus fir_convolver_new(const FirConvolverConfig *config, FirConvolver **convolver);

/* Takes NULL too. */
void fir_convolver_free(FirConvolver *convolver);

const FirConvolverInfo *fir_convolver_info(const FirConvolver *convolver);

/* On calls of this size, the estimated cost of a convolver planned for them, as a share of this
 * one's. 1 if its latency would differ. It reads nothing that changes, so any thread may ask while
 * another uses the convolver. */
double fir_convolver_cost_if_replanned(const FirConvolver *convolver, FirCallSize calls);

/* Reads `frames` of finite samples and writes as many frames. The two may not overlap; neither
 * needs more than a sample's alignment, though 64 bytes is fastest. With `out` NULL the input only
 * becomes history, and the pool is left alone: that is how another thread primes a convolver.
 * Leaves the floating-point mode as found. */
void fir_convolver_process(FirConvolver *convolver, const void *in, void *out, size_t frames);

/* Writes the frames that are held back, from number `first` on; first + frames is at most the
 * latency. They depend on past input alone, and the next calls that process still give them. */
void fir_convolver_peek(FirConvolver *convolver, void *out, size_t first, size_t frames);

/* Forgets all input. */
void fir_convolver_reset(FirConvolver *convolver);
