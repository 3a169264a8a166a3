/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/bench/cost-fit/trial.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "dsp/core/alloc.h"

#define MOST_TAPS ((size_t)1 << 20) /* of all filters together */
#define MOST_CHANNELS 8
#define MOST_CALL 8192

/* Plans are chosen by a model whose constants are each wrong by up to this factor. That gives those
 * between which the planner has to decide, and none that are absurd. */
#define MISJUDGMENT 4.0
#define MOST_DRAWS 10 /* for a rival that differs */

/* The quickest round counts: other work on the machine only ever adds time. */
#define ROUNDS 3
#define LEAST_ROUND_FRAMES 16384

double fit_now(void)
{
    struct timespec time;

    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

double fit_estimate(const FitModel *model, const FitPlan *plan)
{
    double estimate = 0;

    for (size_t i = 0; i < FIT_TERMS; i++)
        estimate += model->terms[i] * plan->counts[i];
    return estimate;
}

static double uniform(void)
{
    return rand() / (RAND_MAX + 1.0); /* NOLINT(cert-msc30-c,cert-msc50-cpp) */
}

static double log_uniform(double least, double most)
{
    return least * pow(most / least, uniform());
}

static void require(bool memory_was_enough)
{
    if (memory_was_enough)
        return;
    fputs("cost-fit: out of memory\n", stderr);
    exit(1);
}

static void *noise(const FirKernels *kernels, size_t count)
{
    double *values = fir_alloc(count, sizeof *values);
    void *samples = fir_alloc(count, fir_sample_size(kernels->precision));

    require(values && samples);
    for (size_t i = 0; i < count; i++)
        values[i] = uniform() - 0.5;
    kernels->from_taps(samples, &(FirPath){.taps = values, .length = count}, 1, false);
    fir_free(values);
    return samples;
}

static const float *shared_taps(FirIsa isa)
{
    static const float *taps;

    if (!taps)
        taps = noise(fir_kernels(isa, FIR_F32), MOST_TAPS);
    return taps;
}

/* Mostly stereo F32 with a filter a channel, as in use. */
static FirConvolverConfig draw_config(FirIsa isa, FirPath *paths)
{
    static const size_t calls[] = {8,   32,  64,   128,  256,  441,      480,
                                   512, 960, 1024, 1152, 2048, MOST_CALL};
    const bool matrix = uniform() < 0.2;
    FirConvolverConfig config = {
        .precision = uniform() < 0.15 ? FIR_F64 : FIR_F32,
        .isa = isa,
        .inputs = uniform() < 0.75 ? 2 : (uniform() < 0.5 ? 1 : MOST_CHANNELS),
        .paths = paths,
        .max_latency = uniform() < 0.15 ? (size_t)log_uniform(100, 100000) : 0,
        .calls.frames = calls[(size_t)(uniform() * sizeof calls / sizeof *calls)],
    };

    config.outputs = matrix ? 2 : config.inputs;

    const size_t most = MOST_TAPS / config.inputs / (matrix ? config.outputs : 1);
    const size_t length = (size_t)log_uniform(uniform() < 0.3 ? 4 : 500, (double)most);

    for (unsigned output = 0; output < config.outputs; output++) {
        for (unsigned input = 0; input < config.inputs; input++) {
            const float *own = shared_taps(isa) + config.path_count * length;

            if (matrix || input == output)
                paths[config.path_count++] = (FirPath){input, output, NULL, length, own};
        }
    }
    return config;
}

/* A convolver with its buffers. */
typedef struct {
    FirConvolver *convolver;
    void *in;
    void *out;
    size_t call;  /* frames */
    size_t calls; /* in a round, which has whole cycles of the plan */
} Player;

static Player player_new(const FirConvolverConfig *config, size_t cycle)
{
    const FirKernels *kernels = fir_kernels(config->isa, config->precision);
    const size_t call = config->calls.frames;
    Player player = {NULL, noise(kernels, call * config->inputs),
                     noise(kernels, call * config->outputs), call,
                     fir_divide_up(fir_round_up(LEAST_ROUND_FRAMES, cycle), call)};

    require(fir_convolver_new(config, &player.convolver) == FIR_OK);
    return player;
}

/* Nanoseconds a frame. */
static double play_round(const Player *player)
{
    const double began = fit_now();

    for (size_t i = 0; i < player->calls; i++)
        fir_convolver_process(player->convolver, player->in, player->out, player->call);
    return 1e9 * (fit_now() - began) / (double)(player->calls * player->call);
}

static double time_yardstick(FirIsa isa)
{
    static Player player;

    if (!player.convolver) {
        const FirPath path = {0, 0, NULL, 2048, shared_taps(isa)};
        const FirPlan plan = fir_plan_head(fir_kernels(isa, FIR_F32), 256, path.length);

        player = player_new(&(FirConvolverConfig){.precision = FIR_F32,
                                                  .isa = isa,
                                                  .inputs = 1,
                                                  .outputs = 1,
                                                  .paths = &path,
                                                  .path_count = 1,
                                                  .calls.frames = plan.block,
                                                  .plan = &plan},
                            1);
    }
    return play_round(&player);
}

static void time_plans(FirConvolverConfig config, const FirPlan *plans, FitTrial *trial)
{
    Player players[2];

    for (int p = 0; p < 2; p++) {
        const FirPlan *plan = config.plan = &plans[p];
        const size_t block =
            plan->stage_count ? plan->stages[plan->stage_count - 1].block : plan->block;

        players[p] = player_new(&config, FIR_BLOCKS_AHEAD * block);
        trial->plans[p].ns = INFINITY;
    }
    trial->yardstick_ns = INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
        for (int p = 0; p < 2; p++) {
            /* The first round gets back the caches that the rival took. */
            play_round(&players[p]);
            trial->plans[p].ns = fmin(trial->plans[p].ns, play_round(&players[p]));
        }
        trial->yardstick_ns = fmin(trial->yardstick_ns, time_yardstick(config.isa));
    }
    for (int p = 0; p < 2; p++) {
        fir_convolver_free(players[p].convolver);
        fir_free(players[p].in);
        fir_free(players[p].out);
    }
}

static void describe(const FirConvolverConfig *config, const FirPlan *plan, double estimate,
                     double ns)
{
    printf("%7.2f ns, %4.2f of its estimate: F%zu, %u to %u by %zu x %zu taps, calls of %zu, "
           "latency %zu, transform %zu, stages",
           ns, ns / estimate, 8 * fir_sample_size(config->precision), config->inputs,
           config->outputs, config->path_count, config->paths->length, config->calls.frames,
           plan->latency, plan->transform_length);
    for (size_t i = 0; i < plan->stage_count; i++)
        printf(" %zu x %zu", plan->stages[i].partitions, plan->stages[i].block);
    putchar('\n');
}

static FirPlan draw_plan(const FirConvolverConfig *config, const FirMatrix *matrix, FitPlan *drawn)
{
    FitModel model = {fir_cost_model};

    for (size_t i = 0; i < FIT_TERMS; i++)
        model.terms[i] *= log_uniform(1 / MISJUDGMENT, MISJUDGMENT);

    const FirPlan plan = fir_plan_choose(config, matrix, &model.model);
    const FirWorkload load = fir_workload(
        &model.model, matrix, fir_kernels(config->isa, config->precision), config->calls);

    /* A cost is linear in the constants, so a model with a single 1 gives that one's count. */
    for (size_t i = 0; i < FIT_TERMS; i++) {
        model = (FitModel){.terms = {0}};
        model.terms[i] = 1;
        drawn->counts[i] = fir_plan_cost(&load, &plan);
    }
    return plan;
}

static bool cost_the_same(const FitPlan *plans)
{
    return fit_estimate(&(FitModel){fir_cost_model}, &plans[0]) ==
           fit_estimate(&(FitModel){fir_cost_model}, &plans[1]);
}

FitTrial fit_run_trial(FirIsa isa, bool verbose)
{
    FirPath paths[2 * MOST_CHANNELS];
    const FirConvolverConfig config = draw_config(isa, paths);
    FirMatrix matrix;
    FirPlan plans[2];
    FitTrial trial;

    require(fir_matrix_init(&matrix, &config));
    plans[0] = draw_plan(&config, &matrix, &trial.plans[0]);
    for (int draws = 0; draws == 0 || (draws < MOST_DRAWS && cost_the_same(trial.plans)); draws++)
        plans[1] = draw_plan(&config, &matrix, &trial.plans[1]);
    time_plans(config, plans, &trial);
    for (int p = 0; p < 2 && verbose; p++) {
        describe(&config, &plans[p], fit_estimate(&(FitModel){fir_cost_model}, &trial.plans[p]),
                 trial.plans[p].ns);
    }
    fir_matrix_clear(&matrix);
    return trial;
}
