/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Designed filters against their promise of band, stopband and timing, whatever their plan. */
#include <complex.h>
#include <math.h>
#include <string.h>

#include "dsp/core/alloc.h"
#include "tests/dsp/bank/scene.h"

#define RATE 48000

/* Of a tone in the passband. 0.1 dB would be -39 dB. */
#define FLAT 1e-3
#define STOPBAND 3.16e-5

static double random_between(double least, double most)
{
    return least + (most - least) * (double)test_random(0, 1000000) / 1e6;
}

static FirBankTuning designed(double frequency, unsigned decimation, double bandwidth)
{
    return (FirBankTuning){NULL, 0, 0, frequency, decimation, true, bandwidth};
}

static FirBankConfig random_config(void)
{
    FirBankConfig config = bank_iq_config(RATE);

    config.isa = fir_isa_best(test_random(0, FIR_ISA_COUNT - 1));
    config.signals = (unsigned)test_random(1, 2);
    config.live = test_random(0, 1);
    config.fft_size = test_random(0, 2) ? 0 : test_random_size(1, 20000);
    return config;
}

static FirBankTuning random_tuning(double narrowest)
{
    static const unsigned decimations[] = {1, 2, 3, 5, 7, 8, 12, 25, 48, 77, 100, 160};
    const unsigned decimation = decimations[test_random(0, 11)];
    const double widest = 0.8 * RATE / decimation;

    return designed(random_between(-0.5, 0.5) * RATE, decimation,
                    test_random(0, 2)
                        ? widest * pow(fmin(narrowest / widest, 1), random_between(0, 1))
                        : widest);
}

/* How far a filter of this bandwidth may look ahead and back. */
static size_t span_of(double bandwidth)
{
    return (size_t)(50 * RATE / bandwidth);
}

static double complex turns(double frequency, double frames)
{
    return cexp(2 * M_PI * I * frequency * frames / RATE);
}

/* Of the last signal. */
static double complex frame_of(const BankScene *scene, const BankTrack *track, size_t m)
{
    return ((const float complex *)track->output)[(m + 1) * scene->input.signals - 1];
}

/* The most by which the output for input frames `from` to `end` differs from a tone. */
static double distance_to_tone(const BankScene *scene, const BankTrack *track, size_t from,
                               size_t end, double level, double frequency)
{
    double most = -1;

    for (size_t m = 0; m < track->count; m++) {
        const size_t n = (size_t)(track->first + m) * track->tuning.decimation;

        if (n >= from && n < end)
            most =
                fmax(most, cabs(frame_of(scene, track, m) - level * turns(frequency, (double)n)));
    }
    REQUIRE(most >= 0, "no output");
    return most;
}

/* The kinds of plan that have been seen. */
static size_t direct_plans, spectral_plans, spectral_cascades, interpolating_plans;

static const char *plan_of(const BankTrack *track)
{
    static char text[400];

    fir_bank_filter_describe(track->filter, text, sizeof text);
    return text;
}

static void count_plan(const char *plan)
{
    const char *front = strstr(plan, "bins");

    direct_plans += !front;
    spectral_plans += front && !strchr(front, ',');
    spectral_cascades += front && strchr(front, ',');
    interpolating_plans += strchr(plan, '*') != NULL;
}

/* One tone, and channels of one filter all around it: at both edges of their passband and within
 * it, at both edges of the stopband, and where the tone would alias into the band. */
static void check_band(FirBankTuning tuning, size_t channels)
{
    const double tone = tuning.frequency, width = tuning.bandwidth;
    const size_t span = span_of(width), frames = 2 * span + 30 * (size_t)tuning.decimation + 2000;
    const size_t kind = test_random(0, 11);
    BankScene *scene = bank_scene_new(random_config(), 0, frames);
    FirBankTuning tunings[BANK_SCENE_CHANNELS];
    double offsets[BANK_SCENE_CHANNELS];

    for (size_t i = 0; i < channels; i++) {
        const double alias = (double)RATE / tuning.decimation * (double)test_random_size(1, 80);
        const double choices[] = {0.5 * width,
                                  random_between(0, 0.5) * width,
                                  0.625 * width,
                                  random_between(0.625, 0.7) * width,
                                  0.625 * width * pow(RATE / width, random_between(0, 1)),
                                  alias + random_between(-0.5, 0.5) * width};

        offsets[i] = remainder(choices[(kind + i) % 6], RATE) * (test_random(0, 1) ? 1 : -1);
        tunings[i] = designed(remainder(tone - offsets[i], RATE), tuning.decimation, width);
    }
    bank_scene_set_tone(scene, tone);
    bank_scene_tune_all(scene, 0, tunings, channels);
    bank_scene_play(scene, frames);
    bank_scene_call(scene, 0, true);
    count_plan(plan_of(scene->tracks));
    for (size_t i = 0; i < channels; i++) {
        const bool passes = fabs(offsets[i]) <= 0.5 * width;
        const double distance =
            distance_to_tone(scene, &scene->tracks[i], span, frames, passes, offsets[i]);

        REQUIRE(distance < (passes                              ? FLAT
                            : fabs(offsets[i]) >= 0.625 * width ? STOPBAND
                                                                : 2),
                "%g Hz wide, %g Hz off: wrong by %.1f dB with %s", width, offsets[i],
                20 * log10(distance), plan_of(&scene->tracks[i]));
    }
    bank_scene_free(scene);
}

static void test_band(void)
{
    for (int round = 0; round < 80; round++)
        check_band(random_tuning(100), round % 2 ? BANK_SCENE_CHANNELS : 1);
    check_band(designed(100, 1, 10), 2);
    REQUIRE(direct_plans && spectral_plans && spectral_cascades && interpolating_plans,
            "a kind of plan is never chosen");
}

/* The mixer and the shift each run on from their phase, over many bins and small steps alike. */
static void test_continuous_phase(void)
{
    enum {
        STEPS = 30
    };
    const FirBankTuning tuning = designed(1000, (unsigned)test_random(1, 12), 3000);
    const size_t span = span_of(tuning.bandwidth), step = test_random_size(20, 1500);
    BankScene *scene = bank_scene_new(random_config(), 0, STEPS * step + 3 * span);
    const BankTrack *track = &scene->tracks[0];
    const double most = test_random(0, 1) ? 0.1 : 0.02 * (double)step;
    double complex phasor = 1;
    double offsets[STEPS + 1] = {0}; /* of the output's tone */
    FirBankMixing mixing = {1000, 0, true};

    bank_scene_set_tone(scene, 1000);
    bank_scene_tune(scene, 0, tuning);
    for (size_t i = 1; i <= STEPS; i++) {
        bank_scene_play(scene, span + i * step);
        mixing.frequency += random_between(-most, most);
        mixing.shift = random_between(-most, most);
        offsets[i] = 1000 - mixing.frequency + mixing.shift;
        fir_bank_retune(scene->bank, track->channel, &mixing);
    }
    bank_scene_play(scene, scene->input.frames);
    bank_scene_call(scene, 0, true);
    for (size_t n = span; n < span + (STEPS + 1) * step && n < scene->input.frames - span; n++) {
        /* A filter after the mixer rounds the corners of the phase a little. */
        REQUIRE(n % tuning.decimation || cabs(frame_of(scene, track, n / tuning.decimation) -
                                              phasor) < FLAT + most / 1000,
                "the wrong phase at frame %zu with %s", n, plan_of(track));
        phasor *= turns(offsets[(n - span) / step], 1);
    }
    bank_scene_free(scene);
}

/* A jump to any frequency needs no new filter, and ends at the definition's phase. */
static void test_retuning(void)
{
    const FirBankTuning tuning = random_tuning(200);
    const double tone = random_between(-0.4, 0.4) * RATE, offset = 0.4 * tuning.bandwidth;
    const size_t before = test_random(1, 9000),
                 settled = before + span_of(tuning.bandwidth) + RATE / 50;
    const size_t frames = settled + span_of(tuning.bandwidth) + 1000;
    BankScene *scene = bank_scene_new(random_config(), 0, frames);
    const BankTrack *track = &scene->tracks[0];

    bank_scene_set_tone(scene, tone);
    bank_scene_tune(scene, 0, tuning);
    bank_scene_play(scene, before);
    fir_bank_retune(scene->bank, track->channel,
                    &(FirBankMixing){remainder(tone - offset, RATE), 77.7, false});
    bank_scene_play(scene, frames);
    bank_scene_call(scene, 0, true);
    REQUIRE(distance_to_tone(scene, track, settled, frames, 1, offset + 77.7) < FLAT, "with %s",
            plan_of(track));
    for (size_t m = 0; m < track->count; m++) {
        REQUIRE(((float complex *)track->output)[m * scene->input.signals] ==
                    frame_of(scene, track, m),
                "equal signals go different ways with %s", plan_of(track));
    }
    bank_scene_free(scene);
}

/* A tone that every filter passes does not notice them come and go, whatever their plans. */
static void test_new_bandwidths(void)
{
    const unsigned decimation = random_tuning(100).decimation;
    const size_t span = span_of(100), frames = 6 * span;
    BankScene *scene = bank_scene_new(random_config(), 0, frames);
    const BankTrack *track = &scene->tracks[0];

    bank_scene_set_tone(scene, 5030);
    bank_scene_tune(scene, 0, designed(5000, decimation, 200));
    bank_scene_play(scene, span);
    while (scene->fed < 3 * span) {
        const double widest = 0.8 * RATE / decimation;

        bank_scene_tune(scene, 0,
                        designed(5000, decimation, 100 * pow(widest / 100, random_between(0, 1))));
        bank_scene_play(scene, scene->fed + test_random_size(100, 2 * span));
        bank_scene_call(scene, 0, true);
        REQUIRE(!track->count || distance_to_tone(scene, track, 0, frames, 1, 30) < FLAT,
                "a click on the way to %s", plan_of(track));
    }
    bank_scene_free(scene);
}

static size_t latency_of(const BankScene *scene, size_t index)
{
    return fir_bank_channel_info(scene->tracks[index].channel)->latency;
}

/* Whether it is there from the start or comes later. */
static void test_a_narrow_channel_at_most_doubles_a_latency(void)
{
    FirBankTuning tunings[BANK_SCENE_CHANNELS] = {random_tuning(1000)};
    const size_t wide = test_random(1, BANK_SCENE_CHANNELS - 1);
    const FirBankConfig config = random_config();
    BankScene *later = bank_scene_new(config, 0, 100), *at_once = bank_scene_new(config, 0, 100);

    for (size_t i = 1; i < wide; i++)
        tunings[i] = tunings[0];
    do
        tunings[wide] = random_tuning(10);
    while (2 * tunings[wide].bandwidth >= tunings[0].bandwidth);
    bank_scene_tune_all(later, 0, tunings, wide);
    bank_scene_play(later, 100);

    const size_t alone = latency_of(later, 0);

    bank_scene_tune(later, wide, tunings[wide]);
    bank_scene_tune_all(at_once, 0, tunings, wide + 1);
    REQUIRE(latency_of(later, 0) <= alone && latency_of(at_once, 0) <= 2 * alone,
            "%zu frames alone, and %zu with %s", alone, latency_of(at_once, 0),
            plan_of(&at_once->tracks[wide]));
    bank_scene_free(later);
    bank_scene_free(at_once);
}

static void test_each_like_channel_at_most_doubles_a_latency(void)
{
    FirBankTuning tunings[BANK_SCENE_CHANNELS] = {random_tuning(100)};
    const size_t count = test_random(2, 4);
    FirBankConfig config = random_config();

    config.fft_size = 0;
    for (size_t i = 1; i < count; i++) {
        tunings[i] = tunings[0];
        tunings[i].bandwidth *= test_random(0, 1) ? 1 : random_between(0.51, 1);
    }

    BankScene *together = bank_scene_new(config, 0, 100);

    bank_scene_tune_all(together, 0, tunings, count);
    for (size_t i = 0; i < count; i++) {
        BankScene *alone = bank_scene_new(config, 0, 100);

        bank_scene_tune(alone, 0, tunings[i]);
        REQUIRE(latency_of(together, i) <= latency_of(alone, 0) << (count - 1),
                "%zu frames alone, and %zu as one of %zu: %s", latency_of(alone, 0),
                latency_of(together, i), count, plan_of(&together->tracks[i]));
        bank_scene_free(alone);
    }
    bank_scene_free(together);
}

/* Long taps share their blocks with short ones, until they go. */
static void test_latency_falls_again(void)
{
    BankScene *scene = bank_scene_new(bank_iq_config(RATE), 0, 200000);
    const FirBankTuning tunings[] = {{test_noise(300), 300, 0, 100, 4, true, 0},
                                     {test_noise(9000), 9000, 0, 200, 4, true, 0}};

    bank_scene_tune_all(scene, 0, tunings, 2);
    bank_scene_play(scene, 5000);

    const size_t shared = latency_of(scene, 0);

    bank_scene_remove(scene, 1);
    bank_scene_tune_all(scene, 0, NULL, 0);
    bank_scene_play(scene, 10000);
    bank_scene_call(scene, 0, true);
    REQUIRE(2 * latency_of(scene, 0) <= shared, "%zu frames, and %zu before", latency_of(scene, 0),
            shared);
    REQUIRE(bank_scene_error_db(scene, 0, 0) < BANK_ALLOWED_DB, "the move can be heard");
    bank_scene_free(scene);
}

int main(void)
{
    test_band();
    for (int round = 0; round < 20; round++) {
        test_continuous_phase();
        test_retuning();
        test_a_narrow_channel_at_most_doubles_a_latency();
        test_each_like_channel_at_most_doubles_a_latency();
    }
    for (int round = 0; round < 8; round++)
        test_new_bandwidths();
    test_latency_falls_again();
    return 0;
}
