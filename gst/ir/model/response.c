/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/ir/model/response.h"

FirResponse *fir_response_new(int rate)
{
    FirResponse *response = g_new0(FirResponse, 1);

    response->rate = rate;
    response->channels = g_array_new(FALSE, FALSE, sizeof(FirIrChannel));
    response->blocks = g_ptr_array_new_with_free_func(g_free);
    return response;
}

void fir_response_free(FirResponse *response)
{
    g_array_unref(response->channels);
    g_ptr_array_unref(response->blocks);
    if (response->links)
        g_array_unref(response->links);
    g_free(response);
}

void fir_response_take(FirResponse *response, const FirTaps *taps)
{
    for (size_t i = 0; i < taps->channels; i++) {
        FirIrChannel channel = {fir_taps_channel(taps, i), taps->length};

        g_array_append_val(response->channels, channel);
    }
    g_ptr_array_add(response->blocks, taps->values);
    response->length = MAX(response->length, taps->length);
}
