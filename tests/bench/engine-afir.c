/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* FFmpeg's afir in a filter graph of its own, on one thread, with the planar samples it prefers.
 * It has no matrix, so each path of one is a channel. Copying the inputs to those channels and
 * summing them into the outputs is not timed. */
#include <libavfilter/avfilter.h>
#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
#include <libavutil/channel_layout.h>

#include "tests/bench/engine.h"
#include "tests/bench/report.h"

/* With its gain control off, FFmpeg 5's afir doubles its output. */
#define IR_GAIN (LIBAVFILTER_VERSION_MAJOR <= 8 ? 0.5 : 1.0)
/* From FFmpeg 6.1 on, another option turns that control off. */
#define NO_GAIN_CONTROL                                                                            \
    (LIBAVFILTER_VERSION_INT >= AV_VERSION_INT(9, 12, 100) ? "irnorm=-1" : "gtype=none")

typedef struct {
    BenchEngine engine;
    AVFilterGraph *graph;
    AVFilterContext *source, *sink;
    AVFrame *input, *output;
} Afir;

static void require(int status)
{
    if (status < 0)
        bench_fail("afir: %s", av_err2str(status));
}

static unsigned path_count(const BenchWork *work)
{
    return MAX(work->filter_count, work->shape.inputs);
}

static void make_frame(AVFrame *frame, unsigned channels, size_t frames)
{
    frame->format = AV_SAMPLE_FMT_FLTP;
    frame->sample_rate = BENCH_RATE;
    frame->nb_samples = (int)frames;
    av_channel_layout_default(&frame->ch_layout, (int)channels);
    require(av_frame_get_buffer(frame, 0));
}

static void load(BenchEngine *engine, size_t offset)
{
    const BenchWork *work = engine->job.work;
    AVFrame *frame = ((Afir *)engine)->input;
    make_frame(frame, path_count(work), engine->frames);
    frame->pts = (int64_t)engine->frames_in;
    for (unsigned path = 0; path < path_count(work); path++)
        memcpy(frame->extended_data[path],
               work->planes[path * work->shape.inputs / path_count(work)] + offset,
               engine->frames * sizeof(float));
}

/* Adds the paths of the other inputs to those of the first. */
static void mix_paths(AVFrame *frame, const BenchWork *work)
{
    float **planes = (float **)frame->extended_data;
    for (unsigned path = work->shape.outputs; path < path_count(work); path++)
        for (int i = 0; i < frame->nb_samples; i++)
            planes[path % work->shape.outputs][i] += planes[path][i];
}

static void run(BenchRunner *runner)
{
    Afir *self = (Afir *)runner;
    require(
        av_buffersrc_add_frame_flags(self->source, self->input, AV_BUFFERSRC_FLAG_NO_CHECK_FORMAT));
    while (self->engine.frames_out < self->engine.frames_in &&
           av_buffersink_get_frame(self->sink, self->output) >= 0) {
        if (self->engine.checks_left > 0)
            mix_paths(self->output, self->engine.job.work);
        bench_engine_output(&self->engine, (const float *const *)self->output->data, 1,
                            self->output->nb_samples);
        av_frame_unref(self->output);
    }
}

static void clear(BenchRunner *runner)
{
    Afir *self = (Afir *)runner;
    av_frame_free(&self->input);
    av_frame_free(&self->output);
    avfilter_graph_free(&self->graph);
}

static AVFilterContext *add_filter(Afir *self, const char *name, const char *options)
{
    AVFilterContext *filter;
    require(avfilter_graph_create_filter(&filter, avfilter_get_by_name(name), NULL, options, NULL,
                                         self->graph));
    return filter;
}

static AVFilterContext *add_source(Afir *self, unsigned channels)
{
    return add_filter(
        self, "abuffer",
        bench_text("sample_rate=%d:sample_fmt=fltp:channel_layout=%uc", BENCH_RATE, channels));
}

static void send_filters(Afir *self, AVFilterContext *source)
{
    const BenchWork *work = self->engine.job.work;
    make_frame(self->input, work->filter_count, work->shape.taps);
    self->input->pts = 0;
    for (unsigned filter = 0; filter < work->filter_count; filter++)
        memcpy(self->input->extended_data[filter], work->filters + filter * work->shape.taps,
               work->shape.taps * sizeof(float));
    require(av_buffersrc_add_frame(source, self->input));
    require(av_buffersrc_add_frame(source, NULL));
}

const char *bench_afir_options(size_t smallest, size_t largest)
{
    return bench_text("%s:irgain=%g:maxir=60:minp=%zu:maxp=%zu", NO_GAIN_CONTROL, IR_GAIN, smallest,
                      largest);
}

BenchRunner *bench_afir_new(BenchJob job, size_t smallest, size_t largest)
{
    Afir *self = bench_engine_begin(sizeof *self, job);
    self->engine.setting = bench_text("%zu-%zu", smallest, largest);
    self->engine.load = load;
    self->engine.runner.run = run;
    self->engine.runner.clear = clear;
    self->engine.runner.cycle = largest * job.work->shape.inputs;
    self->input = av_frame_alloc();
    self->output = av_frame_alloc();
    self->graph = avfilter_graph_alloc();
    self->graph->nb_threads = 1;

    self->source = add_source(self, path_count(job.work));
    AVFilterContext *filters = add_source(self, job.work->filter_count);
    AVFilterContext *afir =
        add_filter(self, "afir",
                   bench_text("%s:irfmt=%s", bench_afir_options(smallest, largest),
                              job.work->filter_count > 1 ? "input" : "mono"));
    self->sink = add_filter(self, "abuffersink", NULL);
    require(avfilter_link(self->source, 0, afir, 0));
    require(avfilter_link(filters, 0, afir, 1));
    require(avfilter_link(afir, 0, self->sink, 0));
    require(avfilter_graph_config(self->graph, NULL));
    send_filters(self, filters);

    bench_engine_start(&self->engine);
    bench_engine_check(&self->engine);
    return &self->engine.runner;
}
