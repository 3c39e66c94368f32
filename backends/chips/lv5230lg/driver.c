/* LV5230LG: a matrix of 17x7 or 15x5 dots with a palette of seven duties, and two switched pins. */
#include "backends/chips/drivers.h"
#include "backends/chips/lv5230lg/checks.h"
#include "backends/chips/lv5230lg/matrix.h"

#define PINS 2
#define OSCILLATOR_TOLERANCE 10

enum {
    KEY_SIZE,
    KEY_RING_SYNC,
    KEY_ROWS,
    KEY_COLUMNS,
    KEY_INVERT,
    KEY_INVERT_ROWS,
    KEY_INVERT_COLUMNS,
    KEY_STANDBY,
    KEY_MAXDUTY,
};
enum { SIZE_LARGE, SIZE_SMALL };

static const char *const sizes[] = {"17x7", "15x5", NULL};

static const struct key keys[] = {
    [KEY_SIZE] = {"size", KEY_CHOICE, "17x7", .choices = sizes},
    [KEY_RING_SYNC] = {"ring-sync", KEY_BOOLEAN, "false", .control = true},
    [KEY_ROWS] = {"rows", KEY_NUMBERS, "all", 1, 7, .pin = "ROW", .control = true},
    [KEY_COLUMNS] = {"columns", KEY_NUMBERS, "all", 1, 17, .pin = "COL", .control = true},
    [KEY_INVERT] = {"invert", KEY_QUANTITY, "off", TICK_US, SPEED_CODES *TICK_US, UNIT_TIME,
                    .may_be_off = true, .control = true},
    [KEY_INVERT_ROWS] = {"invert-rows", KEY_NUMBERS, "all", 1, 7, .pin = "ROW", .control = true},
    [KEY_INVERT_COLUMNS] = {"invert-columns", KEY_NUMBERS, "all", 1, 17, .pin = "COL",
                            .control = true},
    [KEY_STANDBY] = {"standby", KEY_BOOLEAN, "true", .control = true, .rewrites = true},
    [KEY_MAXDUTY] = {"maxduty", KEY_BOOLEAN, "true", .control = true},
};

static const struct channel_name channels[PINS] = {{"LED1", {"LEDO1"}}, {"LED2", {"LEDO2"}}};

static int64_t setting(const struct chip_config *config, unsigned key)
{
    return config->keys[key].part[0];
}

static void shape(const struct chip_config *config, struct chip_shape *shape)
{
    bool small = setting(config, KEY_SIZE) == SIZE_SMALL;

    *shape = (struct chip_shape){.width = small ? 15 : 17,
                                 .height = small ? 5 : 7,
                                 .n_channels = PINS,
                                 .channels = channels};
}

/* A bit for each row or column that is switched off. */
static uint32_t switched_off(const struct chip_config *config, unsigned key)
{
    return ~setting(config, key) & (BIT(keys[key].max) - 1);
}

static int check(const struct chip_config *config, const char **key, struct error *error)
{
    struct chip_shape size;

    shape(config, &size);
    for (unsigned which = 0; which < ARRAY_SIZE(keys); which++) {
        bool rows = which == KEY_ROWS || which == KEY_INVERT_ROWS;
        unsigned count = rows ? size.height : size.width;

        *key = keys[which].name;
        if (keys[which].kind == KEY_NUMBERS && switched_off(config, which) &&
            setting(config, which) >> count)
            return error_set(error, ERANGE, "a matrix of 15x5 has the %s 1 to %u",
                             rows ? "rows" : "columns", count);
    }
    *key = keys[KEY_INVERT].name;
    if (setting(config, KEY_INVERT) != KEY_OFF && setting(config, KEY_INVERT) % TICK_US)
        return error_set(error, EINVAL, "use off, or 50ms to 800ms in steps of 50ms");
    return 0;
}

static size_t state_size(const struct chip_config *config)
{
    return sizeof(struct lv5230lg);
}

static void setup(struct chip *chip)
{
    struct lv5230lg *lv = chip->state;

    *lv =
        (struct lv5230lg){.width = chip->config->shape.width, .height = chip->config->shape.height};
    for (unsigned dot = 0; dot < lv->width * lv->height; dot++)
        lv->dot_offsets[dot] = dot / lv->width * 2 * ROW_BYTES + dot % lv->width;
    shadow_init_i2c(&lv->regs, &chip->burst);
    /* The registers between these three blocks are undefined. Unset, no burst crosses them. */
    for (unsigned reg = REG_CTRL1; reg <= REG_MASTER; reg++)
        shadow_set(&lv->regs, reg, 0);
    for (unsigned entry = 0; entry < PALETTE_ENTRIES; entry++)
        shadow_set(&lv->regs, REG_PALETTE + entry, 0);
    for (unsigned i = 0; i < 2 * lv->height * ROW_BYTES; i++)
        shadow_set(&lv->regs, REG_FRAMES + i, 0);
    shadow_mark_trigger(&lv->regs, REG_SCROLL_GO);
    shadow_mark_trigger(&lv->regs, REG_FADE);
    shadow_mark_trigger(&lv->regs, REG_ENTRY_FADE);

    for (unsigned i = 0; i < N_TRACKED_ENGINES; i++)
        engine_tracker_init(&lv->runs[i].tracker, OSCILLATOR_TOLERANCE,
                            chip->config->lines[LINE_INTERRUPT][0] != '\0');
    chip->master_steps = DUTY_STEPS;
    for (unsigned i = 0; i < PINS; i++)
        chip->channel_steps[i] = 1;
}

static void set_controls(struct lv5230lg *lv, const struct chip_config *config)
{
    struct shadow *regs = &lv->regs;
    uint32_t rows = switched_off(config, KEY_ROWS), columns = switched_off(config, KEY_COLUMNS);

    shadow_update(regs, REG_CTRL1, CTRL1_NO_SYNC | CTRL1_SMALL,
                  (setting(config, KEY_RING_SYNC) ? 0 : CTRL1_NO_SYNC) |
                      (setting(config, KEY_SIZE) == SIZE_SMALL ? CTRL1_SMALL : 0));
    shadow_set(regs, REG_ROWS, rows ? ENABLE | rows : 0);
    shadow_set(regs, REG_COLUMNS, columns ? ENABLE | columns >> 16 : 0);
    shadow_set(regs, REG_COLUMNS + 1, columns >> 8);
    shadow_set(regs, REG_COLUMNS + 2, columns);
    lv->inverting = setting(config, KEY_INVERT) != KEY_OFF;
    lv->inverted_rows = setting(config, KEY_INVERT_ROWS);
    lv->inverted_columns = setting(config, KEY_INVERT_COLUMNS);
}

static void set_pins(struct lv5230lg *lv, const struct frame *frame)
{
    for (unsigned i = 0; i < PINS; i++)
        shadow_update(&lv->regs, REG_CTRL2, BIT(CTRL2_LED_SHIFT + i), frame->channels[i] ? ~0 : 0);
}

static bool is_awake(const struct lv5230lg *lv)
{
    return lv->regs.wanted[REG_CTRL1] & CTRL1_ACTIVE;
}

/* Whether an earlier daemon may have left the chip showing this very frame. */
static bool may_show_already(const struct frame *frame)
{
    for (size_t i = 0; i < frame->n_motions; i++)
        if (frame->motions[i]->kind == MOTION_FADE_IN || frame->motions[i]->kind == MOTION_BREATHE)
            return false;
    return frame->causes & CAUSE_WARM && !frame->idle && frame->master;
}

static void start(struct lv5230lg *lv, const struct frame *frame, struct batch *batch)
{
    struct shadow *regs = &lv->regs;

    shadow_update(regs, REG_CTRL1, CTRL1_ACTIVE, CTRL1_ACTIVE);
    if (may_show_already(frame)) {
        struct picture picture;
        unsigned master =
            lv5230lg_first_picture(lv, frame, &(struct assignment){0}, NULL, &picture);

        shadow_flush_range(regs, REG_CTRL1, REG_CTRL1, batch);
        shadow_flush_range(regs, REG_FLASH, REG_ENTRY_FADE_SPEED, batch);
        lv5230lg_show_warm(lv, &picture, master, batch);
    } else {
        shadow_update(regs, REG_CTRL2, CTRL2_BLANK, CTRL2_BLANK);
        shadow_flush_range(regs, REG_CTRL1, REG_MASTER, batch);
    }
    lv5230lg_clear_flags(lv, STATUS_FLAGS, batch);
}

static void handle_lost_registers(struct chip *chip)
{
    struct lv5230lg *lv = chip->state;

    lv->registers_lost = true;
    chip->engines_lost = true;
    chip->unfinished = true;
}

/*
 * Skips registers with a GO bit set, which might restart an engine. MAXDUTY goes last, so that a
 * chip that has lost its registers stays dark until the picture is back.
 */
static void rewrite_registers(struct lv5230lg *lv, struct batch *batch)
{
    struct shadow *regs = &lv->regs;

    shadow_forget(regs, REG_CTRL1, REG_LAST);
    if (!is_awake(lv)) {
        /* The other registers are written when the chip wakes. */
        shadow_flush_range(regs, REG_CTRL1, REG_CTRL1, batch);
        return;
    }
    for (unsigned reg = REG_SCROLL_GO; reg <= REG_ENTRY_FADE; reg++)
        if (regs->flags[reg] & SHADOW_TRIGGER && regs->wanted[reg])
            shadow_assume(regs, reg, regs->wanted[reg]);
    shadow_flush_range(regs, REG_CTRL1, REG_MASTER - 1, batch);
    shadow_flush_range(regs, REG_PALETTE, REG_LAST, batch);
    shadow_flush(regs, batch);
}

static void refresh(struct chip *chip, const struct frame *frame, struct batch *batch)
{
    struct lv5230lg *lv = chip->state;
    const struct motion *fade = lv5230lg_assign_engines(lv, frame).motions[ENGINE_FADE];

    if (lv->canary_at && fade && fade->id == lv->motions[ENGINE_FADE])
        lv->checking_canary = frame->now >= lv->canary_at;
    else
        rewrite_registers(lv, batch);
}

static void set_inversion(struct lv5230lg *lv, const struct chip_config *config)
{
    unsigned speed = lv5230lg_speed_code(setting(config, KEY_INVERT), TICK_US);

    if (!lv->motions[ENGINE_FLASH])
        shadow_set(&lv->regs, REG_FLASH, lv->inverting ? ENABLE | FLASH_INVERT | speed : 0);
}

static bool wants_status(const struct lv5230lg *lv, const struct frame *frame)
{
    for (const struct engine_run *run = lv->runs; run < lv->runs + N_TRACKED_ENGINES; run++)
        if (run->tracker.running && (frame->causes & CAUSE_INTERRUPT ||
                                     frame->now >= engine_tracker_next_read(&run->tracker)))
            return true;
    return lv->checking_canary;
}

/* chip.progress holds one engine's report, so ask for another update if more are waiting. */
static void report_progress(struct chip *chip, usec_t now)
{
    struct lv5230lg *lv = chip->state;

    chip->wake_at = NEVER;
    for (unsigned engine = 0; engine < N_TRACKED_ENGINES; engine++) {
        struct engine_run *run = &lv->runs[engine];

        if (run->unreported && !chip->progress.motion) {
            run->unreported = false;
            chip->progress = (struct progress){.motion = lv->motions[engine], .at = now};
            if (engine == ENGINE_SCROLL)
                chip->progress =
                    engine_tracker_progress(&run->tracker, lv->motions[engine], lv->origin, 0, now);
        }
        chip->wake_at =
            MIN(chip->wake_at, run->unreported ? now : engine_tracker_next_read(&run->tracker));
    }
}

/* The same light with another master, which is not below the frame's. No lit dot becomes dark. */
static struct frame with_master(const struct lv5230lg *lv, struct frame frame, uint16_t master,
                                uint16_t dots[DOTS_MAX])
{
    for (unsigned dot = 0; dot < lv->width * lv->height; dot++)
        dots[dot] = master ? ((uint32_t)frame.dots[dot] * frame.master + master - 1) / master : 0;
    frame.dots = dots;
    frame.master = master;
    return frame;
}

/*
 * Inversion acts on the palette, below MAXDUTY. So for a true negative the picture's level must be
 * in its dots, and MAXDUTY hold only the brightness. The negative of a dark picture is lit.
 */
static struct frame frame_for_chip(const struct chip *chip, struct frame frame,
                                   uint16_t dots[DOTS_MAX])
{
    const struct lv5230lg *lv = chip->state;

    if (lv->inverting) {
        frame = with_master(lv, frame, MAX(frame.ceiling, frame.master), dots);
        frame.idle &= !frame.master || !lv->inverted_rows || !lv->inverted_columns;
    } else if (!setting(chip->config, KEY_MAXDUTY) && frame.master) {
        frame = with_master(lv, frame, LEVEL_MAX, dots);
    }
    return frame;
}

static void write_frame(struct chip *chip, const struct frame *frame, bool starting,
                        struct batch *batch)
{
    struct lv5230lg *lv = chip->state;
    bool sleeps = frame->idle && setting(chip->config, KEY_STANDBY);

    set_pins(lv, frame);
    if (starting)
        start(lv, frame, batch);
    else if (frame->causes & CAUSE_REFRESH)
        refresh(chip, frame, batch);
    if (sleeps && !is_awake(lv))
        return;

    /* The chip takes other writes only when awake. It sleeps blanked, so no old picture shows. */
    shadow_update(&lv->regs, REG_CTRL1, CTRL1_ACTIVE, CTRL1_ACTIVE);
    if (shadow_dirty(&lv->regs, REG_CTRL1, REG_CTRL1))
        shadow_flush_range(&lv->regs, REG_CTRL1, REG_ENTRY_FADE_SPEED, batch);
    lv5230lg_update_matrix(chip, frame, batch);
    set_inversion(lv, chip->config);
    shadow_flush_range(&lv->regs, REG_CTRL1, REG_MASTER, batch);
    if (sleeps)
        shadow_write(&lv->regs, REG_CTRL1, lv->regs.wanted[REG_CTRL1] & ~CTRL1_ACTIVE, batch);

    lv->reading = wants_status(lv, frame);
    if (lv->reading)
        lv->status = batch_read(batch, NULL, 0, 1);
    report_progress(chip, frame->now);
}

static void update(struct chip *chip, const struct frame *wanted, struct batch *batch)
{
    struct lv5230lg *lv = chip->state;
    bool starting = wanted->causes & CAUSE_START || lv->registers_lost;
    uint16_t dots[DOTS_MAX];

    if (lv->registers_lost)
        setup(chip);
    set_controls(lv, chip->config);
    lv->inverting &= !(wanted->causes & CAUSE_LEAVE_DARK) && !wanted->dots_left_dark;

    struct frame frame = frame_for_chip(chip, *wanted, dots);
    chip->works_when_idle = lv->inverting && !frame.idle;
    write_frame(chip, &frame, starting, batch);
}

/* Whether a run has taken half as long again as the datasheet and earlier runs allow. */
static bool is_overdue(const struct engine_tracker *tracker, usec_t now)
{
    return now - tracker->started >
           (usec_t)(1.5 * tracker->expected * tracker->step * tracker->steps);
}

static void handle_status(struct chip *chip, unsigned flags, usec_t now)
{
    struct lv5230lg *lv = chip->state;

    if (lv->checking_canary && !(flags & BIT(ENGINE_ENTRY_FADE)))
        handle_lost_registers(chip);
    for (unsigned engine = 0; engine < N_TRACKED_ENGINES; engine++) {
        struct engine_run *run = &lv->runs[engine];

        if (!run->tracker.running)
            continue;
        if (flags & BIT(engine)) {
            engine_tracker_saw_end(&run->tracker, now);
            run->ended = true;
            /* A scroll reports when its next page has started. */
            run->unreported = engine != ENGINE_SCROLL;
            chip->unfinished |= engine == ENGINE_SCROLL;
        } else if (is_overdue(&run->tracker, now)) {
            handle_lost_registers(chip);
        } else {
            engine_tracker_saw_running(&run->tracker, now);
        }
    }
}

static int finish(struct chip *chip, const struct batch *batch, usec_t now, struct error *error)
{
    struct lv5230lg *lv = chip->state;

    if (lv->reading)
        handle_status(chip, *batch_result(batch, lv->status) & STATUS_FLAGS, now);
    lv->reading = lv->checking_canary = false;
    for (unsigned engine = 0; engine < N_TRACKED_ENGINES; engine++) {
        struct engine_run *run = &lv->runs[engine];

        if (!run->step)
            continue;
        engine_tracker_start(&run->tracker, now, run->step,
                             engine == ENGINE_SCROLL ? lv->page_steps : 1);
        run->step = 0;
        run->unreported = engine == ENGINE_SCROLL;
    }
    report_progress(chip, now);
    return 0;
}

static int offer(const struct chip *chip, const struct frame *frame, const struct motion *motion,
                 struct offer *offer, struct error *why_not)
{
    if (setting(chip->config, KEY_INVERT) != KEY_OFF)
        return error_set(why_not, EBUSY, "brightness inversion is on");
    if (motion->paint && !setting(chip->config, KEY_MAXDUTY))
        return error_set(why_not, ENOTSUP, "the chip's pages need MAXDUTY for their level");
    return lv5230lg_offer(chip, frame, motion, offer, why_not);
}

const struct driver lv5230lg_driver = {
    .type = {.name = "lv5230lg",
             .buses = BIT(BUS_I2C),
             .lines = BIT(LINE_RESET) | BIT(LINE_INTERRUPT),
             .address_min = 0x77,
             .address_max = 0x77,
             .address = 0x77,
             .interrupt_high = true,
             .keys = keys,
             .n_keys = ARRAY_SIZE(keys),
             .shape = shape,
             .check = check},
    .checks = lv5230lg_checks,
    .state_size = state_size,
    .setup = setup,
    .update = update,
    .finish = finish,
    .offer = offer,
};
