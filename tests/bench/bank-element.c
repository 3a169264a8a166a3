/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/bench/bank-runners.h"
#include "tests/bench/report.h"
#include "tests/bench/rig.h"

typedef struct {
    BankRunner base;
    BenchRig rig;
    GstPad **sinks;
    GstBuffer *next;
} Element;

static GstFlowReturn take(GstPad *pad, G_GNUC_UNUSED GstObject *parent, GstBuffer *buffer)
{
    const Element *self = gst_pad_get_element_private(pad);
    GArray *kept = self->base.kept;
    GstMapInfo map;

    if (kept && pad == self->sinks[self->base.job.channels - 1] &&
        gst_buffer_map(buffer, &map, GST_MAP_READ)) {
        g_array_append_vals(kept, map.data, map.size / sizeof(float));
        gst_buffer_unmap(buffer, &map);
    }
    gst_buffer_unref(buffer);
    return GST_FLOW_OK;
}

static size_t prepare(BenchRunner *runner)
{
    Element *self = (Element *)runner;
    const BankJob *job = &self->base.job;

    self->next = bench_rig_buffer(job->work, self->base.position, job->frames);
    self->base.position += job->frames;
    return job->frames;
}

static void run(BenchRunner *runner)
{
    Element *self = (Element *)runner;

    if (gst_pad_push(self->rig.source, self->next) != GST_FLOW_OK)
        bench_fail("firbank: %s", bench_rig_complaint(&self->rig));
}

static void clear(BenchRunner *runner)
{
    Element *self = (Element *)runner;

    bench_rig_clear(&self->rig);
    for (unsigned channel = 0; channel < self->base.job.channels; channel++)
        gst_object_unref(self->sinks[channel]);
    g_free(self->sinks);
}

static gboolean take_event(G_GNUC_UNUSED GstPad *pad, G_GNUC_UNUSED GstObject *parent,
                           GstEvent *event)
{
    gst_event_unref(event);
    return TRUE;
}

static void add_channel(Element *self, unsigned channel, const GValue *kernel)
{
    g_autoptr(GstPad) pad = gst_element_request_pad_simple(self->rig.element, "src_%u");
    GstPad *sink = self->sinks[channel] = gst_object_ref_sink(gst_pad_new(NULL, GST_PAD_SINK));
    const BankJob *job = &self->base.job;

    g_object_set_property(G_OBJECT(pad), "kernel", kernel);
    g_object_set(pad, "frequency", bank_frequency(job, channel) * BENCH_RATE, "bandwidth",
                 job->bandwidth * BENCH_RATE, "decimation", job->decimation, "iq", TRUE, NULL);
    gst_pad_set_element_private(sink, self);
    gst_pad_set_chain_function(sink, take);
    gst_pad_set_event_function(sink, take_event);
    gst_pad_link_full(pad, sink, GST_PAD_LINK_CHECK_NOTHING);
    gst_pad_set_active(sink, TRUE);
}

/* The rig's own way to begin is for elements with one source pad. */
static void begin_rig(BenchRig *rig, double error_floor)
{
    rig->element =
        gst_element_factory_make_full("firbank", "iq", TRUE, "error-floor", error_floor, NULL);
    if (!rig->element)
        bench_fail("there is no element firbank");
    gst_object_ref_sink(rig->element);
    rig->bus = gst_bus_new();
    gst_element_set_bus(rig->element, rig->bus);
    rig->source = gst_object_ref_sink(gst_pad_new("source", GST_PAD_SRC));
    gst_pad_link_full(rig->source, rig->element->sinkpads->data, GST_PAD_LINK_CHECK_NOTHING);
    gst_pad_set_active(rig->source, TRUE);
}

BankRunner *bank_element_new(const BankJob *job, bool one_stage, double error_floor)
{
    Element *self = g_new0(Element, 1);
    g_autoptr(GArray) taps = bank_lowpass_new(job, 1, job->decimation, true);
    g_auto(GValue) kernel = G_VALUE_INIT;

    self->base = (BankRunner){{.prepare = prepare, .run = run, .clear = clear}, *job, 0, NULL};
    self->sinks = g_new0(GstPad *, job->channels);
    begin_rig(&self->rig, error_floor);

    g_value_init(&kernel, GST_TYPE_ARRAY);
    for (size_t k = 0; one_stage && k < taps->len; k++) {
        GValue tap = G_VALUE_INIT;

        g_value_set_double(g_value_init(&tap, G_TYPE_DOUBLE), g_array_index(taps, double, k));
        gst_value_array_append_and_take_value(&kernel, &tap);
    }
    for (unsigned channel = 0; channel < job->channels; channel++)
        add_channel(self, channel, &kernel);
    self->rig.sink = gst_object_ref(self->sinks[0]);
    if (!bench_rig_start(&self->rig, 2))
        bench_fail("firbank: %s", bench_rig_complaint(&self->rig));
    return &self->base;
}
