/*
 * A driver turns wanted light into a batch. It does no I/O, never sleeps, and never allocates.
 *
 * The daemon calls update() ahead of time for frames that have no cause and no motion, and finish()
 * between them as if each batch had gone out. To undo what was never sent, it puts `state` back. So
 * a driver keeps all that it remembers in `state`. A frame that reads, or that reports anything in
 * struct chip, is undone at once and made again at its time.
 */
#pragma once

#include "backends/batch.h"
#include "backends/frame.h"

/* Where a scroll is, or that a fade has ended. */
struct progress {
    unsigned motion; /* its id; 0 when there is nothing new */
    usec_t at;       /* a scroll took the step to `position` at this moment */
    int64_t position;
    int64_t limit; /* it will stand at this position until the driver goes on */
    usec_t period; /* a step's length, as measured */
};

/* What the daemon and a driver share of one chip. */
struct chip {
    const struct chip_config *config; /* at a fixed address; its controls change */
    void *state;                      /* the driver's: state_size() bytes, zero before setup() */
    unsigned burst; /* the most data bytes in an I2C write, by the board and the adapter */

    /* Set by setup(): the steps above dark. The daemon rounds colours by them, takes 1 for an LED
     * that is only on or off, and sleeps between the steps of a slow fade. */
    unsigned master_steps;
    unsigned dot_steps; /* of a colour matrix */
    unsigned channel_steps[CHIP_CHANNELS_MAX];

    /* Set by update() or finish(); the daemon resets the first two before each update(). */
    usec_t wake_at;    /* call update() again at this moment; NEVER by default */
    bool unfinished;   /* the frame is not on the wire yet: call update() again at once */
    bool engines_lost; /* its motions have stopped; the daemon takes them back, and clears this */
    /* Even in an idle frame a reset would show, as the chip drives a logic pin or lights itself. */
    bool works_when_idle;
    /* It has learned other steps, or offer() may answer otherwise. The daemon clears this. */
    bool abilities_changed;
    double power_cut; /* the part of the frame's current that a power limit took away */
    struct progress progress;
    uint32_t faults; /* a bit for each of driver.faults that is active; kept over setup() */
    /* Kernel LEDs: a bit for each channel that is out of reach while others work, and why. */
    uint32_t lost_channels;
    struct error why_lost;
    /*
     * What the driver found before it took over, to give back at CAUSE_STOP. It is kept over
     * setup(), and over a crash of the daemon.
     */
    char memo[1024];
};

struct fault_info {
    const char *name;   /* on D-Bus */
    const char *advice; /* for the log: what it means and what to check */
};

/* One effect of a check. */
struct check_step {
    const char *target;   /* "display", "region", "light" or "group" */
    const char *channels; /* with spaces between; a light needs any of them, a group all */
    const char *effect;   /* in the grammar */
    bool on_chip;         /* it proves nothing unless an engine runs it */
};

/*
 * Something that the driver takes for granted and the datasheet does not say, and how a person can
 * check it on a real board. It is served as the property Checks, and is a row on the chip's page.
 */
struct assumption_check {
    const char *name;
    const char *assumption;
    unsigned buses;             /* BIT(bus_kind) for each bus on which it matters; 0 for all */
    const char *control[2];     /* optional: a name and a value, for the time of the check */
    struct check_step steps[3]; /* shown in turn; the unused ones are zero */
    const char *expect;         /* what the eye should see */
    /* The key and value that avoid the assumption. None where only `control` rests on it. */
    const char *remedy[2];
};

struct driver {
    struct chip_type type;
    const struct fault_info *faults;       /* ends with a NULL name; optional */
    const struct assumption_check *checks; /* likewise */

    size_t (*state_size)(const struct chip_config *config);
    /* Runs once at first, for the steps, and again before each CAUSE_START. */
    void (*setup)(struct chip *chip);
    /* Appends what takes the chip to this frame: nothing, if it is there. */
    void (*update)(struct chip *chip, const struct frame *frame, struct batch *batch);
    /*
     * Optional. Runs once a batch that was not empty has gone out without a bus error; `now` is
     * when it ended. An error takes the chip offline, to be started again after a pause.
     */
    int (*finish)(struct chip *chip, const struct batch *batch, usec_t now, struct error *error);

    /*
     * Optional. Says how the chip would run `motion` beside those in the frame, or fails with the
     * reason in a few words ("the blink engine is taken"). It changes nothing. It is asked again
     * about a motion that runs, with the same id, whenever the chip's layers change.
     *
     * A fade ends, and a scroll passes its first `limit`, only when `progress` says so. The daemon
     * stops every other motion on its own clock.
     */
    int (*offer)(const struct chip *chip, const struct frame *frame, const struct motion *motion,
                 struct offer *offer, struct error *why_not);
    /* Optional. Appends the reads from which finish() can report exactly where a scroll is. */
    void (*locate)(struct chip *chip, struct batch *batch);
};

static inline const struct driver *driver_of(const struct chip_config *config)
{
    return (const struct driver *)config->type;
}
