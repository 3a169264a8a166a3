/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The commands of Equalizer APO that filter the selected channels alike. */
#pragma once

#include "gst/ir/config/parser.h"

/* Each reads what follows the colon, which it may change, and appends its FirOperations. Errors
 * give the cause alone. */
typedef gboolean FirApoFilterParser(FirIrConfig *config, char *value, FirPlace place,
                                    GArray *operations, GError **error);

FirApoFilterParser fir_apo_parse_delay, fir_apo_parse_filter, fir_apo_parse_graphic_eq,
    fir_apo_parse_preamp;
