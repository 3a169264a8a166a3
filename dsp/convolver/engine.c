/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/convolver/engine.h"

/* About what it takes to interleave a sample, or to deinterleave it. */
#define SAMPLE_NS 0.4

/* A thread's share of frames is a multiple of this, so that no two write to one cache line. */
#define SHARE_FRAMES 16

void **fir_engine_new_planes(FirEngineContext *context, unsigned channels, size_t frames)
{
    /* An odd number of cache lines apart, the planes do not compete for the same sets. */
    const size_t lines = fir_divide_up(frames, FIR_ALIGNMENT / context->sample_size) | 1;
    void **planes = fir_arena_alloc(&context->arena, channels, sizeof *planes);
    char *samples = fir_arena_alloc_state(&context->arena, lines, (size_t)channels * FIR_ALIGNMENT);

    if (!samples)
        return NULL;
    for (unsigned c = 0; c < channels; c++)
        planes[c] = samples + c * lines * FIR_ALIGNMENT;
    return planes;
}

void ***fir_engine_new_scratch(FirEngineContext *context, unsigned channels, size_t frames)
{
    const unsigned threads = fir_pool_threads(context->pool);
    void ***scratch = fir_arena_alloc(&context->arena, threads, sizeof *scratch);

    for (unsigned thread = 0; thread < threads && scratch; thread++)
        scratch[thread] = fir_engine_new_planes(context, channels, frames);
    return context->arena.failed ? NULL : scratch;
}

typedef struct {
    const FirEngineContext *context;
    const FirCall *call;
    const FirPlanarSpan *spans;
    size_t count;
    size_t share; /* frames */
} Transfer;

static void read_share(void *data, size_t index, unsigned thread)
{
    const Transfer *transfer = data;
    const FirEngineContext *context = transfer->context;
    const size_t first = index * transfer->share;

    (void)thread;
    context->kernels->deinterleave(
        (FirPlanarSpan){transfer->spans->planes, transfer->spans->first + first},
        transfer->call->in + first * context->in_frame_size, context->matrix.inputs,
        fir_min(transfer->share, transfer->call->frames - first));
}

static void write_share(void *data, size_t index, unsigned thread)
{
    const Transfer *transfer = data;
    const FirEngineContext *context = transfer->context;
    const size_t first = index * transfer->share;
    FirPlanarSpan spans[FIR_MAX_SPANS];

    (void)thread;
    for (size_t i = 0; i < transfer->count; i++)
        spans[i] = (FirPlanarSpan){transfer->spans[i].planes, transfer->spans[i].first + first};
    context->kernels->interleave(transfer->call->out + first * context->out_frame_size, spans,
                                 transfer->count, context->matrix.outputs,
                                 fir_min(transfer->share, transfer->call->frames - first));
}

static void share(Transfer transfer, unsigned channels, FirTask task)
{
    const size_t frames = transfer.call->frames;
    FirPool *pool =
        fir_pool_if_worth_sharing(transfer.call->pool, SAMPLE_NS * channels * (double)frames);

    FIR_ASSERT(frames > 0 && transfer.count <= FIR_MAX_SPANS);
    transfer.share = fir_round_up(fir_divide_up(frames, fir_pool_threads(pool)), SHARE_FRAMES);
    fir_pool_run(pool, fir_divide_up(frames, transfer.share), task, &transfer);
}

void fir_engine_share_read(const FirEngineContext *context, FirPlanarSpan to, const FirCall *call)
{
    share((Transfer){context, call, &to, 1, 0}, context->matrix.inputs, read_share);
}

void fir_engine_share_write(const FirEngineContext *context, const FirCall *call,
                            const FirPlanarSpan *spans, size_t count)
{
    share((Transfer){context, call, spans, count, 0}, context->matrix.outputs, write_share);
}
