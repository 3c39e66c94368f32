/* A fade starts from what shows (docs/effects.md, "On a light" and "On a display"). */
#include "tests/reference/outset.h"

#include <limits.h>

#include "tests/reference/dims.h"
#include "tests/reference/on-off.h"
#include "tests/reference/takeover.h"

static struct span level_in_sight(const struct reference *reference, struct sight sight, usec_t now)
{
    if (is_blank(sight, now))
        return EXACTLY(0);
    return ends_by_chip(reference, sight.cell) ? UP_TO(1) : level_of(reference, sight, now);
}

/* Whether a dimmer may be keeping a dot lit in the lower half of a ramp. */
static bool may_ramp_smoothly(const struct reference *reference, struct sight sight, usec_t now)
{
    struct ref_light lights[REF_LEDS_MAX];

    reference_light(reference, sight.place->chip, now, 0, lights);
    return lights[sight.place->led].light.high > 0 ||
           lit_by_share(reference, sight, now, 0).low == 0;
}

/* The part of its level that a dim has left of the light, for a fade that the dim does not reach.
 */
static struct span left_by_dims(const struct reference *reference, struct sight sight,
                                const struct layer *fade)
{
    double before = dim_of(reference, sight.layer, fade->written);
    double after = dim_of(reference, fade, fade->written);
    double part = before < after ? before / after : 1;

    /* On a display, another part of the picture may be less dimmed. */
    if (fade->output->config->width)
        return (struct span){part, 1};
    return EXACTLY(before == 0 && ref_is_on_or_off(sight.place->chip, sight.place->led) ? 0 : part);
}

void note_levels_in_sight(const struct reference *reference, struct layer *fade)
{
    const struct output *output = fade->output;
    usec_t now = fade->written;
    /* A display starts from its own picture, whatever its lights show. */
    const struct layer above_all = {.output = output, .id = 1, .effect.priority = INT_MAX};

    for (size_t i = 0; i < output->n_places; i++) {
        const struct ref_place *place = &output->places[i];
        struct sight sight = sight_of(reference, place->chip, place->led, now,
                                      output->config->width ? &above_all : NULL);
        struct span level = level_in_sight(reference, sight, now);

        if (!output->config->width && sight.layer)
            level = span_times(level, dot_of(reference, sight, now, 0));
        if (sight.layer)
            level = span_times(level, left_by_dims(reference, sight, fade));
        /* A display's hues may have been rounded to whole numbers up to 255. */
        if (output->config->width && place->part != REF_MONO)
            level = span_widened(level, level.high > 0 ? 0.5 / 255 : 0);
        /* The manual does not say if a picture that hides the fade has a say in its start. */
        if (output->config->width && sight.layer && sight.layer->id &&
            sight.layer->effect.priority > fade->effect.priority)
            level = UP_TO(1);
        fade->outset.lit[i] =
            span_times(span_above_zero(level), lit_by_ramp(reference, sight, now));
        if (ref_is_on_or_off(place->chip, place->led) && !output->config->width) {
            fade->outset.lit[i] =
                span_times(fade->outset.lit[i], lit_by_share(reference, sight, now, 0));
            level = span_times(level, fade->outset.lit[i]);
        }
        if (ref_dimmer_of(place->chip, place->led) >= 0 && fade->outset.lit[i].high == 0 &&
            level.high > 0)
            fade->outset.lit[i].high = may_ramp_smoothly(reference, sight, now);
        fade->outset.levels[i] = level;
    }
}
