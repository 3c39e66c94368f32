#include "daemon/requests/requests.h"

#include <stdlib.h>
#include <string.h>

void request_finish(struct requests *requests, struct request *request, const char *reason)
{
    if (!request->finished)
        NOTIFY(requests->listener, finished, request->id, reason);
    request->finished = true;
    requests->revision++;
}

static void note_hold(struct requests *requests, const struct request *request, int change)
{
    if (request->hold)
        NOTIFY(requests->listener, held, request->owner, change);
}

void requests_mark_pictures_stale(struct requests *requests, const struct output *display)
{
    for (size_t i = 0; i < requests->outputs->count; i++) {
        struct output *other = &requests->outputs->all[i];
        other->pictures_stale |= displays_overlap(other->config, display->config);
    }
    requests->pictures_stale = true;
}

static void note_layer_changed(struct requests *requests, const struct layer *layer)
{
    const struct output *output = layer->output;

    requests->revision++;
    if (output == &requests->dims) {
        NOTIFY(requests->listener, dims_changed, output);
        devices_invalidate_all(requests->devices);
        return;
    }
    NOTIFY(requests->listener, layers_changed, output);
    if (layer->waiting)
        return;
    devices_invalidate(requests->devices, output);
    if (output->config->kind == OUTPUT_DISPLAY)
        requests_mark_pictures_stale(requests, output);
}

void request_link(struct requests *requests, struct request *request)
{
    request->next = requests->first;
    if (request->next)
        request->next->previous = request;
    requests->first = request;
    note_hold(requests, request, 1);
}

static void place_layer(struct requests *requests, struct layer *layer)
{
    output_insert_layer(layer->output, layer);
    requests->layer_bytes -= layer->bytes;
    layer->bytes = layer_bytes(layer);
    requests->layer_bytes += layer->bytes;
    note_layer_changed(requests, layer);
}

void request_add_layer(struct requests *requests, struct request *request, struct layer *layer)
{
    layer->request = request;
    layer->waiting = request->waiting;
    *APPEND(request->layers, request->n_layers) = layer;
    place_layer(requests, layer);
}

void request_show_layer(struct requests *requests, struct layer *layer)
{
    output_remove_layer(layer->output, layer);
    layer->waiting = false;
    place_layer(requests, layer);
}

void request_remove_layer(struct requests *requests, struct request *request, size_t index)
{
    struct layer *layer = request->layers[index];

    request->layers[index] = request->layers[--request->n_layers];
    requests->layer_bytes -= layer->bytes;
    output_remove_layer(layer->output, layer);
    note_layer_changed(requests, layer);
    /* The last frame may live on in a layer that inherits it, and is then saved by its hash. */
    if (request->stream_channels) {
        layer->pieces[0].picture->live = false;
        picture_examine(layer->pieces[0].picture);
    }
    layer_free(layer);
    /* The next in the queue may start. */
    if (request->queued)
        requests_reschedule(requests);
}

void request_end(struct requests *requests, struct request *request, const char *reason)
{
    while (request->n_layers)
        request_remove_layer(requests, request, request->n_layers - 1);
    request_finish(requests, request, reason);
    note_hold(requests, request, -1);
    if (request->stream_channels)
        NOTIFY(requests->listener, stream_ended, request->id);

    *(request->previous ? &request->previous->next : &requests->first) = request->next;
    if (request->next)
        request->next->previous = request->previous;
    free(request->layers);
    free(request);
}

bool request_has_counted_layer(const struct request *request)
{
    for (size_t i = 0; i < request->n_layers; i++)
        if (request->layers[i]->counted)
            return true;
    return false;
}

void request_drop_layer(struct requests *requests, struct layer *layer, const char *reason)
{
    struct request *request = layer->request;
    size_t index = 0;

    while (request->layers[index] != layer)
        index++;
    request_remove_layer(requests, request, index);
    if (!request->n_layers) {
        request_end(requests, request, reason);
        return;
    }
    if (request->counted && !request_has_counted_layer(request))
        request->cut_short = reason;
    requests_reschedule(requests);
}

struct request *request_find(const struct requests *requests, uint32_t id)
{
    struct request *request = requests->first;

    while (request && request->id != id)
        request = request->next;
    return request;
}

void requests_clear(struct requests *requests, struct output *output, const char *layer)
{
    for (struct layer *each = output->top, *below; each; each = below) {
        below = each->below;
        if (!*layer || strcmp(each->name, layer) == 0)
            request_drop_layer(requests, each, REASON_CANCELLED);
    }
}

void requests_end_held(struct requests *requests, const char *owner, const char *reason)
{
    for (struct request *request = requests->first, *next; request; request = next) {
        next = request->next;
        if (owner ? request->hold && strcmp(request->owner, owner) == 0
                  : request_needs_caller(request))
            request_end(requests, request, reason);
    }
}

void requests_reschedule(struct requests *requests)
{
    requests->next_expiry = 0;
}
