/* A platform that passes everything on to the models, and writes down what crosses the buses. */
#pragma once

#include "backends/sim/sim.h"
#include "tests/support/transcript.h"

struct traffic {
    size_t bytes; /* with I2C address bytes */
    size_t transfers;
    size_t wakeups; /* of the event loop, by a timer or an interrupt */
    /* A line for each op: "rgb: 15 ff 00", "front: 01 ff -> 01", "rgb: reset low", "rgb: wait
     * 1000us" */
    char *log;
};

struct tap {
    struct platform platform;
    struct sim *sim;
    bool quiet; /* counts, but keeps no log */
    struct traffic traffic;
    struct transcript log;
};

/* Borrows the models. */
void tap_init(struct tap *tap, struct sim *sim);
void tap_release(struct tap *tap);
const struct traffic *tap_traffic(struct tap *tap);
void tap_clear(struct tap *tap);
