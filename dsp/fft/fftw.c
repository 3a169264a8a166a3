/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/fft/fftw.h"

#include <fftw3.h>
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#include "dsp/core/alloc.h"
#include "dsp/core/memory-cap.h"
#include "dsp/core/system/system.h"
#include "dsp/fft/fftw-planner.h"

struct FirFft {
    FirPrecision precision;
    FirFftKind kind;
    fftwf_plan f32;
    fftw_plan f64;
};

size_t fir_fft_smooth_length(size_t least)
{
    size_t best = 2;

    while (best < least)
        best *= 2;
    for (size_t sevens = 2; sevens < best; sevens *= 7) {
        for (size_t fives = sevens; fives < best; fives *= 5) {
            for (size_t threes = fives; threes < best; threes *= 3) {
                size_t length = threes;
                while (length < least)
                    length *= 2;
                best = fir_min(best, length);
            }
        }
    }
    return best;
}

static bool plan(FirFft *fft, int length, void *in, void *out)
{
    /* Buffering plans allocate each time they run. */
    const unsigned flags = FFTW_ESTIMATE | FFTW_NO_BUFFERING;
    const int sign = fft->kind == FIR_FFT_FORWARD ? FFTW_FORWARD : FFTW_BACKWARD;
    const int host_threads = fir_planner_use_one_thread(fft->precision);

    if (fft->precision == FIR_F32) {
        fft->f32 = fft->kind == FIR_FFT_REAL_FORWARD ? fftwf_plan_dft_r2c_1d(length, in, out, flags)
                   : fft->kind == FIR_FFT_REAL_INVERSE
                       ? fftwf_plan_dft_c2r_1d(length, in, out, flags)
                       : fftwf_plan_dft_1d(length, in, out, sign, flags);
    } else {
        fft->f64 = fft->kind == FIR_FFT_REAL_FORWARD ? fftw_plan_dft_r2c_1d(length, in, out, flags)
                   : fft->kind == FIR_FFT_REAL_INVERSE
                       ? fftw_plan_dft_c2r_1d(length, in, out, flags)
                       : fftw_plan_dft_1d(length, in, out, sign, flags);
    }
    fir_planner_restore_threads(fft->precision, host_threads);
    return fft->f32 || fft->f64;
}

/* FFTW aborts when it cannot allocate, so see first that more than it will want is there. */
static bool memory_suffices(size_t array_bytes)
{
    const size_t wanted = 4 * array_bytes + (4u << 20);
    void *volatile probe = fir_alloc_allowed(wanted) ? malloc(wanted) : NULL;
    bool found = probe != NULL;

    free(probe);
    return found;
}

FirFft *fir_fft_new(FirPrecision precision, FirFftKind kind, size_t length)
{
    if (length > INT_MAX || length > SIZE_MAX / 128)
        return NULL;

    /* An estimating planner looks at the arrays' addresses but never touches them. */
    size_t bytes = fir_round_up(2 * (length + 1) * fir_sample_size(precision), FIR_ALIGNMENT);
    char *arrays =
        fir_alloc_allowed(2 * bytes) ? fir_system_allocate(FIR_ALIGNMENT, 2 * bytes) : NULL;
    FirFft *fft = calloc(1, sizeof *fft);
    bool planned = false;

    if (arrays && fft) {
        fft->precision = precision;
        fft->kind = kind;
        fir_planner_lock();
        planned = memory_suffices(bytes) && plan(fft, (int)length, arrays, arrays + bytes);
        fir_planner_unlock();
    }
    fir_system_free(arrays);
    if (planned)
        return fft;
    free(fft);
    return NULL;
}

void fir_fft_free(FirFft *fft)
{
    if (!fft)
        return;
    fir_planner_lock();
    if (fft->f32)
        fftwf_destroy_plan(fft->f32);
    else
        fftw_destroy_plan(fft->f64);
    fir_planner_unlock();
    free(fft);
}

void fir_fft_run(const FirFft *fft, void *in, void *out)
{
    if (fft->kind == FIR_FFT_REAL_FORWARD) {
        if (fft->f32)
            fftwf_execute_dft_r2c(fft->f32, in, out);
        else
            fftw_execute_dft_r2c(fft->f64, in, out);
    } else if (fft->kind == FIR_FFT_REAL_INVERSE) {
        if (fft->f32)
            fftwf_execute_dft_c2r(fft->f32, in, out);
        else
            fftw_execute_dft_c2r(fft->f64, in, out);
    } else if (fft->f32) {
        fftwf_execute_dft(fft->f32, in, out);
    } else {
        fftw_execute_dft(fft->f64, in, out);
    }
}
