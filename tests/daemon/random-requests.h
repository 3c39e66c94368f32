/* Seeded random requests on a board with all five chips. */
#pragma once

#include "tests/reference/compare.h"

struct dice {
    uint64_t state;
};

/* From 0 to below `sides`. */
unsigned roll(struct dice *dice, unsigned sides);
#define PICK(dice, array) (array)[roll(dice, ARRAY_SIZE(array))]

/* LEDD_TEST_SEED repeats one seed, and LEDD_TEST_SEEDS runs more. */
unsigned first_seed(void);
unsigned last_seed(void);

/* A frame, and the waits of chips that wake up meanwhile. */
#define SOFTWARE_SLACK (20 * MSEC)

enum {
    RANDOM_LV5236V,
    RANDOM_LV5235V,
    RANDOM_LV5223GR,
    RANDOM_LV5230LG,
    RANDOM_STLED524,
    N_RANDOM_CHIPS
};
#define RANDOM_DOTS_MAX 120
extern const char *const random_chips[N_RANDOM_CHIPS];

/* `keys` go on every chip, and `i2c_keys` on those on I2C: ", burst: 1", or "". Not started yet. */
struct rig *random_rig(const char *keys, const char *i2c_keys);
/* The same board, for the reference. */
extern const struct ref_board random_board;
/* One request, clear or change of brightness. Whatever moves for ever is on the layer "moving". */
void random_request(struct pair pair, struct dice *dice);
/* Now and then, makes a dim of at least `lowest`. */
void random_dim(struct pair pair, struct dice *dice, double lowest);
/* Clears what moves for ever, and waits for the rest to end. */
void random_settle(struct pair pair);
/* With LEDD_TEST_VERBOSE, prints the bus traffic so far and then what happens next. */
void random_tell(struct rig *rig, const char *output, const char *what);
