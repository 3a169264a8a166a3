/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Channels with given taps against their definition. */
#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include "dsp/core/alloc.h"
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
                           .error_floor = FIR_BANK_EXACT,
                           .live = test_random(0, 1)};
}

static FirBankTuning lowpass(double frequency, unsigned decimation)
{
    const FirLowpass band = {0.4 / decimation, 0.5 / decimation};
    const size_t half = (size_t)fir_lowpass_half_length(band);
    double *taps = test_zeros(2 * half + 1);

    fir_lowpass_design(band, taps, half);
    return (FirBankTuning){taps, 2 * half + 1, half, frequency, decimation, true, 0};
}

static void require_exact(const BankScene *scene, size_t track, size_t from)
{
    const FirBankTuning *tuning = &scene->tracks[track].tuning;
    double error = bank_scene_error_db(scene, track, from);

    REQUIRE(error < BANK_ALLOWED_DB, "%zu taps, delay %zu, %.3f Hz, decimation %u: %.1f dB",
            tuning->length, tuning->delay, tuning->frequency, tuning->decimation, error);
}

static void check_definition(FirIsa isa, uint64_t start)
{
    const size_t frames = test_random(1, 12000), channels = test_random(1, 4), longest = 600;
    BankScene *scene = bank_scene_new(random_config(isa), start, frames);
    FirBankTuning tunings[4];

    for (size_t i = 0; i < channels; i++)
        tunings[i] = bank_random_tuning(longest, RATE);
    bank_scene_tune_all(scene, 0, tunings, channels);
    bank_scene_play(scene, frames + 2 * longest);
    bank_scene_call(scene, 0, true);
    for (size_t i = 0; i < channels; i++) {
        const BankTrack *track = &scene->tracks[i];
        const uint64_t decimation = track->tuning.decimation;
        const uint64_t end = start + frames + track->tuning.length - 1 - track->tuning.delay;

        REQUIRE(track->first == (start + decimation - 1) / decimation, "the wrong first frame");
        REQUIRE(fir_bank_channel_end(track->channel, start + frames) ==
                    (end + decimation - 1) / decimation * decimation,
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

/* Between them these lengths have every radix, and both kinds of transform. */
static void test_long_transforms(FirIsa isa, FirPrecision precision)
{
    static const size_t lengths[] = {768, 2100, 4096, 6400, 10752, 107520};

    for (size_t i = 0; precision == FIR_F32 && i < sizeof lengths / sizeof *lengths; i++) {
        FirBankConfig config = bank_iq_config(RATE);

        config.isa = isa;
        config.fft_size = lengths[i];

        BankScene *scene = bank_scene_new(config, 0, lengths[i]);

        bank_scene_tune(scene, 0, (FirBankTuning){test_noise(9), 9, 0, 777.7, 1, true, 0});
        while (scene->fed < lengths[i])
            bank_scene_call(scene, fir_min(lengths[i] - scene->fed, FIR_BANK_MAX_FRAMES), false);
        bank_scene_call(scene, 0, true);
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
    const size_t step = 4500, steps = 6, longest = 500;
    BankScene *scene = bank_scene_new(random_config(FIR_ISA_C), 0, 4 * step * steps);

    bank_scene_tune(scene, 0, bank_random_tuning(100, RATE));
    for (size_t round = 0; round < steps; round++) {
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

        const size_t settled = scene->fed + longest + RATE / 20 + 200;

        bank_scene_play(scene, scene->fed + step);
        bank_scene_call(scene, 0, true);
        REQUIRE(fir_bank_can_replace(track->channel), "still fading");
        require_exact(scene, index, settled);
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
    FirBankConfig config = bank_iq_config(RATE);

    config.fft_size = test_random(0, 1) * test_random(1, 3000);

    BankScene *scene = bank_scene_new(config, 0, frames);
    const BankTrack *track = &scene->tracks[0];
    FirBankTuning tunings[] = {lowpass(4950, 4), lowpass(5033.3, 4)};

    /* With the delay left in, the two filters differ in phase. */
    if (test_random(0, 1))
        tunings[0].delay = tunings[1].delay = 0;
    bank_scene_set_tone(scene, 5000);
    bank_scene_tune(scene, 0, tunings[0]);
    bank_scene_play(scene, before);
    bank_scene_call(scene, 0, true);

    double complex last = ((float complex *)track->output)[track->count - 1];

    bank_scene_tune(scene, 0, tunings[1]);
    bank_scene_play(scene, frames);
    bank_scene_call(scene, 0, true);
    for (size_t m = 0; m < track->count; m++) {
        double complex sample = ((float complex *)track->output)[m];

        REQUIRE(fabs(cabs(sample) - 1) < 1e-3 && cabs(sample - last) < 0.07, "a click at %zu", m);
        last = sample;
    }
    require_exact(scene, 0, before + RATE / 100 + tunings[1].length);
    bank_scene_free(scene);
}

static void test_error_floor(void)
{
    for (int floor = -100; floor < 0; floor += 30) {
        FirBankConfig config = bank_iq_config(RATE);

        config.error_floor = floor;

        BankScene *scene = bank_scene_new(config, 0, 30000);

        bank_scene_tune(scene, 0, lowpass(-7000.5, 32));
        bank_scene_play(scene, 30000);
        bank_scene_call(scene, 0, true);

        const double error = bank_scene_error_db(scene, 0, 0);

        REQUIRE(error < floor + 2 && error > floor - 25, "%.1f dB at a floor of %d", error, floor);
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
    BankScene *scene = bank_scene_new(bank_iq_config(RATE), 0, 3000);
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

static void require_refusal(FirBankConfig config, unsigned decimation, FirBankStatus status)
{
    const double tap = 1;
    FirBankRequest requests[] = {{{&tap, 1, .decimation = 4}, .changed = true},
                                 {{&tap, 1, .decimation = decimation}, .changed = true}};

    fir_bank_prepare(&config, requests, 2, false);
    REQUIRE(requests[1].status == status && !requests[1].prepared, "accepted");
    REQUIRE(requests[0].prepared || status == FIR_BANK_ERROR_SIZE, "the other is refused too");
    fir_bank_filter_free(requests[0].prepared);
}

static void test_refusals(void)
{
    FirBankConfig config = bank_iq_config(RATE);

    require_refusal(config, 1000003, FIR_BANK_ERROR_MULTIPLE);
    config.fft_size = FIR_BANK_MAX_LENGTH + 1;
    require_refusal(config, 1, FIR_BANK_ERROR_SIZE);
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
    return 0;
}
