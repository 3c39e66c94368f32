#include "daemon/render/levels.h"

#include <string.h>

#include "daemon/render/canvas.h"
#include "daemon/render/colors.h"
#include "daemon/render/light.h"
#include "daemon/render/pixels.h"

/* The perceptual value of a full dot. */
static float dot_value(const struct layer_share *share, usec_t now)
{
    const struct color_curve *curve = &share->layer->curve;
    struct sample sample = layer_sample(share->layer, now);
    float value = curve_value(curve, &sample, COMPONENT_MONO, 0);

    if (share->undimmable &&
        value < curve_lit_from(curve, curve_time(curve, now), curve->n_from ? curve->from[0] : 0))
        return 0;
    return value;
}

float share_dot_light(const struct layer_share *share, usec_t now)
{
    return to_linear(dot_value(share, now), share->leds->gamma) * share->top_scale;
}

/* As share_dot_light(), at the highest level that the curve will still reach. */
static float peak_dot_light(const struct layer_share *share, usec_t now)
{
    struct sample peak = layer_peak(share->layer, now);
    float value = curve_peak_value(&share->layer->curve, &peak, COMPONENT_MONO, 0);

    return to_linear(value, share->leds->gamma) * share->top_scale;
}

static float peak_light(const struct composition *composition, const struct layer_share *share,
                        usec_t now)
{
    return share->kind == SHARE_DOTS ? peak_dot_light(share, now)
                                     : colors_peak_light(composition, share, now);
}

bool share_has_light(const struct composition *composition, const struct layer_share *share,
                     usec_t now)
{
    return peak_light(composition, share, now) > 0;
}

/* Marks the lit shares of on-off dots that have a dimmer in common with another lit share. */
static void find_undimmable(struct composition *composition)
{
    const struct chip_config *config = composition->chip->config;

    memset(composition->dimmer_users, 0, chip_dimmers(config) * sizeof(struct layer_share *));
    for (size_t s = 0; s < composition->n_shares; s++) {
        struct layer_share *share = &composition->shares[s];

        for (size_t i = 0; share->weight > 0 && i < share->count; i++) {
            struct layer_share **user =
                &composition->dimmer_users[chip_dimmer_of(config, share->leds[i].led)];
            if (*user && *user != share)
                (*user)->undimmable = share->undimmable = true;
            *user = share;
        }
    }
}

/*
 * With one lit layer, the master follows that layer's level, so a fade or blink leaves the dots
 * alone. With several, the master stays at their highest peak, so one layer's effect does not
 * disturb the rest.
 */
static void render_dots(struct composition *composition, usec_t now)
{
    float top = 0;
    size_t n_lit = 0;
    bool ramps = false, has_lights = false;

    for (size_t i = 0; i < composition->n_shares; i++) {
        struct layer_share *share = &composition->shares[i];
        share->weight = share->under_master ? peak_light(composition, share, now) : 0;
        top = MAX(top, share->weight);
        n_lit += share->weight > 0;
        has_lights |= share->weight > 0 && share->kind == SHARE_COLORS;
        share->undimmable = false;
        ramps |= share->on_off && layer_curve_moves(share->layer, now);
    }
    if (n_lit > 1 && ramps)
        find_undimmable(composition);
    composition->master_follows = n_lit == 1 && !has_lights;
    composition->top_light = top;
    composition->master = to_level(top);

    for (size_t i = 0; i < composition->n_shares; i++) {
        struct layer_share *share = &composition->shares[i];
        struct canvas canvas;
        if (share->weight <= 0 || share->kind != SHARE_DOTS)
            continue;

        float gain = share->fully_lit ? share->weight : share_dot_light(share, now);
        if (composition->master_follows)
            composition->master = to_level(gain);
        share->weight = composition->master_follows ? 1 : gain / top;
        canvas_init(&canvas, share->layer, now, share->on_off);
        canvas_paint(&canvas, share, composition->levels);
    }
}

static void render_colors(struct composition *composition, const struct layer_share *share,
                          usec_t now)
{
    struct colors colors;

    colors_init(&colors, composition, share, now, share->fully_lit);
    if (share->pixel_table && !share->fully_lit) {
        pixels_paint(&colors, composition->levels);
        return;
    }
    for (const struct owned_led *owned = share->leds; owned < share->leds + share->count; owned++)
        composition->levels[owned->led] = colors_level(&colors, owned);
}

void composition_render(struct composition *composition, usec_t now)
{
    memset(composition->levels, 0, composition->n_leds * sizeof(*composition->levels));
    if (composition->n_dots)
        render_dots(composition, now);
    for (size_t i = 0; i < composition->n_shares; i++)
        if (composition->shares[i].kind == SHARE_COLORS)
            render_colors(composition, &composition->shares[i], now);
}

struct frame composition_frame(const struct composition *composition, usec_t now)
{
    return (struct frame){
        .now = now,
        .dots = composition->levels,
        .master = composition->master,
        .ceiling = composition->ceiling,
        .channels = composition->levels + composition->n_dots,
        .channels_left_dark = composition->channels_left_dark,
        .dots_left_dark = composition->dots_left_dark,
    };
}

static bool any_lit(const struct layer_share *share, const uint16_t *levels)
{
    for (size_t i = 0; i < share->count; i++)
        if (levels[share->leds[i].led])
            return true;
    return false;
}

bool composition_idle(const struct composition *composition, usec_t now)
{
    for (size_t i = 0; i < composition->n_shares; i++) {
        const struct layer_share *share = &composition->shares[i];

        if (share_has_light(composition, share, now) &&
            (layer_moves(share->layer, now) || any_lit(share, composition->levels)))
            return false;
    }
    return true;
}

static void sample_colors(const struct composition *composition, const struct layer_share *share,
                          usec_t now, float *values, double *light)
{
    struct colors colors;

    colors_init(&colors, composition, share, now, false);
    for (const struct owned_led *owned = share->leds; owned < share->leds + share->count; owned++) {
        values[owned->led] = colors_value(&colors, owned);
        if (light)
            light[owned->led] = colors_light(&colors, owned);
    }
}

static void sample_dots(const struct layer_share *share, usec_t now, float *values, double *light)
{
    struct sample sample = layer_sample(share->layer, now);
    float level = curve_value(&share->layer->curve, &sample, COMPONENT_MONO, 0);
    float shown_level = dot_value(share, now);
    struct canvas meant, shown;

    canvas_init(&meant, share->layer, now, false);
    canvas_init(&shown, share->layer, now, share->on_off);
    for (const struct owned_led *dot = share->leds; dot < share->leds + share->count; dot++) {
        values[dot->led] = level * ((float)canvas_pixel(&meant, dot->x, dot->y) / 255);
        if (light)
            light[dot->led] =
                to_linear(shown_level * ((float)canvas_pixel(&shown, dot->x, dot->y) / 255),
                          dot->gamma) *
                dot->scale;
    }
}

void composition_sample(const struct composition *composition, usec_t now, float *values,
                        double *light)
{
    memset(values, 0, composition->n_leds * sizeof(*values));
    if (light)
        memset(light, 0, composition->n_leds * sizeof(*light));

    for (size_t i = 0; i < composition->n_shares; i++) {
        const struct layer_share *share = &composition->shares[i];

        if (share->kind == SHARE_DOTS)
            sample_dots(share, now, values, light);
        else
            sample_colors(composition, share, now, values, light);
    }
}
