/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/bank/branch.h"

#include "gst/bank/debug.h"
#include "gst/bank/pad.h"
#include "gst/common/src-stream.h"

struct FirBankBranch {
    const FirBankInput *input;
    FirBankChannel *channel;
    FirBankChannelInfo followed;
    gboolean joined;
    gsize frame_size;
    guint64 position;  /* of the input frame that leaves next */
    guint64 next;      /* the position of the output frame that leaves next */
    GstBuffer *buffer; /* the frames from there on, between preparing and sending */
    FirSrcStream src;  /* its pad is referenced */
    GstCaps *caps;
};

FirBankBranch *fir_bank_branch_new(GstPad *pad, const FirBankInput *input)
{
    FirBankBranch *branch = g_new0(FirBankBranch, 1);

    branch->input = input;
    fir_src_stream_init(&branch->src, gst_object_ref(pad));
    return branch;
}

void fir_bank_branch_free(FirBankBranch *branch)
{
    gst_clear_caps(&branch->caps);
    gst_object_unref(branch->src.pad);
    fir_src_stream_clear(&branch->src);
    g_free(branch);
}

GstPad *fir_bank_branch_pad(const FirBankBranch *branch)
{
    return branch->src.pad;
}

FirBankChannel *fir_bank_branch_channel(const FirBankBranch *branch)
{
    return branch->channel;
}

gboolean fir_bank_branch_has_joined(const FirBankBranch *branch)
{
    return branch->joined;
}

/* Each pad is a stream of its own, in the group of the input's. */
static GstEvent *own_stream_start(const FirBankBranch *branch, GstEvent *event)
{
    const char *input_id;
    GstStreamFlags flags;
    guint group;

    gst_event_parse_stream_start(event, &input_id);
    gst_event_parse_stream_flags(event, &flags);

    g_autofree char *id = g_strdup_printf("%s/%s", input_id, GST_PAD_NAME(branch->src.pad));
    GstEvent *own = gst_event_new_stream_start(id);

    gst_event_set_seqnum(own, gst_event_get_seqnum(event));
    gst_event_set_stream_flags(own, flags);
    if (gst_event_parse_group_id(event, &group))
        gst_event_set_group_id(own, group);
    return own;
}

static void start_stream(FirBankBranch *branch)
{
    g_autoptr(GstEvent) event =
        gst_pad_get_sticky_event(branch->input->pad, GST_EVENT_STREAM_START, 0);

    if (event)
        gst_pad_push_event(branch->src.pad, own_stream_start(branch, event));
}

void fir_bank_branch_event(FirBankBranch *branch, GstEvent *event)
{
    const GstEventType type = GST_EVENT_TYPE(event);

    if (!branch->joined) {
        /* It takes the other sticky events from the sink pad when it joins. */
        if (type == GST_EVENT_EOS)
            start_stream(branch);
        if (type == GST_EVENT_EOS || (!GST_EVENT_IS_STICKY(event) && type != GST_EVENT_GAP))
            gst_pad_push_event(branch->src.pad, gst_event_ref(event));
    } else if (type == GST_EVENT_GAP) {
        /* The input that held frames wait for may itself be waiting for this. */
        gst_pad_push_event(branch->src.pad, gst_event_ref(event));
    } else if (type == GST_EVENT_STREAM_START) {
        fir_src_stream_event(&branch->src, own_stream_start(branch, event));
    } else {
        fir_src_stream_event(&branch->src, gst_event_ref(event));
    }
}

/* Channels keep their positions if they keep their meaning. Otherwise one or two are mono and
 * stereo, which every sink and encoder takes, and more have none. */
static void send_caps(FirBankBranch *branch)
{
    const FirBankInput *input = branch->input;
    const gboolean iq = branch->followed.iq;
    GstAudioInfo info;

    gst_audio_info_set_format(&info, GST_AUDIO_FORMAT_F32,
                              (int)(input->config.rate / branch->followed.decimation),
                              (int)input->config.signals * (iq ? 2 : 1),
                              iq == input->config.iq ? input->info.position : NULL);

    g_autoptr(GstCaps) caps = gst_audio_info_to_caps(&info);

    branch->frame_size = (gsize)info.bpf;
    if (branch->caps && gst_caps_is_equal(caps, branch->caps))
        return;
    GST_DEBUG_OBJECT(branch->src.pad, "output is %" GST_PTR_FORMAT, caps);
    gst_caps_replace(&branch->caps, caps);
    gst_pad_push_event(branch->src.pad, gst_event_new_caps(caps));
}

gboolean fir_bank_branch_follow_channel(FirBankBranch *branch)
{
    const FirBankChannelInfo *info = fir_bank_channel_info(branch->channel);
    const FirBankChannelInfo old = branch->followed;
    const gboolean reformatted = info->decimation != old.decimation || info->iq != old.iq;
    const int rate = branch->src.timeline.rate;

    g_assert(info->decimation > 0);
    if (!reformatted && info->tail == old.tail && info->latency == old.latency)
        return FALSE;
    branch->followed = *info;
    fir_src_stream_set_tail(&branch->src, fir_frames_to_time(info->tail, rate));
    if (reformatted) {
        branch->next = (branch->next + info->decimation - 1) / info->decimation * info->decimation;
        send_caps(branch);
    }
    GST_INFO_OBJECT(branch->src.pad, "a latency of %zu frames and a tail of %zu", info->latency,
                    info->tail);
    return gst_fir_bank_pad_play(GST_FIR_BANK_PAD(branch->src.pad),
                                 fir_frames_to_time(info->latency, rate));
}

static gboolean take_sticky(G_GNUC_UNUSED GstPad *sink, GstEvent **event, gpointer branch)
{
    const GstEventType type = GST_EVENT_TYPE(*event);

    if (type != GST_EVENT_STREAM_START && type != GST_EVENT_CAPS && type != GST_EVENT_EOS)
        fir_bank_branch_event(branch, *event);
    return TRUE;
}

gboolean fir_bank_branch_play(FirBankBranch *branch, FirBankChannel *channel, guint64 position)
{
    const FirTimeline *input = &branch->input->timeline;

    g_assert(fir_timeline_held(&branch->src.timeline) == 0);
    branch->channel = channel;
    branch->followed = (FirBankChannelInfo){0};
    branch->position = branch->next = position;
    if (branch->src.timeline.rate != input->rate)
        fir_timeline_set_rate(&branch->src.timeline, input->rate);
    if (!branch->joined)
        start_stream(branch);

    const gboolean latency_changed = fir_bank_branch_follow_channel(branch);

    if (!branch->joined) {
        const FirStamp now = {fir_timeline_time(input, 0), GST_CLOCK_TIME_NONE,
                              GST_BUFFER_OFFSET_NONE, FALSE};

        GST_DEBUG_OBJECT(branch->src.pad, "joins at frame %" G_GUINT64_FORMAT, position);
        branch->joined = TRUE;
        branch->src.discont = position > 0;
        gst_pad_sticky_events_foreach(branch->input->pad, take_sticky, branch);
        fir_timeline_enter(&branch->src.timeline, &now, 0);
    }
    return latency_changed;
}

void fir_bank_branch_stop(FirBankBranch *branch)
{
    fir_bank_branch_restart(branch);
    branch->channel = NULL;
}

void fir_bank_branch_enter(FirBankBranch *branch, const FirStamp *stamp, guint64 frames)
{
    fir_timeline_enter(&branch->src.timeline, stamp, frames);
}

void fir_bank_branch_enter_tail(FirBankBranch *branch, guint64 end)
{
    const guint64 tail_end = fir_bank_channel_end(branch->channel, end);

    fir_src_stream_enter_tail(&branch->src, tail_end - MIN(end, tail_end));
}

guint64 fir_bank_branch_needed(const FirBankBranch *branch)
{
    return branch->position + fir_timeline_held(&branch->src.timeline) +
           fir_bank_channel_info(branch->channel)->lag;
}

gboolean fir_bank_branch_prepare(FirBankBranch *branch, size_t count, FirBankOutput *output)
{
    const size_t size = count * branch->frame_size;

    /* GStreamer's allocator would abort when memory is short. */
    *output = (FirBankOutput){branch->channel, g_try_malloc(size)};
    if (output->samples)
        branch->buffer = gst_buffer_new_wrapped(output->samples, size);
    return output->samples || !count;
}

/* What a block with sound in it gives after the filter's end is only rounding noise. */
void fir_bank_branch_mark_silence(FirBankBranch *branch, guint64 sound_end)
{
    if (branch->buffer && branch->next >= fir_bank_channel_end(branch->channel, sound_end)) {
        gst_buffer_memset(branch->buffer, 0, 0, gst_buffer_get_size(branch->buffer));
        GST_BUFFER_FLAG_SET(branch->buffer, GST_BUFFER_FLAG_GAP);
    }
}

static FirStamp leave(FirBankBranch *branch, guint64 frames)
{
    branch->position += frames;
    return fir_src_stream_leave(&branch->src, frames);
}

/* Lets `frames` of input leave, and gives the stamp of the `count` output frames among them. */
static FirStamp leave_with_output(FirBankBranch *branch, guint64 frames, guint64 count)
{
    const FirTimeline *timeline = &branch->src.timeline;
    const guint64 ahead = branch->next - branch->position;
    const guint64 span = count * branch->followed.decimation;
    const GstClockTime start = fir_timeline_time(timeline, ahead);
    const GstClockTime end = fir_timeline_time(timeline, ahead + span);
    FirStamp stamp = leave(branch, frames);

    stamp.pts = start;
    stamp.duration = GST_CLOCK_TIME_IS_VALID(start)
                         ? end - start
                         : gst_util_uint64_scale_int(span, GST_SECOND, timeline->rate);
    stamp.offset = (stamp.offset + ahead) / branch->followed.decimation;
    branch->next += span;
    return stamp;
}

static GstBuffer *cut_front(GstBuffer *buffer, gsize size)
{
    GstBuffer *front = gst_buffer_copy_region(buffer, GST_BUFFER_COPY_ALL, 0, size);

    gst_buffer_resize(buffer, (gssize)size, -1);
    return front;
}

/* Without a buffer the frames leave as GAP events. */
static gboolean send_frames(FirBankBranch *branch, GstBuffer *buffer, guint64 frames,
                            GstFlowReturn *flow)
{
    const guint64 decimation = branch->followed.decimation;
    const guint64 end = branch->next + frames * decimation;
    gboolean pushed = FALSE;

    for (guint64 run; (run = fir_src_stream_next_run(&branch->src, end - branch->position));) {
        if (branch->position + run <= branch->next) {
            leave(branch, run);
            continue;
        }

        const guint64 count = (branch->position + run - branch->next - 1) / decimation + 1;
        const FirStamp stamp = leave_with_output(branch, run, count);

        if (buffer) {
            GstBuffer *part = branch->next == end ? g_steal_pointer(&buffer)
                                                  : cut_front(buffer, count * branch->frame_size);

            *flow = fir_src_stream_push(&branch->src, part, &stamp, count);
            pushed = TRUE;
        } else {
            fir_src_stream_push_gap(&branch->src, &stamp, NULL);
        }
    }
    gst_clear_buffer(&buffer);
    branch->next = end;
    return pushed;
}

gboolean fir_bank_branch_send(FirBankBranch *branch, GstFlowReturn *flow)
{
    GstBuffer *buffer = g_steal_pointer(&branch->buffer);

    return send_frames(branch, buffer,
                       buffer ? gst_buffer_get_size(buffer) / branch->frame_size : 0, flow);
}

void fir_bank_branch_send_gap(FirBankBranch *branch)
{
    const guint64 first = branch->next / branch->followed.decimation;

    send_frames(branch, NULL, fir_bank_channel_next(branch->channel) - first, NULL);
}

void fir_bank_branch_restart(FirBankBranch *branch)
{
    gst_clear_buffer(&branch->buffer);
    fir_src_stream_drop_held(&branch->src);
    branch->position = branch->next = 0;
}

void fir_bank_branch_flush(FirBankBranch *branch)
{
    fir_src_stream_flush(&branch->src);
    branch->position = branch->next = 0;
}
