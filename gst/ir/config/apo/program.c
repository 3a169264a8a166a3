/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/config/apo/program.h"

#include <string.h>

#define MAX_CHANNELS (FIR_MAX_CHANNELS + FIR_APO_MAX_VIRTUAL)
#define NO_CHANNEL (-1)
#define AT(name) GST_AUDIO_CHANNEL_POSITION_##name

static const struct {
    const char *name;
    GstAudioChannelPosition position;
    GstAudioChannelPosition substitute; /* in a stream that lacks the first */
} speakers[] = {
    {"L", AT(FRONT_LEFT), AT(INVALID)},   {"R", AT(FRONT_RIGHT), AT(INVALID)},
    {"C", AT(FRONT_CENTER), AT(MONO)},    {"RC", AT(REAR_CENTER), AT(INVALID)},
    {"LFE", AT(LFE1), AT(INVALID)},       {"SUB", AT(LFE1), AT(INVALID)},
    {"RL", AT(REAR_LEFT), AT(SIDE_LEFT)}, {"RR", AT(REAR_RIGHT), AT(SIDE_RIGHT)},
    {"SL", AT(SIDE_LEFT), AT(REAR_LEFT)}, {"SR", AT(SIDE_RIGHT), AT(REAR_RIGHT)},
};

typedef struct {
    guint8 has[MAX_CHANNELS];
} Selection;

/* The channels are the stream's, and then the virtual ones in the order that Copy made them. */
typedef struct {
    const FirApoProgram *program;
    const FirIrStream *stream;
    GstAudioChannelPosition positions[FIR_MAX_CHANNELS];
    int tap_rates[MAX_CHANNELS]; /* the best of the rates that Convolution offers each channel */

    FirGraph *graph;
    int count;
    const char *virtual_names[MAX_CHANNELS];
    FirSignal signals[MAX_CHANNELS];
    Selection selection;
    GArray *outer_selections;
    const FirApoCommand *misfit; /* the first that needs a channel which the stream lacks */
    const char *missing;         /* that channel */
} Builder;

FirApoProgram *fir_apo_program_new(const FirIrConfig *config)
{
    FirApoProgram *program = g_new0(FirApoProgram, 1);

    program->path = g_strdup(config->path);
    program->commands = g_array_new(FALSE, FALSE, sizeof(FirApoCommand));
    program->terms = g_array_new(FALSE, FALSE, sizeof(FirApoTerm));
    program->names = g_string_chunk_new(256);
    program->sources = g_ptr_array_ref(config->sources);
    return program;
}

void fir_apo_program_free(FirApoProgram *program)
{
    g_free(program->path);
    g_array_unref(program->commands);
    g_array_unref(program->terms);
    g_string_chunk_free(program->names);
    g_ptr_array_unref(program->sources);
    g_free(program);
}

static int find_speaker(const char *name)
{
    for (int i = 0; i < (int)G_N_ELEMENTS(speakers); i++)
        if (strcmp(name, speakers[i].name) == 0)
            return i;
    return -1;
}

static gboolean parse_number(const char *name, guint64 *number)
{
    return g_ascii_string_to_unsigned(name, 10, 1, G_MAXINT, number, NULL);
}

gboolean fir_apo_is_stream_channel(const char *name)
{
    return find_speaker(name) >= 0 || parse_number(name, NULL);
}

static int find_position(const Builder *builder, GstAudioChannelPosition position)
{
    for (int i = 0; i < (int)builder->stream->channels; i++)
        if (builder->positions[i] == position)
            return i;
    return NO_CHANNEL;
}

static int find_channel(const Builder *builder, const char *name)
{
    const int speaker = find_speaker(name);
    int channel = NO_CHANNEL;
    guint64 number;

    if (parse_number(name, &number) && number <= (guint64)builder->count)
        return (int)number - 1;
    if (speaker >= 0 && (channel = find_position(builder, speakers[speaker].position)) < 0)
        channel = find_position(builder, speakers[speaker].substitute);
    for (int i = (int)builder->stream->channels; channel < 0 && i < builder->count; i++)
        if (strcmp(name, builder->virtual_names[i]) == 0)
            channel = i;
    return channel;
}

static void note_missing(Builder *builder, const FirApoCommand *command, const char *name)
{
    if (!builder->misfit) {
        builder->misfit = command;
        builder->missing = name;
    }
}

static const FirApoTerm *term_of(const Builder *builder, const FirApoCommand *command, guint index)
{
    return &g_array_index(builder->program->terms, FirApoTerm, command->first_term + index);
}

/* Skipping a surround channel that the stream lacks is what users expect. Skipping left or right
 * leaves a mono stream unfiltered, which they should hear about. */
static void select_channels(Builder *builder, const FirApoCommand *command)
{
    const char *missing_front = NULL;

    builder->selection = (Selection){0};
    for (guint i = 0; i < command->term_count; i++) {
        const char *name = term_of(builder, command, i)->channel;
        const int channel = find_channel(builder, name);

        if (strcmp(name, "ALL") == 0)
            memset(builder->selection.has, TRUE, (size_t)builder->count);
        else if (channel != NO_CHANNEL)
            builder->selection.has[channel] = TRUE;
        else if (strcmp(name, "L") == 0 || strcmp(name, "R") == 0)
            missing_front = name;
    }
    if (missing_front && !memchr(builder->selection.has, TRUE, MAX_CHANNELS))
        note_missing(builder, command, missing_front);
}

static void assign(Builder *builder, const FirApoCommand *command, const char *target,
                   FirSignal signal)
{
    int channel = find_channel(builder, target);

    if (channel == NO_CHANNEL) {
        g_assert(builder->count < MAX_CHANNELS);
        channel = builder->count++;
        builder->virtual_names[channel] = target;
        if (signal != FIR_SILENCE && fir_apo_is_stream_channel(target))
            note_missing(builder, command, target);
    }
    builder->signals[channel] = signal;
}

/* All assignments of a line read the signals as they were before it. */
static void copy(Builder *builder, const FirApoCommand *command)
{
    g_autofree FirSignal *sums = g_new0(FirSignal, command->term_count);
    g_autoptr(GArray) edges = fir_edges_new();

    for (guint i = command->term_count; i-- > 0;) {
        const FirApoTerm *term = term_of(builder, command, i);
        const int channel = term->channel ? find_channel(builder, term->channel) : NO_CHANNEL;

        if (channel != NO_CHANNEL)
            fir_edges_add(edges, builder->signals[channel], term->gain);
        if (term->target) {
            sums[i] = fir_graph_mix(builder->graph, edges, command->operation.place);
            g_array_set_size(edges, 0);
        }
    }
    for (guint i = 0; i < command->term_count; i++)
        if (term_of(builder, command, i)->target)
            assign(builder, command, term_of(builder, command, i)->target, sums[i]);
}

/* Equalizer APO skips a file that is not at the device's rate, so people list one for each rate. */
static gboolean takes_rate(Builder *builder, int channel, int rate)
{
    int *best = &builder->tap_rates[channel];

    if (rate && (!*best || fir_rate_is_better(rate, *best, builder->stream->rate)))
        *best = rate;
    return !rate || rate == *best;
}

static void filter(Builder *builder, const FirApoCommand *command)
{
    FirOperation operation = command->operation;
    size_t turn = 0;

    for (int i = 0; i < builder->count; i++) {
        if (!builder->selection.has[i])
            continue;
        if (command->kind == FIR_APO_CONVOLUTION) {
            operation.span.channel = turn++ % operation.span.taps->channels;
            if (!takes_rate(builder, i, operation.span.rate))
                continue;
        }
        builder->signals[i] = fir_graph_apply(builder->graph, builder->signals[i], &operation);
    }
}

static void run_command(Builder *builder, const FirApoCommand *command)
{
    GArray *outer = builder->outer_selections;

    switch (command->kind) {
    case FIR_APO_CHANNEL:
        select_channels(builder, command);
        break;
    case FIR_APO_COPY:
        copy(builder, command);
        break;
    case FIR_APO_ENTER:
        g_array_append_val(outer, builder->selection);
        break;
    case FIR_APO_LEAVE:
        builder->selection = g_array_index(outer, Selection, outer->len - 1);
        g_array_set_size(outer, outer->len - 1);
        break;
    default:
        filter(builder, command);
    }
}

static FirGraph *run(Builder *builder)
{
    const unsigned channels = builder->stream->channels;

    builder->graph = fir_graph_new(channels);
    builder->count = (int)channels;
    builder->selection = (Selection){0};
    for (unsigned i = 0; i < channels; i++) {
        builder->signals[i] = FIR_INPUT_SIGNAL(i);
        builder->selection.has[i] = TRUE;
    }
    for (guint i = 0; i < builder->program->commands->len; i++)
        run_command(builder, &g_array_index(builder->program->commands, FirApoCommand, i));
    builder->graph->outputs = channels;
    memcpy(builder->graph->output_signals, builder->signals, channels * sizeof(FirSignal));
    return builder->graph;
}

FirGraph *fir_apo_program_build(const FirApoProgram *program, const FirIrStream *stream,
                                GString *warnings)
{
    g_autoptr(GArray) outer_selections = g_array_new(FALSE, FALSE, sizeof(Selection));
    Builder builder = {.program = program, .stream = stream, .outer_selections = outer_selections};

    fir_speaker_positions(stream, builder.positions);
    /* The first run only finds the best rate of taps for each channel. */
    fir_graph_free(run(&builder));
    if (builder.misfit && warnings)
        fir_warn_at(warnings, program->path, builder.misfit->operation.place,
                    "this stream of %u channels has no channel %s, so what is meant for it is not "
                    "heard",
                    stream->channels, builder.missing);
    return run(&builder);
}
