/* From values to light (docs/effects.md, "Colours and brightness"). */
#include "tests/reference/dims.h"
#include "tests/reference/on-off.h"
#include "tests/reference/takeover.h"

#define DIMMERS_MAX 2

struct led {
    struct sight sight;
    struct span value, unseen_value;
    struct span unseen;            /* the light of a component that its light has no LED for */
    struct span by_share, by_ramp; /* if it is only on or off */
    bool may_light;                /* its layer is not steadily dark */
};

static struct span light_of(const struct reference *reference, const struct ref_place *place,
                            enum ref_part part, struct span value, double dim)
{
    double brightness = reference->brightness * dim, balance = 1;

    for (size_t i = 0; i < reference->n_outputs; i++) {
        const struct output *output = &reference->outputs[i];

        if (!place_in(reference, output, place->chip, place->led))
            continue;
        brightness *= output->brightness;
        balance *= output->config->balance[part] ? output->config->balance[part] : 1;
    }

    /* A ramp's first part of a step need not count as "above zero". */
    if (value.low < 1.0 / 255)
        value.low = 0;
    return (struct span){pow(value.low * brightness, place->gamma) * balance,
                         pow(value.high * brightness, place->gamma) * balance};
}

static void find_brightest_components(const struct led *leds, struct ref_light *lights)
{
    struct {
        struct span light, value;
    } tops[REF_LEDS_MAX] = {0}; /* by the first LED of each colour */

    for (int i = 0; i < REF_LEDS_MAX; i++) {
        if (!leds[i].sight.place)
            continue;

        int first = leds[i].sight.place->first_led;

        tops[first].light =
            span_larger(tops[first].light, span_larger(lights[i].light, leds[i].unseen));
        tops[first].value =
            span_larger(tops[first].value, span_larger(leds[i].value, leds[i].unseen_value));
    }
    for (int i = 0; i < REF_LEDS_MAX; i++) {
        if (!leds[i].sight.place)
            continue;
        lights[i].brightest = tops[leds[i].sight.place->first_led].light;
        lights[i].leads =
            span_reaches(leds[i].value, tops[leds[i].sight.place->first_led].value, 0);
        if (ref_is_strip(leds[i].sight.place->chip))
            lights[i].leads.low = 0;
    }
}

/* Whether a layer shares the chip with another that is not steadily dark. */
static bool has_company(const struct layer *layer, const struct led *leds)
{
    for (int i = 0; i < REF_LEDS_MAX; i++)
        if (leds[i].sight.layer != layer && leds[i].may_light)
            return true;
    return false;
}

/* Whether one layer has all the lit dots of a dimmer. Dark dots of other layers may count or not.
 */
static struct span has_one_layer(const struct ref_chip *chip, int dimmer, const struct led *leds)
{
    const struct layer *lit = NULL;
    struct span one = EXACTLY(1);

    for (int i = 0; i < REF_LEDS_MAX; i++) {
        const struct layer *layer = leds[i].sight.layer;

        if (ref_dimmer_of(chip, i) != dimmer || leds[i].by_share.high == 0)
            continue;
        if (one.low && has_company(layer, leds))
            one.low = 0;
        if (leds[i].by_share.low > 0 && lit && lit != layer)
            one.high = 0;
        if (leds[i].by_share.low > 0)
            lit = layer;
    }
    return one;
}

/* The dots of a dimmer are dark, or as bright as the brightest of them. */
static void share_dimmer(const struct ref_chip *chip, int dimmer, const struct led *leds,
                         struct ref_light *lights)
{
    struct span smooth = has_one_layer(chip, dimmer, leds), intensity = EXACTLY(0);

    for (int i = 0; i < REF_LEDS_MAX; i++) {
        if (ref_dimmer_of(chip, i) != dimmer)
            continue;
        lights[i].light = span_times(
            lights[i].light, span_times(leds[i].by_share, span_larger(smooth, leds[i].by_ramp)));
        intensity = span_larger(intensity, lights[i].light);
    }
    for (int i = 0; i < REF_LEDS_MAX; i++)
        if (ref_dimmer_of(chip, i) == dimmer)
            lights[i].light = span_times(intensity, span_above_zero(lights[i].light));
}

void reference_light(const struct reference *reference, const struct ref_chip *chip, usec_t moment,
                     usec_t lag, struct ref_light lights[REF_LEDS_MAX])
{
    struct led leds[REF_LEDS_MAX] = {0};

    for (int i = 0; i < REF_LEDS_MAX; i++) {
        struct sight sight = leds[i].sight = sight_of(reference, chip, i, moment, NULL);

        lights[i] = (struct ref_light){0};
        if (!sight.layer)
            continue;

        double dim = dim_of(reference, sight.layer, moment);

        leds[i].value = span_times(dot_of(reference, sight, moment, lag),
                                   level_of(reference, sight, moment - lag));
        lights[i].light = light_of(reference, sight.place, sight.place->part, leds[i].value, dim);
        if (!ref_is_on_or_off(chip, i)) {
            leds[i].unseen_value = unseen_level(reference, sight, moment - lag);
            leds[i].unseen = light_of(reference, sight.place, REF_MONO, leds[i].unseen_value, dim);
            continue;
        }
        leds[i].may_light = level_moves(reference, sight.layer, moment - lag) ||
                            ref_effect_peak(&sight.layer->effect, REF_MONO) > 0;
        leds[i].by_share = lit_by_share(reference, sight, moment, lag);
        leds[i].by_ramp = lit_by_ramp(reference, sight, moment - lag);
        if (ref_dimmer_of(chip, i) < 0)
            lights[i].light = span_times(span_above_zero(lights[i].light),
                                         span_times(leds[i].by_share, leds[i].by_ramp));
    }
    for (int dimmer = 0; ref_dimmer_of(chip, 0) >= 0 && dimmer < DIMMERS_MAX; dimmer++)
        share_dimmer(chip, dimmer, leds, lights);
    find_brightest_components(leds, lights);
}
