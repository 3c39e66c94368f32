/* Writes and ends layers (docs/effects.md, "Layers", "Taking turns" and "Lifetimes"). */
#include "tests/reference/reference.h"

#include <stdio.h>
#include <stdlib.h>

#include "tests/reference/clock.h"
#include "tests/reference/dims.h"
#include "tests/reference/outset.h"
#include "tests/reference/takeover.h"
#include "tests/support/test.h"

static struct output *output_named(struct reference *reference, const char *name)
{
    return &reference
                ->outputs[ref_output_named(reference->board, name) - reference->board->outputs];
}

/* Also removes the layers whose picture it had kept. */
static void remove_layer(struct output *output, struct layer *layer)
{
    layer->output = NULL;
    for (size_t i = 0; i < output->n_layers; i++)
        if (output->layers[i].output && output->layers[i].heir == layer)
            remove_layer(output, &output->layers[i]);
}

/* The picture lies where the replaced layer lay, but never above the level effect that shows it. */
static void keep_beneath(struct layer *kept, const struct layer *heir, unsigned long depth)
{
    kept->heir = heir;
    if (kept->effect.priority > heir->effect.priority) {
        kept->effect.priority = heir->effect.priority;
        kept->order = heir->order - depth;
    }
}

/* Of a row of level effects that have replaced each other, only the last still gives its level. */
static void hand_down_picture(struct output *output, struct layer *replaced,
                              const struct layer *heir)
{
    for (size_t i = 0; i < output->n_layers; i++) {
        struct layer *kept = &output->layers[i];

        if (!kept->output || kept->heir != replaced)
            continue;
        if (is_level_effect(&kept->effect))
            remove_layer(output, kept);
        else
            keep_beneath(kept, heir, 2);
    }
    keep_beneath(replaced, heir, 1);
}

static struct layer *free_slot(struct output *output, usec_t now)
{
    size_t slot = 0;

    for (size_t i = 0; i < output->n_layers; i++) {
        struct layer *layer = &output->layers[i];

        if (layer->output && !layer->heir && layer->end < now - REFERENCE_PAST)
            remove_layer(output, layer);
    }
    while (output->n_layers && !output->layers[output->n_layers - 1].output)
        output->n_layers--;
    while (slot < output->n_layers && output->layers[slot].output)
        slot++;
    assert_true(slot < LAYERS_MAX);
    output->n_layers = MAX(output->n_layers, slot + 1);
    return &output->layers[slot];
}

/* NULL is any name. */
static bool is_named(const struct layer *layer, const char *name)
{
    return layer->output && layer->id && !layer->heir &&
           (!name || strcmp(layer->effect.layer, name) == 0);
}

static struct layer *layer_named(struct output *output, const char *name, usec_t now)
{
    for (size_t i = 0; i < output->n_layers; i++)
        if (is_named(&output->layers[i], name) && now < output->layers[i].end)
            return &output->layers[i];
    return NULL;
}

/* Does nothing if the request has finished already, or is too old to be known. */
static void set_finish(struct reference *reference, usec_t now, struct finish finish)
{
    for (struct finish *known = reference->finishes;
         known < reference->finishes + REFERENCE_REQUESTS; known++) {
        if (known->id == finish.id && now < known->moment) {
            finish.by_chip |= known->by_chip;
            *known = finish;
        }
    }
}

static void finish_early(struct reference *reference, uint32_t id, usec_t now, const char *reason)
{
    set_finish(reference, now, (struct finish){id, now, reason, false});
}

/* Sets when the layer goes, and gives the Finished signal that comes unless it is ended sooner. */
static struct finish plan_lifetime(const struct reference *reference, struct layer *layer)
{
    const struct ref_picture *picture = layer->picture.width ? &layer->picture : NULL;
    const struct ref_effect *effect = &layer->effect;
    usec_t start = layer->start, cycle = ref_effect_cycle(effect);
    usec_t expiry = effect->timeout ? layer->written + effect->timeout : NEVER, counted = NEVER;
    bool counted_scroll = effect->count && picture && picture->scrolls;
    bool comes_to_rest = effect->kind == REF_SET || effect->kind == REF_FADE ||
                         (picture && !ref_picture_moves(picture));
    bool by_chip = reference->engines && (counted_scroll || effect->kind == REF_FADE);

    if (counted_scroll)
        counted = start + at_the_latest(reference, picture->duration);
    else if (effect->count)
        counted = picture ? start + picture->duration
                          : start + llround((effect->phase + effect->count) * (double)cycle);

    layer->end = MIN(expiry, counted);
    if (layer->end == NEVER && comes_to_rest)
        return (struct finish){layer->id, start + cycle, "completed", by_chip};
    return (struct finish){layer->id, layer->end, counted <= expiry ? "completed" : "expired",
                           by_chip};
}

static void choose_name(const struct ref_effect *effect, uint32_t id, char name[REF_WORD_MAX])
{
    if (effect->layer[0])
        copy_text(name, REF_WORD_MAX, effect->layer);
    else if (effect->count || effect->timeout)
        snprintf(name, REF_WORD_MAX, "request-%u", id);
    else
        copy_text(name, REF_WORD_MAX, "default");
}

static void write_layer(struct reference *reference, struct output *output, usec_t now,
                        const struct request *request)
{
    const struct ref_effect *effect = &request->effect;
    uint32_t id = request->id;
    struct layer *slot = free_slot(output, now);
    struct layer layer = {.output = output,
                          .effect = *effect,
                          .picture = request->picture,
                          .id = id,
                          .written = now,
                          .view = &output->views[slot - output->layers]};

    choose_name(effect, id, layer.effect.layer);

    struct layer *replaced = layer_named(output, layer.effect.layer, now);

    layer.order = 3 * (reference->edition + 1); /* leaves room for keep_beneath() */
    layer.start = start_of_clock(&layer, replaced);
    if (effect->kind == REF_FADE)
        note_levels_in_sight(reference, &layer);
    set_finish(reference, now, plan_lifetime(reference, &layer));
    *slot = layer;

    if (replaced) {
        finish_early(reference, replaced->id, now, "replaced");
        if (output->config->width && is_level_effect(effect))
            hand_down_picture(output, replaced, slot);
        else
            remove_layer(output, replaced);
    }
    reference->edition++;
    if (effect->kind == REF_FADE) {
        slot->outset.parts = view_of(reference, slot, now)->parts;
        slot->outset.had_picture = slot->view->has_picture;
        reference->edition++;
    }
}

static struct request take_waiting(struct output *output, size_t index)
{
    struct request request = output->waiting[index];

    memmove(&output->waiting[index], &output->waiting[index + 1],
            (--output->n_waiting - index) * sizeof(request));
    return request;
}

/* Whether a layer is that of a queued request which is having its turn. */
static bool has_turn(const struct layer *layer, usec_t now)
{
    return is_named(layer, NULL) && layer->effect.queues && now < layer->end;
}

/* Only the first of the highest priority can be free to go, and then all others wait for it. */
static void give_turn(struct reference *reference, struct output *output, usec_t now)
{
    size_t next = 0;

    if (!output->n_waiting)
        return;
    for (size_t i = 0; i < output->n_waiting; i++)
        if (output->waiting[i].effect.priority > output->waiting[next].effect.priority)
            next = i;
    for (size_t i = 0; i < output->n_layers; i++)
        if (has_turn(&output->layers[i], now) &&
            output->layers[i].effect.priority >= output->waiting[next].effect.priority)
            return;

    struct request request = take_waiting(output, next);

    write_layer(reference, output, now, &request);
}

void reference_run(struct reference *reference, usec_t now)
{
    while (reference->now < now) {
        usec_t next = now;

        for (size_t i = 0; i < reference->n_outputs; i++)
            for (size_t k = 0; k < reference->outputs[i].n_layers; k++)
                if (has_turn(&reference->outputs[i].layers[k], reference->now))
                    next = MIN(next, reference->outputs[i].layers[k].end);
        reference->now = next;
        for (size_t i = 0; i < reference->n_outputs; i++)
            give_turn(reference, &reference->outputs[i], next);
    }
}

static void submit(struct reference *reference, struct output *output, usec_t now,
                   const struct request *request)
{
    if (request->id)
        reference->finishes[reference->n_requests++ % REFERENCE_REQUESTS] =
            (struct finish){request->id, NEVER, "", false};
    if (request->effect.queues) {
        assert_true(output->n_waiting < LAYERS_MAX);
        output->waiting[output->n_waiting++] = *request;
    } else {
        write_layer(reference, output, now, request);
    }
    give_turn(reference, output, now);
    for (size_t i = 0; i < output->n_waiting; i++)
        output->waiting[i].effect.restarts = true;
}

static struct request read_request(const struct output *output, uint32_t id, const char *line)
{
    struct request request = {.id = id,
                              .effect = ref_effect_parse(line, output->config->width > 0)};

    if (request.effect.kind == REF_TEXT || request.effect.kind == REF_SCROLL)
        ref_picture_of_text(&request.picture, output->config, &request.effect);
    if (request.effect.kind == REF_BAR)
        ref_picture_of_bar(&request.picture, output->config, &request.effect);
    if (request.effect.kind == REF_CHASE || request.effect.kind == REF_RAINBOW)
        ref_picture_of_wave(&request.picture, output->config, &request.effect);
    return request;
}

void reference_request(struct reference *reference, usec_t now, uint32_t id, const char *output,
                       const char *line)
{
    struct output *target = output_named(reference, output);
    struct request request = read_request(target, id, line);

    submit(reference, target, now, &request);
}

void reference_draw(struct reference *reference, usec_t now, uint32_t id, const char *output,
                    struct ref_frames frames, const char *options)
{
    AUTO_FREE char *line = xasprintf("draw %s", options);
    struct output *target = output_named(reference, output);
    struct request request = read_request(target, id, line);

    ref_picture_of_frames(&request.picture, target->config, &request.effect, frames);
    submit(reference, target, now, &request);
}

void reference_clear(struct reference *reference, usec_t now, const char *output, const char *layer)
{
    struct output *target = output_named(reference, output);

    for (size_t i = 0; i < target->n_layers; i++) {
        if (is_named(&target->layers[i], layer)) {
            finish_early(reference, target->layers[i].id, now, "cancelled");
            remove_layer(target, &target->layers[i]);
        }
    }
    for (size_t i = target->n_waiting; i-- > 0;)
        if (!layer || strcmp(target->waiting[i].effect.layer, layer) == 0)
            finish_early(reference, take_waiting(target, i).id, now, "cancelled");
    reference->edition++;
    give_turn(reference, target, now);
}

void reference_stop(struct reference *reference)
{
    for (size_t i = 0; i < reference->n_outputs; i++) {
        struct output *output = &reference->outputs[i];
        const char *line = output->config->on_stop;

        if (!line || strcmp(line, "keep") == 0)
            continue;

        struct request request =
            read_request(output, 0, strcmp(line, "dark") == 0 ? "set off" : line);

        output->on_stop = (struct layer){.output = output,
                                         .effect = request.effect,
                                         .picture = request.picture,
                                         .view = &output->on_stop_view};
    }
    reference->stopped = true;
    reference->edition++;
}

void reference_brightness(struct reference *reference, const char *output, double brightness)
{
    *(output ? &output_named(reference, output)->brightness : &reference->brightness) = brightness;
}

void reference_dim(struct reference *reference, usec_t now, uint32_t id, double level,
                   const char *options)
{
    AUTO_FREE char *line = xasprintf("set on %s", options);
    struct ref_effect effect = ref_effect_parse(line, false);
    struct dim dim = {id, "", effect.priority, level,
                      effect.timeout ? now + effect.timeout : NEVER};

    choose_name(&effect, id, dim.name);
    reference->finishes[reference->n_requests++ % REFERENCE_REQUESTS] =
        effect.timeout ? (struct finish){id, dim.end, "expired", false}
                       : (struct finish){id, now, "completed", false};

    uint32_t replaced = write_dim(reference, now, dim);
    if (replaced)
        finish_early(reference, replaced, now, "replaced");
}

uint32_t reference_id(const struct reference *reference, size_t slot)
{
    return reference->finishes[slot].id;
}

const char *reference_finished(const struct reference *reference, size_t slot, usec_t moment)
{
    const struct finish *finish = &reference->finishes[slot];

    return finish->by_chip ? NULL : moment < finish->moment ? "" : finish->reason;
}

struct reference *reference_new(const struct ref_board *board, bool engines, usec_t start)
{
    struct reference *reference = xcalloc(1, sizeof(*reference));

    reference->board = board;
    reference->engines = engines;
    reference->now = start;
    reference->brightness = 1;
    for (const struct ref_output *config = board->outputs; config->name; config++) {
        assert_true(reference->n_outputs < OUTPUTS_MAX);
        struct output *output = &reference->outputs[reference->n_outputs++];

        output->config = config;
        output->brightness = 1;
        output->n_places = ref_places(board, config, output->places);
        for (size_t i = 0; i < output->n_places; i++) {
            const struct ref_place *place = &output->places[i];

            assert_true(place->chip - board->chips < CHIPS_MAX);
            output->place_of[place->chip - board->chips][place->led] = place;
        }
        if (config->default_effect)
            reference_request(reference, start, 0, config->name, config->default_effect);
    }
    return reference;
}

void reference_free(struct reference *reference)
{
    free(reference);
}

const struct ref_board *reference_board(const struct reference *reference)
{
    return reference->board;
}

bool reference_has_engines(const struct reference *reference)
{
    return reference->engines;
}
