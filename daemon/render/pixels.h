/* The fast path for a display on a colour matrix: the levels that colors.h gives, from tables. */
#pragma once

#include "daemon/render/colors.h"

/* Draws a share that has a `pixel_table`. */
void pixels_paint(const struct colors *colors, uint16_t *levels);
