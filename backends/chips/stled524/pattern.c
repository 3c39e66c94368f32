/* The STLED524's two pattern memories, and the cheapest way to get a picture into one. */
#include "backends/chips/stled524/pattern.h"

#include <limits.h>
#include <string.h>

#define HEADER_BITS 16U
#define ONE_BYTE_BITS 24U
/* The datasheet gives no time for a clear: allow a cycle of the slowest clock a dot. */
#define CLEAR_US 250
#define CLEAR_INTERVAL SECOND

static unsigned address_of(unsigned dot)
{
    return 2 * (ROWS * (dot % COLUMNS) + dot / COLUMNS);
}

/*
 * The slope register of a dot matters only while the dot is lit and the engine runs, or in a page
 * of a scroll, which cannot be rewritten if a slope starts beside the scroll.
 */
static inline void set_dot(const struct stled *stled, struct shadow *pattern, unsigned dot,
                           uint16_t level)
{
    unsigned address = address_of(dot);
    bool matters = (stled->slopes.epoch != NEVER || stled->scroll.in_frame) && level;

    shadow_set(pattern, address, level_scale(level, STEPS));
    shadow_set(pattern, address + 1,
               matters ? stled->slopes.codes[dot] : pattern->held[address + 1]);
}

static void set_picture(const struct stled *stled, struct shadow *pattern, const uint16_t *dots)
{
    for (unsigned dot = 0; dot < DOTS; dot++)
        set_dot(stled, pattern, dot, dots[dot]);
}

/* The address runs from EFh round to 00h, so one write can serve both ends of a pattern. */
struct wrap {
    unsigned tail, head; /* from `tail` to the end, then from 0 to `head` */
    unsigned saved_bits; /* 0 if wrapping saves nothing */
};

static struct wrap find_wrap(const struct shadow *pattern)
{
    const unsigned last = PATTERN_SIZE - 1;
    unsigned spare = !shadow_dirty(pattern, 0, 0) + !shadow_dirty(pattern, last, last);
    struct wrap wrap = {.tail = last};

    if (spare == 2 || !shadow_dirty(pattern, 0, 1) || !shadow_dirty(pattern, last - 1, last))
        return wrap;
    /* A single clean byte is cheaper to rewrite than to skip. */
    while (wrap.head < last && shadow_dirty(pattern, wrap.head + 1, wrap.head + 2))
        wrap.head++;
    while (wrap.tail > wrap.head + 1 && shadow_dirty(pattern, wrap.tail - 2, wrap.tail - 1))
        wrap.tail--;
    if (wrap.tail > wrap.head + 1)
        wrap.saved_bits = HEADER_BITS - 8 * spare;
    return wrap;
}

static unsigned pattern_cost(const struct shadow *pattern)
{
    return shadow_cost(pattern, 0, PATTERN_SIZE - 1) - find_wrap(pattern).saved_bits;
}

static void flush_pattern(struct shadow *pattern, struct batch *batch)
{
    struct wrap wrap = find_wrap(pattern);

    if (wrap.saved_bits) {
        unsigned count = PATTERN_SIZE - wrap.tail + wrap.head + 1;
        uint8_t *bytes = batch_write_room(batch, 2 + count);

        *bytes++ = pattern->command;
        *bytes++ = wrap.tail;
        for (unsigned i = 0; i < count; i++) {
            unsigned address = (wrap.tail + i) % PATTERN_SIZE;
            bytes[i] = pattern->wanted[address];
            shadow_assume(pattern, address, bytes[i]);
        }
    }
    shadow_flush(pattern, batch);
}

/*
 * The CLR bits share their register with EN, so a clear re-enables a display that a protection has
 * just switched off. With the interrupt line the driver hears of the fault first. Without the line,
 * clears are rate-limited; without MISO the fault would never be seen, so a lit chip gets no clear.
 */
static bool may_clear(const struct chip *chip, usec_t now)
{
    const struct stled *stled = chip->state;

    if (!(stled->control.flags[REG_SOFTWARE] & SHADOW_KNOWN))
        return false;
    return !stled_bits_set(stled, REG_SOFTWARE, SOFTWARE_EN) || stled_uses_interrupt(chip) ||
           (now >= stled->clear_at && stled_key(chip->config, STLED_MISO));
}

static void assume_clear(struct shadow *pattern)
{
    for (unsigned address = 0; address < PATTERN_SIZE; address++)
        shadow_assume(pattern, address, 0);
}

void stled_clear(struct stled *stled, uint8_t software, struct batch *batch)
{
    batch_write(batch, (uint8_t[]){COMMAND_CONTROL, REG_SOFTWARE, software}, 3);
    batch_delay_us(batch, CLEAR_US * stled->wait_scale);
    if (software & SOFTWARE_CLR1)
        assume_clear(&stled->patterns[0]);
    if (software & SOFTWARE_CLR2)
        assume_clear(&stled->patterns[1]);
}

struct load stled_plan_changes(struct chip *chip, enum page page, const uint16_t *dots)
{
    struct stled *stled = chip->state;
    struct shadow *pattern = &stled->patterns[page - PAGE_1];

    set_picture(stled, pattern, dots);
    return (struct load){.page = page, .bits = pattern_cost(pattern)};
}

struct load stled_plan_page(struct chip *chip, enum page page, const uint16_t *dots, usec_t now)
{
    struct stled *stled = chip->state;
    struct shadow *pattern = &stled->patterns[page - PAGE_1];
    struct load load = stled_plan_changes(chip, page, dots);

    if (load.bits <= ONE_BYTE_BITS || !may_clear(chip, now))
        return load;

    struct shadow cleared = *pattern;
    assume_clear(&cleared);
    set_picture(stled, &cleared, dots);
    unsigned bits = ONE_BYTE_BITS + pattern_cost(&cleared);
    if (bits >= load.bits)
        return load;
    memcpy(pattern->wanted, cleared.wanted, PATTERN_SIZE);
    return (struct load){.page = page, .clear = true, .bits = bits};
}

static bool is_blank(const uint16_t *dots)
{
    for (unsigned dot = 0; dot < DOTS; dot++)
        if (dots[dot])
            return false;
    return true;
}

/* The pattern that DISP selects may be rewritten only if no half-written picture can show. */
static struct load plan_in_place(struct chip *chip, enum page page, const uint16_t *dots,
                                 bool garbled, usec_t now)
{
    struct stled *stled = chip->state;
    bool held_by_sync = stled_has_line(chip, LINE_SYNC);

    if (!stled_bits_set(stled, REG_SOFTWARE, SOFTWARE_EN) ||
        (!stled_bits_set(stled, REG_PWM, STEPS) && !held_by_sync))
        return stled_plan_page(chip, page, dots, now);

    struct load load = stled_plan_changes(chip, page, dots);
    load.in_sight = true;
    if (garbled)
        load.bits = MIN(load.bits, 1U);
    else if (load.bits > (held_by_sync ? 0 : ONE_BYTE_BITS))
        load.bits = UINT_MAX;
    return load;
}

struct load stled_plan_picture(struct chip *chip, const uint16_t *dots, bool garbled, usec_t now)
{
    struct stled *stled = chip->state;
    bool known = stled->control.flags[REG_DISPLAY] & SHADOW_KNOWN;
    unsigned shown = stled->control.held[REG_DISPLAY];
    struct load best = {.page = PAGE_BLANK, .bits = UINT_MAX};

    if (is_blank(dots))
        best.bits = known && shown == PAGE_BLANK ? 0 : ONE_BYTE_BITS;
    if (known && (shown == PAGE_1 || shown == PAGE_2)) {
        struct load load = plan_in_place(chip, shown, dots, garbled, now);
        if (load.bits < best.bits)
            best = load;
    }
    for (enum page page = PAGE_1; page <= PAGE_2 && best.bits > ONE_BYTE_BITS; page++) {
        if (page == shown)
            continue;
        struct load load = stled_plan_page(chip, page, dots, now);
        load.bits += ONE_BYTE_BITS;
        if (load.bits < best.bits)
            best = load;
    }
    return best;
}

void stled_load(struct chip *chip, const struct load *load, usec_t now, struct batch *batch)
{
    struct stled *stled = chip->state;

    if (load->page == PAGE_BLANK)
        return;

    struct shadow *pattern = &stled->patterns[load->page - PAGE_1];
    if (!load->clear && !shadow_dirty(pattern, 0, PATTERN_SIZE - 1))
        return;
    if (!load->in_sight && now < stled->settled_at &&
        stled_bits_set(stled, REG_SOFTWARE, SOFTWARE_EN))
        batch_delay_us(batch, stled->settled_at - now);
    if (load->clear) {
        uint8_t bit = load->page == PAGE_1 ? SOFTWARE_CLR1 : SOFTWARE_CLR2;

        stled_clear(stled, stled->control.held[REG_SOFTWARE] | bit, batch);
        stled->clear_at = now + CLEAR_INTERVAL;
    }
    flush_pattern(pattern, batch);
}

void stled_load_locked_dots(struct chip *chip, const uint16_t *dots, struct batch *batch)
{
    struct stled *stled = chip->state;
    struct shadow *pattern = &stled->patterns[0];
    unsigned first = 0;

    /* In the order of addresses, so that no write runs over a dot that is moving. */
    for (unsigned i = 0; i < DOTS; i++) {
        unsigned column = i / ROWS, row = i % ROWS, dot = row * COLUMNS + column;

        if (!(stled->scroll.columns & BIT(column)) || !(stled->scroll.rows & BIT(row))) {
            set_dot(stled, pattern, dot, dots[dot]);
            continue;
        }
        if (i > first)
            shadow_flush_range(pattern, 2 * first, 2 * i - 1, batch);
        first = i + 1;
    }
    shadow_flush_range(pattern, 2 * first, PATTERN_SIZE - 1, batch);
}
