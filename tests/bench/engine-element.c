/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The engines that are GStreamer elements: firconvolve, audiofirfilter and identity. */
#include "tests/bench/engine.h"
#include "tests/bench/report.h"

typedef struct {
    BenchEngine engine;
    BenchRig rig;
    GstBuffer *buffer;
} Element;

G_NORETURN static void fail_with_bus(Element *self)
{
    char *complaint = bench_rig_complaint(&self->rig);
    bench_fail("%s failed: %s", self->engine.setting, complaint ? complaint : "not negotiated");
}

static GstFlowReturn take_output(GstPad *pad, G_GNUC_UNUSED GstObject *parent, GstBuffer *buffer)
{
    BenchEngine *engine = gst_pad_get_element_private(pad);
    size_t outputs = engine->job.work->shape.outputs;
    size_t frames = gst_buffer_get_size(buffer) / sizeof(float) / outputs;
    GstMapInfo map;
    if (engine->checks_left > 0 && gst_buffer_map(buffer, &map, GST_MAP_READ)) {
        const float *channels[BENCH_MAX_CHANNELS];
        for (size_t channel = 0; channel < outputs; channel++)
            channels[channel] = (const float *)map.data + channel;
        bench_engine_output(engine, channels, outputs, frames);
        gst_buffer_unmap(buffer, &map);
    } else {
        engine->frames_out += frames;
    }
    gst_buffer_unref(buffer);
    return GST_FLOW_OK;
}

static void load(BenchEngine *engine, G_GNUC_UNUSED size_t offset)
{
    ((Element *)engine)->buffer =
        bench_rig_buffer(engine->job.work, engine->frames_in, engine->frames);
}

static void run(BenchRunner *runner)
{
    Element *self = (Element *)runner;
    if (gst_pad_push(self->rig.source, self->buffer) != GST_FLOW_OK)
        fail_with_bus(self);
}

static void clear(BenchRunner *runner)
{
    bench_rig_clear(bench_rig(runner));
}

static Element *begin(BenchJob job, const char *description)
{
    Element *self = bench_engine_begin(sizeof *self, job);
    self->engine.setting = description;
    self->engine.load = load;
    self->engine.runner.run = run;
    self->engine.runner.clear = clear;
    bench_rig_init(&self->rig, description, take_output, self);
    return self;
}

static void start(Element *self)
{
    if (!bench_rig_start(&self->rig, self->engine.job.work->shape.inputs))
        fail_with_bus(self);
    bench_engine_start(&self->engine);
}

BenchRunner *bench_element_new(BenchJob job, const char *properties)
{
    Element *self = begin(job, bench_text("firconvolve %s", properties));
    g_object_set(self->rig.element, "ir", job.work->file, "max-latency",
                 bench_time_of(job.max_latency), NULL);
    start(self);
    bench_engine_check(&self->engine);
    return &self->engine.runner;
}

BenchRunner *bench_element_new_at(BenchJob job, const char *properties, FirIsa isa)
{
    g_autofree char *before = g_strdup(g_getenv("FIRCONVOLVE_ISA"));
    g_setenv("FIRCONVOLVE_ISA", fir_isa_name(isa), TRUE);
    BenchRunner *runner = bench_element_new(job, properties);
    g_setenv("FIRCONVOLVE_ISA", before ? before : fir_isa_name(FIR_ISA_COUNT - 1), TRUE);

    if (!g_str_equal(bench_element_stat(runner, "isa"), fir_isa_name(isa)))
        bench_fail("firconvolve does not run with %s", fir_isa_name(isa));
    return runner;
}

BenchRunner *bench_identity_new(BenchJob job)
{
    Element *self = begin(job, "identity");
    self->engine.unfiltered = true;
    start(self);
    bench_engine_check(&self->engine);
    return &self->engine.runner;
}

const char *bench_element_stat(BenchRunner *runner, const char *field)
{
    g_autoptr(GstStructure) stats = NULL;
    g_object_get(bench_rig(runner)->element, "stats", &stats, NULL);
    return bench_text("%s", gst_structure_get_string(stats, field));
}

BenchRig *bench_rig(BenchRunner *runner)
{
    return &((Element *)runner)->rig;
}

/* Its `kernel` is of a type that GLib has deprecated. */
G_GNUC_BEGIN_IGNORE_DEPRECATIONS
static void set_kernel(GstElement *element, const BenchWork *work)
{
    GValueArray *kernel = g_value_array_new(work->shape.taps);
    GValue tap = G_VALUE_INIT;
    g_value_init(&tap, G_TYPE_DOUBLE);
    for (size_t k = 0; k < work->shape.taps; k++) {
        g_value_set_double(&tap, work->filters[k]);
        g_value_array_append(kernel, &tap);
    }
    g_object_set(element, "kernel", kernel, NULL);
    g_value_array_free(kernel);
}
G_GNUC_END_IGNORE_DEPRECATIONS

BenchRunner *bench_audiofirfilter_new(BenchJob job, bool fft)
{
    if (fft)
        job.max_latency = G_MAXSIZE;
    Element *self = begin(job, fft ? "audiofirfilter" : "audiofirfilter low-latency=true");
    self->engine.first_filter = true;
    set_kernel(self->rig.element, job.work);
    start(self);
    bench_engine_check(&self->engine);
    /* It gives a block at a time, of about three times the filter's length. */
    self->engine.runner.cycle = fft ? 3 * job.work->shape.taps * job.work->shape.inputs : 0;
    return &self->engine.runner;
}
