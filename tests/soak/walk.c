/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/soak/walk.h"

#include <gst/controller/controller.h>
#include <math.h>

#include "tests/soak/growth.h"

#define ROUNDS_TO_JUDGE_MEMORY 800     /* the first tenth must be enough to warm up */
#define LONGEST_PAUSE (BENCH_RATE / 8) /* frames between steps: some fades finish, most do not */

void soak_set(SoakStream *stream, const char *property, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    GstElement *element = stream->rig.element;
    g_autoptr(GObject) owner = NULL;
    GParamSpec *spec = NULL;
    if (GST_IS_BIN(element)) {
        gst_child_proxy_lookup(GST_CHILD_PROXY(element), property, &owner, &spec);
    } else {
        owner = g_object_ref(G_OBJECT(element));
        spec = g_object_class_find_property(G_OBJECT_GET_CLASS(element), property);
    }
    if (!spec)
        g_error("there is no property %s", property);

    g_auto(GValue) value = G_VALUE_INIT;
    g_value_init(&value, spec->value_type);
    if (!gst_value_deserialize_with_pspec(&value, text, spec))
        g_error("%s does not take %s", property, text);
    g_object_set_property(owner, spec->name, &value);
}

void soak_automate(void *object, const char *property, double amplitude)
{
    g_autoptr(GstControlBinding) old = gst_object_get_control_binding(object, property);
    if (old)
        gst_object_remove_control_binding(object, old);
    if (amplitude == 0)
        return;
    g_autoptr(GstControlSource) sine = gst_lfo_control_source_new();
    g_object_set(sine, "frequency", 3.0, "amplitude", amplitude, "offset", 0.0, NULL);
    g_assert_true(gst_object_add_control_binding(
        object, gst_direct_control_binding_new_absolute(object, property, sine)));
}

static void take_step(SoakStream *stream, const SoakStep *step)
{
    if (step->take) {
        step->take(stream);
        return;
    }
    int count = 0;
    while (count < (int)G_N_ELEMENTS(step->values) && step->values[count])
        count++;
    soak_set(stream, step->property, "%s",
             step->values[g_rand_int_range(stream->random, 0, count)]);
}

/* Judges each message as it is posted, so that one who empties the bus hides none. */
static GstBusSyncReply judge_message(G_GNUC_UNUSED GstBus *bus, GstMessage *message, void *walk)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *detail = NULL;
    if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR) {
        gst_message_parse_error(message, &error, &detail);
        g_error("the element fails: %s (%s)", error->message, detail);
    }
    if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_WARNING) {
        const char *expected = ((const SoakWalk *)walk)->expected_warnings;
        gst_message_parse_warning(message, &error, &detail);
        if (!expected || !g_regex_match_simple(expected, error->message, 0, 0))
            g_error("the element warns: %s (%s)", error->message, detail);
    }
    return GST_BUS_PASS;
}

static void take_all_steps(const SoakWalk *walk, SoakStream *stream)
{
    g_autofree size_t *left = g_new(size_t, walk->step_count);
    for (size_t i = 0; i < walk->step_count; i++)
        left[i] = i;
    for (size_t count = walk->step_count; count > 0; count--) {
        int pick = g_rand_int_range(stream->random, 0, (int)count);
        take_step(stream, &walk->steps[left[pick]]);
        left[pick] = left[count - 1];

        int pause = g_rand_int_range(stream->random, -LONGEST_PAUSE / 2, LONGEST_PAUSE);
        g_assert_true(soak_stream_play(stream, MAX(pause, 0)));
        /* At full speed the worker thread would seldom finish anything before the next step. */
        if (g_rand_boolean(stream->random))
            g_usleep(2000);
    }
}

void soak_walk(const SoakWalk *walk, SoakStream *stream, unsigned rounds)
{
    SoakMemory memory[SOAK_STAGES];
    unsigned round = 0;
    gst_bus_set_sync_handler(stream->rig.bus, judge_message, (void *)walk, NULL);
    g_print("rounds  error, dB  heap, kB resident, MB\n");
    for (unsigned stage = 0; stage < SOAK_STAGES; stage++) {
        unsigned end = rounds * (stage + 1) / SOAK_STAGES;
        if (round == end)
            continue;
        double worst_error_db = -INFINITY;
        for (; round < end; round++) {
            take_all_steps(walk, stream);
            worst_error_db = fmax(worst_error_db, walk->settle(stream, round));
        }
        walk->rest(stream);
        bench_rig_took_filter(&stream->rig); /* frees the messages */
        memory[stage] = soak_memory_now();
        g_print("%6u %10.1f %9.0f %12.1f\n", round, worst_error_db, memory[stage].heap / 1e3,
                memory[stage].resident / 1e6);
    }
    gst_bus_set_sync_handler(stream->rig.bus, NULL, NULL, NULL);
    soak_judge_growth(memory, rounds >= ROUNDS_TO_JUDGE_MEMORY);
}
