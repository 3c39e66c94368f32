/*
 * The dims of the whole board. Each is a layer on an output that has no LEDs, so dims are named,
 * ranked, queued and ended as all layers are.
 */
#pragma once

#include "daemon/model/output.h"

/* Makes `dims` such an output. It outlives a reload. */
void dims_init(struct output *dims);
/* The lowest level of the dims that reach `layer`, or 1. NULL ranks as a default does. */
double dims_level(const struct output *dims, const struct layer *layer);
