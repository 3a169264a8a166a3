/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A bank plays on as it was after the failure of each allocation, and makes none while it runs. */
#include <stdlib.h>

#include "tests/dsp/allocator.h"
#include "tests/dsp/bank/scene.h"

#define RATE 48000

static FirBankConfig config_for(size_t fft_size)
{
    FirBankConfig config = bank_iq_config(RATE);

    config.iq = false;
    config.fft_size = fft_size;
    return config;
}

/* Prepares, adds and replaces a channel, and says whether all that went well. */
static bool come_and_go(BankScene *scene, FirBankTuning tuning)
{
    const BankTrack *track = &scene->tracks[0];
    FirBankRequest requests[] = {{track->tuning, .current = track->filter},
                                 {tuning, .changed = true},
                                 {tuning, .changed = true}};

    fir_bank_prepare(&scene->config, requests, 3, false);
    for (size_t i = 1; i < 3; i++)
        REQUIRE(!requests[i].prepared == (requests[i].status == FIR_BANK_ERROR_MEMORY), "no cause");

    FirBankFilter *first = requests[1].prepared, *second = requests[2].prepared;
    FirBankChannel *channel = first ? fir_bank_add(scene->bank, first, &(FirBankMixing){0}) : NULL;
    const bool replaced = channel && second && fir_bank_replace(scene->bank, channel, second);

    if (channel)
        fir_bank_remove(scene->bank, channel);
    else
        fir_bank_filter_free(first);
    if (!replaced)
        fir_bank_filter_free(second);
    bank_scene_release_retired(scene);
    return replaced;
}

/* Returns whether allocation `number` was reached. */
static bool check_failure(size_t fft_size, FirBankTuning tuning, size_t number)
{
    BankScene *scene = bank_scene_new(config_for(fft_size), 0, 2000);

    bank_scene_tune(scene, 0, (FirBankTuning){test_noise(30), 30, 0, 1000, 2, true, 0});
    bank_scene_call(scene, 1000, true);

    allocations = 0;
    failing = number;
    FirBank *other = fir_bank_new(&scene->config);
    const bool whole = other && come_and_go(scene, tuning);
    const bool reached = allocations >= number;
    failing = 0;

    REQUIRE(whole != reached, "the failure of allocation %zu goes unreported", number);
    bank_scene_call(scene, 1000, true);
    REQUIRE(bank_scene_error_db(scene, 0, 0) < BANK_ALLOWED_DB, "harmed by allocation %zu", number);
    fir_bank_free(other);
    bank_scene_free(scene);
    return reached;
}

static void check_failures(size_t fft_size, FirBankTuning tuning)
{
    size_t number = 1;

    while (check_failure(fft_size, tuning, number))
        number++;
    REQUIRE(number > 15, "the allocator is not being watched");
    free((double *)tuning.taps);
}

static void check_running(size_t fft_size)
{
    const size_t frames = 2 * fft_size + 10000;
    BankScene *scene = bank_scene_new(config_for(fft_size), 0, frames);

    for (size_t track = 0; track < 3; track++)
        bank_scene_tune(scene, track, bank_random_tuning(300, RATE));
    bank_scene_tune(scene, 3, (FirBankTuning){.decimation = 10, .bandwidth = 300});

    const size_t before = allocations + fftw_allocations;
    /* The scene's own are by mmap() and realloc(), which are not counted. */
    bank_scene_play(scene, frames / 2);
    fir_bank_retune(scene->bank, scene->tracks[3].channel, &(FirBankMixing){5000, 100, false});
    bank_scene_play(scene, frames);
    fir_bank_reset(scene->bank, 0);
    REQUIRE(allocations + fftw_allocations == before, "allocates with fft_size %zu", fft_size);
    bank_scene_free(scene);
}

int main(void)
{
    check_failures(7168, (FirBankTuning){test_noise(700), 700, 0, 100, 7, true, 0});
    check_failures(4096, (FirBankTuning){.decimation = 8, .bandwidth = 200});
    check_failures(0, (FirBankTuning){.decimation = 8, .bandwidth = 200});
    for (int round = 0; round < 20; round++)
        check_running(round % 4 ? test_random_size(1, 200000) : 0);
    REQUIRE(fftw_allocations > 0, "FFTW's allocator is not being watched");
    return 0;
}
