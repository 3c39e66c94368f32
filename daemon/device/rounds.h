/*
 * Keeps the workers of a sync group in step, with no help from the event loop. A round is the
 * group's batches of one moment. It begins only when the round before is out, it is sent or skipped
 * whole, and all its chips load their pictures before any commits. Only a chip that fails or hangs
 * breaks this. A lone chip has no rounds to share, and each of its frames goes by its own lateness.
 */
#pragma once

#include "daemon/device/private.h"

/* Gives the group's members fresh rounds to share. None of them may have a job in flight. */
void rounds_start(struct device *leader);
/* The transfer may have no job in flight. */
void rounds_leave(struct transfer *transfer);
/* Lets no further round begin. Returns the moment of the latest round that has begun. */
usec_t rounds_close(const struct transfer *transfer);

/* All that follow are for the transfer's job, on its worker. */

/* Whether to send this frame. The first chip to ask decides for the whole round. */
bool rounds_enter(const struct transfer *transfer, const struct future_frame *future, bool in_time);
/* The job has begun a step, so its bus does not hang yet. */
void rounds_note_step(const struct transfer *transfer);
/* The chip has loaded. Pauses the job until `n_together` chips have. */
void rounds_await_loads(struct transfer *transfer);
/* After that pause: whether to commit. If not, the job pauses again. */
bool rounds_may_commit(struct transfer *transfer, usec_t now);
/* A batch that was not empty is out. */
void rounds_note_sent(const struct transfer *transfer);
/* The chip sends no more, so no other chip is to wait for it. */
void rounds_drop_out(const struct transfer *transfer);
