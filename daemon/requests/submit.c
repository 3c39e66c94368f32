#include "daemon/requests/submit.h"

#include <inttypes.h>
#include <stdio.h>

#include "daemon/requests/limits.h"
#include "daemon/requests/new-layer.h"
#include "daemon/requests/queue.h"
#include "daemon/requests/start.h"
#include "daemon/requests/update.h"
#include "daemon/util/memory.h"

static uint32_t next_id(const struct requests *requests)
{
    return requests->last_id == UINT32_MAX ? 1 : requests->last_id + 1;
}

/* Without a name, a request that will end gets a layer of its own, so that it replaces nothing. */
static void choose_layer_name(const struct requests *requests, const struct options *options,
                              bool streams, const char *scene, char name[NAME_SIZE])
{
    if (*options->layer)
        copy_text(name, NAME_SIZE, options->layer);
    else if (options->count || options->timeout_ms || options->hold || streams)
        snprintf(name, NAME_SIZE, "request-%" PRIu32, next_id(requests));
    else
        copy_text(name, NAME_SIZE, *scene ? scene : "default");
}

/* Makes every part's layer, and holds the layers against the limits. */
static int prepare(struct requests *requests, struct part *parts, size_t n_parts, const char *name,
                   bool queued, usec_t now, struct error *error)
{
    size_t bytes = requests->layer_bytes;
    int r = 0;

    for (size_t i = 0; r >= 0 && i < n_parts; i++) {
        const struct layer *previous = queued ? NULL : output_find_layer(parts[i].output, name);
        if (previous)
            bytes -= previous->bytes;
        else
            r = limits_check_count(parts[i].output, error);
    }
    for (size_t i = 0; r >= 0 && i < n_parts; i++) {
        struct part *part = &parts[i];
        const struct layer *previous = queued ? NULL : output_find_layer(part->output, name);
        struct layer *layer = part->layer;

        if (!layer)
            r = layer_new(requests->outputs, part->output, &part->effect, now, &layer, error);
        part->layer = layer;
        if (r < 0)
            return r;
        /* A layer that inherits keeps the picture that it replaces. */
        bytes += layer_bytes(layer) + (previous && layer->inheritance.active ? previous->bytes : 0);
        r = limits_check_bytes(bytes, error);
    }
    return r >= 0 && bytes > requests->layer_bytes ? memory_check(0, error) : r;
}

static enum continuation continuation_of(const struct options *options)
{
    if (!(options->given & BIT(OPTION_CONTINUE)))
        return CONTINUE_IF_SAME;
    return options->continues ? CONTINUE_ALWAYS : CONTINUE_NEVER;
}

static void commit(struct requests *requests, struct request *request, struct part *parts,
                   size_t n_parts, const char *name, usec_t now)
{
    AUTO_FREE enum continuation *continuations = xcalloc(n_parts, sizeof(*continuations));

    request_link(requests, request);
    for (size_t i = 0; i < n_parts; i++) {
        struct layer *layer = parts[i].layer;

        copy_text(layer->name, sizeof(layer->name), name);
        layer->order = ++requests->last_order;
        request_add_layer(requests, request, layer);
        continuations[i] = continuation_of(&parts[i].effect.options);
    }
    if (!queue_holds_back(request))
        request_start(requests, request, continuations, now);
    requests_update(requests, now);
}

int request_submit(struct requests *requests, struct part *parts, size_t n_parts,
                   const struct options *options, const char *scene, const char *owner,
                   uint32_t *id, struct error *error)
{
    usec_t now = requests_now(requests);
    unsigned stream_channels = n_parts ? parts[0].stream_channels : 0;
    char name[NAME_SIZE];

    /* A request that has just ended must not count against a limit, or lend its picture. */
    requests_update(requests, now);
    choose_layer_name(requests, options, stream_channels > 0, scene, name);
    int r = options_check(options, error);
    if (r >= 0)
        r = prepare(requests, parts, n_parts, name, options->queue, now, error);
    if (r < 0) {
        for (size_t i = 0; i < n_parts; i++)
            layer_free(parts[i].layer);
        return r;
    }

    struct request *request = xcalloc(1, sizeof(*request));
    request->id = *id = requests->last_id = next_id(requests);
    request->hold = options->hold;
    request->stream_channels = stream_channels;
    request->queued = options->queue;
    request->waiting = true;
    request->accepted_at = now;
    request->counted = options->count > 0;
    request->deadline = options->timeout_ms ? now + options->timeout_ms * MSEC : NEVER;
    copy_text(request->owner, sizeof(request->owner), owner);
    copy_text(request->scene, sizeof(request->scene), scene);
    commit(requests, request, parts, n_parts, name, now);
    return 0;
}

int request_effect(struct requests *requests, struct output *output, const struct effect *effect,
                   const char *owner, uint32_t *id, struct error *error)
{
    struct part part = {output, *effect};
    int r = effect_check(effect, error);

    return r < 0 ? r : request_submit(requests, &part, 1, &effect->options, "", owner, id, error);
}
