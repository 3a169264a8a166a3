/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* zita-convolver. Partitions larger than the smallest run in threads of its own, which a buffer
 * waits for when it needs their result. */
#include <cstring>
#include <zita-convolver.h>

#include "tests/bench/engine.h"
#include "tests/bench/report.h"

namespace
{

/* Measured plans are its fastest, but take seconds to find. */
const char *const WISDOM = BENCH_FOLDER "/zita.wisdom";

struct Zita {
    BenchEngine engine;
    Convproc *convolver;
    size_t quantum;
    size_t offset;
};

void copy_quantum(Zita *self, size_t start)
{
    const BenchWork *work = self->engine.job.work;
    for (unsigned channel = 0; channel < work->shape.inputs; channel++)
        std::memcpy(self->convolver->inpdata(channel), work->planes[channel] + self->offset + start,
                    self->quantum * sizeof(float));
}

void load(BenchEngine *engine, size_t offset)
{
    auto *self = reinterpret_cast<Zita *>(engine);
    /* It gives wrong output if it is run before its threads are up, and has no way to ask. */
    if (engine->frames_in == 0 && engine->runner.threaded)
        g_usleep(10000);
    self->offset = offset;
    copy_quantum(self, 0);
}

void run(BenchRunner *runner)
{
    auto *self = reinterpret_cast<Zita *>(runner);
    for (size_t start = 0; start < self->engine.frames; start += self->quantum) {
        if (start > 0)
            copy_quantum(self, start);
        self->convolver->process(true);
        const float *channels[BENCH_MAX_CHANNELS];
        for (unsigned channel = 0; channel < self->engine.job.work->shape.outputs; channel++)
            channels[channel] = self->convolver->outdata(channel);
        bench_engine_output(&self->engine, channels, 1, self->quantum);
    }
}

void clear(BenchRunner *runner)
{
    Convproc *convolver = reinterpret_cast<Zita *>(runner)->convolver;
    convolver->stop_process();
    while (!convolver->check_stop())
        g_usleep(200);
    delete convolver;
}

bool add_path(Convproc *convolver, const BenchWork *work, unsigned input, unsigned output)
{
    int filter = bench_work_filter(work, input, output);
    if (filter < 0)
        return true;
    if (work->shape.routing == BENCH_SHARED && input > 0)
        return convolver->impdata_link(0, 0, input, output) == 0;
    return convolver->impdata_create(input, output, 1, work->filters + filter * work->shape.taps, 0,
                                     static_cast<int>(work->shape.taps)) == 0;
}

bool set_up(Convproc *convolver, const BenchWork *work, size_t smallest, size_t largest)
{
    const BenchShape &shape = work->shape;
    /* The share of the matrix that is in use; 0 stands for its diagonal. */
    float density = shape.routing == BENCH_MATRIX ? 1 : 0;
    if (convolver->configure(shape.inputs, shape.outputs, shape.taps, smallest, smallest, largest,
                             density))
        return false;
    for (unsigned input = 0; input < shape.inputs; input++)
        for (unsigned output = 0; output < shape.outputs; output++)
            if (!add_path(convolver, work, input, output))
                return false;
    return convolver->start_process(0, SCHED_OTHER) == 0;
}

} // namespace

BenchRunner *bench_zita_new(BenchJob job, size_t smallest, size_t largest, bool vector_mode)
{
    fftwf_import_wisdom_from_filename(WISDOM);
    auto *self = static_cast<Zita *>(bench_engine_begin(sizeof(Zita), job));
    self->engine.setting = bench_text("%zu-%zu%s", smallest, largest, vector_mode ? " vector" : "");
    self->engine.load = load;
    self->engine.runner.run = run;
    self->engine.runner.clear = clear;
    self->engine.runner.threaded = largest > smallest;
    self->engine.runner.cycle = largest * job.work->shape.inputs;
    self->quantum = smallest;
    self->convolver = new Convproc;
    self->convolver->set_options((bench_quick() ? 0 : Convproc::OPT_FFTW_MEASURE) |
                                 (vector_mode ? Convproc::OPT_VECTOR_MODE : 0));
    if (!set_up(self->convolver, job.work, smallest, largest))
        bench_fail("zita-convolver refuses partitions of %s", self->engine.setting);
    bench_engine_start(&self->engine);

    /* FFTW's wisdom is global, and would speed up the other contestants' plans too. */
    fftwf_export_wisdom_to_filename(WISDOM);
    fftwf_forget_wisdom();
    bench_engine_check(&self->engine);
    return &self->engine.runner;
}
