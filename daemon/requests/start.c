#include "daemon/requests/start.h"

#include <math.h>

#include "daemon/device/snapshot.h"
#include "daemon/model/dims.h"
#include "daemon/requests/expiry.h"
#include "daemon/requests/inherit.h"

/* The layer that shows on an element of an output, or NULL. */
static const struct layer *layer_in_sight(const struct requests *requests,
                                          const struct element *element)
{
    return composition_layer(device_composition(requests->devices->all[element->chip]),
                             element->led);
}

/* Whether `shown`, which may be NULL, will stay above a new layer that replaces `previous`. */
static bool stays_above(const struct layer *shown, const struct layer *layer,
                        const struct layer *previous)
{
    return shown && shown != previous && layer_beats(shown, layer);
}

/* A fade that rises above a dim starts from the dimmed light of `shown`: this part of its level. */
static float dimmed_part(const struct requests *requests, const struct layer *shown,
                         const struct layer *fade)
{
    double before = dims_level(&requests->dims, shown), after = dims_level(&requests->dims, fade);

    return before < after ? (float)(before / after) : 1;
}

/* A display's fade has one starting level, so the least dimmed of the layers beneath decides. */
static float dimmed_part_of_display(const struct requests *requests, const struct layer *fade,
                                    const struct layer *previous)
{
    const struct output_config *display = fade->output->config;
    const struct layer *highest = NULL;

    for (size_t i = 0; requests->dims.top && i < display->n_elements; i++) {
        const struct layer *shown = layer_in_sight(requests, &display->elements[i]);

        if (shown && !stays_above(shown, fade, previous) &&
            (!highest || layer_beats(shown, highest)))
            highest = shown;
    }
    return highest ? dimmed_part(requests, highest, fade) : 1;
}

/*
 * Dots that are only on or off may be dark at a level above zero, in the lower half of a ramp.
 * Only the dots that the new layer takes over count.
 */
static bool switches_are_dark(const struct requests *requests, const struct layer *layer,
                              const struct layer *previous, usec_t now)
{
    const struct output *display = layer->output;
    bool any = false;

    for (size_t i = 0; i < display->n_chips; i++)
        if (!requests->outputs->board->chips[display->chips[i]].type->dimmer_side)
            return false;

    AUTO_FREE float *values = snapshot_elements(requests->devices, display, now);
    for (size_t i = 0; i < display->config->n_elements; i++) {
        if (stays_above(layer_in_sight(requests, &display->config->elements[i]), layer, previous))
            continue;
        if (values[i] > 0)
            return false;
        any = true;
    }
    return any;
}

/* A fade begins at the level in sight, and a level effect on a display takes the picture beneath.
 */
static void take_over_light(const struct requests *requests, struct layer *layer,
                            const struct layer *previous, usec_t now)
{
    struct color_curve *curve = &layer->curve;

    if (layer->inheritance.active) {
        float level = layer_inherit(requests->outputs, layer, previous, now);
        if (curve->n_from)
            curve->from[0] = switches_are_dark(requests, layer, previous, now)
                                 ? 0
                                 : level * dimmed_part_of_display(requests, layer, previous);
    } else if (curve->n_from) {
        AUTO_FREE float *values = snapshot_elements(requests->devices, layer->output, now);
        const struct element *elements = layer->output->config->elements;

        for (size_t i = 0; i < curve->n_from; i++)
            curve->from[i] =
                values[i] * dimmed_part(requests, layer_in_sight(requests, &elements[i]), layer);
    }
}

static const struct picture *own_picture(const struct layer *layer)
{
    return layer->timed_by == TIMED_BY_PICTURE ? layer->pieces[0].picture : NULL;
}

static const struct scroll *own_scroll(const struct layer *layer)
{
    const struct picture *picture = own_picture(layer);

    return picture && picture->kind == PICTURE_SCROLL ? &picture->scroll : NULL;
}

/* The time of one cycle or pass of the layer's effect, or 0 if nothing repeats. */
static double cycle_time(const struct layer *layer)
{
    const struct picture *picture = own_picture(layer);

    if (picture)
        return picture_moves(picture, 0) ? picture_cycle_time(picture) : 0;
    return layer->curve.kind == CURVE_STEPS || layer->curve.kind == CURVE_BREATHE
               ? (double)layer->curve.period
               : 0;
}

/* The earliest time at which the layer looks as at `time`, so that a count still has its cycles. */
static usec_t earliest_time(const struct layer *layer, double time)
{
    double delay = (double)layer->curve.delay;

    if (own_scroll(layer))
        return scroll_earliest_time(own_scroll(layer), (usec_t)time);
    return (usec_t)(time < delay ? time : delay + fmod(time - delay, cycle_time(layer)));
}

/*
 * Cycles count from the zero of the monotonic clock. An endless effect joins the cycle under way,
 * and an effect with a count waits, dark, for the start of the next.
 */
static usec_t time_in_step(struct layer *layer, usec_t now)
{
    double cycle = cycle_time(layer);
    double into = fmod((double)now, cycle);

    if (layer_clock(layer)->total == NEVER)
        return earliest_time(layer, (double)now + cycle);
    return into > 0 ? (usec_t)(into - cycle) : 0;
}

/* A scroll keeps the place of its text's start. Any other cycle keeps the part that has passed. */
static usec_t continued_time(const struct layer *layer, struct layer *previous, usec_t now)
{
    const struct scroll *scroll = own_scroll(layer), *earlier = own_scroll(previous);
    usec_t time = MAX(effect_clock_time(layer_clock(previous), now), 0);

    if (!scroll && !earlier)
        return earliest_time(layer, (double)time * (cycle_time(layer) / cycle_time(previous)));
    if (!scroll || !earlier || scroll->direction != earlier->direction)
        return 0;

    return earliest_time(
        layer, (double)scroll_same_place(scroll, earlier, scroll_earliest_time(earlier, time)));
}

/* The very clock goes over to the new layer, so that a chip's engine runs on undisturbed. */
static void take_over_clock(struct layer *layer, struct layer *previous)
{
    if (own_picture(layer)) {
        picture_unref(layer->pieces[0].picture);
        layer->pieces[0].picture = picture_ref(previous->pieces[0].picture);
    } else {
        layer->curve.shape = previous->curve.shape;
        effect_clock_move(&layer->curve.clock, &previous->curve.clock);
    }
}

static void start_clock(struct layer *layer, struct layer *previous, enum continuation continuation,
                        usec_t now)
{
    struct effect_clock *clock = layer_clock(layer);
    bool may_continue = continuation != CONTINUE_NEVER && previous &&
                        layer_clock(previous)->total == NEVER && cycle_time(previous) > 0;

    effect_clock_seek(&layer->curve.clock, now, 0);
    effect_clock_seek(clock, now, 0);
    if (cycle_time(layer) <= 0)
        return;

    if (may_continue && clock->total == NEVER && layer->fingerprint == previous->fingerprint &&
        layer->timed_by == previous->timed_by) {
        take_over_clock(layer, previous);
    } else if (layer->sync) {
        effect_clock_seek(clock, now, time_in_step(layer, now));
    } else if (may_continue && continuation == CONTINUE_ALWAYS) {
        effect_clock_seek(clock, now, continued_time(layer, previous, now));
        clock->shown = true;
    }
}

static void postpone(usec_t *deadline, usec_t delay)
{
    if (*deadline != NEVER)
        *deadline += delay;
}

void request_start(struct requests *requests, struct request *request,
                   const enum continuation *continuations, usec_t now)
{
    /* No layer shows before all have started, so that none starts from another's light. */
    for (size_t i = 0; i < request->n_layers; i++) {
        struct layer *layer = request->layers[i];

        layer->order = ++requests->last_order;
        take_over_light(requests, layer, output_find_layer(layer->output, layer->name), now);
    }
    request->waiting = false;
    postpone(&request->deadline, now - request->accepted_at);
    for (size_t i = 0; i < request->n_layers; i++) {
        struct layer *layer = request->layers[i];
        struct layer *previous = output_find_layer(layer->output, layer->name);

        start_clock(layer, previous, continuations ? continuations[i] : CONTINUE_NEVER, now);
        postpone(&layer->deadline, now - request->accepted_at);
        if (previous)
            request_drop_layer(requests, previous, REASON_REPLACED);
        request_show_layer(requests, layer);
        if (own_picture(layer) && own_picture(layer)->time)
            requests_reschedule(requests);
    }

    usec_t due = request_expire(requests, request, now);
    requests->next_expiry = MIN(requests->next_expiry, due);
}

void default_start(const struct requests *requests, struct layer *layer, usec_t now)
{
    take_over_light(requests, layer, NULL, now);
    layer->inheritance.active = false;
    start_clock(layer, NULL, CONTINUE_NEVER, now);
}
