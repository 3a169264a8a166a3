/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/dsp/bank/scene.h"

#include <stdlib.h>
#include <string.h>

#include "dsp/core/alloc.h"

static size_t input_width(const BankScene *scene)
{
    return (size_t)scene->input.signals * (scene->input.iq ? 2 : 1);
}

BankScene *bank_scene_new(FirBankConfig config, uint64_t start, size_t frames)
{
    BankScene *scene = calloc(1, sizeof *scene);

    REQUIRE(scene && (scene->bank = fir_bank_new(&config)), "out of memory");
    scene->input = (BankInput){NULL, frames, start, config.rate, config.signals, config.iq};

    size_t count = frames * input_width(scene);
    double *noise = test_noise(count);

    scene->input.samples = scene->samples = calloc(count + 1, sizeof(float));
    REQUIRE(scene->samples, "out of memory");
    for (size_t i = 0; i < count; i++)
        scene->samples[i] = (float)noise[i];
    free(noise);
    fir_bank_reset(scene->bank, start);
    return scene;
}

static void clear_track(BankTrack *track)
{
    free((double *)track->tuning.taps);
    free(track->output);
    *track = (BankTrack){0};
}

void bank_scene_free(BankScene *scene)
{
    for (size_t i = 0; i < BANK_SCENE_CHANNELS; i++)
        clear_track(&scene->tracks[i]);
    fir_bank_free(scene->bank);
    free(scene->samples);
    free(scene);
}

FirBankTuning bank_random_tuning(size_t longest, unsigned rate)
{
    static const unsigned decimations[] = {1, 1, 2, 3, 4, 5, 6, 8, 15, 16, 25, 64, 100};
    const unsigned decimation = decimations[test_random(0, sizeof decimations / sizeof(int) - 1)];
    const double frequencies[] = {0, rate / 2.0, rate / -2.0, (double)rate / decimation / 2};
    size_t length = test_random_size(1, longest), kind = test_random(0, 11);

    if (kind < 2) /* its middle is a frame that the channel keeps */
        length = length / 2 / decimation * decimation * 2 + 1;

    double *taps = test_noise(length), *share = test_noise(1);
    FirBankTuning tuning = {taps, length, 0, share[0] * rate / 2, decimation, test_random(0, 1)};

    for (size_t k = 0; kind < 6 && k < length / 2; k++)
        taps[k] = taps[length - 1 - k];
    if (kind % 3 == 2)
        tuning.delay = kind % 2 ? test_random(0, length - 1) : length / 2;
    if (test_random(0, 3) == 0)
        tuning.frequency = frequencies[test_random(0, 3)];
    free(share);
    return tuning;
}

void bank_scene_tune(BankScene *scene, size_t index, FirBankTuning tuning)
{
    BankTrack *track = &scene->tracks[index];
    FirBankChannel *channel = track->channel ? track->channel : fir_bank_add(scene->bank);

    bank_scene_call(scene, 0, true);
    REQUIRE(channel && fir_bank_tune(scene->bank, channel, &tuning) == FIR_BANK_OK &&
                fir_bank_commit(scene->bank) == FIR_BANK_OK,
            "a good tuning is refused");
    clear_track(track);
    *track = (BankTrack){channel, tuning, NULL, fir_bank_channel_next(channel), 0};
}

void bank_scene_remove(BankScene *scene, size_t index)
{
    fir_bank_remove(scene->bank, scene->tracks[index].channel);
    clear_track(&scene->tracks[index]);
}

static void keep(const BankScene *scene, BankTrack *track, Guarded *room, const float *end)
{
    const size_t width = bank_output_width(&scene->input, &track->tuning);
    const size_t count = room->count / width;

    REQUIRE(end == guarded_at(room, room->count), "not the %zu frames that were due", count);
    if (count) {
        float *output = realloc(track->output, (track->count + count) * width * sizeof(float));

        REQUIRE(output, "out of memory");
        memcpy(output + track->count * width, room->data, room->count * sizeof(float));
        track->output = output;
        track->count += count;
    }
    guarded_free(room);

    uint64_t next = fir_bank_channel_next(track->channel);

    REQUIRE(next == track->first + track->count, "a hole in the output");
    REQUIRE(next * track->tuning.decimation +
                    fir_bank_channel_latency(scene->bank, track->channel) >=
                fir_bank_position(scene->bank),
            "further behind than its latency");
}

void bank_scene_call(BankScene *scene, size_t frames, bool drain)
{
    FirBankOutput outputs[BANK_SCENE_CHANNELS] = {0};
    Guarded rooms[BANK_SCENE_CHANNELS];
    BankTrack *tracks[BANK_SCENE_CHANNELS];
    size_t count = 0;

    for (BankTrack *track = scene->tracks; track < scene->tracks + BANK_SCENE_CHANNELS; track++) {
        if (!track->channel)
            continue;
        rooms[count] = guarded_new(FIR_F32, NULL,
                                   fir_bank_due(scene->bank, track->channel, frames, drain) *
                                       bank_output_width(&scene->input, &track->tuning));
        outputs[count] = (FirBankOutput){track->channel, rooms[count].data};
        tracks[count++] = track;
    }
    fir_bank_process(
        scene->bank,
        scene->fed < scene->input.frames ? scene->samples + scene->fed * input_width(scene) : NULL,
        frames, drain, outputs, count);
    scene->fed += frames;
    for (size_t i = 0; i < count; i++)
        keep(scene, tracks[i], &rooms[i], outputs[i].samples);
}

void bank_scene_play(BankScene *scene, size_t end)
{
    while (scene->fed < end) {
        size_t stop = scene->fed < scene->input.frames ? fir_min(end, scene->input.frames) : end;

        bank_scene_call(scene, fir_min(test_random_size(1, 20000), stop - scene->fed),
                        test_random(0, 7) == 0);
    }
}

double bank_scene_error_db(const BankScene *scene, size_t index, size_t skipped)
{
    const BankTrack *track = &scene->tracks[index];

    REQUIRE(track->count > skipped, "only %zu frames", track->count);
    return bank_error_db(&scene->input, &track->tuning,
                         track->output + skipped * bank_output_width(&scene->input, &track->tuning),
                         track->first + skipped, track->count - skipped);
}
