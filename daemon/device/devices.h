/* All devices of the running board, with the workers of their buses. */
#pragma once

#include "daemon/device/device.h"

struct bus {
    char *name;
    struct worker *worker;
};

struct devices {
    struct device_environment environment;
    struct device **all; /* in the order of the board's chips, then the retired devices */
    size_t n_current;    /* how many are on the board */
    size_t count;
    double brightness;         /* of the whole board */
    const struct output *dims; /* see model/dims.h */
    size_t next_turn;          /* the device after the device that was served last */
    struct bus *buses;
    size_t n_buses;
};

/* Waits for the jobs that are queued. No device may run afterwards. */
void devices_join_workers(struct devices *devices);
void devices_release(struct devices *devices);

/*
 * Keeps each device whose wiring is the same in the new board, makes the others, and retires the
 * rest. `old` is NULL at the start. devices_bind() must follow.
 */
void devices_replace(struct devices *devices, const struct board *old, const struct board *new,
                     usec_t now);
/* Gives each device its LEDs of these outputs, its sync group and its reset line. */
void devices_bind(struct devices *devices, const struct outputs *outputs);

/* `name` may have "_" for "-", as in a path. NULL if there is no such chip. */
struct device *devices_find(const struct devices *devices, const char *name);
/* Whether every chip that carries the output is online. */
bool devices_online(const struct devices *devices, const struct output *output);
/* The output's layers or its brightness have changed. */
void devices_invalidate(struct devices *devices, const struct output *output);
/* Only the dots of a picture on the output have changed, and no reply waits for them. */
void devices_redraw(struct devices *devices, const struct output *output);
/* The dims have changed. */
void devices_invalidate_all(struct devices *devices);
void devices_set_brightness(struct devices *devices, double brightness);
