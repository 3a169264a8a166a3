/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/bank/branch.h"

FirBankBranch *fir_bank_branch_new(GstPad *pad)
{
    FirBankBranch *branch = g_new0(FirBankBranch, 1);

    branch->pad = gst_object_ref(pad);
    gst_audio_info_init(&branch->info);
    fir_timeline_init(&branch->timeline);
    return branch;
}

void fir_bank_branch_free(FirBankBranch *branch)
{
    fir_timeline_clear(&branch->timeline);
    gst_object_unref(branch->pad);
    g_free(branch);
}

/* Each pad is a stream of its own, in the group of the input's. */
static GstEvent *own_stream_start(const FirBankBranch *branch, GstEvent *event)
{
    const char *input_id;
    GstStreamFlags flags;
    guint group;

    gst_event_parse_stream_start(event, &input_id);
    gst_event_parse_stream_flags(event, &flags);

    g_autofree char *id = g_strdup_printf("%s/%s", input_id, GST_PAD_NAME(branch->pad));
    GstEvent *own = gst_event_new_stream_start(id);

    gst_event_set_seqnum(own, gst_event_get_seqnum(event));
    gst_event_set_stream_flags(own, flags);
    if (gst_event_parse_group_id(event, &group))
        gst_event_set_group_id(own, group);
    return own;
}

static void start_stream(FirBankBranch *branch, GstPad *sink)
{
    g_autoptr(GstEvent) event = gst_pad_get_sticky_event(sink, GST_EVENT_STREAM_START, 0);

    if (event)
        gst_pad_push_event(branch->pad, own_stream_start(branch, event));
}

static void send_due_events(FirBankBranch *branch)
{
    GstEvent *event;

    while ((event = fir_timeline_due_event(&branch->timeline)))
        gst_pad_push_event(branch->pad, event);
}

static void hold_segment(FirBankBranch *branch, GstEvent *event)
{
    branch->tail_room = branch->tail;
    fir_timeline_hold_event(&branch->timeline, fir_segment_event_with_tail(event, branch->tail));
}

static void hold(FirBankBranch *branch, GstEvent *event)
{
    const GstSegment *segment;

    switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_STREAM_START:
        fir_timeline_hold_event(&branch->timeline, own_stream_start(branch, event));
        break;
    case GST_EVENT_SEGMENT:
        gst_event_parse_segment(event, &segment);
        fir_timeline_set_segment(&branch->timeline, segment);
        hold_segment(branch, event);
        break;
    default:
        fir_timeline_hold_event(&branch->timeline, gst_event_ref(event));
    }
}

void fir_bank_branch_event(FirBankBranch *branch, GstPad *sink, GstEvent *event)
{
    GstEventType type = GST_EVENT_TYPE(event);

    if (!branch->playing) {
        /* It takes the other sticky events from the sink pad when it joins. */
        if (type == GST_EVENT_EOS)
            start_stream(branch, sink);
        if (type == GST_EVENT_EOS || (!GST_EVENT_IS_STICKY(event) && type != GST_EVENT_GAP))
            gst_pad_push_event(branch->pad, gst_event_ref(event));
    } else if (type == GST_EVENT_SEGMENT_DONE || type == GST_EVENT_STREAM_GROUP_DONE ||
               type == GST_EVENT_GAP) {
        /* The input that held frames wait for may itself be waiting for these. */
        gst_pad_push_event(branch->pad, gst_event_ref(event));
    } else {
        hold(branch, event);
        send_due_events(branch);
    }
}

static gboolean hold_sticky(G_GNUC_UNUSED GstPad *sink, GstEvent **event, gpointer branch)
{
    GstEventType type = GST_EVENT_TYPE(*event);

    if (type != GST_EVENT_STREAM_START && type != GST_EVENT_CAPS && type != GST_EVENT_EOS)
        hold(branch, *event);
    return TRUE;
}

/* Channels keep their positions if they keep their meaning. Otherwise one or two are mono and
 * stereo, which every sink and encoder takes, and more have none. */
static void describe(GstAudioInfo *info, const GstAudioInfo *input, const FirBankConfig *config,
                     const FirBankTuning *tuning)
{
    const int channels = (int)config->signals * (tuning->iq ? 2 : 1);
    const GstAudioChannelPosition *positions = tuning->iq == config->iq ? input->position : NULL;

    gst_audio_info_set_format(info, GST_AUDIO_FORMAT_F32, (int)(config->rate / tuning->decimation),
                              channels, positions);
}

void fir_bank_branch_play(FirBankBranch *branch, const FirBank *bank, GstPad *sink,
                          const GstAudioInfo *input_info, const FirTimeline *input)
{
    const FirBankTuning *tuning = fir_bank_channel_tuning(branch->channel);
    const int rate = GST_AUDIO_INFO_RATE(input_info);
    GstAudioInfo info;

    /* The last frame may start on the last input frame that the filter reaches. */
    branch->tail =
        fir_frames_to_time(tuning->length - tuning->delay + tuning->decimation - 2, rate);
    branch->decimation = tuning->decimation;
    if (branch->timeline.rate != rate)
        fir_timeline_set_rate(&branch->timeline, rate);
    if (!branch->playing)
        start_stream(branch, sink);

    describe(&info, input_info, fir_bank_config(bank), tuning);
    if (!branch->playing || !gst_audio_info_is_equal(&info, &branch->info)) {
        g_autoptr(GstCaps) caps = gst_audio_info_to_caps(&info);

        branch->info = info;
        gst_pad_push_event(branch->pad, gst_event_new_caps(caps));
    }
    if (branch->playing)
        return;

    FirStamp now = {fir_timeline_time(input, 0), GST_CLOCK_TIME_NONE, GST_BUFFER_OFFSET_NONE,
                    FALSE};

    branch->playing = TRUE;
    branch->position = fir_bank_position(bank);
    branch->discont = branch->position > 0;
    gst_pad_sticky_events_foreach(sink, hold_sticky, branch);
    fir_timeline_enter(&branch->timeline, &now, 0);
    send_due_events(branch);
}

void fir_bank_branch_enter_tail(FirBankBranch *branch, GstPad *sink, guint64 end)
{
    guint64 tail_end = fir_bank_channel_end(branch->channel, end) * branch->decimation;
    g_autoptr(GstEvent) segment = gst_pad_get_sticky_event(sink, GST_EVENT_SEGMENT, 0);

    /* The filter has grown since the segment was sent. */
    if (segment && branch->tail > branch->tail_room &&
        GST_CLOCK_TIME_IS_VALID(branch->timeline.segment.stop))
        hold_segment(branch, segment);
    fir_timeline_enter(&branch->timeline, NULL, tail_end - end);
}

static void leave(FirBankBranch *branch, guint64 frames, FirStamp *stamp)
{
    *stamp = fir_timeline_leave(&branch->timeline, frames);
    branch->position += frames;
    branch->discont |= stamp->discont;
}

/* Lets the input frames before `stop` leave, and gives the stamp of `count` output frames among
 * them, from number `first` on. */
static FirStamp leave_until(FirBankBranch *branch, guint64 stop, guint64 first, guint64 count)
{
    const guint64 ahead = first * branch->decimation - branch->position;
    GstClockTime start = fir_timeline_time(&branch->timeline, ahead);
    GstClockTime end = fir_timeline_time(&branch->timeline, ahead + count * branch->decimation);
    FirStamp stamp;

    leave(branch, stop - branch->position, &stamp);
    stamp.pts = start;
    stamp.duration = GST_CLOCK_TIME_IS_VALID(start)
                         ? end - start
                         : gst_util_uint64_scale_int(count, GST_SECOND, branch->info.rate);
    stamp.offset = (stamp.offset + ahead) / branch->decimation;
    stamp.discont = branch->discont;
    return stamp;
}

/* Cuts `count` frames off the front. */
static GstBuffer *take(FirBankFrames *frames, guint64 count, gsize frame_size)
{
    if (count == frames->count)
        return g_steal_pointer(&frames->buffer);

    GstBuffer *part =
        gst_buffer_copy_region(frames->buffer, GST_BUFFER_COPY_ALL, 0, count * frame_size);

    gst_buffer_resize(frames->buffer, (gssize)(count * frame_size), -1);
    return part;
}

gboolean fir_bank_branch_send(FirBankBranch *branch, GstFlowReturn *flow)
{
    FirBankFrames frames = branch->frames;
    const guint64 decimation = branch->decimation, end = (frames.first + frames.count) * decimation;
    gboolean pushed = FALSE;

    branch->frames.buffer = NULL;
    for (;;) {
        send_due_events(branch);

        guint64 start = frames.first * decimation;
        guint64 stop = MIN(branch->position + fir_timeline_run(&branch->timeline), end);

        if (stop == branch->position)
            break;
        if (stop <= start) {
            leave(branch, stop - branch->position, &(FirStamp){0});
            continue;
        }

        guint64 count = (stop - start + decimation - 1) / decimation;
        FirStamp stamp = leave_until(branch, stop, frames.first, count);

        if (frames.buffer) {
            GstBuffer *buffer = take(&frames, count, (gsize)branch->info.bpf);

            fir_stamp_apply(&stamp, buffer, count);
            *flow = gst_pad_push(branch->pad, buffer);
            /* Whoever gets the next buffer has missed this one. */
            branch->discont = *flow != GST_FLOW_OK;
            pushed = TRUE;
        } else if (GST_CLOCK_TIME_IS_VALID(stamp.pts)) {
            gst_pad_push_event(branch->pad, gst_event_new_gap(stamp.pts, stamp.duration));
        }
        frames.first += count;
        frames.count -= count;
    }
    gst_clear_buffer(&frames.buffer);
    return pushed;
}

void fir_bank_branch_restart(FirBankBranch *branch)
{
    gst_clear_buffer(&branch->frames.buffer);
    for (send_due_events(branch); fir_timeline_held(&branch->timeline); send_due_events(branch))
        leave(branch, fir_timeline_run(&branch->timeline), &(FirStamp){0});
    branch->position = 0;
}

void fir_bank_branch_flush(FirBankBranch *branch)
{
    fir_timeline_flush(&branch->timeline);
    branch->position = 0;
    branch->discont = FALSE;
}
