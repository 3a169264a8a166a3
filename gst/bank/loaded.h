/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What came of reading a pad's `ir` or `kernel`. Errors start with the pad's `name` and the
 * property. */
#pragma once

#include "gst/common/ir-properties.h"

/* All zero names no filter. */
typedef struct {
    FirIr *ir;
    FirFilter *filter; /* `ir` at `rate`, once that is known */
    int rate;
    const char *property;
    GError *error;
} FirBankLoaded;

/* `rate` is 0 if it is not known yet. */
FirBankLoaded fir_bank_load(const FirSource *source, int rate, const char *name);

/* Makes `filter` for this rate, or `error`. FALSE if there was nothing to do. */
gboolean fir_bank_loaded_fit(FirBankLoaded *loaded, int rate, const char *name);

FirBankLoaded fir_bank_loaded_copy(const FirBankLoaded *loaded);
void fir_bank_loaded_clear(FirBankLoaded *loaded);
