/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <sndfile.h>

#include "gst/tool/console.h"
#include "gst/tool/sound-writer.h"

#ifndef O_BINARY
#define O_BINARY 0
#endif

typedef struct {
    FirSoundWriter writer;
    SNDFILE *file;
} WavWriter;

#define AT(name) [GST_AUDIO_CHANNEL_POSITION_##name]

/* The positions that a WAV file's channel mask has a bit for. */
static const int speakers[] = {
    AT(FRONT_LEFT) = SF_CHANNEL_MAP_LEFT,
    AT(FRONT_RIGHT) = SF_CHANNEL_MAP_RIGHT,
    AT(FRONT_CENTER) = SF_CHANNEL_MAP_CENTER,
    AT(LFE1) = SF_CHANNEL_MAP_LFE,
    AT(REAR_LEFT) = SF_CHANNEL_MAP_REAR_LEFT,
    AT(REAR_RIGHT) = SF_CHANNEL_MAP_REAR_RIGHT,
    AT(FRONT_LEFT_OF_CENTER) = SF_CHANNEL_MAP_FRONT_LEFT_OF_CENTER,
    AT(FRONT_RIGHT_OF_CENTER) = SF_CHANNEL_MAP_FRONT_RIGHT_OF_CENTER,
    AT(REAR_CENTER) = SF_CHANNEL_MAP_REAR_CENTER,
    AT(SIDE_LEFT) = SF_CHANNEL_MAP_SIDE_LEFT,
    AT(SIDE_RIGHT) = SF_CHANNEL_MAP_SIDE_RIGHT,
    AT(TOP_FRONT_LEFT) = SF_CHANNEL_MAP_TOP_FRONT_LEFT,
    AT(TOP_FRONT_RIGHT) = SF_CHANNEL_MAP_TOP_FRONT_RIGHT,
    AT(TOP_REAR_LEFT) = SF_CHANNEL_MAP_TOP_REAR_LEFT,
    AT(TOP_REAR_RIGHT) = SF_CHANNEL_MAP_TOP_REAR_RIGHT,
};

static void set_positions(SNDFILE *file, const GstAudioInfo *info)
{
    int map[G_N_ELEMENTS(info->position)];

    if (GST_AUDIO_INFO_IS_UNPOSITIONED(info))
        return;
    for (int i = 0; i < info->channels; i++) {
        if ((size_t)info->position[i] >= G_N_ELEMENTS(speakers) || !speakers[info->position[i]])
            return;
        map[i] = speakers[info->position[i]];
    }
    sf_command(file, SFC_SET_CHANNEL_MAP_INFO, map, info->channels * (int)sizeof *map);
}

/* NULL if there is no such tag. Release with g_free(). */
static char *tag_as_text(const GstTagList *tags, const char *tag)
{
    g_auto(GValue) value = G_VALUE_INIT;

    if (!gst_tag_list_copy_value(&value, tags, tag))
        return NULL;
    if (G_VALUE_HOLDS(&value, GST_TYPE_DATE_TIME))
        return gst_date_time_to_iso8601_string(g_value_get_boxed(&value));
    return G_VALUE_HOLDS_STRING(&value) ? g_value_dup_string(&value) : gst_value_serialize(&value);
}

static void set_tags(SNDFILE *file, const GstTagList *tags)
{
    static const struct {
        const char *tag;
        int field;
    } fields[] = {
        {GST_TAG_TITLE, SF_STR_TITLE},
        {GST_TAG_ARTIST, SF_STR_ARTIST},
        {GST_TAG_ALBUM, SF_STR_ALBUM},
        {GST_TAG_GENRE, SF_STR_GENRE},
        {GST_TAG_TRACK_NUMBER, SF_STR_TRACKNUMBER},
        {GST_TAG_DATE_TIME, SF_STR_DATE},
        {GST_TAG_COMMENT, SF_STR_COMMENT},
        {GST_TAG_COPYRIGHT, SF_STR_COPYRIGHT},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(fields); i++) {
        g_autofree char *text = tag_as_text(tags, fields[i].tag);

        if (text && *text)
            sf_set_string(file, fields[i].field, text);
    }
}

static gboolean write_frames(FirSoundWriter *writer, const float *samples, size_t frames,
                             GError **error)
{
    SNDFILE *file = ((WavWriter *)writer)->file;

    return sf_writef_float(file, samples, (sf_count_t)frames) == (sf_count_t)frames ||
           fir_fail(error, "cannot be written: %s", sf_strerror(file));
}

static gboolean close_file(FirSoundWriter *writer, GError **error)
{
    int status = sf_close(((WavWriter *)writer)->file);

    g_free(writer);
    return status == 0 || fir_fail(error, "cannot be written: %s", sf_error_number(status));
}

FirSoundWriter *fir_wav_writer_new(const char *path, const GstAudioInfo *info,
                                   const GstTagList *tags, GError **error)
{
    SF_INFO format = {.samplerate = info->rate,
                      .channels = info->channels,
                      .format = SF_FORMAT_RF64 | SF_FORMAT_FLOAT};
    /* Without O_TRUNC, after which ext4 would send the whole file to the disk as it is closed. */
    int descriptor = g_open(path, O_WRONLY | O_BINARY, 0);

    if (descriptor < 0) {
        fir_fail(error, "cannot be written: %s", g_strerror(errno));
        return NULL;
    }

    SNDFILE *file = sf_open_fd(descriptor, SFM_WRITE, &format, SF_TRUE);

    if (!file) {
        fir_fail(error, "cannot be written: %s", sf_strerror(NULL));
        return NULL;
    }
    sf_command(file, SFC_RF64_AUTO_DOWNGRADE, NULL, SF_TRUE);
    set_positions(file, info);
    if (tags)
        set_tags(file, tags);

    WavWriter *wav = g_new(WavWriter, 1);

    *wav = (WavWriter){{write_frames, close_file}, file};
    return &wav->writer;
}
