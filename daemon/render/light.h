/* From perceptual values to linear light, and from light to a driver's levels. */
#pragma once

#include <math.h>

#include "backends/frame.h"

/* What is above zero must not underflow to dark, even when three such factors meet. */
#define FAINTEST 1e-12F

/* Where layers share a matrix, a ramp moves dots and not the master: this many steps at most. */
#define DOT_STEPS 255

static inline float to_linear(float value, float gamma)
{
    return value <= 0 ? 0 : value >= 1 ? 1 : fmaxf(powf(value, gamma), FAINTEST);
}

static inline bool is_below_half_a_step(float light, unsigned steps)
{
    return light * (float)steps < 0.5F;
}

/*
 * For a component of a colour that is below half a step. The most light of any component is raised
 * to one step, and the others keep their ratio to it.
 */
static inline bool faint_light_stays(float light, float most_light)
{
    return most_light <= 2 * light;
}

/* From linear light between 0 and 1. Only zero gives zero. */
static inline uint16_t to_level(float light)
{
    return light <= 0 ? 0 : (uint16_t)CLAMP(light * LEVEL_MAX + 0.5F, 1, LEVEL_MAX);
}
