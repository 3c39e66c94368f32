/* A device's link and batch, and the job that runs them on the bus's worker. One job at a time. */
#pragma once

#include "daemon/device/private.h"

/* No job may be in flight. */
void transfer_release(struct device *device);

/* Opens a new link, then closes the old link, so that no GPIO line is let go in between. */
void transfer_open(struct device *device);
void transfer_watch_interrupt(struct device *device);

/* Gives the empty batch. Fill it, then call transfer_hold() or transfer_send(). */
struct batch *transfer_begin(struct device *device);
/* Marks the batch's unsent ops, if there are any, as waiting for transfer_send(). */
void transfer_hold(struct device *device);
/*
 * Submits the unsent ops before `end`. `n_together` is as in struct transfer. With `awaited`, the
 * event loop is woken when the ops are out.
 */
void transfer_send(struct device *device, size_t end, unsigned n_together, bool awaited);
/* Drops the ops that have not been submitted. */
void transfer_discard(struct device *device);
/* Takes back a job that is done, and counts and traces its ops. */
void transfer_complete(struct device *device);

/* Whether many jobs wait for the bus. */
bool transfer_bus_is_full(const struct device *device);
/* How long a job may run before the bus counts as hanging. */
usec_t transfer_stall_time(const struct device *device);
/* The most data bytes in a write: the least of the board's, the adapter's and the learned limit. */
unsigned transfer_burst(const struct device *device);
/* After an adapter has refused a write as too long. Returns false if writes cannot be shorter. */
bool transfer_shorten_writes(struct device *device);

/* Has transfer_check() look whether the bus device is still there, once the link is free. */
void transfer_request_check(struct device *device);
int transfer_check(struct device *device, struct error *error);
