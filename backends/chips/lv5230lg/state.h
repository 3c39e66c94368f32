/* The LV5230LG's registers, and what its driver remembers from frame to frame. */
#pragma once

#include "backends/chips/engine-tracker.h"
#include "backends/shadow.h"

#define REG_CTRL1 0x00 /* bits 0 to 2 clear the status flags, and are self-clearing */
#define CTRL1_NO_SYNC BIT(4)
#define CTRL1_SMALL BIT(5)
#define CTRL1_ACTIVE BIT(7)
#define REG_CTRL2 0x01
#define CTRL2_PAGE BIT(0)
#define CTRL2_LED_SHIFT 4
#define CTRL2_BLANK BIT(7)
#define REG_FLASH 0x02
#define FLASH_INVERT BIT(6)
#define REG_AUTOPAGE 0x03
#define REG_SCROLL 0x04
#define SCROLL_BOTH_PAGES BIT(4)
#define SCROLL_DIRECTION_SHIFT 5
#define REG_SCROLL_GO 0x05
#define SCROLL_GO BIT(7)
#define REG_FADE 0x06
#define FADE_REPEAT BIT(4)
#define FADE_OUT BIT(5)
#define FADE_GO BIT(6)
#define REG_ROWS 0x07
#define REG_COLUMNS 0x08 /* three, the highest columns first */
#define REG_ENTRY_FADE 0x0b
#define ENTRY_FADE_OUT BIT(3)
#define REG_ENTRY_FADE_SPEED 0x0c
#define REG_MASTER 0x0d
#define REG_PALETTE 0x10 /* entries 1 to 7 */
#define REG_FRAMES 0x20
#define REG_LAST 0x9d
#define ENABLE BIT(7) /* in 02h to 04h, 06h to 08h and 0Bh */

#define ROW_BYTES 9
#define DOTS_MAX (17 * 7)
#define PALETTE_ENTRIES 7
#define DUTY_STEPS 64
#define DUTY_MAX 63
#define TICK_US (50 * MSEC) /* flashing, page switching and scrolling take 1 to 16 of these */
#define SPEED_CODES 16

/* The first three raise a status flag when they end, and are in the order of those flags. */
enum engine {
    ENGINE_SCROLL,
    ENGINE_FADE,
    ENGINE_ENTRY_FADE,
    ENGINE_FLASH,
    ENGINE_FLIP,
    N_ENGINES,
};
#define N_TRACKED_ENGINES 3
#define STATUS_FLAGS (BIT(N_TRACKED_ENGINES) - 1)

/* One page of a scroll, or a single fade. */
struct engine_run {
    struct engine_tracker tracker;
    usec_t step; /* a step's length while the current batch starts the run; else 0 */
    bool ended;
    bool unreported; /* a start or an end has yet to go into chip.progress */
};

struct lv5230lg {
    struct shadow regs;
    unsigned width, height;
    /* Each dot's offset in its page, in nibbles. The left dot of a byte is the high nibble. */
    uint8_t dot_offsets[DOTS_MAX];
    uint8_t palette[1 + PALETTE_ENTRIES];
    uint32_t inverted_rows, inverted_columns; /* a bit for each line */
    bool inverting;      /* the palette is the even ramp that inversion needs */
    bool registers_lost; /* the chip was found reset; the next update initialises it */

    unsigned motions[N_ENGINES]; /* the id of the motion on each engine, or 0 */
    struct engine_run runs[N_TRACKED_ENGINES];
    int64_t origin;       /* the scroll's position at the start of this page */
    unsigned page_steps;  /* the scroll's steps in a page */
    usec_t canary_at;     /* when the flag of set_canary() is up; 0 without a canary */
    bool checking_canary; /* the current batch's status read looks for that flag */
    bool reading;         /* the batch ends with a status read */
    size_t status;        /* that read's handle */
};

static inline unsigned lv5230lg_shown_page(const struct lv5230lg *lv)
{
    return lv->regs.wanted[REG_CTRL2] & CTRL2_PAGE;
}
