#include "backends/shadow.h"

#include <limits.h>
#include <string.h>

/* Start, stop, and nine clocks each for the address and the register. */
#define I2C_OVERHEAD_BITS 20
#define I2C_BYTE_BITS 9
#define SPI_OVERHEAD_BITS 16
#define SPI_BYTE_BITS 8
/* Registers that are looked at together. It divides SHADOW_SIZE. */
#define GROUP_SIZE 16

void shadow_init_i2c(struct shadow *shadow, const unsigned *burst)
{
    *shadow = (struct shadow){
        .byte_bits = I2C_BYTE_BITS, .overhead_bits = I2C_OVERHEAD_BITS, .burst = burst};
}

void shadow_init_spi(struct shadow *shadow, uint8_t command)
{
    *shadow = (struct shadow){.has_command = true,
                              .command = command,
                              .byte_bits = SPI_BYTE_BITS,
                              .overhead_bits = SPI_OVERHEAD_BITS};
}

void shadow_mark_trigger(struct shadow *shadow, unsigned reg)
{
    shadow->flags[reg] |= SHADOW_TRIGGER;
}

void shadow_update(struct shadow *shadow, unsigned reg, uint8_t mask, uint8_t value)
{
    shadow_set(shadow, reg, (shadow->wanted[reg] & ~mask) | (value & mask));
}

void shadow_assume(struct shadow *shadow, unsigned reg, uint8_t value)
{
    shadow->held[reg] = value;
    shadow->flags[reg] |= SHADOW_KNOWN;
}

void shadow_forget(struct shadow *shadow, unsigned first, unsigned last)
{
    for (unsigned reg = first; reg <= last; reg++)
        shadow->flags[reg] &= ~SHADOW_KNOWN;
}

/* Gives 0 or 1, in bytes and without a branch, so that a loop over registers can be vectorised. */
static inline uint8_t is_dirty(const struct shadow *shadow, size_t reg)
{
    uint8_t flags = shadow->flags[reg];
    uint8_t set = (flags & SHADOW_SET) / SHADOW_SET, known = (flags & SHADOW_KNOWN) / SHADOW_KNOWN;
    uint8_t differs = shadow->held[reg] != shadow->wanted[reg];

    return set & (uint8_t)(~known | differs);
}

bool shadow_dirty(const struct shadow *shadow, unsigned first, unsigned last)
{
    for (unsigned reg = first; reg <= last && reg < shadow->end; reg++)
        if (is_dirty(shadow, reg))
            return true;
    return false;
}

/* Whether the clean registers between two dirty ones may be rewritten, and at no loss. */
static bool worth_joining(const struct shadow *shadow, unsigned left, unsigned right)
{
    if ((right - left - 1) * shadow->byte_bits > shadow->overhead_bits)
        return false;
    for (unsigned reg = left + 1; reg < right; reg++)
        if ((shadow->flags[reg] & (SHADOW_SET | SHADOW_TRIGGER)) != SHADOW_SET)
            return false;
    return true;
}

/* The dirty registers, and for a write that starts at each, the one at which it should end. */
struct runs {
    unsigned count;
    uint8_t regs[SHADOW_SIZE];
    uint8_t ends[SHADOW_SIZE];
    unsigned bits[SHADOW_SIZE + 1]; /* of the best writes from this one on */
};

/* Tries every end for the write that starts at dirty register `i`. */
static void choose_end(const struct shadow *shadow, struct runs *runs, unsigned i, unsigned reach,
                       unsigned burst)
{
    /* Without a limit in the way, joining all that is worth it is best. */
    unsigned from = (unsigned)(runs->regs[reach] - runs->regs[i]) < burst ? reach : i;

    runs->bits[i] = UINT_MAX;
    for (unsigned j = from; j <= reach; j++) {
        unsigned length = runs->regs[j] - runs->regs[i] + 1;
        if (length > burst)
            break;
        unsigned bits = shadow->overhead_bits + length * shadow->byte_bits + runs->bits[j + 1];
        if (bits <= runs->bits[i]) {
            runs->bits[i] = bits;
            runs->ends[i] = j;
        }
    }
}

/* Lists the dirty registers, and returns their number. Most groups have none. */
static unsigned find_dirty(const struct shadow *shadow, unsigned first, unsigned end, uint8_t *regs)
{
    unsigned count = 0;

    for (size_t group = first - first % GROUP_SIZE; group < end; group += GROUP_SIZE) {
        uint8_t dirty[GROUP_SIZE], any = 0;

        /* Vectorised. */
        for (size_t i = 0; i < GROUP_SIZE; i++)
            any |= dirty[i] = is_dirty(shadow, group + i);
        if (!any)
            continue;
        for (size_t reg = MAX(group, first); reg < MIN(group + GROUP_SIZE, end); reg++) {
            regs[count] = reg;
            count += dirty[reg - group];
        }
    }
    return count;
}

static void plan_runs(const struct shadow *shadow, unsigned first, unsigned last, struct runs *runs)
{
    unsigned burst = shadow->burst ? MAX(*shadow->burst, 1) : SHADOW_SIZE;
    unsigned count = find_dirty(shadow, first, MIN(last + 1, shadow->end), runs->regs);

    runs->count = count;
    runs->bits[count] = 0;

    unsigned reach = 0;
    for (unsigned i = count; i-- > 0;) {
        if (i + 1 == count || !worth_joining(shadow, runs->regs[i], runs->regs[i + 1]))
            reach = i;
        choose_end(shadow, runs, i, reach, burst);
    }
}

unsigned shadow_cost(const struct shadow *shadow, unsigned first, unsigned last)
{
    struct runs runs;

    plan_runs(shadow, first, last, &runs);
    return runs.bits[0];
}

static void write_run(struct shadow *shadow, unsigned first, unsigned last, struct batch *batch)
{
    unsigned length = last - first + 1;
    uint8_t *bytes = batch_write_room(batch, shadow->has_command + 1 + length);

    if (shadow->has_command)
        *bytes++ = shadow->command;
    *bytes++ = first | (length > 1 ? shadow->increment : 0);
    memcpy(bytes, shadow->wanted + first, length);
    for (unsigned reg = first; reg <= last; reg++)
        shadow_assume(shadow, reg, shadow->wanted[reg]);
}

void shadow_flush_range(struct shadow *shadow, unsigned first, unsigned last, struct batch *batch)
{
    struct runs runs;

    plan_runs(shadow, first, last, &runs);
    for (unsigned i = 0; i < runs.count; i = runs.ends[i] + 1)
        write_run(shadow, runs.regs[i], runs.regs[runs.ends[i]], batch);
}

void shadow_flush(struct shadow *shadow, struct batch *batch)
{
    shadow_flush_range(shadow, 0, SHADOW_SIZE - 1, batch);
}

void shadow_write(struct shadow *shadow, unsigned reg, uint8_t value, struct batch *batch)
{
    shadow_set(shadow, reg, value);
    write_run(shadow, reg, reg, batch);
}
