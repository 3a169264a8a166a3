/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/tool/render/tags.h"

#include <string.h>

static const char *const stale_tags[] = {
    GST_TAG_TRACK_GAIN,      GST_TAG_TRACK_PEAK,
    GST_TAG_ALBUM_GAIN,      GST_TAG_ALBUM_PEAK,
    GST_TAG_REFERENCE_LEVEL, "r128-track-gain",
    "r128-album-gain",       GST_TAG_APPLICATION_NAME, /* which is ENCODER in a Vorbis comment */
    GST_TAG_ENCODER,         GST_TAG_ENCODER_VERSION,
    GST_TAG_DURATION,        NULL,
};

/* How the keys start of those that GStreamer has no tag for, and passes on as "KEY=value". */
static const char *const stale_keys[] = {
    "REPLAYGAIN_", "R128_", "MP3GAIN_", "ITUNNORM", "ITUNSMPB", "ENCODER=", "WAVEFORMATEXTENSIBLE_",
};

static gboolean is_stale_comment(const char *comment)
{
    for (size_t i = 0; i < G_N_ELEMENTS(stale_keys); i++)
        if (g_ascii_strncasecmp(comment, stale_keys[i], strlen(stale_keys[i])) == 0)
            return TRUE;
    return FALSE;
}

static void copy_tag(const GstTagList *tags, const char *tag, gpointer kept)
{
    if (g_strv_contains(stale_tags, tag))
        return;
    for (guint i = 0; i < gst_tag_list_get_tag_size(tags, tag); i++) {
        const GValue *value = gst_tag_list_get_value_index(tags, tag, i);

        if (!g_str_equal(tag, GST_TAG_EXTENDED_COMMENT) ||
            !is_stale_comment(g_value_get_string(value)))
            gst_tag_list_add_value(kept, GST_TAG_MERGE_APPEND, tag, value);
    }
}

GstTagList *fir_tags_that_hold(const GstTagList *tags)
{
    GstTagList *kept = gst_tag_list_new_empty();

    gst_tag_list_foreach(tags, copy_tag, kept);
    return kept;
}
