/* What a chip's registers should hold and do hold, and the cheapest writes between the two. */
#pragma once

#include "backends/batch.h"

#define SHADOW_SIZE 256

enum shadow_flag {
    SHADOW_SET = BIT(0),     /* has a wanted value; any other is never written or crossed */
    SHADOW_KNOWN = BIT(1),   /* the chip holds `held` */
    SHADOW_TRIGGER = BIT(2), /* writing it does something, so it is never used to join two runs */
};

struct shadow {
    uint8_t wanted[SHADOW_SIZE];
    uint8_t held[SHADOW_SIZE];
    uint8_t flags[SHADOW_SIZE];
    unsigned end; /* past the last register that was set */

    /* A write is: the command byte if there is one, the register, then data. */
    bool has_command;
    uint8_t command;
    uint8_t increment;      /* ORed into the register of a write with several data bytes */
    unsigned byte_bits;     /* what a data byte costs */
    unsigned overhead_bits; /* what a write costs beside its data */
    const unsigned *burst;  /* the most data bytes in a write; NULL for no limit */
};

/* Both start with nothing set and nothing known. */
void shadow_init_i2c(struct shadow *shadow, const unsigned *burst);
void shadow_init_spi(struct shadow *shadow, uint8_t command);
void shadow_mark_trigger(struct shadow *shadow, unsigned reg);

static inline void shadow_set(struct shadow *shadow, unsigned reg, uint8_t value)
{
    shadow->wanted[reg] = value;
    shadow->flags[reg] |= SHADOW_SET;
    shadow->end = MAX(shadow->end, reg + 1);
}

/* Changes the bits in `mask` to those of `value`. */
void shadow_update(struct shadow *shadow, unsigned reg, uint8_t mask, uint8_t value);
/* Whether a flush of `first` to `last` would write anything. */
bool shadow_dirty(const struct shadow *shadow, unsigned first, unsigned last);
/* The bus bits that it would take. */
unsigned shadow_cost(const struct shadow *shadow, unsigned first, unsigned last);

/* Appends the writes, in rising order. From then on the chip counts as holding them. */
void shadow_flush(struct shadow *shadow, struct batch *batch);
void shadow_flush_range(struct shadow *shadow, unsigned first, unsigned last, struct batch *batch);
/* Sets one register and writes it now, changed or not. */
void shadow_write(struct shadow *shadow, unsigned reg, uint8_t value, struct batch *batch);

/* The chip is known to hold this: it was read, reset, or changed by the chip itself. */
void shadow_assume(struct shadow *shadow, unsigned reg, uint8_t value);
/* The next flush writes these again. */
void shadow_forget(struct shadow *shadow, unsigned first, unsigned last);
