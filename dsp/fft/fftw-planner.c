/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/fft/fftw-planner.h"

#include <fftw3.h>
#include <pthread.h>
#include <stdbool.h>
#include <string.h>

#include "dsp/core/system/system.h"

/* FFTW exports these, and calls the hooks around its planner, but its header leaves them out. */
void fftw_set_planner_hooks(void (*before)(void), void (*after)(void));
void fftwf_set_planner_hooks(void (*before)(void), void (*after)(void));

/* Recursive, because it may also serve as FFTW's own lock. */
static pthread_mutex_t planner_lock;

void fir_planner_lock(void)
{
    pthread_mutex_lock(&planner_lock);
}

void fir_planner_unlock(void)
{
    pthread_mutex_unlock(&planner_lock);
}

/* Our calls bind to the host's copy of FFTW's thread functions, if it has one. */
static bool is_from_openmp_library(void (*function)(void))
{
    const char *library = fir_system_library_of(function);

    return library && strstr(library, "_omp.");
}

/* In FFTW's OpenMP library make_planner_thread_safe() does nothing, so there our lock stands in.
 * Elsewhere FFTW's own stays, since the host may be holding it. This runs at load time because
 * turning a lock on is not itself safe while another thread plans. */
__attribute__((constructor)) static void make_planners_thread_safe(void)
{
    pthread_mutexattr_t attributes;

    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&planner_lock, &attributes);
    pthread_mutexattr_destroy(&attributes);

    if (is_from_openmp_library(fftw_make_planner_thread_safe))
        fftw_set_planner_hooks(fir_planner_lock, fir_planner_unlock);
    else
        fftw_make_planner_thread_safe();
    if (is_from_openmp_library(fftwf_make_planner_thread_safe))
        fftwf_set_planner_hooks(fir_planner_lock, fir_planner_unlock);
    else
        fftwf_make_planner_thread_safe();
}

/* FFTW before 3.3.9 does not tell. */
static int planner_threads(FirPrecision precision)
{
#ifdef HAVE_FFTW_PLANNER_NTHREADS
    return precision == FIR_F32 ? fftwf_planner_nthreads() : fftw_planner_nthreads();
#else
    (void)precision;
    return 1;
#endif
}

/* Without init_threads(), plan_with_nthreads() would first destroy the host's planner. */
static void set_planner_threads(FirPrecision precision, int threads)
{
    if (precision == FIR_F32 && fftwf_init_threads())
        fftwf_plan_with_nthreads(threads);
    if (precision == FIR_F64 && fftw_init_threads())
        fftw_plan_with_nthreads(threads);
}

/* The first use makes the planner, which only planning does under FFTW's lock. Planning also waits
 * for a plan of the host's, during which the thread count is not the one that the host has set. */
static void wait_for_planner(FirPrecision precision)
{
    fftwf_complex narrow;
    fftw_complex wide;

    if (precision == FIR_F32)
        fftwf_destroy_plan(fftwf_plan_dft_1d(1, &narrow, &narrow, FFTW_FORWARD, FFTW_ESTIMATE));
    else
        fftw_destroy_plan(fftw_plan_dft_1d(1, &wide, &wide, FFTW_FORWARD, FFTW_ESTIMATE));
}

int fir_planner_use_one_thread(FirPrecision precision)
{
    wait_for_planner(precision);

    const int host_threads = planner_threads(precision);

    if (host_threads > 1)
        set_planner_threads(precision, 1);
    return host_threads;
}

void fir_planner_restore_threads(FirPrecision precision, int host_threads)
{
    if (host_threads > 1)
        set_planner_threads(precision, host_threads);
}
