#include "daemon/model/layer.h"

#include <stdlib.h>

float piece_gain(const struct layer *layer, const struct piece *piece, const struct sample *sample)
{
    if (piece->start_gain == piece->gain || sample->from_weight <= 0)
        return piece->gain;

    /* Weighting the gains by the two parts of the level keeps each dot's fade a straight line. */
    float old = sample->from_weight * layer->curve.from[0];
    float level = old + sample->value[COMPONENT_MONO];
    return level > 0 ? piece->gain + (piece->start_gain - piece->gain) * (old / level)
                     : piece->gain;
}

struct sample piece_color(const struct layer *layer, const struct piece *piece,
                          const struct sample *sample)
{
    struct sample color = {0};

    if (curve_value(&layer->curve, sample, COMPONENT_MONO, 0) <= 0)
        return color;

    float old = sample->from_weight > 0
                    ? sample->from_weight * layer->curve.from[0] * piece->start_gain
                    : 0;
    for (enum component c = 0; c < COMPONENT_MONO; c++)
        color.value[c] = old * ((float)piece->start_tint.rgb[c] / 255) +
                         sample->value[c] * piece->gain * ((float)piece->tint.rgb[c] / 255);
    color.value[COMPONENT_MONO] = old + sample->value[COMPONENT_MONO] * piece->gain;
    return color;
}

bool layer_beats(const struct layer *a, const struct layer *b)
{
    if (a->is_default != b->is_default)
        return b->is_default;
    return a->priority != b->priority ? a->priority > b->priority : a->order > b->order;
}

usec_t layer_end(const struct layer *layer)
{
    return effect_clock_end(layer->timed_by == TIMED_BY_PICTURE ? &layer->pieces[0].picture->clock
                                                                : &layer->curve.clock);
}

static size_t pictures_bytes(const struct layer *layer)
{
    size_t bytes = 0;

    for (size_t i = 0; i < layer->n_pieces; i++) {
        const struct picture *picture = layer->pieces[i].picture;
        if (picture)
            bytes += picture_bytes(picture) + picture->n_frames * sizeof(*picture->frame_ends) +
                     (picture->time ? sizeof(*picture->time) : 0);
    }
    return bytes;
}

size_t layer_bytes(const struct layer *layer)
{
    const struct layer *replaced = layer->inheritance.replaced;
    size_t bytes = sizeof(*layer) + layer->curve.n_steps * sizeof(*layer->curve.steps) +
                   layer->curve.n_from * sizeof(*layer->curve.from);

    if (!layer->inheritance.active)
        return bytes + pictures_bytes(layer);
    return replaced ? bytes + sizeof(*replaced) + pictures_bytes(replaced) : bytes;
}

struct picture *layer_moving_picture(const struct layer *layer, usec_t now)
{
    for (size_t i = 0; i < layer->n_pieces; i++) {
        struct picture *picture = layer->pieces[i].picture;
        if (picture && picture_moves(picture, effect_clock_time(&picture->clock, now)))
            return picture;
    }
    return NULL;
}

bool layer_moves(const struct layer *layer, usec_t now)
{
    return now != AT_REST && (layer_curve_moves(layer, now) || layer_moving_picture(layer, now));
}

bool layer_has_picture(const struct layer *layer, const struct picture *picture)
{
    for (size_t i = 0; i < layer->n_pieces; i++)
        if (layer->pieces[i].picture == picture)
            return true;
    return false;
}

bool layer_shows_stream(const struct layer *layer)
{
    for (size_t i = 0; i < layer->n_pieces; i++)
        if (layer->pieces[i].picture && layer->pieces[i].picture->live)
            return true;
    return false;
}

bool layer_offloaded(const struct layer *layer, usec_t now, const char **reason)
{
    const struct picture *picture = layer_moving_picture(layer, now);
    const struct effect_clock *clock = &layer->curve.clock;

    *reason = "";
    if (!layer_curve_moves(layer, now)) {
        if (!picture)
            return false;
        clock = &picture->clock;
    }
    if (clock->on_chip)
        return true;
    *reason = *clock->reason ? clock->reason : "it does not show";
    return false;
}

struct effect_clock *layer_clock(struct layer *layer)
{
    return layer->timed_by == TIMED_BY_PICTURE ? &layer->pieces[0].picture->clock
                                               : &layer->curve.clock;
}

void layer_drop_pieces(struct layer *layer)
{
    while (layer->n_pieces)
        picture_unref(layer->pieces[--layer->n_pieces].picture);
}

void layer_free(struct layer *layer)
{
    while (layer) {
        struct layer *replaced = layer->inheritance.replaced;

        curve_release(&layer->curve);
        layer_drop_pieces(layer);
        free(layer->pieces);
        free(layer);
        layer = replaced;
    }
}
