/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* CamillaDSP's pipeline of mixers and filters, as a graph. */
#pragma once

#include "gst/ir/config/camilladsp/filters.h"

/* The channels that the capture device has. If it does not say, those that the pipeline needs. */
unsigned fir_camilla_count_inputs(FirYaml *yaml);

/* The graph is of no use if the document has an error afterwards. That has the code NOT_FOUND if a
 * file, a filter or a mixer is missing. */
FirGraph *fir_camilla_read_pipeline(FirCamillaReading *reading);
