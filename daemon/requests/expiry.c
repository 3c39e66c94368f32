#include "daemon/requests/expiry.h"

usec_t request_expire(struct requests *requests, struct request *request, usec_t now)
{
    usec_t next = request->deadline;
    bool all_settled = true;
    const char *reason = request->cut_short ? request->cut_short : REASON_COMPLETED;

    if (request->waiting)
        return NEVER;
    for (size_t i = request->n_layers; i-- > 0;) {
        struct layer *layer = request->layers[i];
        usec_t end = layer->settled ? NEVER : layer_end(layer);

        if (layer->counted && end <= MIN(now, MIN(request->deadline, layer->deadline))) {
            request_remove_layer(requests, request, i);
            continue;
        }
        if (now >= layer->deadline) {
            reason = REASON_EXPIRED;
            request_remove_layer(requests, request, i);
            continue;
        }
        if (end <= now) {
            layer->settled = true;
            if (layer->inheritance.active)
                requests_mark_pictures_stale(requests, layer->output);
        }
        all_settled &= layer->settled && layer->deadline == NEVER;
        next = MIN(next, layer->deadline);
        if (!layer->settled)
            next = MIN(next, end);
    }

    bool over = !request->n_layers || (request->counted && !request_has_counted_layer(request));
    if (over || now >= request->deadline) {
        request_end(requests, request, over ? reason : REASON_EXPIRED);
        return NEVER;
    }
    if (all_settled && !request->finished && !request_needs_caller(request) &&
        request->deadline == NEVER)
        request_finish(requests, request, REASON_COMPLETED);
    return next;
}

void requests_expire(struct requests *requests, usec_t now)
{
    usec_t next_expiry = NEVER;

    for (struct request *request = requests->first, *next; request; request = next) {
        next = request->next;
        usec_t due = request_expire(requests, request, now);
        next_expiry = MIN(next_expiry, due);
    }
    requests->next_expiry = next_expiry;
}
