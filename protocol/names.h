/* Names on D-Bus, and the limits that both ends enforce. */
#pragma once

#include "protocol/error.h"

#define LEDD_BUS_NAME "org.ledd1"
#define LEDD_ROOT_PATH "/org/ledd1"
#define LEDD_OUTPUT_PATH "/org/ledd1/output"
#define LEDD_CHIP_PATH "/org/ledd1/chip"
#define LEDD_MANAGER "org.ledd1.Manager"
#define LEDD_OUTPUT "org.ledd1.Output"
#define LEDD_DISPLAY "org.ledd1.Display"
#define LEDD_CHIP "org.ledd1.Chip"
#define LEDD_SIMULATION "org.ledd1.Simulation"
#define LEDD_GROUP "leds"
#define LEDD_RULES "org.ledd1.Rules" /* the bus name of ledd-rules, and its interface */
#define LEDD_RULES_PATH "/org/ledd1/rules"
#define RULE_LAYER_PREFIX "rule-" /* before the rule's name, in the name of its layers */

#define NAME_SIZE 64 /* with the terminator */
#define OBJECT_PATH_SIZE (sizeof(LEDD_OUTPUT_PATH) + NAME_SIZE)

#define LIMIT_TEXT_BYTES 4096
#define LIMIT_PATTERN_STEPS 1024
#define LIMIT_FRAMES 1024
#define LIMIT_ANIMATION_BYTES (4U << 20)
#define LIMIT_LAYERS 64
#define LIMIT_LAYER_BYTES (32U << 20)
#define LIMIT_STREAMS 64
#define LIMIT_BOARD_BYTES (1U << 20)
#define LIMIT_BOARD_DEPTH 16
#define LIMIT_SCROLL_GAP 4096
#define LIMIT_DISPLAY_SIDE 16384
#define LIMIT_DISPLAY_DOTS 65536

/* Names of chips, outputs, scenes and fonts match [a-z][a-z0-9_-]*. */
int name_check(const char *name, struct error *error);
/* `prefix` is LEDD_OUTPUT_PATH or LEDD_CHIP_PATH, and `name` has passed name_check(). */
const char *name_to_path(char path[OBJECT_PATH_SIZE], const char *prefix, const char *name);
