/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/dsp/bank/scene.h"

#include <math.h>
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
    scene->config = config;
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
    for (size_t i = 0; i < BANK_SCENE_CHANNELS; i++) {
        if (scene->tracks[i].channel)
            bank_scene_remove(scene, i);
    }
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
    FirBankTuning tuning = {taps, length, 0, share[0] * rate / 2, decimation, test_random(0, 1), 0};

    for (size_t k = 0; kind < 6 && k < length / 2; k++)
        taps[k] = taps[length - 1 - k];
    if (kind % 3 == 2)
        tuning.delay = kind % 2 ? test_random(0, length - 1) : length / 2;
    if (test_random(0, 3) == 0)
        tuning.frequency = frequencies[test_random(0, 3)];
    free(share);
    return tuning;
}

FirBankConfig bank_iq_config(unsigned rate)
{
    return (FirBankConfig){.isa = fir_isa_best(FIR_ISA_COUNT - 1),
                           .rate = rate,
                           .signals = 1,
                           .iq = true,
                           .error_floor = FIR_BANK_EXACT};
}

void bank_scene_set_tone(BankScene *scene, double frequency)
{
    const size_t width = input_width(scene);

    for (size_t n = 0; n < scene->input.frames; n++) {
        const double angle = 2 * M_PI * frequency * (double)n / scene->input.rate;
        const float parts[] = {(float)cos(angle), (float)sin(angle)};

        for (size_t i = 0; i < width; i++)
            scene->samples[n * width + i] = parts[scene->input.iq && i % 2];
    }
}

void bank_scene_release_retired(BankScene *scene)
{
    for (FirBankFilter *filter; (filter = fir_bank_take_retired(scene->bank));)
        fir_bank_filter_free(filter);
}

static void play_filter(BankScene *scene, BankTrack *track, const FirBankRequest *request)
{
    const FirBankMixing mixing = {.frequency = request->tuning.frequency};
    FirBankChannel *channel = track->channel;

    while (channel && !fir_bank_can_replace(channel))
        bank_scene_play(scene, scene->fed + 100);
    if (channel) {
        fir_bank_retune(scene->bank, channel, &mixing);
        REQUIRE(fir_bank_replace(scene->bank, channel, request->prepared), "out of memory");
    } else {
        channel = fir_bank_add(scene->bank, request->prepared, &mixing);
        REQUIRE(channel, "out of memory");
    }
    if (request->changed) {
        clear_track(track);
        *track = (BankTrack){channel, request->tuning, .first = fir_bank_channel_next(channel)};
    }
    track->filter = request->prepared;
}

void bank_scene_tune_all(BankScene *scene, size_t index, const FirBankTuning *tunings, size_t count)
{
    FirBankRequest requests[BANK_SCENE_CHANNELS];
    BankTrack *tracks[BANK_SCENE_CHANNELS];
    size_t asking = 0;

    for (size_t i = 0; i < BANK_SCENE_CHANNELS; i++) {
        BankTrack *track = &scene->tracks[i];
        const bool changed = i >= index && i < index + count;

        if (!changed && !track->channel)
            continue;
        tracks[asking] = track;
        requests[asking++] =
            (FirBankRequest){.tuning = changed ? tunings[i - index] : track->tuning,
                             .current = track->filter,
                             .changed = changed};
    }
    fir_bank_prepare(&scene->config, requests, asking, true);
    for (size_t i = 0; i < asking; i++) {
        REQUIRE(requests[i].prepared || !requests[i].changed, "a good tuning is refused");
        if (requests[i].prepared)
            play_filter(scene, tracks[i], &requests[i]);
    }
    bank_scene_release_retired(scene);
}

void bank_scene_tune(BankScene *scene, size_t index, FirBankTuning tuning)
{
    bank_scene_tune_all(scene, index, &tuning, 1);
}

void bank_scene_remove(BankScene *scene, size_t index)
{
    fir_bank_remove(scene->bank, scene->tracks[index].channel);
    clear_track(&scene->tracks[index]);
    bank_scene_release_retired(scene);
}

/* Keeps the output of a call, if that had the format of the track's tuning. */
static void keep(const BankScene *scene, BankTrack *track, Guarded *room, FirBankChannelInfo before)
{
    const size_t width = bank_output_width(&scene->input, &track->tuning);
    const uint64_t next = fir_bank_channel_next(track->channel);

    for (size_t i = 0; i < room->count; i++)
        REQUIRE(!isnan(((float *)room->data)[i]), "fewer frames than were due");
    if (before.decimation != track->tuning.decimation || before.iq != track->tuning.iq) {
        track->first = next;
        track->count = 0;
    } else if (room->count) {
        float *output =
            realloc(track->output, (track->count * width + room->count) * sizeof(float));

        REQUIRE(output, "out of memory");
        memcpy(output + track->count * width, room->data, room->count * sizeof(float));
        track->output = output;
        track->count += room->count / width;
    }
    guarded_free(room);
    REQUIRE(next == track->first + track->count || !track->count, "a hole in the output");
    track->first = next - track->count;
}

static bool process(BankScene *scene, const float *input, size_t frames, bool drain)
{
    FirBankOutput outputs[BANK_SCENE_CHANNELS] = {0};
    FirBankChannelInfo infos[BANK_SCENE_CHANNELS];
    Guarded rooms[BANK_SCENE_CHANNELS];
    BankTrack *tracks[BANK_SCENE_CHANNELS];
    size_t count = 0;

    for (BankTrack *track = scene->tracks; track < scene->tracks + BANK_SCENE_CHANNELS; track++) {
        if (!track->channel)
            continue;
        infos[count] = *fir_bank_channel_info(track->channel);
        rooms[count] = guarded_new(FIR_F32, NULL,
                                   fir_bank_due(scene->bank, track->channel, frames, drain) *
                                       scene->input.signals * (infos[count].iq ? 2 : 1));
        REQUIRE(!rooms[count].count || !fir_bank_only_gathers(scene->bank, frames, drain),
                "frames are due while it only gathers");
        outputs[count] = (FirBankOutput){track->channel, rooms[count].data};
        tracks[count++] = track;
    }

    const bool switched = fir_bank_process(scene->bank, input, frames, drain, outputs, count);

    for (size_t i = 0; i < count; i++)
        keep(scene, tracks[i], &rooms[i], infos[i]);
    return switched;
}

void bank_scene_call(BankScene *scene, size_t frames, bool drain)
{
    const bool sound = scene->fed < scene->input.frames;

    if (process(scene, sound ? scene->samples + scene->fed * input_width(scene) : NULL, frames,
                drain))
        process(scene, NULL, 0, false);
    scene->fed += frames;
    for (BankTrack *track = scene->tracks; track < scene->tracks + BANK_SCENE_CHANNELS; track++) {
        if (!track->channel)
            continue;

        const FirBankChannelInfo *info = fir_bank_channel_info(track->channel);

        REQUIRE(fir_bank_channel_next(track->channel) * info->decimation +
                        (drain ? info->lag : info->latency) >=
                    fir_bank_position(scene->bank),
                "further behind than its latency");
    }
}

void bank_scene_play(BankScene *scene, size_t end)
{
    while (scene->fed < end) {
        size_t stop = scene->fed < scene->input.frames ? fir_min(end, scene->input.frames) : end;

        bank_scene_call(scene, fir_min(test_random_size(1, FIR_BANK_MAX_FRAMES), stop - scene->fed),
                        test_random(0, 7) == 0);
    }
}

double bank_scene_error_db(const BankScene *scene, size_t index, size_t from)
{
    const BankTrack *track = &scene->tracks[index];
    const uint64_t first =
        (scene->input.start + from - 1 + track->tuning.decimation) / track->tuning.decimation;
    const size_t skipped = first > track->first ? (size_t)(first - track->first) : 0;

    REQUIRE(track->count > skipped, "only %zu frames", track->count);
    return bank_error_db(&scene->input, &track->tuning,
                         track->output + skipped * bank_output_width(&scene->input, &track->tuning),
                         track->first + skipped, track->count - skipped);
}
