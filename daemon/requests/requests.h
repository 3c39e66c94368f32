/* The requests that are alive. A request owns its layers, and is finished exactly once. */
#pragma once

#include "daemon/device/devices.h"

#define REASON_COMPLETED "completed"
#define REASON_EXPIRED "expired"
#define REASON_REPLACED "replaced"
#define REASON_CANCELLED "cancelled"
#define REASON_DISCONNECTED "disconnected"
#define REASON_BAD_FRAME "bad-frame"

struct request {
    struct request *previous, *next;
    uint32_t id;
    char owner[NAME_SIZE]; /* the caller's name on the bus */
    char scene[NAME_SIZE];
    bool hold;
    unsigned stream_channels; /* of a stream: the bytes of a dot in its frames; else 0 */
    bool queued;
    bool waiting; /* the request has not started, and its clocks stand at `accepted_at` */
    usec_t accepted_at;
    bool counted;          /* with a count, a scene ends when its last counted part does */
    const char *cut_short; /* why the last counted part went before its time, or NULL */
    bool finished;         /* the Finished signal has gone out */
    usec_t deadline;       /* of the timeout, or NEVER */
    struct layer **layers;
    size_t n_layers;
};

struct requests {
    struct clock *clock;
    const struct listener *listener;
    struct outputs *outputs;
    struct devices *devices;

    struct output dims;    /* see model/dims.h */
    struct request *first; /* the latest */
    uint32_t last_id;
    uint64_t last_order;
    size_t layer_bytes;
    bool shows_time;     /* some layer is a clock */
    bool pictures_stale; /* so says some output */
    usec_t next_expiry;  /* no request needs attention before this */
    uint64_t revision;   /* rises with each change of a request or a layer */
};

static inline usec_t requests_now(const struct requests *requests)
{
    return requests->clock->now(requests->clock);
}

/* Whether the request lasts only while its caller is there, and so is never saved. */
static inline bool request_needs_caller(const struct request *request)
{
    return request->hold || request->stream_channels;
}

/* NULL if the request is gone. */
struct request *request_find(const struct requests *requests, uint32_t id);
bool request_has_counted_layer(const struct request *request);

/* Takes over a request that has no layer yet. */
void request_link(struct requests *requests, struct request *request);
/* Takes over the layer, and puts it on its output. */
void request_add_layer(struct requests *requests, struct request *request, struct layer *layer);
/* Takes a layer that has just started to its place among the others, and counts its bytes again. */
void request_show_layer(struct requests *requests, struct layer *layer);
/* Frees the layer with this index. The request stays, even with no layer. */
void request_remove_layer(struct requests *requests, struct request *request, size_t index);
/* Frees the layer, and ends its request if that has no other layer. */
void request_drop_layer(struct requests *requests, struct layer *layer, const char *reason);
/* Sends the Finished signal, unless it has been sent. */
void request_finish(struct requests *requests, struct request *request, const char *reason);
/* Finishes the request, removes its layers, and frees it. */
void request_end(struct requests *requests, struct request *request, const char *reason);

/* An empty name stands for all layers. */
void requests_clear(struct requests *requests, struct output *output, const char *layer);
/* Ends the held requests of one owner, or if `owner` is NULL, all that need their callers. */
void requests_end_held(struct requests *requests, const char *owner, const char *reason);
/* What lies beneath the layers on these dots has changed, so inherited pictures need a look. */
void requests_mark_pictures_stale(struct requests *requests, const struct output *display);
/* The ends of effects may have moved, so every request needs a look. */
void requests_reschedule(struct requests *requests);
