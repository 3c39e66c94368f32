/* What the files of the D-Bus interface share. Every method and property gets it as user data. */
#pragma once

#include <systemd/sd-bus.h>

#include "daemon/core/core.h"

/* The bus policy decides who may call. */
#define BY_POLICY SD_BUS_VTABLE_UNPRIVILEGED
#define PROPERTY(name, type, getter) \
    SD_BUS_PROPERTY(name, type, getter, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE)
#define CONSTANT(name, type, getter) \
    SD_BUS_PROPERTY(name, type, getter, 0, SD_BUS_VTABLE_PROPERTY_CONST)
/* Defines a property's getter, which sees `path`, `reply` and `server`. */
#define GETTER(name)                                                                            \
    static int name(sd_bus *bus, const char *path, const char *interface, const char *property, \
                    sd_bus_message *reply, void *server, sd_bus_error *error)

struct server {
    sd_bus *bus;
    struct core *core; /* NULL until the bus name is owned */
    const char *board_path;
    /* Reads the board file again, all or nothing. On failure the report holds the errors. */
    bool (*reload)(struct server *server, struct report *report);
    /* A handler has changed the core. Handlers never run the core; the event loop does, next. */
    bool core_changed;

    /* replies.c */
    struct pending_reply *replies;
    size_t n_replies;
    struct pending_finish *finishes;
    size_t n_finishes;

    /* turns.c */
    struct turns *turns;

    /* listing.c: the latest listing had no room for the channels of groups */
    bool listing_is_large;

    /* streams.c */
    struct stream *streams;

    /* holders.c */
    struct holder *holders;

    /* signals.c: by the output's index, whether its layers have changed since they were announced
     */
    bool *layers_changed;
    size_t n_layers_changed;
    bool dims_changed;
    usec_t next_announcement;
};

/* What follows "PREFIX/" in a path, or NULL. */
const char *name_in_path(const char *path, const char *prefix);
/* Each returns NULL if the path names no such object. */
struct output *output_at(const struct server *server, const char *path);
struct device *device_at(const struct server *server, const char *path);
/* The paths of a board's outputs, then of its chips, then NULL. The caller frees them all. */
char **object_paths(const struct board *board);
/* The simulation that the core runs on, or NULL on real hardware. */
struct platform *server_simulation(const struct server *server);
