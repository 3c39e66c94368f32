/* Keeps remote requests on remote layers, and their number within its limit. */
#include "client/mqtt/layers.h"

#include <stdio.h>
#include <string.h>

#include "client/lib/request.h"

static bool has_layer(const struct value *layers, const char *name)
{
    VALUE_FOREACH (layer, layers)
        if (strcmp(value_get_text(layer, "name"), name) == 0)
            return true;
    return false;
}

int layers_reserve(struct mirror *mirror, const char *output, struct options *options)
{
    AUTO_VALUE struct value layers = {0};
    unsigned others = 0;

    if (strcmp(options->layer, MAIN_LAYER) == 0 && !options->queue)
        return 0;
    int result = call_get(&mirror->client, LEDD_OUTPUT, output, "Layers", &layers);
    if (result < 0)
        return result;

    VALUE_FOREACH (layer, &layers) {
        const char *name = value_get_text(layer, "name");
        bool is_main = strcmp(name, MAIN_LAYER) == 0 && !value_get_integer(layer, "queued");
        bool replaced = strcmp(name, options->layer) == 0 && !options->queue &&
                        !value_get_integer(layer, "queued");

        others += layer_is_remote(name) && !is_main && !replaced;
    }
    if (others >= LIMIT_REMOTE_LAYERS)
        return error_set(&mirror->client.error, ENOSPC,
                         "\"%s\" has %d remote layers, which is the limit; wait for some to end, "
                         "or send \"clear\"",
                         output, LIMIT_REMOTE_LAYERS);

    /* ledd would name the layer too, but not so that it is known as remote. */
    for (unsigned number = 1; !*options->layer; number++) {
        snprintf(options->layer, sizeof(options->layer), REMOTE_PREFIX "request-%u", number);
        if (has_layer(&layers, options->layer))
            *options->layer = '\0';
    }
    return 0;
}

int layers_show(struct mirror *mirror, const char *output, struct effect *effect)
{
    struct request request = {0};

    int result = layers_reserve(mirror, output, &effect->options);
    return result < 0 ? result : request_show(&mirror->client, &request, output, effect);
}

static int clear_one(struct mirror *mirror, const char *output, const char *name)
{
    if (!layer_is_remote(name))
        return 0;
    return call_method(&mirror->client, LEDD_OUTPUT, output, "Clear", "s", name);
}

int layers_clear(struct mirror *mirror, const char *output, const char *name)
{
    AUTO_VALUE struct value layers = {0};

    if (*name)
        return clear_one(mirror, output, name);

    /* From the bottom up, so that no covered layer shows for a moment. */
    int result = call_get(&mirror->client, LEDD_OUTPUT, output, "Layers", &layers);
    for (size_t i = layers.n_items; result >= 0 && i > 0; i--)
        result = clear_one(mirror, output, value_get_text(&layers.items[i - 1], "name"));
    return result;
}
