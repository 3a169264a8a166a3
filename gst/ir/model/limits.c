/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/model/limits.h"

#include "gst/ir/model/error.h"

gboolean fir_budget_claim(FirBudget *budget, guint64 paths, guint64 length, GError **error)
{
    if (length > FIR_MAX_PATH_TAPS)
        return fir_set_error(error, "too long: the limit is %zu (2^24) taps a path",
                             FIR_MAX_PATH_TAPS);
    if (paths > FIR_MAX_PATHS || (budget->paths += paths) > FIR_MAX_PATHS)
        return fir_set_error(error, "too many channels: the limit is %d paths", FIR_MAX_PATHS);
    if ((budget->taps += paths * length) > FIR_MAX_TOTAL_TAPS)
        return fir_set_error(error, "too large: the limit is %zu (2^27) taps in all",
                             FIR_MAX_TOTAL_TAPS);
    return TRUE;
}
