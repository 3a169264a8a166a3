/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Sound files, through libsndfile. */
#include <sndfile.h>
#include <stdio.h>
#include <string.h>

#include "gst/ir/formats/raw.h"
#include "gst/ir/formats/wav-header.h"
#include "gst/ir/model/error.h"

#define CHUNK_SAMPLES 4096   /* libsndfile allows 1024 channels */
#define FORMAT_MPEG 0x230000 /* SF_FORMAT_MPEG, which libsndfile has from 1.1 */
#define MPEG_SLACK 2304      /* an MP3's length may be an estimate */
#define AKAI_NAME 16

typedef struct {
    const FirInput *input;
    FirWavHeader wav;
    sf_count_t position;
    SF_INFO info;
    SNDFILE *file;
} Sound;

static sf_count_t io_length(void *data)
{
    return (sf_count_t)((Sound *)data)->input->size;
}

static sf_count_t io_tell(void *data)
{
    return ((Sound *)data)->position;
}

static sf_count_t io_seek(sf_count_t offset, int whence, void *data)
{
    Sound *sound = data;
    sf_count_t base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? io_tell(data) : io_length(data);

    if (offset < -base || offset > G_MAXINT64 / 2 - base)
        return -1;
    return sound->position = base + offset;
}

/* Shows libsndfile a true size where the file has a placeholder. */
static sf_count_t io_read(void *bytes, sf_count_t size, void *data)
{
    Sound *sound = data;
    guint64 start = sound->position, patch = sound->wav.placeholder_offset;
    size_t count = fir_input_read_some(sound->input, start, bytes, MAX(size, 0));

    for (size_t i = 0; patch && i < sizeof sound->wav.true_size; i++)
        if (patch + i >= start && patch + i < start + count)
            ((guint8 *)bytes)[patch + i - start] = sound->wav.true_size[i];
    sound->position += (sf_count_t)count;
    return (sf_count_t)count;
}

static gboolean has_container_signature(const FirInput *input)
{
    static const char *const signatures[] = {"RIFF", "RIFX", "RF64", "riff", "FORM",
                                             "fLaC", "OggS", "caff", ".snd"};

    for (size_t i = 0; i < G_N_ELEMENTS(signatures); i++)
        if (fir_input_starts_with(input, signatures[i]))
            return TRUE;
    return FALSE;
}

/* Fails without an error if nothing says that this is a sound file. */
static gboolean open_sound(Sound *sound, const FirInput *input, GError **error)
{
    static SF_VIRTUAL_IO io = {io_length, io_seek, io_read, NULL, io_tell};
    static GMutex lock; /* libsndfile keeps the result of opening in globals */

    *sound = (Sound){.input = input};
    if (!fir_wav_header_read(input, &sound->wav, error))
        return FALSE;
    g_mutex_lock(&lock);
    sound->file = sf_open_virtual(&io, SFM_READ, &sound->info, sound);
    if (!sound->file && has_container_signature(input))
        fir_set_error(error, "this sound file is damaged, truncated or of an unsupported kind: %s",
                      sf_strerror(NULL));
    g_mutex_unlock(&lock);
    return sound->file != NULL;
}

static int container(const Sound *sound)
{
    return sound->info.format & SF_FORMAT_TYPEMASK;
}

/* Eleven set bits start an MPEG frame. They also start a raw file whose first sample is -1, and
 * UTF-16's byte order mark, but those spell Layer I, which nobody uses. */
static gboolean is_false_mpeg(const FirInput *input, gboolean may_be_raw)
{
    return input->head[0] == 0xFF && (input->head[1] & 0xE0) == 0xE0 &&
           (may_be_raw || (input->head[1] & 0x06) == 0x06);
}

/* Signatures that are a few small numbers. In Akai's, two bytes long, a name follows. */
static gboolean is_false_signature(const Sound *sound, gboolean may_be_raw)
{
    if (container(sound) == SF_FORMAT_MPC2K)
        for (size_t i = 2; i < 2 + AKAI_NAME; i++)
            may_be_raw |= !g_ascii_isprint(sound->input->head[i]);
    else if (container(sound) != SF_FORMAT_HTK && container(sound) != SF_FORMAT_MAT4)
        return FALSE;
    return may_be_raw;
}

/* For a stream that does not state its length. Stops once it is past the limits. */
static guint64 count_frames(const Sound *sound)
{
    float samples[CHUNK_SAMPLES];
    guint64 frames = 0;
    sf_count_t count;

    while (frames <= FIR_MAX_PATH_TAPS && frames * sound->info.channels <= FIR_MAX_TOTAL_TAPS &&
           (count = sf_readf_float(sound->file, samples, CHUNK_SAMPLES / sound->info.channels)) > 0)
        frames += count;
    return frames;
}

static const char *format_name(const Sound *sound)
{
    static const struct {
        int container;
        const char *name;
    } names[] = {
        {SF_FORMAT_WAV, "WAV"},   {SF_FORMAT_WAVEX, "WAV"}, {SF_FORMAT_RF64, "RF64"},
        {SF_FORMAT_W64, "W64"},   {SF_FORMAT_AIFF, "AIFF"}, {SF_FORMAT_CAF, "CAF"},
        {SF_FORMAT_FLAC, "FLAC"}, {SF_FORMAT_OGG, "Ogg"},   {SF_FORMAT_AU, "AU"},
        {FORMAT_MPEG, "MP3"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        if (names[i].container == container(sound))
            return names[i].name;
    return "sound file";
}

static gboolean fits_floats(const Sound *sound)
{
    int encoding = sound->info.format & SF_FORMAT_SUBMASK;

    return encoding == SF_FORMAT_PCM_S8 || encoding == SF_FORMAT_PCM_U8 ||
           encoding == SF_FORMAT_PCM_16 || encoding == SF_FORMAT_PCM_24 ||
           encoding == SF_FORMAT_FLOAT;
}

/* Reads `name` and a number, and moves *text behind them. */
static gboolean take_field(const char **text, const char *name, unsigned base, guint64 *value)
{
    char *end;

    if (!g_str_has_prefix(*text, name) || !g_ascii_isxdigit((*text)[strlen(name)]))
        return FALSE;
    *value = g_ascii_strtoull(*text + strlen(name), &end, base);
    *text = end;
    return TRUE;
}

/* `firconvolve export` writes the routing into the comment. An editor may keep the comment and
 * change the channels; then it does not count. */
static FirStatedMatrix stated_matrix(const Sound *sound)
{
    const char *text = sf_get_string(sound->file, SF_STR_COMMENT);
    guint64 inputs, outputs, mask, speakers = 0;

    if (!text || !take_field(&text, "firconvolve: inputs=", 10, &inputs) ||
        !take_field(&text, " outputs=", 10, &outputs) ||
        !take_field(&text, " mask=0x", 16, &mask) || *text ||
        MAX(inputs, outputs) > FIR_MAX_CHANNELS ||
        inputs * outputs != (guint64)sound->info.channels)
        return (FirStatedMatrix){0};
    for (guint64 rest = mask; rest; rest &= rest - 1)
        speakers++;
    return (FirStatedMatrix){inputs, outputs, speakers == outputs ? mask : 0};
}

static gboolean probe_sound(const FirInput *input, FirIrFormat encoding, FirFileInfo *info,
                            GError **error)
{
    gboolean may_be_raw = fir_raw_encoding(input->path, encoding) != FIR_IR_FORMAT_AUTO;
    Sound sound;

    if (is_false_mpeg(input, may_be_raw) || !open_sound(&sound, input, error))
        return FALSE;

    gboolean certain = !is_false_signature(&sound, may_be_raw);

    *info = (FirFileInfo){.name = format_name(&sound),
                          .channels = sound.info.channels,
                          .length = sound.info.frames,
                          .rate = sound.info.samplerate,
                          .fits_floats = fits_floats(&sound),
                          .matrix = stated_matrix(&sound)};
    if (sound.info.frames == SF_COUNT_MAX)
        info->length = count_frames(&sound);
    sf_close(sound.file);
    return certain;
}

/* libsndfile shortens a size that passes the end of the file, and tells only its log, in lines like
 * "SSND : 4008 (should be 946)". */
static gboolean log_tells_of_truncation(const Sound *sound)
{
    static const char *const sizes[] = {"SSND", "BODY", "data", "Data Size", "riff"};
    static const char correction[] = "(should be ";
    char log[4096] = "";

    sf_command(sound->file, SFC_GET_LOG_INFO, log, sizeof log);

    g_auto(GStrv) lines = g_strsplit(log, "\n", -1);

    for (char **each = lines; *each; each++) {
        const char *line = g_strchug(*each);
        const char *stated = strchr(line, ':'), *actual = strstr(line, correction);

        if (strstr(line, "lacks an end-of-stream") || strstr(line, "seems to be truncated"))
            return TRUE;
        for (size_t i = 0; stated && actual && i < G_N_ELEMENTS(sizes); i++)
            if (g_str_has_prefix(line, sizes[i]) &&
                g_ascii_strtoll(stated + 1, NULL, 10) >
                    g_ascii_strtoll(actual + strlen(correction), NULL, 10))
                return TRUE;
    }
    return FALSE;
}

static gboolean is_truncated(const Sound *sound, size_t missing_frames)
{
    if (sound->wav.truncated || missing_frames > (container(sound) == FORMAT_MPEG ? MPEG_SLACK : 0))
        return TRUE;
    if (container(sound) == SF_FORMAT_OGG && sound->info.frames == SF_COUNT_MAX)
        return TRUE; /* its last page holds the length */
    return container(sound) != SF_FORMAT_WAV && container(sound) != SF_FORMAT_WAVEX &&
           log_tells_of_truncation(sound);
}

static size_t read_frames(const Sound *sound, const FirTaps *taps)
{
    double samples[CHUNK_SAMPLES];
    size_t done = 0;

    while (done < taps->length) {
        size_t wanted = MIN(CHUNK_SAMPLES / taps->channels, taps->length - done);
        sf_count_t count = sf_readf_double(sound->file, samples, (sf_count_t)wanted);

        if (count <= 0)
            break;
        fir_taps_store(taps, done, samples, count);
        done += count;
    }
    return done;
}

static gboolean read_sound(const FirInput *input, const FirFileInfo *info G_GNUC_UNUSED,
                           FirTaps *taps, FirLoad *load, GError **error)
{
    g_autoptr(GError) cause = NULL;
    Sound sound;

    if (!open_sound(&sound, input, &cause))
        return fir_input_set_changed_error(error);

    gboolean same =
        (size_t)sound.info.channels == taps->channels &&
        (sound.info.frames == SF_COUNT_MAX || (size_t)sound.info.frames == taps->length);
    size_t frames = same ? read_frames(&sound, taps) : 0;
    gboolean truncated = is_truncated(&sound, taps->length - frames);

    sf_close(sound.file);
    if (!same)
        return fir_input_set_changed_error(error);
    if (frames == 0)
        return fir_set_error(error, "no taps can be decoded: the file is truncated or damaged");
    if (truncated) {
        g_autofree char *text = g_strdup_printf(
            "truncated: shorter than its header says; using the %zu frames that it holds", frames);

        fir_warn(load->warnings, input->path, text);
        load->cut_short = TRUE;
    }
    fir_taps_shorten(taps, frames);
    return fir_taps_check(taps, error);
}

const FirFileFormat fir_sndfile_format = {.probe = probe_sound, .read = read_sound};
