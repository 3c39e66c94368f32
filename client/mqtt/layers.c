/* Keeps remote requests on remote layers, and their number within its limit. */
#include "client/mqtt/layers.h"

#include <stdio.h>
#include <string.h>

#include "client/lib/request.h"

/* A queued layer waits beside any other of its name. */
static const struct value *find_layer(const struct value *layers, const char *name, bool or_queued)
{
    VALUE_FOREACH (layer, layers)
        if (strcmp(value_get_text(layer, "name"), name) == 0 &&
            (or_queued || !value_get_integer(layer, "queued")))
            return layer;
    return NULL;
}

void layers_count(struct output *output, const struct value *layers)
{
    const struct value *main_layer = find_layer(layers, MAIN_LAYER, false);

    output->n_extra_layers = 0;
    output->scene_priority = INT32_MIN;
    VALUE_FOREACH (layer, layers) {
        const char *name = value_get_text(layer, "name");
        int32_t priority = (int32_t)value_get_integer(layer, "priority");

        output->n_extra_layers += layer != main_layer && layer_is_remote(name);
        if (layer_is_remote_scene(name))
            output->scene_priority = MAX(output->scene_priority, priority);
    }
}

static int count_if_stale(struct mirror *mirror, struct output *output)
{
    AUTO_VALUE struct value layers = {0};

    if (!output->stale || !output->n_extra_layers)
        return 0;
    int result = call_get(&mirror->client, LEDD_OUTPUT, output->name, "Layers", &layers);
    if (result >= 0)
        layers_count(output, &layers);
    return result;
}

int layers_choose_priority(struct mirror *mirror, struct output *output)
{
    int32_t max_priority = mirror->settings->max_priority;
    int32_t priority = usual_priority(max_priority), highest_scene = priority;

    for (size_t i = 0; i < mirror->n_outputs; i++) {
        struct output *other = &mirror->outputs[i];

        int result = count_if_stale(mirror, other);
        if (result < 0)
            return result;

        /* A group that has risen above one member's scene covers its other members too. */
        int32_t to_match =
            MAX(other->scene_priority, other == output ? INT32_MIN : other->main_priority);
        if (to_match > priority && outputs_may_overlap(output, other))
            priority = to_match;
        highest_scene = MAX(highest_scene, other->scene_priority);
    }
    priority = MIN(priority, highest_scene);
    output->main_priority = MIN(priority, max_priority);
    return 0;
}

static int add_extra_layer(struct mirror *mirror, struct output *output)
{
    unsigned n_pictures = 0;

    for (size_t i = 0; i < mirror->n_outputs; i++)
        if (mirror->outputs[i].n_extra_layers && object_is_display(mirror->outputs[i].object))
            n_pictures += mirror->outputs[i].n_extra_layers;

    bool output_full = output->n_extra_layers >= LIMIT_EXTRA_LAYERS;
    if (output_full || (object_is_display(output->object) && n_pictures >= LIMIT_EXTRA_PICTURES))
        return error_set(&mirror->client.error, ENOSPC,
                         "%s %d remote layers, which is the limit; wait for some to end, or send "
                         "\"clear\"",
                         output_full ? "the output has" : "the displays have",
                         output_full ? LIMIT_EXTRA_LAYERS : LIMIT_EXTRA_PICTURES);
    output->n_extra_layers++;
    /* If the request is refused after all, the next look counts again. */
    output->stale = true;
    return 0;
}

int layers_reserve(struct mirror *mirror, struct output *output, struct options *options)
{
    AUTO_VALUE struct value layers = {0};

    if (strcmp(options->layer, MAIN_LAYER) == 0 && !options->queue)
        return 0;
    int result = call_get(&mirror->client, LEDD_OUTPUT, output->name, "Layers", &layers);
    if (result < 0)
        return result;

    layers_count(output, &layers);
    if (options->queue || !find_layer(&layers, options->layer, false))
        result = add_extra_layer(mirror, output);

    /* ledd would name the layer too, but not so that it is known as remote. */
    for (unsigned number = 1; !*options->layer; number++) {
        snprintf(options->layer, sizeof(options->layer), REMOTE_PREFIX "request-%u", number);
        if (find_layer(&layers, options->layer, true))
            *options->layer = '\0';
    }
    return result;
}

int layers_show(struct mirror *mirror, struct output *output, struct effect *effect)
{
    struct request request = {0};

    int result = layers_reserve(mirror, output, &effect->options);
    return result < 0 ? result : request_show(&mirror->client, &request, output->name, effect);
}

static int clear_if_remote(struct mirror *mirror, const char *output, const char *name)
{
    if (!layer_is_remote(name))
        return 0;
    return call_method(&mirror->client, LEDD_OUTPUT, output, "Clear", "s", name);
}

int layers_clear(struct mirror *mirror, const char *output, const char *name)
{
    AUTO_VALUE struct value layers = {0};

    if (*name)
        return clear_if_remote(mirror, output, name);

    /* From the bottom up, so that no covered layer shows for a moment. */
    int result = call_get(&mirror->client, LEDD_OUTPUT, output, "Layers", &layers);
    for (size_t i = layers.n_items; result >= 0 && i > 0; i--)
        result = clear_if_remote(mirror, output, value_get_text(&layers.items[i - 1], "name"));
    return result;
}
