#include "daemon/render/composition.h"

#include <stdlib.h>

#include "daemon/model/dims.h"
#include "daemon/render/light.h"

/* What the outputs that contain an LED say about that LED. */
struct led_owner {
    struct layer *winner;
    const struct output *base; /* the display of the LED's matrix, or else its light */
    float brightness;
};

void composition_init(struct composition *composition, const struct chip *chip)
{
    const struct chip_config *config = chip->config;
    size_t n_leds = chip_leds(config);

    *composition = (struct composition){
        .chip = chip,
        .brightness = 1,
        .on_stop = ON_STOP_UNSTATED,
        .stale = true,
        .n_dots = chip_dots(config),
        .n_leds = n_leds,
        .owners = xcalloc(n_leds, sizeof(struct led_owner)),
        .owned_leds = xcalloc(n_leds, sizeof(struct owned_led)),
        .levels = xcalloc(n_leds, sizeof(uint16_t)),
        .dimmer_users = xcalloc(chip_dimmers(config), sizeof(struct layer_share *)),
    };
}

static void drop_shares(struct composition *composition)
{
    for (size_t i = 0; i < composition->n_shares; i++)
        free(composition->shares[i].pixel_table);
    composition->n_shares = 0;
}

void composition_release(struct composition *composition)
{
    drop_shares(composition);
    free(composition->bindings);
    free(composition->owners);
    free(composition->owned_leds);
    free(composition->colors);
    free(composition->dimmer_users);
    free(composition->shares);
    free(composition->levels);
}

static const struct element *first_element(const struct binding *binding)
{
    return binding->output->config->elements + binding->first;
}

static bool has_master(const struct composition *composition)
{
    return composition->n_dots && !composition->chip->config->shape.color;
}

static bool is_under_master(const struct composition *composition, const struct binding *binding)
{
    return has_master(composition) && first_element(binding)->led < composition->n_dots;
}

static enum share_kind kind_of(const struct composition *composition, const struct binding *binding)
{
    return binding->output->root->config->n_tiles && is_under_master(composition, binding)
               ? SHARE_DOTS
               : SHARE_COLORS;
}

static void add_binding(struct composition *composition, struct binding binding)
{
    if (!binding.count)
        return;
    if (!composition->colors && kind_of(composition, &binding) == SHARE_COLORS)
        composition->colors = xcalloc(composition->n_leds, sizeof(*composition->colors));
    /* At a stop, an output may show its top layer on some LEDs and its `on-stop` on others. */
    composition->shares =
        array_grow(composition->shares, composition->n_bindings, 2 * sizeof(struct layer_share));
    *APPEND(composition->bindings, composition->n_bindings) = binding;
}

void composition_bind(struct composition *composition, struct binding binding)
{
    size_t on_matrix = 0;

    while (on_matrix < binding.count &&
           first_element(&binding)[on_matrix].led < composition->n_dots)
        on_matrix++;
    add_binding(composition, (struct binding){binding.output, binding.first, on_matrix});
    add_binding(composition, (struct binding){binding.output, binding.first + on_matrix,
                                              binding.count - on_matrix});
    composition->stale = true;
}

void composition_unbind_all(struct composition *composition)
{
    drop_shares(composition);
    composition->n_bindings = 0;
    composition->stale = true;
}

static float dimmed(float brightness, double factor)
{
    return brightness > 0 && factor > 0 ? fmaxf((float)(brightness * factor), FAINTEST) : 0;
}

static void claim_leds(struct composition *composition, const struct binding *binding)
{
    const struct output *output = binding->output;
    const struct element *elements = first_element(binding);
    struct layer *layer = output_top(output);
    bool is_light = output->config->kind == OUTPUT_LIGHT && !output->config->derived;

    for (size_t i = 0; i < binding->count; i++) {
        struct led_owner *owner = &composition->owners[elements[i].led];

        owner->brightness = dimmed(owner->brightness, output->brightness);
        if (is_light || output->config->n_tiles)
            owner->base = output;
        if (is_light)
            composition->colors[elements[i].led].light = output;
        if (layer && (!owner->winner || layer_beats(layer, owner->winner)))
            owner->winner = layer;
    }
}

/* An LED follows the `on-stop` of the last output in the board file that states one for it. */
static void apply_on_stop(struct composition *composition)
{
    AUTO_FREE const struct output **deciders =
        xcalloc(composition->n_leds, sizeof(struct output *));

    for (size_t b = 0; b < composition->n_bindings; b++) {
        const struct binding *binding = &composition->bindings[b];
        for (size_t i = 0;
             binding->output->config->on_stop != ON_STOP_UNSTATED && i < binding->count; i++)
            deciders[first_element(binding)[i].led] = binding->output;
    }
    composition->left_dark = composition->n_bindings || composition->on_stop == ON_STOP_DARK;
    for (size_t led = 0; led < composition->n_leds; led++) {
        const struct output *decider = deciders[led];
        struct led_owner *owner = &composition->owners[led];
        enum on_stop on_stop = decider ? decider->config->on_stop : composition->on_stop;

        if (on_stop != ON_STOP_KEEP)
            owner->winner = decider ? decider->stop_layer : NULL;
        composition->left_dark &= on_stop == ON_STOP_DARK || !owner->base;
        if (on_stop == ON_STOP_DARK && led < composition->n_dots)
            composition->dots_left_dark = true;
        else if (on_stop == ON_STOP_DARK)
            composition->channels_left_dark |= UINT64_C(1) << (led - composition->n_dots);
    }
}

static void apply_dims(struct composition *composition)
{
    double level = 1;

    for (size_t led = 0; led < composition->n_leds; led++) {
        struct led_owner *owner = &composition->owners[led];

        if (!led || owner->winner != owner[-1].winner)
            level = dims_level(composition->dims, owner->winner);
        owner->brightness = dimmed(owner->brightness, level);
    }
}

static void apply_balance(struct composition *composition, const struct binding *binding)
{
    const double *balance = binding->output->config->balance;
    const struct element *elements = first_element(binding);

    for (size_t i = 0; binding->output->config->color && i < binding->count; i++)
        for (size_t c = 0; elements[i].component != COMPONENT_MONO && c < COMPONENT_MONO; c++)
            composition->colors[elements[i].led].balance[c] *= (float)balance[c];
}

/* A group holds whole lights. The LEDs of a light are all channels of one chip, or one pixel. */
static void find_siblings(struct composition *composition, const struct binding *binding,
                          size_t index)
{
    const struct element *elements = binding->output->config->elements;
    struct led_color *color = &composition->colors[elements[index].led];
    size_t reach = elements[index].led < composition->n_dots ? COMPONENT_MONO : CHIP_CHANNELS_MAX;
    size_t first = index - MIN(index - binding->first, reach);
    size_t end = MIN(index + reach, binding->first + binding->count);

    color->element = index;
    for (size_t c = 0; c < ARRAY_SIZE(color->siblings); c++)
        color->siblings[c] = NO_ELEMENT;
    for (size_t i = first; i < end; i++)
        if (elements[i].component != COMPONENT_MONO &&
            composition->colors[elements[i].led].light == color->light)
            color->siblings[elements[i].component] = i;
}

/* The output whose gamma holds for an LED, if `output` states none. */
static const struct output *gamma_parent(const struct composition *composition, unsigned led,
                                         const struct output *output)
{
    return output->root->config->gamma > 0 && output->config->kind == OUTPUT_DISPLAY
               ? output->root
               : composition->colors[led].light;
}

static bool shine_alike(const struct composition *composition, const struct owned_led *a,
                        const struct owned_led *b)
{
    for (size_t c = 0; composition->colors && c < COMPONENT_MONO; c++)
        if (composition->colors[a->led].balance[c] != composition->colors[b->led].balance[c])
            return false;
    return a->scale == b->scale && a->gamma == b->gamma;
}

/* A dot is `size` LEDs, and its first LED gets the run. */
static void find_runs(const struct composition *composition, const struct layer_share *share,
                      size_t size)
{
    for (size_t end = share->count; end > 0; end -= size) {
        struct owned_led *next = &share->leds[end], *here = next - size;
        bool joins = end < share->count && next->y == here->y && next->x == here->x + 1 &&
                     shine_alike(composition, here, next) &&
                     (next->run == 1 || next[size].led - next->led == next->led - here->led);

        here->run = joins ? next->run + 1 : 1;
    }
}

static bool has_whole_pixels(const struct composition *composition, const struct layer_share *share)
{
    if (!composition->chip->config->shape.color || !share->count || share->count % COMPONENT_MONO)
        return false;
    for (size_t i = 0; i < share->count; i++) {
        const struct owned_led *owned = &share->leds[i], *red = owned - i % COMPONENT_MONO;

        if (owned->component != owned - red || owned->led != red->led + owned->component ||
            owned->led >= composition->n_dots || owned->x != red->x || owned->y != red->y ||
            !shine_alike(composition, owned, red))
            return false;
    }
    return true;
}

/* Adds the share of the LEDs that `layer` has won, if there are any. Returns their number. */
static size_t add_share(struct composition *composition, const struct binding *binding,
                        struct layer *layer, struct owned_led *leds)
{
    const struct output *output = binding->output;
    const struct output_config *config = output->config;
    struct layer_share share = {.layer = layer,
                                .kind = kind_of(composition, binding),
                                .leds = leds,
                                .under_master = is_under_master(composition, binding)};

    share.on_off = share.under_master && composition->chip->config->type->dimmer_side;
    for (size_t i = binding->first; layer && i < binding->first + binding->count; i++) {
        const struct element *element = &config->elements[i];
        const struct led_owner *owner = &composition->owners[element->led];
        if (owner->winner != layer)
            continue;

        const struct output *gamma_source =
            config->gamma > 0 ? output : gamma_parent(composition, element->led, output);
        struct owned_led owned = {.led = element->led,
                                  .x = element->place % config->width,
                                  .y = element->place / config->width,
                                  .component = element->component,
                                  .gamma = (float)gamma_source->config->gamma};
        owned.scale = to_linear(owner->brightness, owned.gamma);
        if (config->kind == OUTPUT_LIGHT)
            find_siblings(composition, binding, i);
        share.gamma_table = gamma_source->gamma_table;
        share.top_scale = MAX(share.top_scale, owned.scale);
        leds[share.count++] = owned;
    }
    if (share.kind == SHARE_DOTS) {
        find_runs(composition, &share, 1);
    } else if (config->kind == OUTPUT_DISPLAY && has_whole_pixels(composition, &share)) {
        find_runs(composition, &share, COMPONENT_MONO);
        share.pixel_table = xcalloc(1, sizeof(*share.pixel_table));
    }
    if (share.count)
        composition->shares[composition->n_shares++] = share;
    return share.count;
}

static uint16_t find_ceiling(const struct composition *composition)
{
    unsigned brightest = 0;

    if (!has_master(composition))
        return 0;
    for (unsigned dot = 1; dot < composition->n_dots; dot++)
        if (composition->owners[dot].brightness > composition->owners[brightest].brightness)
            brightest = dot;

    const struct led_owner *owner = &composition->owners[brightest];
    return to_level(
        to_linear(owner->brightness, owner->base ? (float)owner->base->config->gamma : 1));
}

void composition_resolve(struct composition *composition)
{
    if (!composition->stale)
        return;

    for (size_t led = 0; led < composition->n_leds; led++)
        composition->owners[led] =
            (struct led_owner){.brightness = dimmed(1, composition->brightness)};
    for (size_t led = 0; composition->colors && led < composition->n_leds; led++)
        composition->colors[led] = (struct led_color){.balance = {1, 1, 1}};
    for (size_t i = 0; i < composition->n_bindings; i++) {
        claim_leds(composition, &composition->bindings[i]);
        apply_balance(composition, &composition->bindings[i]);
    }
    if (composition->on_stop != ON_STOP_UNSTATED)
        apply_on_stop(composition);
    if (composition->dims && composition->dims->top)
        apply_dims(composition);

    struct owned_led *leds = composition->owned_leds;
    drop_shares(composition);
    for (size_t i = 0; i < composition->n_bindings; i++) {
        const struct binding *binding = &composition->bindings[i];

        leds += add_share(composition, binding, output_top(binding->output), leds);
        leds += add_share(composition, binding, binding->output->stop_layer, leds);
    }
    composition->ceiling = find_ceiling(composition);
    composition->stale = false;
}

const struct layer *composition_layer(const struct composition *composition, unsigned led)
{
    return composition->owners[led].winner;
}

double composition_gamma(const struct composition *composition, unsigned led,
                         const struct output *output)
{
    return gamma_parent(composition, led, output)->config->gamma;
}
