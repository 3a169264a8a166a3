/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A bank plays on as it was after the failure of each allocation, and makes none while it runs. */
#include <stdlib.h>

#include "tests/dsp/allocator.h"
#include "tests/dsp/bank/scene.h"

#define RATE 48000

static FirBankConfig config_for(size_t fft_size)
{
    return (FirBankConfig){fir_isa_best(FIR_ISA_COUNT - 1), RATE, 1, false, fft_size, -200};
}

/* Adds a channel that needs a new window. Returns whether allocation `number` was reached. */
static bool check_failure(size_t number)
{
    BankScene *scene = bank_scene_new(config_for(7168), 0, 4000);
    FirBankTuning longer = {test_noise(700), 700, 0, 100, 7, true};

    bank_scene_tune(scene, 0, (FirBankTuning){test_noise(30), 30, 0, 1000, 2, true});
    bank_scene_call(scene, 2000, true);

    allocations = 0;
    failing = number;
    FirBank *other = fir_bank_new(fir_bank_config(scene->bank));
    FirBankChannel *channel = other ? fir_bank_add(scene->bank) : NULL;
    FirBankStatus status =
        channel ? fir_bank_tune(scene->bank, channel, &longer) : FIR_BANK_ERROR_MEMORY;
    if (status == FIR_BANK_OK)
        status = fir_bank_commit(scene->bank);
    const bool reached = allocations >= number;
    failing = 0;

    REQUIRE(status == (reached ? FIR_BANK_ERROR_MEMORY : FIR_BANK_OK),
            "the failure of allocation %zu goes unreported", number);
    if (!reached)
        fir_bank_remove(scene->bank, channel);
    bank_scene_call(scene, 2000, true);
    REQUIRE(bank_scene_error_db(scene, 0, 0) < BANK_ALLOWED_DB, "harmed by allocation %zu", number);
    free((double *)longer.taps);
    fir_bank_free(other);
    bank_scene_free(scene);
    return reached;
}

static void check_running(size_t fft_size)
{
    const size_t frames = 2 * fft_size + 10000;
    BankScene *scene = bank_scene_new(config_for(fft_size), 0, frames);

    for (size_t track = 0; track < 3; track++)
        bank_scene_tune(scene, track, bank_random_tuning(300, RATE));

    const size_t before = allocations + fftw_allocations;
    /* The scene's own are by mmap() and realloc(), which are not counted. */
    bank_scene_play(scene, frames);
    fir_bank_reset(scene->bank, 0);
    REQUIRE(allocations + fftw_allocations == before, "allocates with fft_size %zu", fft_size);
    bank_scene_free(scene);
}

int main(void)
{
    size_t number = 1;

    while (check_failure(number))
        number++;
    REQUIRE(number > 20, "the allocator is not being watched");
    for (int round = 0; round < 20; round++)
        check_running(test_random_size(1, 200000));
    REQUIRE(fftw_allocations > 0, "FFTW's allocator is not being watched");
    return 0;
}
