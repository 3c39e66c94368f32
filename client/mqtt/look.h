/* A light in Home Assistant's terms, and the JSON that changes it. */
#pragma once

#include <jansson.h>

#include "protocol/color.h"

#define AUTO_JSON CLEANUP(json_release)

/* What Home Assistant calls an effect. */
enum motion { MOTION_NONE, MOTION_BLINK, MOTION_BREATHE, MOTION_RAINBOW, MOTION_CHASE };

/* By motion, then NULL. All but the first are verbs of the grammar. */
extern const char *const motion_names[];

/* How a light looks while it is on. */
struct look {
    struct color color;
    uint8_t brightness; /* above 0 */
    enum motion motion;
};

#define LOOK_DEFAULT ((struct look){COLOR_WHITE, UINT8_MAX, MOTION_NONE})

/* A message on a light's topic "set". */
struct look_change {
    bool on; /* also false for a brightness of 0, or black */
    bool has_color, has_brightness, has_motion;
    struct look look; /* as far as it is given */
    uint32_t transition_ms, flash_ms;
};

/* The colour at its brightness. */
struct color look_color(struct look look);
/* The reverse, for a colour other than black: takes its hue and its level. */
void look_set_color(struct look *look, struct color color);

int look_change_read(struct look_change *change, json_t *message, struct error *error);
struct look look_changed(struct look look, const struct look_change *change);

void json_release(json_t **json);
