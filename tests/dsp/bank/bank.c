/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The bank against its definition, and the designed low-pass against its promise. */
#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include "dsp/design/lowpass.h"
#include "tests/dsp/bank/scene.h"

#define RATE 48000

static FirBankConfig random_config(FirIsa isa)
{
    return (FirBankConfig){.isa = isa,
                           .rate = RATE,
                           .signals = (unsigned)test_random_size(1, 3),
                           .iq = test_random(0, 1),
                           .fft_size = test_random(0, 2) ? 0 : test_random_size(1, 20000),
                           .error_floor = -200};
}

static FirBankConfig iq_config(double error_floor)
{
    return (FirBankConfig){fir_isa_best(FIR_ISA_COUNT - 1), RATE, 1, true, 0, error_floor};
}

static FirBankTuning lowpass(double frequency, unsigned decimation)
{
    const double width = 0.8 / decimation;
    const size_t length = fir_lowpass_length(width, FIR_BANK_MAX_TAPS);
    double *taps = test_zeros(length);

    fir_lowpass_design(width, taps, length);
    return (FirBankTuning){taps, length, length / 2, frequency, decimation, true};
}

static void require_exact(const BankScene *scene, size_t track, size_t skipped)
{
    const FirBankTuning *tuning = &scene->tracks[track].tuning;
    double error = bank_scene_error_db(scene, track, skipped);

    REQUIRE(error < BANK_ALLOWED_DB, "%zu taps, delay %zu, %.3f Hz, decimation %u: %.1f dB",
            tuning->length, tuning->delay, tuning->frequency, tuning->decimation, error);
}

static void check_definition(FirIsa isa, uint64_t start)
{
    const size_t frames = test_random(1, 12000), channels = test_random(1, 4), longest = 600;
    BankScene *scene = bank_scene_new(random_config(isa), start, frames);

    for (size_t i = 0; i < channels; i++)
        bank_scene_tune(scene, i, bank_random_tuning(longest, RATE));
    bank_scene_play(scene, frames + 2 * longest);
    bank_scene_call(scene, 0, true);
    for (size_t i = 0; i < channels; i++) {
        const BankTrack *track = &scene->tracks[i];
        const uint64_t decimation = track->tuning.decimation;
        const uint64_t end = start + frames + track->tuning.length - 1 - track->tuning.delay;

        REQUIRE(track->first == (start + decimation - 1) / decimation, "the wrong first frame");
        REQUIRE(fir_bank_channel_end(track->channel, start + frames) ==
                    (end + decimation - 1) / decimation,
                "the wrong last frame");
        require_exact(scene, i, 0);
    }
    bank_scene_free(scene);
}

static void test_definition(FirIsa isa, FirPrecision precision)
{
    for (int round = 0; precision == FIR_F32 && round < 20; round++)
        check_definition(isa, 0);
}

/* These transforms are split once, twice and three times, forward and back. */
static void test_long_transforms(FirIsa isa, FirPrecision precision)
{
    for (size_t length = 6400; precision == FIR_F32 && length < 200000; length *= 4) {
        BankScene *scene =
            bank_scene_new((FirBankConfig){isa, RATE, 1, true, length, -200}, 0, length);

        bank_scene_tune(scene, 0, (FirBankTuning){test_noise(9), 9, 0, 777.7, 1, true});
        bank_scene_call(scene, length, true);
        require_exact(scene, 0, 0);
        bank_scene_free(scene);
    }
}

/* 58 hours at 48 kHz. An error of -110 dB is one of 3 microradians. */
static void test_phase_after_ages(void)
{
    for (int round = 0; round < 12; round++)
        check_definition(fir_isa_best(FIR_ISA_COUNT - 1), 10000000000 + test_random(0, 100000));
}

/* Track 0 is left alone while the others come, change and go. */
static void test_changes(void)
{
    const size_t step = 4500, steps = 8, longest = 500;
    BankScene *scene = bank_scene_new(random_config(FIR_ISA_C), 0, step * steps);

    bank_scene_tune(scene, 0, bank_random_tuning(100, RATE));
    for (size_t end = step; end <= step * steps; end += step) {
        size_t index = test_random(1, 2);
        const BankTrack *track = &scene->tracks[index];
        FirBankTuning tuning = bank_random_tuning(longest, RATE);

        if (track->channel && test_random(0, 1)) {
            tuning.decimation = track->tuning.decimation;
            tuning.iq = track->tuning.iq;
        }
        /* Some changes come before the last has had any effect. */
        for (size_t hasty = test_random(0, 2); hasty; hasty--) {
            bank_scene_tune(scene, index, bank_random_tuning(longest, RATE));
            bank_scene_play(scene, scene->fed + test_random_size(1, 300) - 1);
        }
        bank_scene_tune(scene, index, tuning);
        bank_scene_play(scene, end);
        bank_scene_call(scene, 0, true);
        REQUIRE(fir_bank_settled(scene->bank), "still fading");
        require_exact(scene, index, RATE / 20 / tuning.decimation + 1);
        if (test_random(0, 3) == 0)
            bank_scene_remove(scene, index);
    }
    require_exact(scene, 0, 0);
    bank_scene_free(scene);
}

/* A tone that both tunings pass keeps its level, and its phase makes no step. */
static void test_retuning_is_smooth(void)
{
    const size_t frames = 12000, before = test_random(4000, 6000);
    BankScene *scene = bank_scene_new(iq_config(-200), 0, frames);
    const BankTrack *track = &scene->tracks[0];

    for (size_t n = 0; n < frames; n++)
        ((float complex *)scene->samples)[n] = (float complex)cexp(2 * M_PI * I * n * 5000 / RATE);
    bank_scene_tune(scene, 0, lowpass(4950, 4));
    bank_scene_play(scene, before);
    bank_scene_call(scene, 0, true);

    double complex last = ((float complex *)track->output)[track->count - 1];

    bank_scene_tune(scene, 0, lowpass(5033.3, 4));
    REQUIRE(!fir_bank_settled(scene->bank), "there is no fade");
    bank_scene_play(scene, frames);
    bank_scene_call(scene, 0, true);
    for (size_t m = 0; m < track->count; m++) {
        double complex sample = ((float complex *)track->output)[m];

        REQUIRE(fabs(cabs(sample) - 1) < 1e-3 && cabs(sample - last) < 0.06, "a click at %zu", m);
        last = sample;
    }
    require_exact(scene, 0, RATE / 100 / 4);
    bank_scene_free(scene);
}

static void test_error_floor(void)
{
    double last_share = 2;

    for (int floor = -200; floor < 0; floor = floor == -200 ? -100 : floor + 30) {
        BankScene *scene = bank_scene_new(iq_config(floor), 0, 30000);

        bank_scene_tune(scene, 0, lowpass(-7000.5, 32));
        bank_scene_play(scene, 30000);

        double share = fir_bank_channel_share(scene->tracks[0].channel);
        double error = bank_scene_error_db(scene, 0, 0);

        REQUIRE(error < fmax(floor + 2, BANK_ALLOWED_DB), "%.1f dB at a floor of %d", error, floor);
        REQUIRE(share <= last_share && (floor == -200 ? share > 0.9 : floor < -70 || share < 0.06),
                "a share of %g at a floor of %d", share, floor);
        last_share = share;
        bank_scene_free(scene);
    }
}

static void test_non_finite_input(void)
{
    const float bad[] = {NAN, INFINITY, -INFINITY};
    BankScene *scene = bank_scene_new(random_config(fir_isa_best(FIR_ISA_COUNT - 1)), 0, 5000);

    bank_scene_tune(scene, 0, bank_random_tuning(200, RATE));
    for (size_t i = 0; i < 5000; i += 61)
        scene->samples[i] = bad[i % 3];
    bank_scene_play(scene, 5000);
    bank_scene_call(scene, 0, true);
    for (size_t i = 0; i < 5000; i += 61)
        scene->samples[i] = 0;
    require_exact(scene, 0, 0);
    bank_scene_free(scene);
}

/* Denormal samples are slow unless they count as zero, which the output shows. */
static void test_denormals(void)
{
    BankScene *scene = bank_scene_new(iq_config(-200), 0, 3000);
    const BankTrack *track = &scene->tracks[0];
    volatile float tiny = 1e-39f;

    for (size_t i = 0; i < 6000; i++)
        scene->samples[i] = tiny;
    bank_scene_tune(scene, 0, lowpass(0, 2));
    bank_scene_call(scene, 3000, true);
    REQUIRE(tiny * 2 > 0, "the caller's mode has changed");
    REQUIRE(track->count > 1000, "no output");
    for (size_t i = 0; i < 2 * track->count; i++)
        REQUIRE(track->output[i] == 0, "denormal input was worked on");
    bank_scene_free(scene);
}

static void test_refusals(void)
{
    BankScene *scene = bank_scene_new(iq_config(-200), 0, 6000);
    FirBankChannel *channel = fir_bank_add(scene->bank);
    FirBankTuning tuning = {.taps = (double[]){1}, .length = 1, .decimation = 1000003};

    bank_scene_tune(scene, 0, lowpass(100, 4));
    bank_scene_call(scene, 3000, true);
    REQUIRE(fir_bank_tune(scene->bank, channel, &tuning) == FIR_BANK_ERROR_MULTIPLE, "accepted");
    REQUIRE(fir_bank_commit(scene->bank) == FIR_BANK_OK, "the refusal has left something behind");
    bank_scene_call(scene, 3000, true);
    require_exact(scene, 0, 0);
    bank_scene_free(scene);

    FirBankConfig config = iq_config(-200);
    config.fft_size = FIR_BANK_MAX_LENGTH + 1;
    FirBank *bank = fir_bank_new(&config);
    tuning.decimation = 1;
    REQUIRE(fir_bank_tune(bank, fir_bank_add(bank), &tuning) == FIR_BANK_ERROR_SIZE, "accepted");
    fir_bank_free(bank);
}

static double response_db(const double *taps, size_t length, double frequency)
{
    const size_t middle = length / 2;
    double sum = taps[middle];

    for (size_t k = 1; k <= middle; k++)
        sum += 2 * taps[middle + k] * cos(2 * M_PI * frequency * (double)k);
    return 20 * log10(fabs(sum));
}

static void check_lowpass(double width)
{
    const size_t length = fir_lowpass_length(width, FIR_BANK_MAX_TAPS);
    const double step = 0.05 / (double)length;
    double *taps = test_zeros(length);

    REQUIRE(length % 2 && (length == 1 || !fir_lowpass_length(width, length - 1)),
            "a length of %zu", length);
    fir_lowpass_design(width, taps, length);
    for (size_t k = 0; k < length; k++)
        REQUIRE(taps[k] == taps[length - 1 - k], "the phase is not linear");
    /* The ripples are largest beside the two edges. */
    for (int i = 0; i < 400; i++) {
        double pass = fmax(width / 2 - i * step, 0), stop = fmin(0.625 * width + i * step, 0.5);

        REQUIRE(fabs(response_db(taps, length, pass)) < 0.1, "width %g: not flat", width);
        REQUIRE(width > 0.8 || response_db(taps, length, stop) < -90, "width %g: %.1f dB at %g",
                width, response_db(taps, length, stop), stop);
    }
    free(taps);
}

int main(void)
{
    test_each_variant("definition", test_definition);
    test_each_variant("long transforms", test_long_transforms);
    test_phase_after_ages();
    for (int round = 0; round < 12; round++) {
        test_changes();
        test_retuning_is_smooth();
        test_non_finite_input();
    }
    test_error_floor();
    test_denormals();
    test_refusals();
    for (int percent = 1; percent <= 100; percent++)
        check_lowpass(percent / 100.0);
    return 0;
}
