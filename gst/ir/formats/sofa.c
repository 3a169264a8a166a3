/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* SOFA (AES69) files, through libmysofa's plain loader. Its mysofa_open() would change the level
 * and its mysofa_check() refuses good files, so the checks are made here. The loader can succeed
 * and leave any array empty. */
#include <math.h>
#include <string.h>
#ifdef HAVE_SOFA
#include <mysofa.h>
#endif

#include "dsp/core/memory-cap.h"
#include "gst/ir/formats/format.h"
#include "gst/ir/formats/hrir.h"
#include "gst/ir/model/error.h"
#include "gst/ir/model/log.h"

#ifdef HAVE_SOFA

#define MAX_FILE ((size_t)1 << 29)
#define COORDINATES 3
#define ADVICE "save it again with doubles, shuffling, deflate and at most 64 chunks of under 8 MB"

typedef struct MYSOFA_HRTF Sofa;
typedef struct MYSOFA_ARRAY SofaArray;

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Sofa, mysofa_free)

static const char *attribute(const struct MYSOFA_ATTRIBUTE *list, const char *name)
{
    for (; list; list = list->next)
        if (list->name && list->value && strcmp(list->name, name) == 0)
            return list->value;
    return "";
}

/* Whether the array has `width` values for each measurement, or once for all. */
static gboolean has_rows(const Sofa *sofa, const SofaArray *array, unsigned width)
{
    return array->values &&
           (array->elements == width || array->elements == (guint64)width * sofa->M);
}

static const float *row(const SofaArray *array, unsigned width, size_t measurement)
{
    return array->values + (array->elements == width ? 0 : measurement * width);
}

static gboolean check_taps(const Sofa *sofa, GError **error)
{
    const char *type = attribute(sofa->attributes, "DataType");
    const SofaArray *taps = &sofa->DataIR;

    if (*type && strcmp(type, "FIR") != 0)
        return fir_set_error(error,
                             "this SOFA file holds data of the type %s; only FIR, an impulse "
                             "response for each direction and ear, can be played",
                             fir_excerpt(type, strlen(type)).text);
    if (strstr(attribute(sofa->attributes, "SOFAConventions"), "Headphone"))
        return fir_set_error(error,
                             "this SOFA file holds measurements of headphones, not of a head "
                             "from several directions");
    if (sofa->R != FIR_EARS)
        return fir_set_error(error, "this SOFA file has %u receivers, and not two ears", sofa->R);
    if (!taps->values || taps->elements == 0 || taps->elements % FIR_EARS != 0 ||
        taps->elements / FIR_EARS != (guint64)sofa->M * sofa->N)
        return fir_set_error(error, "no taps: libmysofa cannot read its Data.IR; " ADVICE);
    for (size_t i = 0; i < taps->elements; i++)
        if (!fir_tap_is_valid(taps->values[i]))
            return fir_set_error(error,
                                 "a tap of measurement %zu is not finite or is above 2^31; if the "
                                 "file is not damaged, " ADVICE,
                                 i / FIR_EARS / sofa->N + 1);
    return TRUE;
}

static gboolean read_rate(const Sofa *sofa, int *rate, GError **error)
{
    const SofaArray *rates = &sofa->DataSamplingRate;

    if (!has_rows(sofa, rates, 1) || !(rates->values[0] >= 1 && rates->values[0] <= 0x1p30F))
        return fir_set_error(error, "this SOFA file has no valid Data.SamplingRate");
    for (size_t i = 1; i < rates->elements; i++)
        if (rates->values[i] != rates->values[0])
            return fir_set_error(error, "the measurements of this SOFA file have different rates");
    *rate = (int)lroundf(rates->values[0]);
    return TRUE;
}

static gboolean is_spherical(const SofaArray *points)
{
    const char *type = attribute(points->attributes, "Type");

    return *type ? g_ascii_strcasecmp(type, "cartesian") != 0
                 : strstr(attribute(points->attributes, "Units"), "degree") != NULL;
}

/* `absent` stands in for an array that cannot be read. Some files give a direction a radius of 0,
 * which then counts as `least_radius`. */
static FirVector point_at(const Sofa *sofa, const SofaArray *points, size_t measurement,
                          FirVector absent, double least_radius)
{
    if (!has_rows(sofa, points, COORDINATES))
        return absent;

    const float *at = row(points, COORDINATES, measurement);

    if (!is_spherical(points))
        return (FirVector){at[0], at[1], at[2]};

    FirVector unit = fir_direction(at[0], at[1]);
    double radius = at[2] == 0 ? least_radius : at[2];

    return (FirVector){unit.x * radius, unit.y * radius, unit.z * radius};
}

/* From the room's coordinates to those of a listener who looks along `view`, upright. */
static FirVector turn_to_view(FirVector point, FirVector view)
{
    double yaw = atan2(view.y, view.x), pitch = atan2(view.z, hypot(view.x, view.y));
    double ahead = point.x * cos(yaw) + point.y * sin(yaw);

    return (FirVector){ahead * cos(pitch) + point.z * sin(pitch),
                       point.y * cos(yaw) - point.x * sin(yaw),
                       point.z * cos(pitch) - ahead * sin(pitch)};
}

/* A free-field set has its listener at the origin, looking ahead, whatever else old files say. In a
 * room the source often stands still and the listener turns. */
static FirVector source_at(const Sofa *sofa, size_t measurement)
{
    static const FirVector origin = {0}, ahead = {.x = 1};
    const double unknown_radius = 1;
    FirVector source = point_at(sofa, &sofa->SourcePosition, measurement, origin, unknown_radius);

    if (strstr(attribute(sofa->attributes, "SOFAConventions"), "FreeField") &&
        sofa->ListenerView.elements <= COORDINATES)
        return source;

    FirVector listener = point_at(sofa, &sofa->ListenerPosition, measurement, origin, 0);

    return turn_to_view(
        (FirVector){source.x - listener.x, source.y - listener.y, source.z - listener.z},
        point_at(sofa, &sofa->ListenerView, measurement, ahead, unknown_radius));
}

static gboolean read_directions(const Sofa *sofa, FirHrirMeasurement *measurements, GError **error)
{
    gboolean found = FALSE;

    for (size_t i = 0; has_rows(sofa, &sofa->SourcePosition, COORDINATES) && i < sofa->M; i++) {
        FirVector at = source_at(sofa, i);
        double distance = sqrt(at.x * at.x + at.y * at.y + at.z * at.z);

        if (distance > 0 && isfinite(distance)) {
            measurements[i].direction =
                (FirVector){at.x / distance, at.y / distance, at.z / distance};
            measurements[i].distance = distance;
            found = TRUE;
        }
    }
    return found ||
           fir_set_error(error, "this SOFA file has no SourcePosition that gives a direction");
}

/* Data.Delay is in samples, whatever libmysofa's README says. */
static gboolean read_delays(const Sofa *sofa, FirHrirMeasurement *measurements, GError **error)
{
    gboolean has_delays = has_rows(sofa, &sofa->DataDelay, FIR_EARS);
    FirBudget budget = {0};
    guint64 longest = 0;

    for (size_t i = 0; has_delays && i < (size_t)sofa->M * FIR_EARS; i++) {
        double delay = rintf(row(&sofa->DataDelay, FIR_EARS, i / FIR_EARS)[i % FIR_EARS]);

        if (!(delay >= 0))
            return fir_set_error(error, "Data.Delay of measurement %zu is negative or not a number",
                                 i / FIR_EARS + 1);
        delay = fmin(delay, FIR_MAX_PATH_TAPS);
        measurements[i / FIR_EARS].delays[i % FIR_EARS] = (size_t)delay;
        longest = MAX(longest, (guint64)delay);
    }
    return fir_budget_claim(&budget, FIR_IR_MAX_SPEAKERS * FIR_EARS, sofa->N + longest, error);
}

static Sofa *parse(const FirInput *input, GError **error)
{
    g_autoptr(GBytes) bytes = NULL;
    int status = MYSOFA_OK;

    if (!fir_input_read_all(input, MAX_FILE, &bytes, error))
        return NULL;

    Sofa *sofa = mysofa_load_data(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), &status);

    /* With an array that it cannot read, the loader may return both a result and an error. */
    if (!sofa)
        fir_set_error(error,
                      "libmysofa cannot read this HDF5 file (error %d): it is damaged, too large "
                      "or no SOFA file; if it is one, " ADVICE,
                      status);
    return sofa;
}

static FirResponse *load_sofa(const FirInput *input, FirLoad *load, GError **error)
{
    g_autoptr(Sofa) sofa = parse(input, error);
    int rate = 0;

    if (!sofa || !check_taps(sofa, error) || !read_rate(sofa, &rate, error))
        return NULL;

    size_t size = sofa->M * sizeof(FirHrirMeasurement);
    g_autofree FirHrirMeasurement *measurements =
        fir_alloc_allowed(size) ? g_try_new0(FirHrirMeasurement, sofa->M) : NULL;

    if (!measurements) {
        fir_set_memory_error(error, size);
        return NULL;
    }
    if (!read_directions(sofa, measurements, error) || !read_delays(sofa, measurements, error))
        return NULL;
    if (!has_rows(sofa, &sofa->DataDelay, FIR_EARS))
        fir_warn(load->warnings, input->path, "its Data.Delay cannot be read, and is taken as 0");
    GST_INFO("read %s as SOFA: %u measurements of %u taps", input->path, sofa->M, sofa->N);

    FirHrirSet set = {.path = g_strdup(input->path),
                      .measurements = g_steal_pointer(&measurements),
                      .count = sofa->M,
                      .length = sofa->N,
                      .taps = sofa->DataIR.values,
                      .free_owner = (GDestroyNotify)mysofa_free};

    set.owner = g_steal_pointer(&sofa);
    return fir_hrir_response_new(&set, rate);
}

#else

static FirResponse *load_sofa(const FirInput *input G_GNUC_UNUSED, FirLoad *load G_GNUC_UNUSED,
                              GError **error)
{
    fir_set_error(error, "this is a SOFA or other HDF5 file, and the plugin was built without "
                         "libmysofa");
    return NULL;
}

#endif

static gboolean probe_sofa(const FirInput *input, FirIrFormat encoding G_GNUC_UNUSED,
                           FirFileInfo *info, GError **error G_GNUC_UNUSED)
{
    *info = (FirFileInfo){.name = "SOFA"};
    return fir_input_starts_with(input, "\x89HDF");
}

const FirFileFormat fir_sofa_format = {.probe = probe_sofa, .load = load_sofa};
