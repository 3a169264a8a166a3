/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The `ir-delay` property. */
#pragma once

#include "gst/ir/ir.h"
#include "gst/ir/model/response.h"

/* Sets the response's delay to `delay`, or finds it. Fails if that is not one of its taps. */
gboolean fir_delay_set(FirResponse *response, gint64 delay, GError **error);
