/* How the daemon's core tells of changes. No callback may call back into the core. */
#pragma once

#include "protocol/base.h"

struct device;
struct output;

/* Each callback may be NULL. */
struct listener {
    void *context;
    void (*finished)(void *context, uint32_t id, const char *reason);
    /* A request with `hold` has come (+1) or gone (-1). */
    void (*held)(void *context, const char *owner, int change);
    /* The request is about to be freed, and takes no more frames. */
    void (*stream_ended)(void *context, uint32_t id);
    void (*layers_changed)(void *context, const struct output *output);
    void (*dims_changed)(void *context, const struct output *dims);
    /* The chip or some of its outputs have gone offline, or are back. */
    void (*online_changed)(void *context, const struct device *device);
    /* The chip stays offline, for another reason. */
    void (*problem_changed)(void *context, const struct device *device);
    void (*fault_changed)(void *context, const struct device *device, const char *fault,
                          bool active);
    /* Asks for devices_interrupt() whenever `fd` is readable. The result goes to unwatch(). */
    void *(*watch)(void *context, struct device *device, int fd);
    void (*unwatch)(void *watch);
};

#define NOTIFY(listener, callback, ...)                             \
    do {                                                            \
        if ((listener)->callback)                                   \
            (listener)->callback((listener)->context, __VA_ARGS__); \
    } while (0)
