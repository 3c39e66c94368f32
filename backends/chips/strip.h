/* What all addressable strips share: their keys, their fold, their rounding and the power limit. */
#pragma once

#include "backends/driver.h"

#define STRIP_PIXELS_MAX 16384
#define STRIP_STEPS 255
/* A pixel's `gain` multiplies its steps, in 31sts. A strip that has no gain is always at full. */
#define STRIP_GAIN_FULL 31

enum {
    STRIP_KEY_PIXELS,
    STRIP_KEY_ORDER,
    STRIP_KEY_WIDTH,
    STRIP_KEY_WIRING,
    STRIP_KEY_SERPENTINE,
    STRIP_KEY_POWER_LIMIT,
    STRIP_KEY_LED_CURRENT,
    N_STRIP_KEYS,
};

extern const char *const strip_rgb_orders[], *const strip_all_orders[], *const strip_wirings[];
extern const struct synonym strip_foreign_keys[];

/* The start of a type's table of keys. */
#define STRIP_KEYS(orders, default_order)                                                   \
    [STRIP_KEY_PIXELS] = {"pixels", KEY_INTEGER, .min = 1, .max = STRIP_PIXELS_MAX,         \
                          .required = true},                                                \
    [STRIP_KEY_ORDER] = {"order", KEY_CHOICE, default_order, .choices = (orders)},          \
    [STRIP_KEY_WIDTH] = {"width", KEY_INTEGER, .min = 1, .max = STRIP_PIXELS_MAX},          \
    [STRIP_KEY_WIRING] = {"wiring", KEY_CHOICE, "rows", .choices = strip_wirings},          \
    [STRIP_KEY_SERPENTINE] = {"serpentine", KEY_BOOLEAN, "false"},                          \
    [STRIP_KEY_POWER_LIMIT] = {"power-limit",      KEY_QUANTITY,      "off",                \
                               .min = 1000,        .max = 1000000000, .unit = UNIT_CURRENT, \
                               .may_be_off = true, .control = true},                        \
    [STRIP_KEY_LED_CURRENT] = {"led-current", KEY_QUANTITY,   "20mA",                       \
                               .min = 100,    .max = 1000000, .unit = UNIT_CURRENT}

/* The members of a chip_type that are the same for all strips. */
#define STRIP_TYPE(type_name, type_keys)                                                       \
    .name = (type_name), .buses = BIT(BUS_SPI), .no_select = true, .keys = (type_keys),        \
    .n_keys = ARRAY_SIZE(type_keys), .foreign_keys = strip_foreign_keys, .shape = strip_shape, \
    .dot_of_pixel = strip_dot_of_pixel, .check = strip_check

void strip_shape(const struct chip_config *config, struct chip_shape *shape);
unsigned strip_dot_of_pixel(const struct chip_config *config, unsigned pixel);
int strip_check(const struct chip_config *config, const char **key, struct error *error);
size_t strip_state_size(const struct chip_config *config);

/* Pixels are worked on in blocks of a fixed size, whose loops the compiler vectorises. */
#define STRIP_BLOCK 64

/* A frame on its way to the wire. */
struct strip_frame {
    const struct chip_config *config;
    const uint16_t *dots;
    unsigned n_pixels;
    unsigned n_leds;     /* of a pixel: 3, or 4 with white */
    uint8_t place[4];    /* of red, green, blue and white among a pixel's bytes */
    uint16_t gain_up_to; /* a pixel that is no brighter takes the lowest gain that holds it */
    uint32_t scale;      /* for the power limit, in 65536ths */
    unsigned n_done;     /* pixels that strip_next_block() has given */
    uint64_t hash;       /* of those */
};

/* Pixels in their order along the wire. Those past `count` are dark. */
struct strip_block {
    uint8_t gains[STRIP_BLOCK];
    uint8_t steps[4][STRIP_BLOCK]; /* by the place among a pixel's bytes */
    unsigned count;
};

/* Fills `strip`, and sets chip->power_cut. A strip without a gain passes 0 for `gain_up_to`. */
void strip_begin(struct chip *chip, const struct frame *frame, uint16_t gain_up_to,
                 struct strip_frame *strip);
/* Returns false past the last pixel. */
bool strip_next_block(struct strip_frame *strip, struct strip_block *block);
/* After the last block. Empties the batch if the strip shows this frame already. */
void strip_end(struct chip *chip, const struct frame *frame, const struct strip_frame *strip,
               struct batch *batch);
