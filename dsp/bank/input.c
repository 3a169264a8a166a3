/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/bank/input.h"

#include <string.h>

#include "dsp/core/alloc.h"

/* Frames of one signal that are gathered and then converted at a time. */
#define CHUNK 512

static size_t sample_size(const FirBankConfig *config)
{
    const size_t part = config->format == FIR_BANK_F32 ? 4 : config->format == FIR_BANK_S16 ? 2 : 1;

    return config->iq ? 2 * part : part;
}

size_t fir_bank_frame_size(const FirBankConfig *config)
{
    return config->signals * sample_size(config);
}

static inline void gather_items(char *to, const char *from, size_t count, size_t step, size_t size)
{
    for (size_t i = 0; i < count; i++)
        memcpy(to + i * size, from + i * step, size);
}

/* With a constant size each copy is one move. */
static void gather(char *to, const char *from, size_t count, size_t step, size_t size)
{
    if (size == 8)
        gather_items(to, from, count, step, 8);
    else if (size == 4)
        gather_items(to, from, count, step, 4);
    else if (size == 2)
        gather_items(to, from, count, step, 2);
    else
        gather_items(to, from, count, step, 1);
}

static void convert(const FirBankConfig *config, float *to, const void *from, size_t count)
{
    const FirKernels *kernels = fir_kernels(config->isa, FIR_F32);

    if (config->format == FIR_BANK_F32)
        kernels->copy_finite(to, from, count);
    else
        kernels->bank->from_integers(to, from, config->format, count);
}

void fir_bank_read_signal(const FirBankConfig *config, float *to, const void *input,
                          unsigned signal, size_t frames)
{
    const size_t width = config->iq ? 2 : 1, size = sample_size(config);
    const size_t step = fir_bank_frame_size(config);

    if (!input) {
        memset(to, 0, frames * width * sizeof *to);
        return;
    }
    if (config->signals == 1) {
        convert(config, to, input, frames * width);
        return;
    }
    for (size_t done = 0; done < frames; done += CHUNK) {
        const size_t count = fir_min(CHUNK, frames - done);
        float gathered[2 * CHUNK];

        gather((char *)gathered, (const char *)input + done * step + signal * size, count, step,
               size);
        convert(config, to + done * width, gathered, count * width);
    }
}
