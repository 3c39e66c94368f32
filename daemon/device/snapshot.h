/* What an output shows at a moment, gathered from its chips. */
#pragma once

#include "daemon/device/devices.h"

struct snapshot {
    unsigned width, height, channels;
    uint8_t *values; /* the caller frees them */
};

/* With `observed`: after brightness and, in a simulation, from the models' light. */
struct snapshot snapshot_take(const struct devices *devices, const struct output *output,
                              usec_t now, bool observed);
/* Where a fade would start: the perceptual value of each of the output's elements. The caller frees
 * the array.
 */
float *snapshot_elements(const struct devices *devices, const struct output *output, usec_t now);
/* The highest layer of another output that shows on some of this output's LEDs, or NULL. */
const struct layer *snapshot_cover(const struct devices *devices, const struct output *output);
/* Whether any of the output's LEDs shows a layer that moves, a clock or a stream. */
bool snapshot_moves(const struct devices *devices, const struct output *output, usec_t now);
