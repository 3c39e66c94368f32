/*
 * Frames that are made before their time. The worker sends each frame when it is due, so a frame
 * wakes one thread and not two.
 *
 * Before the next frame is made, the driver's finish() is told that the batch before it has gone
 * out. A frame from which the daemon would learn anything, such as a read or a fault, is not kept.
 *
 * Frames that were not sent are rolled back: the driver's state returns to what it was after the
 * update() of the last batch that was sent, finish() runs for that batch with the true time, and
 * the first unsent frame is due again. The composition's levels and the device's `idle` are not
 * rolled back. They stay in the future until the next frame is rendered. backends/driver.h says
 * what a driver must do for this to hold.
 */
#pragma once

#include "backends/driver.h"
#include "daemon/util/worker.h"

#define LOOKAHEAD_MAX 24
/* A round that would begin later than this is skipped, with all rounds after it. */
#define LOOKAHEAD_SLACK (5 * MSEC)

struct future_frame {
    usec_t at;
    unsigned n_before;   /* the batches that the sync group sends before this frame's round */
    unsigned n_together; /* the chips that wait for each other at the commit point, or 0 */
    usec_t rest; /* finish() was told that the batch before ends this long before the frame */
    struct batch batch;
    void *state_before; /* the driver's, before that finish() */
};

struct lookahead {
    struct future_frame *frames; /* LOOKAHEAD_MAX of them, once reserved */
    size_t count;
    size_t sent;     /* by the worker */
    bool begun;      /* while frames are made: frames[count] has its `state_before` */
    bool lagged;     /* a frame was recalled or late, or the bus had no time to spare */
    usec_t last_due; /* when the latest batch that went out was due */
};

/* Allocates for all frames at once, each with the room of `typical`, so that no later frame does.
 */
void lookahead_reserve(struct lookahead *lookahead, const struct chip *chip,
                       const struct batch *typical);
void lookahead_release(struct lookahead *lookahead);

/*
 * Has the driver make a frame for later. `first` is the batch that goes out at `now`, before all
 * such frames. A frame that changes no register takes no room. Returns false if the frame has to be
 * made at its time; lookahead_close() must then follow.
 */
bool lookahead_add(struct lookahead *lookahead, struct chip *chip, const struct frame *frame,
                   const struct batch *first, usec_t now);
/* The latest frame that was made, or NULL. */
struct future_frame *lookahead_latest(const struct lookahead *lookahead);
/* Ends the making of frames, and takes back the latest if it is not before `end`. */
void lookahead_close(struct lookahead *lookahead, struct chip *chip, usec_t end);

/* On the worker: when the next frame is due, or NEVER. */
usec_t lookahead_due(const struct lookahead *lookahead);
/* On the worker, if a frame is due: that frame. */
struct future_frame *lookahead_next(const struct lookahead *lookahead);
/* On the worker: counts that frame as sent. */
void lookahead_take(struct lookahead *lookahead);

/*
 * For a job that is done, and whose frames are followed by one at `next_frame`: rolls back
 * the frames that were not sent. Returns the moment of the first of them, or NEVER if all were
 * sent.
 */
usec_t lookahead_settle(struct lookahead *lookahead, struct chip *chip, const struct job *job,
                        usec_t next_frame);
