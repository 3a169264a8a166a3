/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/bank/upstream.h"

#include "gst/bank/pad.h"
#include "gst/common/timeline.h"

static gboolean counts_frames(GstFormat format)
{
    return format == GST_FORMAT_DEFAULT || format == GST_FORMAT_BYTES;
}

static gboolean convert(GstPad *pad, GstFormat from, GstFormat to, gint64 *value)
{
    g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
    GstAudioInfo info;

    return caps && gst_audio_info_from_caps(&info, caps) &&
           gst_audio_info_convert(&info, from, *value, to, value);
}

static gboolean query_latency(GstPad *pad, GstObject *element, GstQuery *query)
{
    if (!gst_pad_query_default(pad, element, query))
        return FALSE;
    fir_query_add_latency(query, gst_fir_bank_pad_latency(GST_FIR_BANK_PAD(pad)));
    return TRUE;
}

static gboolean query_convert(GstPad *pad, GstQuery *query)
{
    GstFormat from, to;
    gint64 value;

    gst_query_parse_convert(query, &from, &value, &to, NULL);

    gint64 result = value;

    if (!convert(pad, from, to, &result))
        return FALSE;
    gst_query_set_convert(query, from, value, to, result);
    return TRUE;
}

static gboolean query_place(GstPad *pad, GstObject *element, GstQuery *query)
{
    const gboolean position = GST_QUERY_TYPE(query) == GST_QUERY_POSITION;
    GstFormat format;
    gint64 value;

    (position ? gst_query_parse_position : gst_query_parse_duration)(query, &format, NULL);
    if (!counts_frames(format))
        return gst_pad_query_default(pad, element, query);
    if (!(position ? gst_pad_query_position : gst_pad_query_duration)(pad, GST_FORMAT_TIME,
                                                                      &value) ||
        !convert(pad, GST_FORMAT_TIME, format, &value))
        return FALSE;
    (position ? gst_query_set_position : gst_query_set_duration)(query, format, value);
    return TRUE;
}

gboolean fir_bank_query_upstream(GstPad *pad, GstObject *element, GstQuery *query)
{
    switch (GST_QUERY_TYPE(query)) {
    case GST_QUERY_LATENCY:
        return query_latency(pad, element, query);
    case GST_QUERY_CONVERT:
        return query_convert(pad, query);
    case GST_QUERY_POSITION:
    case GST_QUERY_DURATION:
        return query_place(pad, element, query);
    default:
        return gst_pad_query_default(pad, element, query);
    }
}

gboolean fir_bank_seek_upstream(GstPad *pad, GstObject *element, GstEvent *seek)
{
    GstSeekType start_type, stop_type;
    GstSeekFlags flags;
    GstFormat format;
    gint64 start, stop;
    double rate;

    gst_event_parse_seek(seek, &rate, &format, &flags, &start_type, &start, &stop_type, &stop);
    if (!counts_frames(format))
        return gst_pad_event_default(pad, element, seek);

    guint32 seqnum = gst_event_get_seqnum(seek);

    gst_event_unref(seek);
    if (!convert(pad, format, GST_FORMAT_TIME, &start) ||
        !convert(pad, format, GST_FORMAT_TIME, &stop))
        return FALSE;
    seek = gst_event_new_seek(rate, GST_FORMAT_TIME, flags, start_type, start, stop_type, stop);
    gst_event_set_seqnum(seek, seqnum);
    return gst_pad_event_default(pad, element, seek);
}
