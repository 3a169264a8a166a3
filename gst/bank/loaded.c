/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/bank/loaded.h"

static void name_property(FirBankLoaded *loaded, const char *name)
{
    g_prefix_error(&loaded->error, "%s::%s: ", name, loaded->property);
}

FirBankLoaded fir_bank_load(const FirSource *source, int rate, const char *name)
{
    FirBankLoaded loaded = {.property = source->kernel ? "kernel" : "ir"};

    if (fir_source_load(source, &loaded.ir, &loaded.error) && loaded.ir &&
        fir_ir_outputs(loaded.ir, rate, 1, NULL, NULL) != 1) {
        g_set_error(&loaded.error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
                    "%s has more than one channel, and a pad's filter must have one",
                    fir_ir_name(loaded.ir));
    }
    name_property(&loaded, name);
    fir_bank_loaded_fit(&loaded, rate, name);
    return loaded;
}

gboolean fir_bank_loaded_fit(FirBankLoaded *loaded, int rate, const char *name)
{
    if (!loaded->ir || loaded->error || loaded->rate == rate)
        return FALSE;
    g_clear_pointer(&loaded->filter, fir_filter_unref);
    loaded->filter = fir_ir_prepare(loaded->ir, rate, 1, NULL, &loaded->error);
    loaded->rate = rate;
    name_property(loaded, name);
    return TRUE;
}

FirBankLoaded fir_bank_loaded_copy(const FirBankLoaded *loaded)
{
    FirBankLoaded copy = *loaded;

    copy.ir = copy.ir ? fir_ir_ref(copy.ir) : NULL;
    copy.filter = copy.filter ? fir_filter_ref(copy.filter) : NULL;
    copy.error = copy.error ? g_error_copy(copy.error) : NULL;
    return copy;
}

void fir_bank_loaded_clear(FirBankLoaded *loaded)
{
    g_clear_pointer(&loaded->ir, fir_ir_unref);
    g_clear_pointer(&loaded->filter, fir_filter_unref);
    g_clear_error(&loaded->error);
}
