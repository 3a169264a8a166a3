/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/design/peak-gain.h"

#include <math.h>
#include <string.h>

#include "dsp/core/alloc.h"
#include "dsp/core/path.h"
#include "dsp/design/measure.h"
#include "dsp/fft/fftw.h"
#include "dsp/kernels/kernels.h"

/* With four points a tap and a parabola through each maximum, the worst filter's peak is found to
 * 0.08 dB. Short filters get more points for next to nothing. */
#define POINTS_PER_TAP 4
#define LEAST_POINTS 65536

/* The bound is tried with blocks of this many taps, then with longer ones, which are tighter. */
#define FIRST_BLOCK 4096
#define BLOCK_GROWTH 8
#define LAST_BLOCK 262144

/* One output's paths, among all. */
typedef struct {
    const FirPath *paths;
    const FirPath *end;
    unsigned output;
} Output;

/* The output's next path after `path`, or its first after NULL. NULL after the last. */
static const FirPath *next_path(Output output, const FirPath *path)
{
    for (path = path ? path + 1 : output.paths; path < output.end; path++) {
        if (path->output == output.output)
            return path;
    }
    return NULL;
}

static bool have_same_taps(Output one, Output other)
{
    const FirPath *twin = next_path(other, NULL);

    for (const FirPath *path = NULL; (path = next_path(one, path));) {
        if (!twin || !fir_paths_share_taps(twin, path))
            return false;
        twin = next_path(other, twin);
    }
    return !twin;
}

/* An output needs no measuring if it has no paths, or the same as the one before. */
static bool needs_measuring(Output output)
{
    return next_path(output, NULL) &&
           (output.output == 0 ||
            !have_same_taps(output, (Output){output.paths, output.end, output.output - 1}));
}

static size_t longest_of(const FirPath *paths, size_t count)
{
    size_t longest = 0;

    for (size_t i = 0; i < count; i++)
        longest = fir_max(longest, paths[i].length);
    return longest;
}

typedef struct {
    size_t points;
    double unit; /* the largest tap, so that nothing underflows in a float */
    FirFft *fft;
    float *signal;
    float *spectrum;
    float *magnitudes;
} Analyser;

static void add_magnitudes(const Analyser *analyser, const FirPath *path)
{
    const float *bins = analyser->spectrum;

    for (size_t i = 0; i < path->length; i++)
        analyser->signal[i] = (float)(fir_path_tap(path, i) / analyser->unit);
    fir_fft_run(analyser->fft, analyser->signal, analyser->spectrum);
    memset(analyser->signal, 0, path->length * sizeof(float));
    for (size_t i = 0; i <= analyser->points / 2; i++)
        analyser->magnitudes[i] +=
            sqrtf(bins[2 * i] * bins[2 * i] + bins[2 * i + 1] * bins[2 * i + 1]);
}

static double interpolated_maximum(const float *values, size_t count)
{
    double maximum = fmaxf(values[0], values[count - 1]);

    for (size_t i = 1; i + 1 < count; i++) {
        double rise = values[i] - values[i - 1], fall = values[i] - values[i + 1], top = values[i];

        if (rise > 0 && fall >= 0)
            top += (rise - fall) * (rise - fall) / (8 * (rise + fall));
        if (top > maximum)
            maximum = top;
    }
    return maximum;
}

static double output_peak(const Analyser *analyser, Output output)
{
    const size_t bins = analyser->points / 2 + 1;

    memset(analyser->magnitudes, 0, bins * sizeof(float));
    for (const FirPath *path = NULL; (path = next_path(output, path));)
        add_magnitudes(analyser, path);
    return analyser->unit * interpolated_maximum(analyser->magnitudes, bins);
}

bool fir_peak_gain(const FirPath *paths, size_t count, double *gain)
{
    const size_t points =
        fir_fft_smooth_length(fir_max(POINTS_PER_TAP * longest_of(paths, count), LEAST_POINTS));
    Analyser analyser = {.points = points, .unit = fir_largest_magnitude(paths, count)};

    *gain = 0;
    if (analyser.unit == 0)
        return true;
    analyser.fft = fir_fft_new(FIR_F32, FIR_FFT_REAL_FORWARD, points);
    if (analyser.fft) {
        analyser.signal = fir_alloc(points, sizeof(float));
        analyser.spectrum = fir_alloc(points + 2, sizeof(float));
        analyser.magnitudes = fir_alloc(points / 2 + 1, sizeof(float));
    }

    const bool ready = analyser.signal && analyser.spectrum && analyser.magnitudes;

    for (Output output = {paths, paths + count, 0}; ready && output.output < FIR_MAX_CHANNELS;
         output.output++) {
        if (needs_measuring(output))
            *gain = fmax(*gain, output_peak(&analyser, output));
    }
    fir_fft_free(analyser.fft);
    fir_free(analyser.signal);
    fir_free(analyser.spectrum);
    fir_free(analyser.magnitudes);
    return ready;
}

/* Transforms blocks of taps with the convolver's own kernels, which need no planner. */
typedef struct {
    const FirKernels *kernels;
    size_t block;
    float *memory; /* all of the following */
    float *taps;   /* a block, and a block of zeros */
    float *work;
    float *spectrum;
    float *twiddles;
} BlockAnalyser;

static bool block_analyser_init(BlockAnalyser *analyser, size_t block)
{
    const FirKernels *kernels = fir_kernels(FIR_ISA_C, FIR_F32);
    float *memory = fir_alloc(6 * block + kernels->twiddle_count(block / fir_tile_bins(kernels), 1),
                              sizeof(float));

    if (!memory)
        return false;
    *analyser = (BlockAnalyser){
        kernels, block, memory, memory, memory + 2 * block, memory + 4 * block, memory + 6 * block};
    kernels->make_twiddles(analyser->twiddles, block / fir_tile_bins(kernels), 1);
    return true;
}

/* At two points a tap, the magnitude between bins is at most sqrt(2) times the largest bin's, by
 * Bernstein's inequality. */
static double block_bound(const BlockAnalyser *analyser, const FirPath *part)
{
    const FirKernels *kernels = analyser->kernels;
    const size_t block = analyser->block, lanes = kernels->lanes, length = part->length;
    float largest = 0;

    kernels->from_taps(analyser->taps, part, 1, false);
    memset(analyser->taps + length, 0, (block - length) * sizeof(float));
    kernels->forward(analyser->spectrum, 2 * lanes, (double[FIR_BANDS]){0}, analyser->taps,
                     analyser->work, analyser->twiddles, block / fir_tile_bins(kernels), 1);
    for (const float *real = analyser->spectrum; real < analyser->spectrum + 2 * block;
         real += 2 * lanes) {
        for (size_t i = 0; i < lanes; i++) {
            const float power = real[i] * real[i] + real[lanes + i] * real[lanes + i];

            if (power > largest)
                largest = power;
        }
    }
    return sqrt(2.0 * largest);
}

/* A block of taps adds at most its own peak to the gain, and at most the sum of its magnitudes,
 * which is looser but needs no transform. So blocks are transformed, from the loud start of each
 * path on, only until the two together are below the limit. `rest` is the sum over all taps. */
static bool blocks_are_below(const BlockAnalyser *analyser, Output output, double rest,
                             double limit)
{
    double bound = 0;

    for (size_t first = 0, found = 1; found; first += analyser->block) {
        found = 0;
        for (const FirPath *path = NULL; (path = next_path(output, path));) {
            if (first >= path->length)
                continue;

            const FirPath part = fir_path_part(path, first, analyser->block);
            const double sum = fir_path_magnitude_sum(&part);

            found++;
            rest -= sum;
            bound += fmin(sum, block_bound(analyser, &part));
            if (bound > limit || bound + rest <= limit)
                return bound <= limit;
        }
    }
    return false;
}

/* The sum of the magnitudes of all taps on the way to an output. */
static double magnitude_sum(Output output)
{
    double sum = 0;

    for (const FirPath *path = NULL; (path = next_path(output, path));)
        sum += fir_path_magnitude_sum(path);
    return sum;
}

bool fir_peak_gain_is_below(const FirPath *paths, size_t count, double limit)
{
    double bounds[FIR_MAX_CHANNELS];
    size_t longest = 0;
    unsigned open = 0; /* the outputs before this one are below the limit */
    BlockAnalyser analyser;

    for (size_t i = 0; i < count; i++)
        longest = fir_max(longest, paths[i].length);
    for (Output output = {paths, paths + count, 0}; output.output < FIR_MAX_CHANNELS;
         output.output++)
        bounds[output.output] = needs_measuring(output) ? magnitude_sum(output) : 0;
    while (open < FIR_MAX_CHANNELS && bounds[open] <= limit)
        open++;
    for (size_t block = FIRST_BLOCK;
         open < FIR_MAX_CHANNELS && block_analyser_init(&analyser, block); block *= BLOCK_GROWTH) {
        while (open < FIR_MAX_CHANNELS &&
               (bounds[open] <= limit ||
                blocks_are_below(&analyser, (Output){paths, paths + count, open}, bounds[open],
                                 limit)))
            open++;
        fir_free(analyser.memory);
        if (block >= fir_min(longest, LAST_BLOCK))
            break;
    }
    return open == FIR_MAX_CHANNELS;
}
