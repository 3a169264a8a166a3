/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* GstPreset for an element whose filter is named by one of several properties. */
#pragma once

#include "gst/convolve/property-store.h"

typedef FirPropertyStore *(*FirStoreGetter)(GstPreset *element);

/* Sets up the interface of the one type of element that uses it. */
void fir_preset_interface_init(GstPresetInterface *interface, FirStoreGetter get_store);
