#include "daemon/device/snapshot.h"

#include <math.h>
#include <stdlib.h>

#include "daemon/render/colors.h"
#include "daemon/render/levels.h"

enum view_kind {
    VIEW_MEANT,
    VIEW_LIT,      /* as meant, but an LED that is only on or off counts as 0 while it is off */
    VIEW_OBSERVED, /* after brightness and rounding */
};

/* Fills in the values of the output's elements from `first` on that are on one chip. Returns their
 * end. */
static size_t sample_chip(const struct devices *devices, const struct output *output, size_t first,
                          usec_t now, enum view_kind view, float *values)
{
    const struct output_config *config = output->config;
    struct platform *platform = devices->environment.platform;
    uint32_t chip = config->elements[first].chip;
    const struct composition *composition = device_composition(devices->all[chip]);
    AUTO_FREE float *meant = xcalloc(composition->n_leds, sizeof(*meant));
    AUTO_FREE double *light =
        view == VIEW_MEANT ? NULL : xcalloc(composition->n_leds, sizeof(*light));
    size_t i = first;

    composition_sample(composition, now, meant, light);
    if (view == VIEW_OBSERVED && platform->read_light)
        platform->read_light(platform, device_config(devices->all[chip]), light);
    for (; i < config->n_elements && config->elements[i].chip == chip; i++) {
        unsigned led = config->elements[i].led;

        values[i] = meant[led];
        if (light && view == VIEW_OBSERVED)
            values[i] = (float)pow(light[led], 1 / composition_gamma(composition, led, output));
        else if (light && light[led] <= 0 && led_steps(composition, led) == 1)
            values[i] = 0;
    }
    return i;
}

static float *sample_elements(const struct devices *devices, const struct output *output,
                              usec_t now, enum view_kind view)
{
    float *values = xcalloc(output->config->n_elements, sizeof(*values));

    for (size_t i = 0; i < output->config->n_elements;)
        i = sample_chip(devices, output, i, now, view, values);
    return values;
}

float *snapshot_elements(const struct devices *devices, const struct output *output, usec_t now)
{
    return sample_elements(devices, output, now, VIEW_LIT);
}

static uint8_t to_byte(float value)
{
    return value > 0 ? (uint8_t)lroundf(CLAMP(value * 255, 1, 255)) : 0;
}

/* The segments of a digit are its channels. */
static struct snapshot snapshot_of_digits(const struct output_config *config, const float *values)
{
    struct snapshot snapshot = {config->width, 1, config->height,
                                xcalloc(config->width, config->height)};

    for (size_t i = 0; i < config->n_elements; i++) {
        unsigned place = config->elements[i].place;
        snapshot.values[place % config->width * config->height + place / config->width] =
            to_byte(values[i]);
    }
    return snapshot;
}

struct snapshot snapshot_take(const struct devices *devices, const struct output *output,
                              usec_t now, bool observed)
{
    const struct output_config *config = output->config;
    AUTO_FREE float *values =
        sample_elements(devices, output, now, observed ? VIEW_OBSERVED : VIEW_MEANT);

    if (config->segments)
        return snapshot_of_digits(config, values);

    struct snapshot snapshot = {config->width, config->height, config->color ? 3 : 1};
    size_t size = (size_t)snapshot.width * snapshot.height * snapshot.channels;

    /* A group shows the brightest of its members in each component. One colour counts as white. */
    snapshot.values = xcalloc(size, 1);
    for (size_t i = 0; i < config->n_elements; i++) {
        const struct element *element = &config->elements[i];
        uint8_t *dot = snapshot.values + (size_t)element->place * snapshot.channels;
        uint8_t value = to_byte(values[i]);

        for (unsigned c = 0; c < snapshot.channels; c++)
            if (element->component == c || element->component == COMPONENT_MONO)
                dot[c] = MAX(dot[c], value);
    }
    return snapshot;
}

const struct layer *snapshot_cover(const struct devices *devices, const struct output *output)
{
    const struct output_config *config = output->config;
    const struct layer *cover = NULL;

    for (size_t i = 0; i < config->n_elements; i++) {
        const struct element *element = &config->elements[i];
        const struct layer *layer =
            composition_layer(device_composition(devices->all[element->chip]), element->led);

        if (layer && layer->output != output && (!cover || layer_beats(layer, cover)))
            cover = layer;
    }
    return cover;
}

static bool changes_with_time(const struct layer *layer, usec_t now)
{
    for (size_t i = 0; i < layer->n_pieces; i++)
        if (layer->pieces[i].picture && layer->pieces[i].picture->time)
            return true;
    return layer_moves(layer, now) || layer_shows_stream(layer);
}

bool snapshot_moves(const struct devices *devices, const struct output *output, usec_t now)
{
    const struct output_config *config = output->config;
    const struct layer *previous = NULL;

    for (size_t i = 0; i < config->n_elements; i++) {
        const struct element *element = &config->elements[i];
        const struct layer *layer =
            composition_layer(device_composition(devices->all[element->chip]), element->led);

        if (layer && layer != previous && changes_with_time(layer, now))
            return true;
        previous = layer;
    }
    return false;
}
