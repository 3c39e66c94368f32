#include "tests/daemon/wanted-light.h"

#include <math.h>

#include "daemon/core/core.h"
#include "daemon/render/levels.h"
#include "tests/daemon/random-requests.h"

#define ROUNDING 1e-6

/* By the datasheets: 8-bit PWM, 5-bit current, two 6-bit duties, two 8-bit factors, or a switch. */
static double resolution(size_t chip, unsigned led)
{
    static const double steps[N_RANDOM_CHIPS] = {2.0 / 255, 2.0 / 255, 1.0 / 32, 3.0 / 64,
                                                 3.0 / 255};
    bool is_switch =
        (chip == RANDOM_LV5223GR && led >= 6) || (chip == RANDOM_LV5230LG && led >= 17 * 7);

    return is_switch ? 1 : steps[chip] + ROUNDING;
}

/*
 * The most that an engine's ramp shows of a component that software drops, as it is below half a
 * step. The LV5223GR ramps smoothly to a rounded current. Rounding at most doubles the peak, so the
 * light stays below one step; a whole step is a channel that was left on.
 */
static double glow_limit(size_t chip, double step)
{
    return chip == RANDOM_LV5223GR ? step - 2 * ROUNDING : step / 2;
}

/* The light that is wanted of a chip, over a stretch of time around now. */
struct range {
    double low[RANDOM_DOTS_MAX + 8], high[RANDOM_DOTS_MAX + 8];
    bool moving;  /* a ramp may be a step from dark, and an engine's shows what rounds to dark */
    double drift; /* a chip's scroll may be early or late while its level is on time */
};

/* The first LED whose light is outside its range, or `count`. */
static size_t first_wrong(size_t chip, size_t count, const double *light, const struct range *range)
{
    for (size_t led = 0; led < count; led++) {
        double step = resolution(chip, led);
        double as_dark = range->moving && step < 1 ? step : 0;
        double glow = as_dark > 0 ? glow_limit(chip, step) : 0;

        if (light[led] > 0 ? range->high[led] <= 0 && light[led] > glow : range->low[led] > as_dark)
            return led;
        if (light[led] < range->low[led] - step - range->drift ||
            light[led] > range->high[led] + step + range->drift)
            return led;
    }
    return count;
}

static double level_at(const struct color_curve *curve, usec_t moment)
{
    struct sample sample = curve_sample(curve, effect_clock_time(&curve->clock, moment));

    return pow(curve_value(curve, &sample, COMPONENT_MONO, 0), 2.2);
}

static void widen(struct range *range, const struct composition *composition, usec_t now,
                  usec_t offset)
{
    double wanted[RANDOM_DOTS_MAX + 8];
    float values[RANDOM_DOTS_MAX + 8];

    composition_sample(composition, now + offset, values, wanted);
    for (size_t led = 0; led < composition->n_leds; led++) {
        range->low[led] = offset ? fmin(range->low[led], wanted[led]) : wanted[led];
        range->high[led] = fmax(range->high[led], wanted[led]);
    }
    for (size_t i = 0; i < composition->n_shares; i++) {
        const struct layer *layer = composition->shares[i].layer;
        const struct picture *picture = layer_moving_picture(layer, now);
        if (picture && picture->clock.on_chip)
            range->drift = fmax(range->drift, fabs(level_at(&layer->curve, now + offset) -
                                                   level_at(&layer->curve, now)));
    }
}

static void check_chip(struct rig *rig, size_t chip, usec_t slack, const char *context)
{
    const char *name = random_chips[chip];
    const struct composition *composition =
        device_composition(devices_find(&rig_core(rig)->devices, name));
    const double *light = rig_light(rig, name);
    struct range range = {.moving = slack > 0};

    /* The range grows, a millisecond later and then one earlier, until the light fits in it. */
    for (usec_t offset = 0;; offset = offset > 0 ? -offset : MSEC - offset) {
        widen(&range, composition, rig_now(rig), offset);

        size_t led = first_wrong(chip, composition->n_leds, light, &range);
        if (led == composition->n_leds)
            return;
        if (offset <= -slack)
            fail_msg("%s, at %.3f: LED %zu of %s has %g, not %g to %g", context,
                     (double)rig_now(rig) / SECOND, led, name, light[led], range.low[led],
                     range.high[led]);
    }
}

void assert_light_is_wanted(struct rig *rig, usec_t slack, const char *context)
{
    random_tell(rig, "check", context);
    for (size_t chip = 0; chip < N_RANDOM_CHIPS; chip++)
        check_chip(rig, chip, slack, context);
}
