/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/formats/hrir.h"

#include <math.h>

#include "gst/ir/model/error.h"
#include "gst/ir/model/log.h"

#define AT(name) GST_AUDIO_CHANNEL_POSITION_##name
#define DEGREE (G_PI / 180)
#define FAR_DEGREES 15.01 /* from a speaker to its measurement; positions are rounded to floats */
#define SAME_COSINE 1e-7  /* directions whose cosines differ by less are equally near */
#define LONE_SURROUND 110 /* degrees: ITU-R BS.775's 5.1 */

typedef struct {
    FirHrirSet set;
    int rate;
    size_t length; /* with the longest delay, so that turning the head never changes it */
} Hrirs;

typedef enum {
    OTHER,
    SIDES,
    REARS,
} Pair;

typedef struct {
    GstAudioChannelPosition left, right; /* the same on the median plane */
    double azimuth, elevation;           /* of the left one */
    Pair pair;
} Speakers;

/* Any other position is straight ahead. */
static const Speakers speakers[] = {
    {AT(FRONT_LEFT), AT(FRONT_RIGHT), 30, 0, OTHER},
    {AT(FRONT_LEFT_OF_CENTER), AT(FRONT_RIGHT_OF_CENTER), 15, 0, OTHER},
    {AT(WIDE_LEFT), AT(WIDE_RIGHT), 60, 0, OTHER},
    {AT(SIDE_LEFT), AT(SIDE_RIGHT), 90, 0, SIDES},
    {AT(SURROUND_LEFT), AT(SURROUND_RIGHT), LONE_SURROUND, 0, SIDES},
    {AT(REAR_LEFT), AT(REAR_RIGHT), 150, 0, REARS},
    {AT(REAR_CENTER), AT(REAR_CENTER), 180, 0, OTHER},
    {AT(TOP_FRONT_LEFT), AT(TOP_FRONT_RIGHT), 45, 45, OTHER},
    {AT(TOP_FRONT_CENTER), AT(TOP_FRONT_CENTER), 0, 45, OTHER},
    {AT(TOP_SIDE_LEFT), AT(TOP_SIDE_RIGHT), 90, 45, OTHER},
    {AT(TOP_REAR_LEFT), AT(TOP_REAR_RIGHT), 135, 45, OTHER},
    {AT(TOP_REAR_CENTER), AT(TOP_REAR_CENTER), 180, 45, OTHER},
    {AT(TOP_CENTER), AT(TOP_CENTER), 0, 90, OTHER},
    {AT(BOTTOM_FRONT_LEFT), AT(BOTTOM_FRONT_RIGHT), 45, -30, OTHER},
    {AT(BOTTOM_FRONT_CENTER), AT(BOTTOM_FRONT_CENTER), 0, -30, OTHER},
};

FirVector fir_direction(double azimuth, double elevation)
{
    double level = cos(elevation * DEGREE);

    return (FirVector){level * cos(azimuth * DEGREE), level * sin(azimuth * DEGREE),
                       sin(elevation * DEGREE)};
}

static const Speakers *speakers_at(GstAudioChannelPosition position)
{
    static const Speakers ahead = {AT(FRONT_CENTER), AT(FRONT_CENTER), 0, 0, OTHER};

    for (size_t i = 0; i < G_N_ELEMENTS(speakers); i++)
        if (speakers[i].left == position || speakers[i].right == position)
            return &speakers[i];
    return &ahead;
}

static void aim_speakers(const FirIrStream *stream, FirVector *directions)
{
    GstAudioChannelPosition positions[FIR_IR_MAX_SPEAKERS];
    gboolean has_pair[REARS + 1] = {FALSE};

    fir_speaker_positions(stream, positions);
    for (unsigned i = 0; i < stream->channels; i++)
        has_pair[speakers_at(positions[i])->pair] = TRUE;
    for (unsigned i = 0; i < stream->channels; i++) {
        const Speakers *both = speakers_at(positions[i]);
        gboolean is_lone = both->pair != OTHER && has_pair[SIDES] != has_pair[REARS];
        double azimuth = is_lone ? LONE_SURROUND : both->azimuth;

        directions[i] = fir_direction(
            (positions[i] == both->left ? azimuth : -azimuth) - stream->head_yaw, both->elevation);
    }
}

static double cosine(FirVector a, FirVector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

/* Between two that are equally near, the farther is more like a loudspeaker; and the one more to
 * the front keeps left and right alike. */
static gboolean is_better(const FirHrirMeasurement *one, const FirHrirMeasurement *other,
                          FirVector wanted)
{
    double nearer = cosine(one->direction, wanted) - cosine(other->direction, wanted);

    if (fabs(nearer) > SAME_COSINE)
        return nearer > 0;
    if (fabs(one->distance - other->distance) > 0.01 * other->distance)
        return one->distance > other->distance;
    return one->direction.x > other->direction.x + SAME_COSINE;
}

static const FirHrirMeasurement *find_nearest(const FirHrirSet *set, FirVector wanted)
{
    const FirHrirMeasurement *best = NULL;

    for (const FirHrirMeasurement *each = set->measurements; each < set->measurements + set->count;
         each++)
        if (cosine(each->direction, each->direction) > 0 &&
            (!best || is_better(each, best, wanted)))
            best = each;
    g_assert(best);
    return best;
}

static unsigned count_outputs(gconstpointer data G_GNUC_UNUSED, const FirIrStream *stream,
                              GstAudioChannelPosition *output_positions)
{
    if (stream->channels == 0 || stream->channels > FIR_IR_MAX_SPEAKERS)
        return 0;
    if (output_positions) {
        output_positions[0] = AT(FRONT_LEFT);
        output_positions[1] = AT(FRONT_RIGHT);
    }
    return FIR_EARS;
}

static void link_speaker(const FirHrirSet *set, const FirHrirMeasurement *measurement,
                         unsigned input, const FirTaps *taps, GArray *links)
{
    const float *from = set->taps + (measurement - set->measurements) * FIR_EARS * set->length;

    for (unsigned ear = 0; ear < FIR_EARS; ear++) {
        FirLink link = {input, ear, input * FIR_EARS + ear, 1};
        double *to = fir_taps_channel(taps, link.channel) + measurement->delays[ear];

        for (size_t i = 0; i < set->length; i++)
            to[i] = from[ear * set->length + i];
        g_array_append_val(links, link);
    }
}

static FirResponse *generate(gconstpointer data, const FirIrStream *stream, GString *warnings,
                             GError **error)
{
    const Hrirs *hrirs = data;
    FirTaps taps = {.channels = stream->channels * FIR_EARS, .length = hrirs->length};
    FirVector directions[FIR_IR_MAX_SPEAKERS];
    double farthest = 0;

    if (!count_outputs(data, stream, NULL)) {
        g_set_error(error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
                    "a SOFA file serves up to %d speakers, but the stream has %u channels; put "
                    "audioconvert in front",
                    FIR_IR_MAX_SPEAKERS, stream->channels);
        return NULL;
    }
    if (!fir_taps_allocate(&taps, error))
        return NULL;

    FirResponse *response = fir_response_new(hrirs->rate);

    response->inputs = stream->channels;
    response->outputs = count_outputs(data, stream, response->positions);
    response->positioned = TRUE;
    response->links = g_array_new(FALSE, FALSE, sizeof(FirLink));
    aim_speakers(stream, directions);
    for (unsigned i = 0; i < stream->channels; i++) {
        const FirHrirMeasurement *nearest = find_nearest(&hrirs->set, directions[i]);
        double away = acos(CLAMP(cosine(nearest->direction, directions[i]), -1, 1)) / DEGREE;

        GST_DEBUG("channel %u takes measurement %d, %.1f degrees away", i,
                  (int)(nearest - hrirs->set.measurements), away);
        link_speaker(&hrirs->set, nearest, i, &taps, response->links);
        farthest = fmax(farthest, away);
    }
    fir_response_take(response, &taps);
    if (farthest > FAR_DEGREES)
        fir_warn(warnings, hrirs->set.path,
                 "a speaker is more than 15 degrees from the nearest measured direction, and will "
                 "be heard from there");
    return response;
}

static void free_hrirs(gpointer data)
{
    Hrirs *hrirs = data;

    hrirs->set.free_owner(hrirs->set.owner);
    g_free(hrirs->set.measurements);
    g_free(hrirs->set.path);
    g_free(hrirs);
}

FirResponse *fir_hrir_response_new(const FirHrirSet *set, int rate)
{
    static const FirGenerator generator = {count_outputs, generate, free_hrirs};
    Hrirs *hrirs = g_new(Hrirs, 1);

    *hrirs = (Hrirs){*set, rate, set->length};
    for (size_t i = 0; i < set->count; i++)
        for (size_t ear = 0; ear < FIR_EARS; ear++)
            hrirs->length = MAX(hrirs->length, set->length + set->measurements[i].delays[ear]);
    return fir_response_new_generated(rate, &generator, hrirs);
}
