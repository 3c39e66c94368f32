/* Dims (docs/effects.md, "Dimming"). Private to this folder. */
#pragma once

#include "tests/reference/layers.h"

/* Keeps the dim. Returns the id of the dim that it replaces, or 0. */
uint32_t write_dim(struct reference *reference, usec_t now, struct dim dim);
/* The level by which dims scale this layer. */
double dim_of(const struct reference *reference, const struct layer *layer, usec_t moment);
