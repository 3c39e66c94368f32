/*
 * Keeps the workers of a sync group in step, with no help from the event loop. A round is the
 * group's batches of one moment. It is sent or skipped whole, and all its chips load their pictures
 * before any commits.
 */
#pragma once

#include "daemon/device/private.h"

/* Gives the group's members fresh rounds to share. None of them may have a job in flight. */
void rounds_start(struct device *leader);
/* The transfer may have no job in flight. */
void rounds_leave(struct transfer *transfer);
/* Lets no further round begin. Returns the moment of the latest round that has begun. */
usec_t rounds_close(const struct transfer *transfer);

/*
 * On the worker: whether to send the frame made for `moment`. The first chip to ask decides for the
 * whole round, by whether that chip is `in_time`.
 */
bool rounds_enter(const struct transfer *transfer, usec_t moment, bool in_time);
/* On the worker: pauses the job until all chips of the transfer's `round` have loaded. */
void rounds_await_loads(struct transfer *transfer);
/* On the worker, when that pause is over. */
void rounds_end_wait(const struct transfer *transfer);
/* On the worker: the chip sends no more frames, so no other chip is to wait for it. */
void rounds_drop_out(const struct transfer *transfer);
