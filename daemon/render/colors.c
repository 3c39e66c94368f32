#include "daemon/render/colors.h"

#include "daemon/render/light.h"

unsigned led_steps(const struct composition *composition, unsigned led)
{
    const struct chip *chip = composition->chip;

    if (led >= composition->n_dots)
        return chip->channel_steps[led - composition->n_dots];
    if (chip->config->shape.color)
        return chip->dot_steps;
    return chip->config->type->dimmer_side ? 1 : DOT_STEPS;
}

static bool is_display(const struct layer_share *share)
{
    return share->layer->output->config->kind == OUTPUT_DISPLAY;
}

size_t fade_index(const struct composition *composition, const struct layer_share *share,
                  const struct owned_led *owned)
{
    return is_display(share) ? 0 : composition->colors[owned->led].element;
}

void colors_init(struct colors *colors, const struct composition *composition,
                 const struct layer_share *share, usec_t now, bool at_peak)
{
    colors->composition = composition;
    colors->share = share;
    colors->time = curve_time(&share->layer->curve, now);
    colors->sample = curve_sample(&share->layer->curve, colors->time);
    colors->at_peak = at_peak;
    canvas_init(&colors->canvas, share->layer, now, false);
}

/* The whole colour of the light that an LED belongs to. */
static struct sample light_color(const struct colors *colors, const struct owned_led *owned,
                                 const struct sample *sample)
{
    const struct color_curve *curve = &colors->share->layer->curve;
    const struct led_color *led = &colors->composition->colors[owned->led];
    struct sample color = *sample;

    if (owned->component == COMPONENT_MONO)
        color.value[COMPONENT_MONO] = curve_value(curve, sample, COMPONENT_MONO, led->element);
    for (enum component c = 0; owned->component != COMPONENT_MONO && c < COMPONENT_MONO; c++)
        if (led->siblings[c] != NO_ELEMENT)
            color.value[c] = curve_value(curve, sample, c, led->siblings[c]);
    return color;
}

/* The whole colour of the dot that an LED belongs to. */
static struct sample dot_color(const struct colors *colors, const struct owned_led *owned,
                               const struct sample *sample, bool on_off)
{
    struct color dot;
    const struct piece *piece = canvas_dot(&colors->canvas, owned->x, owned->y, on_off, &dot);

    if (!piece)
        return (struct sample){0};

    struct sample color = piece_color(colors->share->layer, piece, sample);
    for (enum component c = 0; c < COMPONENT_MONO; c++)
        color.value[c] *= (float)dot.rgb[c] / 255;
    color.value[COMPONENT_MONO] *= (float)dot_level(dot.rgb, 3) / 255;
    return color;
}

static struct sample color_of(const struct colors *colors, const struct owned_led *owned,
                              bool on_off)
{
    /* A chip fades only from dark or to dark, so a fade's start and target never add up here. */
    struct sample sample = colors->at_peak ? curve_color_at_peak(&colors->share->layer->curve,
                                                                 colors->time, owned->component)
                                           : colors->sample;

    return is_display(colors->share) ? dot_color(colors, owned, &sample, on_off)
                                     : light_color(colors, owned, &sample);
}

float colors_value(const struct colors *colors, const struct owned_led *owned)
{
    return color_of(colors, owned, false).value[owned->component];
}

static float brightest_of(const struct sample *color, const struct owned_led *owned)
{
    if (owned->component == COMPONENT_MONO)
        return color->value[COMPONENT_MONO];
    return MAX(color->value[0], MAX(color->value[1], color->value[2]));
}

/* For an on-off LED: whether a ramp is in its lit half. */
static bool ramp_is_lit(const struct colors *colors, const struct owned_led *owned,
                        const struct sample *color)
{
    const struct color_curve *curve = &colors->share->layer->curve;
    struct sample start = {.from_weight = curve->kind == CURVE_FADE ? 1 : 0};

    if (colors->at_peak)
        return true;
    if (is_display(colors->share))
        return curve_value(curve, &colors->sample, COMPONENT_MONO, 0) >=
               curve_lit_from(curve, colors->time, curve_value(curve, &start, COMPONENT_MONO, 0));
    start = light_color(colors, owned, &start);
    return brightest_of(color, owned) >=
           curve_lit_from(curve, colors->time, brightest_of(&start, owned));
}

static float component_light(const struct colors *colors, const struct owned_led *owned,
                             const struct sample *color, enum component component)
{
    float light = to_linear(color->value[component], owned->gamma) * owned->scale;

    return component == COMPONENT_MONO
               ? light
               : light * colors->composition->colors[owned->led].balance[component];
}

float colors_light(const struct colors *colors, const struct owned_led *owned)
{
    unsigned steps = led_steps(colors->composition, owned->led);
    struct sample color = color_of(colors, owned, steps == 1);
    float value = color.value[owned->component];
    float brightest = brightest_of(&color, owned);
    float light = component_light(colors, owned, &color, owned->component);

    if (light <= 0 || !steps)
        return light;
    if (steps == 1)
        return value >= brightest / 2 && ramp_is_lit(colors, owned, &color) ? light : 0;
    if (value >= brightest || !is_below_half_a_step(light, steps))
        return light;
    for (enum component c = 0; c < COMPONENT_MONO; c++)
        if (!faint_light_stays(light, component_light(colors, owned, &color, c)))
            return 0;
    return light;
}

uint16_t colors_level(const struct colors *colors, const struct owned_led *owned)
{
    float light = colors_light(colors, owned);

    return to_level(
        colors->share->under_master && light > 0 ? light / colors->composition->top_light : light);
}

float colors_peak_light(const struct composition *composition, const struct layer_share *share,
                        usec_t now)
{
    struct sample peak = layer_peak(share->layer, now);
    float top = 0;

    for (const struct owned_led *owned = share->leds; owned < share->leds + share->count; owned++) {
        /* A display's pieces have hues of their own. */
        enum component component = is_display(share) ? COMPONENT_MONO : owned->component;
        float value = curve_peak_value(&share->layer->curve, &peak, component,
                                       fade_index(composition, share, owned));

        top = fmaxf(top, to_linear(value, owned->gamma) * owned->scale);
        /* Without a master, any light at all is the answer that counts. */
        if (top > 0 && !share->under_master)
            break;
    }
    return top;
}
