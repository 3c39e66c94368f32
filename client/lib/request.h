/* Sending an effect or a scene to the daemon, and waiting for it to finish. */
#pragma once

#include "client/lib/call.h"
#include "protocol/effect.h"

/* Start it zeroed. If it is used for several effects, it describes the latest. */
struct request {
    uint32_t id;
    char daemon[NAME_SIZE]; /* the unique bus name that gave the id */
    char reason[NAME_SIZE]; /* from the Finished signal; empty until then */
};

/* Subscribes to Finished. Call this before sending a request that will be waited for. */
int request_listen(struct client *client, struct request *request);
int request_show(struct client *client, struct request *request, const char *output,
                 const struct effect *effect);
int request_play(struct client *client, struct request *request, const char *scene,
                 const struct options *options);
/* `socket` takes the frames, of `channels` bytes a dot. The caller closes it. */
int request_stream(struct client *client, struct request *request, const char *display,
                   uint32_t channels, const struct options *options, int *socket);
/* `level` goes from 0 to 1. */
int request_dim(struct client *client, struct request *request, double level,
                const struct options *options);
/* Returns once the request has finished, or a stop signal is caught. */
int request_wait(struct client *client, struct request *request);
int request_cancel(struct client *client, uint32_t id);

/* For a program that cannot wait: each builds the call of the function above, and sends nothing. */
int request_build_show(struct client *client, struct call *call, const char *output,
                       const struct effect *effect);
int request_build_play(struct client *client, struct call *call, const char *scene,
                       const struct options *options);
int request_build_dim(struct client *client, struct call *call, double level,
                      const struct options *options);
