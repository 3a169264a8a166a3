/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The peers get every advantage: they are called without GStreamer, read the input in place where
 * they can, and share one copy of it among all channels. Both mix with VOLK. */
#include <complex.h>
#include <liquid/liquid.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <volk/volk.h>

#include "tests/bench/bank-runners.h"

typedef struct {
    size_t factor;
    size_t length;
    size_t count; /* of its input in a call */
    float *taps;  /* symmetric */
    dotprod_crcf product;
} Stage;

/* Samples that a stage reads. There is room for several calls, so that long history seldom moves.
 */
typedef struct {
    float complex *samples;
    size_t start;
    size_t slack;
} Line;

typedef struct {
    double step;            /* of the mixer, in radians an input frame */
    float complex *taps;    /* of the first stage, shifted to the frequency and reversed */
    dotprod_cccf product;   /* of those */
    float complex *phasors; /* the mixer after that stage, for one call */
    Line lines[BANK_MAX_STAGES];
} Channel;

typedef struct {
    BankRunner base;
    BankLibrary library;
    bool shifted;
    Stage stages[BANK_MAX_STAGES];
    size_t stage_count;
    Channel *channels;
    Line input;
    float complex *output;
    guint64 start;
} Peer;

static float complex *complex_new(size_t count)
{
    return (float complex *)bench_floats_new(2 * count);
}

static Line line_new(const Stage *stage)
{
    const size_t slack = stage->length > stage->count ? stage->length : 0;

    return (Line){complex_new(stage->length + stage->count + slack), 0, slack};
}

/* Drops the last call's samples, and returns where this one's go. */
static float complex *advance(Line *line, const Stage *stage)
{
    line->start += stage->count;
    if (line->start > line->slack) {
        memmove(line->samples, line->samples + line->start,
                (stage->length - 1) * sizeof *line->samples);
        line->start = 0;
    }
    return line->samples + line->start + stage->length - 1;
}

static size_t prepare(BenchRunner *runner)
{
    Peer *self = (Peer *)runner;
    const BankJob *job = &self->base.job;

    self->start = self->base.position;
    self->base.position += job->frames;
    memcpy(advance(&self->input, self->stages),
           job->work->interleaved + self->start % BENCH_PERIOD * 2,
           job->frames * sizeof(float complex));
    return job->frames;
}

static void decimate(const Peer *self, const Stage *stage, const Line *line, float complex *out)
{
    for (size_t m = 0; m < stage->count / stage->factor; m++) {
        float complex *window = line->samples + line->start + m * stage->factor;

        if (self->library == BANK_LIQUID)
            dotprod_crcf_execute(stage->product, window, &out[m]);
        else
            volk_32fc_32f_dot_prod_32fc(&out[m], window, stage->taps, stage->length);
    }
}

static void decimate_and_mix(const Peer *self, const Channel *channel, float complex *out)
{
    const Stage *stage = self->stages;
    const size_t count = stage->count / stage->factor;

    for (size_t m = 0; m < count; m++) {
        float complex *window = self->input.samples + self->input.start + m * stage->factor;

        if (self->library == BANK_LIQUID)
            dotprod_cccf_execute(channel->product, window, &out[m]);
        else
            volk_32fc_x2_dot_prod_32fc(&out[m], window, channel->taps, stage->length);
    }
    volk_32fc_x2_multiply_32fc(out, out, channel->phasors, count);
    volk_32fc_s32fc_multiply_32fc(out, out, cexp(I * channel->step * (double)self->start), count);
}

static void mix_and_decimate(const Peer *self, Channel *channel, float complex *out)
{
    const Stage *stage = self->stages;
    float complex phase = cexp(I * channel->step * (double)self->start);

    volk_32fc_s32fc_x2_rotator_32fc(advance(channel->lines, stage),
                                    self->input.samples + self->input.start + stage->length - 1,
                                    cexp(I * channel->step), &phase, stage->count);
    decimate(self, stage, channel->lines, out);
}

static void run_channel(const Peer *self, Channel *channel)
{
    for (size_t i = 0; i < self->stage_count; i++) {
        float complex *out = i + 1 < self->stage_count
                                 ? advance(&channel->lines[i + 1], &self->stages[i + 1])
                                 : self->output;

        if (i > 0)
            decimate(self, &self->stages[i], &channel->lines[i], out);
        else if (self->shifted)
            decimate_and_mix(self, channel, out);
        else
            mix_and_decimate(self, channel, out);
    }
}

static void run(BenchRunner *runner)
{
    Peer *self = (Peer *)runner;
    const BankJob *job = &self->base.job;

    for (unsigned i = 0; i < job->channels; i++)
        run_channel(self, &self->channels[i]);
    if (self->base.kept)
        g_array_append_vals(self->base.kept, self->output, 2 * job->frames / job->decimation);
}

static void clear(BenchRunner *runner)
{
    Peer *self = (Peer *)runner;

    for (Channel *channel = self->channels; channel < self->channels + self->base.job.channels;
         channel++) {
        if (channel->product)
            dotprod_cccf_destroy(channel->product);
        free(channel->taps);
        free(channel->phasors);
        for (size_t i = 0; i < self->stage_count; i++)
            free(channel->lines[i].samples);
    }
    for (size_t i = 0; i < self->stage_count; i++) {
        dotprod_crcf_destroy(self->stages[i].product);
        free(self->stages[i].taps);
    }
    g_free(self->channels);
    free(self->input.samples);
    free(self->output);
}

static Stage stage_new(const BankJob *job, unsigned spacing, unsigned factor, bool last)
{
    g_autoptr(GArray) taps = bank_lowpass_new(job, spacing, factor, last);
    Stage stage = {factor, taps->len, job->frames / spacing, bench_floats_new(taps->len), NULL};

    for (size_t k = 0; k < stage.length; k++)
        stage.taps[k] = (float)g_array_index(taps, double, k);
    stage.product = dotprod_crcf_create(stage.taps, stage.length);
    return stage;
}

static Channel channel_new(const Peer *self, double frequency)
{
    const Stage *first = self->stages;
    const size_t count = first->count / first->factor;
    Channel channel = {.step = -2 * M_PI * frequency};

    for (size_t i = self->shifted; i < self->stage_count; i++)
        channel.lines[i] = line_new(&self->stages[i]);
    if (!self->shifted)
        return channel;
    channel.taps = complex_new(first->length);
    channel.phasors = complex_new(count);
    for (size_t k = 0; k < first->length; k++)
        channel.taps[first->length - 1 - k] = first->taps[k] * cexp(-I * channel.step * (double)k);
    for (size_t m = 0; m < count; m++)
        channel.phasors[m] = cexp(I * channel.step * (double)(m * first->factor));
    channel.product = dotprod_cccf_create(channel.taps, first->length);
    return channel;
}

BankRunner *bank_peer_new(const BankJob *job, BankLibrary library, bool one_stage, bool shifted)
{
    Peer *self = g_new(Peer, 1);

    *self = (Peer){.base = {{.prepare = prepare, .run = run, .clear = clear}, *job, 0, NULL},
                   .library = library,
                   .shifted = shifted,
                   .stage_count = one_stage ? 1 : BANK_MAX_STAGES,
                   .channels = g_new(Channel, job->channels),
                   .output = complex_new(job->frames / job->decimation)};
    for (unsigned i = 0, spacing = 1; i < self->stage_count; spacing *= job->factors[i++]) {
        self->stages[i] = stage_new(job, spacing, one_stage ? job->decimation : job->factors[i],
                                    i + 1 == self->stage_count);
    }
    self->input = line_new(self->stages);
    for (unsigned i = 0; i < job->channels; i++)
        self->channels[i] = channel_new(self, bank_frequency(job, i));
    return &self->base;
}
