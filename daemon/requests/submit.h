/* Accepts a new request, whole or not at all. */
#pragma once

#include "daemon/requests/requests.h"

/* One output's share of a request. */
struct part {
    struct output *output;
    struct effect effect;     /* borrows its pointers */
    struct layer *layer;      /* request_submit() takes it over, or makes it if this is NULL */
    unsigned stream_channels; /* see struct request */
};

/* `scene` is the scene's name or "", and `owner` is the caller's name on the bus. */
int request_submit(struct requests *requests, struct part *parts, size_t n_parts,
                   const struct options *options, const char *scene, const char *owner,
                   uint32_t *id, struct error *error);
/* Checks and submits one effect. */
int request_effect(struct requests *requests, struct output *output, const struct effect *effect,
                   const char *owner, uint32_t *id, struct error *error);
