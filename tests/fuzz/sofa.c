/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Any arrays as what libmysofa returns, which checks neither their sizes nor their values. The
 * search stays out of its HDF5 reader. */
#include <math.h>
#include <mysofa.h>

#include "tests/fuzz/harness.h"

static struct MYSOFA_HRTF sofa;
static const uint8_t *next, *end;

__typeof__(mysofa_load_data) __wrap_mysofa_load_data;
struct MYSOFA_HRTF *__wrap_mysofa_load_data(const char *data G_GNUC_UNUSED,
                                            size_t size G_GNUC_UNUSED, int *err)
{
    *err = MYSOFA_OK;
    return &sofa;
}

__typeof__(mysofa_free) __wrap_mysofa_free;
void __wrap_mysofa_free(struct MYSOFA_HRTF *hrtf G_GNUC_UNUSED)
{
}

static unsigned take(void)
{
    return next < end ? *next++ : 0;
}

static float take_value(void)
{
    static const float odd[] = {1, 0, 48000, NAN, INFINITY, 1e30F, 0x1p24F, 1e-30F};
    unsigned byte = take();

    return byte < G_N_ELEMENTS(odd) ? odd[byte] : (float)byte * 1.5F - 100;
}

/* Mostly of one row, or of a row for each measurement. */
static void fill(struct MYSOFA_ARRAY *array, unsigned width)
{
    static struct MYSOFA_ATTRIBUTE types[] = {{NULL, "Type", "spherical"},
                                              {NULL, "Type", "cartesian"},
                                              {NULL, "Units", "degree"},
                                              {NULL, "Type", NULL}};
    unsigned choice = take(), shape = choice % 4;

    array->attributes = &types[choice / 4 % G_N_ELEMENTS(types)];
    array->elements = shape == 0 ? width * sofa.M : shape == 1 ? width : take();
    array->values = shape == 3 ? NULL : g_new(float, array->elements);
    for (unsigned i = 0; array->values && i < array->elements; i++)
        array->values[i] = take_value();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct MYSOFA_ATTRIBUTE free_field = {NULL, "SOFAConventions", "SimpleFreeFieldHRIR"};
    struct MYSOFA_ARRAY *arrays[] = {&sofa.DataSamplingRate, &sofa.DataDelay,
                                     &sofa.SourcePosition,   &sofa.ListenerPosition,
                                     &sofa.ListenerView,     &sofa.DataIR};

    next = data;
    end = data + size;
    sofa = (struct MYSOFA_HRTF){0};
    sofa.M = take() % 8;
    sofa.N = take() % 8;
    sofa.R = take() % 4;
    sofa.attributes = take() % 2 ? &free_field : NULL;

    const unsigned widths[] = {1, 2, 3, 3, 3, sofa.R * sofa.N};

    for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++)
        fill(arrays[i], widths[i]);

    FirFilter *filter = fuzz_load(fuzz_write("head.sofa", "\x89HDF\0", 5));

    if (filter)
        fir_filter_unref(filter);
    for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_free(arrays[i]->values);
    return 0;
}
