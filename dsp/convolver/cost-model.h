/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The cost model: what a plan will take, from the counts of its calls, of its vector operations and
 * of the bytes that it fetches from each level of the cache. Only ratios decide anything. */
#pragma once

#include "dsp/convolver/planner.h"

/* Each constant is the nanoseconds for one of what it names, and a cost is linear in them all.
 * tests/bench/cost-fit measures them. */
#define FIR_COST_TERMS(TERM)                                                                       \
    TERM(piece)         /* a stretch of frames that goes through an engine in one */               \
    TERM(transfer_byte) /* interleaved or deinterleaved */                                         \
    TERM(copied_byte)   /* moved within an engine */                                               \
    TERM(filter_call)   /* of a time-domain kernel */                                              \
    TERM(tap)           /* a vector's multiply-add in that */                                      \
    TERM(dot_product)   /* the same in a dot product, where it waits for the one before */         \
    TERM(filtered)      /* a vector of its output */                                               \
    TERM(block_call)    /* a channel's part in starting a block */                                 \
    TERM(step)          /* of a late stage, beyond the first */                                    \
    TERM(pass)          /* a vector of bins through a pass of radix 4 */                           \
    TERM(half_pass)     /* and through one more level */                                           \
    TERM(tile_level)    /* and through each level of two within a tile */                          \
    TERM(product)       /* a vector of bins times another */                                       \
    TERM(product_ahead) /* the same for a block ahead */                                           \
    TERM(row_ahead)     /* a vector of bins in a stage that looks ahead */                         \
    TERM(streamed)      /* and in one whose spectra are prefetched */                              \
    TERM(shared_path)   /* a vector of bins along a path that shares an input or an output */      \
    TERM(shared_call)   /* such a path's part in starting a block */                               \
    TERM(remembered)    /* a vector of bins that passes through a delay line */                    \
    TERM(pass_miss)     /* a byte of a pass that is too long for the first-level cache */          \
    TERM(second_level)  /* a byte of spectra from beyond the first-level cache */                  \
    TERM(third_level)   /* what it takes more from beyond the second */                            \
    TERM(memory)        /* and from beyond the third */

#define FIR_COST_FIELD(name) double name;
struct FirCostModel {
    FIR_COST_TERMS(FIR_COST_FIELD)
};

extern const FirCostModel fir_cost_model;

/* What plans are compared for. It points to the model and the matrix. */
typedef struct {
    const FirCostModel *model;
    const FirMatrix *matrix;
    const FirKernels *kernels;
    FirCallSize calls; /* of a known size */
    double inputs;     /* channels with a path */
    double outputs;
    unsigned width; /* channels in a transform */
    double sample_size;
    double vector_share; /* of a vector's cost, for each sample */
    double footprint;    /* bytes of all spectra */
} FirWorkload;

FirWorkload fir_workload(const FirCostModel *model, const FirMatrix *matrix,
                         const FirKernels *kernels, FirCallSize calls);

/* All of these are nanoseconds a frame. */
double fir_plan_cost(const FirWorkload *load, const FirPlan *plan);

/* The parts of a partitioned plan's cost: moving the samples in and out, each stage in one step,
 * and its further steps. */
double fir_transfer_cost(const FirWorkload *load, const FirPlan *plan);
double fir_stage_cost(const FirWorkload *load, const FirPlan *plan, size_t index);
double fir_step_cost(const FirWorkload *load, const FirStagePlan *stage);

/* No late stage of more than `bins` costs less. */
double fir_least_stage_cost(const FirWorkload *load, size_t bins);
