/* What the files of the rig share. */
#pragma once

#include "daemon/core/core.h"
#include "tests/support/rig.h"

struct rig {
    struct clock clock; /* first, so that the clock leads back to the rig */
    usec_t now, wall_offset;
    struct sim *sim;
    struct tap tap;
    struct loader loader;
    char *board;
    struct core *core;
    usec_t next;

    struct finish *finishes;
    size_t n_finishes, n_signals;
    struct transcript log;
    double *light, *wanted;
    struct error refusal;
};

/* Runs the core until it would sleep. */
void rig_advance(struct rig *rig);
/* Each fails the test for an unknown name. */
struct output *rig_output(const struct rig *rig, const char *name);
struct device *rig_device(const struct rig *rig, const char *name);
