/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/convolve/switcher.h"

#include "gst/common/hot.h"
#include "gst/common/messages.h"
#include "gst/common/timeline.h"
#include "gst/convolve/debug.h"

/* Changes that never pause for a whole load, as under a slider, are still heard this often. */
#define CHANGE_INTERVAL (40 * GST_MSECOND)

/* A filter with more than this left to warm up gives way to a newer one. */
#define LONG_WARM_UP (250 * GST_MSECOND)

/* Upstream has this long to change its channels: more than a default queue holds. */
#define UPSTREAM_PATIENCE (1250 * GST_MSECOND)

static GstElement *element_of(const FirSwitcher *self)
{
    return GST_ELEMENT_CAST(self->parts.element);
}

static const FirInstanceInfo *playing(const FirSwitcher *self)
{
    return fir_processor_info(self->parts.processor);
}

static guint64 frames_in(const FirSwitcher *self, GstClockTime time)
{
    return gst_util_uint64_scale_int_round(time, playing(self)->setup.format.info.rate, GST_SECOND);
}

static const char *name_of(const FirIr *ir)
{
    return ir ? fir_ir_name(ir) : "No filter";
}

static void set_ir(FirSwitcher *self, FirIr *ir, FirSwitcherState state)
{
    FirIr *replaced = self->ir;

    self->ir = ir ? fir_ir_ref(ir) : NULL;
    fir_negotiation_set_ir(self->parts.negotiation, ir, state);
    fir_loader_note_playing(fir_worker_loader(self->parts.worker), ir);
    g_clear_pointer(&replaced, fir_ir_unref);
}

static FirIr *wanted_ir(const FirSwitcher *self)
{
    return self->wanted ? fir_instance_info(self->wanted)->ir : NULL;
}

static void forget_wanted(FirSwitcher *self)
{
    fir_negotiation_release_upstream(self->parts.negotiation);
    g_clear_pointer(&self->wanted, fir_instance_free);
    self->awaits_caps = FALSE;
}

/* The setup of an instance that is to replace the one that plays. */
static FirInstanceSetup next_setup(const FirSwitcher *self)
{
    const FirProcessor *processor = self->parts.processor;
    FirInstanceSetup setup = playing(self)->setup;

    /* When the latency has just fallen, more than that is held until the next buffer. */
    setup.old_latency = MAX(fir_processor_latency(processor), fir_processor_held(processor));
    setup.max_latency = self->max_latency;
    if (self->sizes.usual.frames)
        setup.buffers = self->sizes.usual;
    return setup;
}

static void tell_worker_setup(const FirSwitcher *self)
{
    FirInstanceSetup setup = next_setup(self);

    fir_worker_set_setup(self->parts.worker, &setup);
}

static void report_latency(const FirSwitcher *self)
{
    fir_stats_set_latency(self->parts.stats,
                          fir_frames_to_time(fir_processor_latency(self->parts.processor),
                                             playing(self)->setup.format.info.rate));
}

static void report_filter(const FirSwitcher *self, gboolean announce)
{
    const FirInstanceInfo *info = playing(self);

    fir_stats_set_filter(self->parts.stats, info);
    report_latency(self);
    if (announce)
        fir_stats_announce(self->parts.stats);
}

/* Starting, and new caps. */

void fir_switcher_init(FirSwitcher *self, const FirSwitcherParts *parts)
{
    *self = (FirSwitcher){.parts = *parts, .primer.worker = parts->worker};
}

static gboolean load_now(FirSwitcher *self, FirSwitcherState state)
{
    FirLoadResult result = fir_property_store_follow(self->parts.properties, self->parts.worker);

    fir_post_warning(element_of(self), result.warning);
    if (result.changed)
        set_ir(self, result.ir, state);
    fir_post_error(element_of(self), result.error);
    g_clear_pointer(&result.ir, fir_ir_unref);
    return result.changed;
}

gboolean fir_switcher_start(FirSwitcher *self)
{
    return load_now(self, FIR_SWITCHER_STARTED);
}

static void replace_instance(FirSwitcher *self, FirInstance *instance)
{
    fir_processor_set_instance(self->parts.processor, instance);
    for (FirInstance *retired = fir_processor_take_retired(self->parts.processor); retired;)
        fir_instance_free(fir_instance_pop(&retired));
}

void fir_switcher_stop(FirSwitcher *self)
{
    const FirSwitcherParts parts = self->parts;

    set_ir(self, NULL, FIR_SWITCHER_STOPPED);
    forget_wanted(self);
    fir_property_store_unfollow(parts.properties);
    fir_stats_stop(parts.stats);
    fir_instance_free(fir_primer_cancel(&self->primer));
    fir_worker_stop(parts.worker);
    replace_instance(self, NULL);
    fir_switcher_init(self, &parts);
}

/* Replaces *newest by `instance`, if that is a filter that was asked for. Takes `instance`. */
static void keep_if_requested(FirSwitcher *self, FirInstance **newest, FirInstance *instance)
{
    if (instance && !fir_instance_info(instance)->replanned) {
        fir_worker_discard(self->parts.worker, *newest);
        *newest = instance;
    } else {
        fir_worker_discard(self->parts.worker, instance);
    }
}

/* Waits for the worker. The result, or NULL, is the caller's and is good for its IR alone. */
static FirInstance *finish_requests(FirSwitcher *self)
{
    FirInstance *newest = NULL;

    keep_if_requested(self, &newest, fir_primer_cancel(&self->primer));
    fir_worker_set_setup(self->parts.worker, NULL);
    fir_worker_wait(self->parts.worker);
    keep_if_requested(self, &newest, fir_worker_take(self->parts.worker, TRUE));
    return newest;
}

static FirInstance *plan(FirIr *ir, const FirInstanceSetup *setup, GError **error)
{
    FirInstance *instance = fir_instance_new(ir, FALSE);

    if (!fir_instance_plan(instance, setup, error))
        g_clear_pointer(&instance, fir_instance_free);
    return instance;
}

/* Makes `ir` the filter that was last heard, and `wanted` any that has been asked for since. */
static void end_stream(FirSwitcher *self)
{
    const FirProcessor *processor = self->parts.processor;
    FirInstance *requested = finish_requests(self);

    if (requested) {
        forget_wanted(self);
        self->wanted = requested;
    }
    if (fir_processor_is_built(processor))
        self->sounding = fir_processor_has_sound(processor);
    if (fir_processor_is_warming(processor)) {
        if (!self->wanted)
            self->wanted = fir_instance_new(self->ir, FALSE);
        set_ir(self, fir_processor_heard(processor)->ir, FIR_SWITCHER_NEGOTIATED);
        self->unannounced = FALSE;
    }
    replace_instance(self, NULL);
}

/* The wanted filter, planned, if it is to play from the first frame of the stream. */
static FirInstance *plan_wanted(FirSwitcher *self, const FirInstanceSetup *setup, GError **error)
{
    unsigned outputs = fir_instance_outputs_for(wanted_ir(self), &setup->format);
    unsigned old_outputs = fir_instance_outputs_for(self->ir, &setup->format);

    if (self->awaits_caps && outputs == 0)
        return NULL;
    self->input_narrowed |= self->awaits_caps;
    self->awaits_caps = FALSE;
    if (self->sounding && old_outputs > 0 && (outputs == old_outputs || outputs == 0))
        return NULL;

    FirInstance *instance = plan(wanted_ir(self), setup, error);

    if (!instance)
        fir_loader_note_refused(fir_worker_loader(self->parts.worker), wanted_ir(self));
    self->unannounced |= instance && self->has_played;
    forget_wanted(self);
    return instance;
}

gboolean fir_switcher_set_stream(FirSwitcher *self, const FirInstanceSetup *setup)
{
    GError *error = NULL;

    end_stream(self);

    FirInstance *instance = self->wanted ? plan_wanted(self, setup, &error) : NULL;

    /* A filter that fails gives way to the one before, but audio never starts out unfiltered. */
    if (!instance && !self->ir && !self->has_played) {
        g_clear_error(&error);
        if (!load_now(self, FIR_SWITCHER_NEGOTIATED))
            return FALSE;
    }
    if (error)
        fir_post_warning(element_of(self), g_steal_pointer(&error));
    if (!instance && !(instance = plan(self->ir, setup, &error))) {
        fir_post_error(element_of(self), error);
        return FALSE;
    }
    if (fir_instance_filter(instance))
        fir_post_filter_warnings(element_of(self), fir_instance_filter(instance));
    set_ir(self, fir_instance_info(instance)->ir, FIR_SWITCHER_NEGOTIATED);
    replace_instance(self, instance);
    self->max_latency = setup->max_latency;
    self->sizes = (FirSizeWatch){0};
    self->waited = 0;
    self->changing = TRUE;
    report_filter(self, FALSE);
    return TRUE;
}

static gboolean begin_playing(FirSwitcher *self, size_t frames)
{
    GError *error = NULL;

    if (fir_worker_has_pending(self->parts.worker) || !self->ir) {
        FirInstanceSetup setup = playing(self)->setup;
        unsigned outputs = playing(self)->outputs.channels;

        if (!fir_switcher_set_stream(self, &setup))
            return FALSE;
        if (self->ir || playing(self)->outputs.channels != outputs)
            gst_base_transform_reconfigure_src(self->parts.element);
    }
    if (!fir_processor_build(self->parts.processor, (FirCallSize){.frames = frames}, &error)) {
        fir_post_error(element_of(self), error);
        return FALSE;
    }

    FirInstanceSetup next = next_setup(self);

    fir_worker_set_setup(self->parts.worker, &next);
    if (self->wanted && !self->awaits_caps)
        fir_worker_build(self->parts.worker, wanted_ir(self), &next);
    report_filter(self, self->ir || self->unannounced);
    self->has_played = TRUE;
    self->unannounced = FALSE;
    return TRUE;
}

/* A change while playing. */

static void refuse_input(FirSwitcher *self, FirIr *ir)
{
    GError *error = NULL;

    fir_loader_note_refused(fir_worker_loader(self->parts.worker), ir);
    /* Planning fails at the routing, and words the reason. */
    fir_instance_free(plan(ir, &playing(self)->setup, &error));
    fir_post_warning(element_of(self), error);
}

static void ask_upstream(FirSwitcher *self, FirIr *ir)
{
    forget_wanted(self);
    if (!fir_negotiation_ask_upstream(self->parts.negotiation, ir)) {
        refuse_input(self, ir);
        return;
    }
    self->wanted = fir_instance_new(ir, FALSE);
    self->awaits_caps = TRUE;
    self->awaited = 0;
}

static void await_upstream(FirSwitcher *self, size_t frames)
{
    self->awaited += frames;
    if (self->awaited <= frames_in(self, UPSTREAM_PATIENCE) + frames)
        return;
    refuse_input(self, wanted_ir(self));
    forget_wanted(self);
}

/* Takes an instance that the worker has finished. */
static void admit(FirSwitcher *self, FirInstance *instance)
{
    const FirInstanceInfo *info = fir_instance_info(instance), *old = playing(self);
    const FirInstanceSetup setup = next_setup(self);

    if (info->replanned && (info->ir != old->ir || info->latency != old->latency)) {
        GST_DEBUG_OBJECT(element_of(self), "the new plan does not suit what plays");
    } else if (fir_instance_outputs_for(info->ir, &setup.format) == 0) {
        ask_upstream(self, info->ir);
    } else if (!info->built || MAX(info->setup.old_latency, info->latency) < setup.old_latency) {
        /* It was loaded before the instance that plays was known. */
        fir_worker_build(self->parts.worker, info->ir, &setup);
    } else {
        GST_DEBUG_OBJECT(element_of(self), "priming %s", name_of(info->ir));
        fir_primer_start(&self->primer, g_steal_pointer(&instance));
    }
    fir_worker_discard(self->parts.worker, instance);
}

static void claim(FirSwitcher *self, size_t frames)
{
    const FirProcessor *processor = self->parts.processor;

    self->waited += frames;
    if (fir_primer_is_busy(&self->primer) ||
        (fir_processor_is_changing(processor) &&
         !(fir_processor_is_warming(processor) &&
           fir_processor_warm_up(processor) > frames_in(self, LONG_WARM_UP))))
        return;

    FirInstance *instance =
        fir_worker_take(self->parts.worker, self->waited > frames_in(self, CHANGE_INTERVAL));

    if (instance) {
        self->waited = 0;
        admit(self, instance);
    }
}

static gboolean may_take_over(FirSwitcher *self, const FirInstanceInfo *info)
{
    if (info->replanned)
        return fir_processor_is_settled(self->parts.processor);
    self->frees_upstream |= self->input_narrowed && !(self->wanted && info->ir == wanted_ir(self));
    forget_wanted(self);
    if (fir_negotiation_ask_downstream(self->parts.negotiation, info->ir))
        return TRUE;
    fir_loader_note_refused(fir_worker_loader(self->parts.worker), info->ir);
    fir_post_warning(element_of(self),
                     g_error_new(GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
                                 "%s gives %u channels, which downstream does not take, so the "
                                 "filter that gives %u stays; an audioconvert there would adapt",
                                 name_of(info->ir), info->outputs.channels,
                                 playing(self)->outputs.channels));
    return FALSE;
}

static void take_over(FirSwitcher *self, FirInstance *instance)
{
    const FirInstanceInfo *info = fir_instance_info(instance);

    if (!may_take_over(self, info)) {
        fir_worker_discard(self->parts.worker, instance);
        return;
    }
    fir_processor_take_over(self->parts.processor, instance);
    set_ir(self, info->ir, FIR_SWITCHER_NEGOTIATED);
    tell_worker_setup(self);
    if (info->replanned) {
        report_filter(self, FALSE);
        return;
    }
    GST_DEBUG_OBJECT(element_of(self),
                     "%s takes over, and warms up for %" G_GUINT64_FORMAT " frames",
                     name_of(info->ir), fir_processor_warm_up(self->parts.processor));
    self->unannounced = TRUE;
    report_latency(self);
}

static void fade_when_warm(FirSwitcher *self)
{
    FirProcessor *processor = self->parts.processor;

    if (fir_processor_is_warming(processor)) {
        if (fir_processor_warm_up(processor) > 0 || fir_primer_is_busy(&self->primer))
            return;
        fir_processor_start_fade(processor,
                                 frames_in(self, self->parts.properties->settings.crossfade));
    }
    self->unannounced = FALSE;
    report_filter(self, TRUE);
}

static G_GNUC_NO_INLINE gboolean advance(FirSwitcher *self, size_t frames)
{
    FirProcessor *processor = self->parts.processor;
    FirInstance *primed;

    /* A newer filter waits for the next buffer: until this one the processor knows of no sound
     * from the caps before, and would change without a fade. */
    if (!fir_processor_is_built(processor))
        return begin_playing(self, frames);
    if (self->awaits_caps)
        await_upstream(self, frames);
    if (fir_worker_has_pending(self->parts.worker))
        claim(self, frames);
    if (fir_primer_is_busy(&self->primer) &&
        (primed = fir_primer_poll(&self->primer, fir_processor_view(processor), frames)))
        take_over(self, primed);
    if (self->unannounced)
        fade_when_warm(self);
    if (self->frees_upstream && !fir_processor_is_changing(processor)) {
        self->frees_upstream = self->input_narrowed = FALSE;
        gst_base_transform_reconfigure_sink(self->parts.element);
    }
    self->changing = self->awaits_caps || fir_primer_is_busy(&self->primer) || self->unannounced ||
                     self->frees_upstream;
    return TRUE;
}

/* Whether the verdict on the buffers' sizes has led the worker to look for a new plan. */
static gboolean replan(FirSwitcher *self)
{
    const FirInstance *active = fir_processor_active(self->parts.processor);
    FirSizeVerdict verdict = fir_size_watch_judge(&self->sizes);
    FirInstanceSetup setup = next_setup(self);
    gboolean misaligned = verdict == FIR_SIZES_CONSTANT &&
                          fir_instance_is_off_its_blocks(active, setup.buffers.frames);

    if (verdict == FIR_SIZES_CHANGED)
        fir_worker_set_setup(self->parts.worker, &setup);
    if (!misaligned && (verdict != FIR_SIZES_CHANGED || !self->ir ||
                        fir_call_size_equal(setup.buffers, playing(self)->setup.buffers)))
        return FALSE;
    GST_DEBUG_OBJECT(element_of(self), "looking for a plan for buffers of %s%zu frames",
                     setup.buffers.varies ? "about " : "", setup.buffers.frames);
    setup.max_latency = playing(self)->plan.latency;
    fir_worker_replan(self->parts.worker, active, &setup, misaligned);
    return TRUE;
}

static G_GNUC_NO_INLINE void end_size_window(FirSwitcher *self)
{
    gboolean quiet = !self->changing && !fir_worker_has_pending(self->parts.worker) &&
                     fir_processor_is_filtering(self->parts.processor) &&
                     fir_processor_is_settled(self->parts.processor);

    fir_size_watch_next_window(&self->sizes, quiet && replan(self));
}

FIR_HOT gboolean fir_switcher_prepare(FirSwitcher *self, size_t frames)
{
    if ((self->changing || fir_worker_has_pending(self->parts.worker)) && !advance(self, frames))
        return FALSE;
    if (frames > 0 && fir_size_watch_note(&self->sizes, frames))
        end_size_window(self);
    return TRUE;
}

FIR_HOT void fir_switcher_release_retired(FirSwitcher *self)
{
    FirInstance *retired = fir_processor_take_retired(self->parts.processor);

    if (!retired)
        return;
    fir_worker_discard(self->parts.worker, retired);
    tell_worker_setup(self);
    report_latency(self);
}
