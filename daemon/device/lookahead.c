#include "daemon/device/lookahead.h"

#include <stdlib.h>
#include <string.h>

static size_t state_size(const struct chip *chip)
{
    return driver_of(chip->config)->state_size(chip->config);
}

void lookahead_reserve(struct lookahead *lookahead, const struct chip *chip,
                       const struct batch *typical)
{
    if (lookahead->frames)
        return;
    lookahead->frames = xcalloc(LOOKAHEAD_MAX, sizeof(*lookahead->frames));
    for (size_t i = 0; i < LOOKAHEAD_MAX; i++) {
        lookahead->frames[i].state_before = xcalloc(1, state_size(chip));
        batch_reserve(&lookahead->frames[i].batch, typical);
    }
}

void lookahead_release(struct lookahead *lookahead)
{
    for (size_t i = 0; lookahead->frames && i < LOOKAHEAD_MAX; i++) {
        batch_release(&lookahead->frames[i].batch);
        free(lookahead->frames[i].state_before);
    }
    free(lookahead->frames);
}

struct future_frame *lookahead_latest(const struct lookahead *lookahead)
{
    return lookahead->count ? &lookahead->frames[lookahead->count - 1] : NULL;
}

/* Saves the driver's state, and tells the driver that its latest batch has gone out. */
static bool begin_frame(struct lookahead *lookahead, struct chip *chip, usec_t at,
                        const struct batch *first, usec_t now)
{
    const struct driver *driver = driver_of(chip->config);
    struct future_frame *future = &lookahead->frames[lookahead->count];
    const struct batch *previous = lookahead->count ? &future[-1].batch : first;
    usec_t previous_at = lookahead->count ? future[-1].at : now;
    struct error error;

    memcpy(future->state_before, chip->state, state_size(chip));
    lookahead->begun = true;
    future->rest = 0;
    if (!driver->finish || !previous->n_ops)
        return true;
    future->rest = MIN((at - previous_at) / 2, LOOKAHEAD_SLACK);
    return driver->finish(chip, previous, at - future->rest, &error) >= 0;
}

/* Whether the driver has told the daemon of anything. */
static bool has_report(const struct chip *chip, const struct chip *before)
{
    return chip->wake_at != NEVER || chip->unfinished || chip->engines_lost ||
           chip->abilities_changed || chip->progress.motion || chip->faults != before->faults ||
           chip->works_when_idle != before->works_when_idle ||
           strcmp(chip->memo, before->memo) != 0;
}

bool lookahead_add(struct lookahead *lookahead, struct chip *chip, const struct frame *frame,
                   const struct batch *first, usec_t now)
{
    struct future_frame *future = &lookahead->frames[lookahead->count];
    const struct chip before = *chip;
    bool plain = lookahead->begun || (begin_frame(lookahead, chip, frame->now, first, now) &&
                                      !has_report(chip, &before));

    future->at = frame->now;
    batch_reset(&future->batch);
    if (plain)
        driver_of(chip->config)->update(chip, frame, &future->batch);
    if (!plain || future->batch.reads || has_report(chip, &before)) {
        *chip = before;
        return false;
    }
    if (future->batch.n_ops) {
        lookahead->count++;
        lookahead->begun = false;
    }
    return true;
}

void lookahead_close(struct lookahead *lookahead, struct chip *chip, usec_t end)
{
    bool takes_back = lookahead->count && lookahead->frames[lookahead->count - 1].at >= end;

    lookahead->count -= takes_back;
    if (takes_back || lookahead->begun)
        memcpy(chip->state, lookahead->frames[lookahead->count].state_before, state_size(chip));
    lookahead->begun = false;
}

usec_t lookahead_due(const struct lookahead *lookahead)
{
    return lookahead->sent < lookahead->count ? lookahead->frames[lookahead->sent].at : NEVER;
}

struct future_frame *lookahead_next(const struct lookahead *lookahead)
{
    return &lookahead->frames[lookahead->sent];
}

void lookahead_take(struct lookahead *lookahead)
{
    lookahead->last_due = lookahead->frames[lookahead->sent++].at;
}

usec_t lookahead_settle(struct lookahead *lookahead, struct chip *chip, const struct job *job,
                        usec_t next_frame)
{
    usec_t first_unsent = lookahead_due(lookahead);
    usec_t rest = driver_of(chip->config)->finish ? LOOKAHEAD_SLACK : 0;
    usec_t late = lookahead->last_due + LOOKAHEAD_SLACK;
    /* A long transfer is no lag, but a wait for the bus is: frames made ahead jump the queue. */
    bool in_time = job->ended < late || (job->began < late && job->ended + rest <= next_frame);

    if (first_unsent != NEVER)
        memcpy(chip->state, lookahead->frames[lookahead->sent].state_before, state_size(chip));
    lookahead->lagged |= first_unsent != NEVER || !in_time;
    lookahead->count = lookahead->sent = 0;
    return first_unsent;
}
