/* A device's batch: when it is due, building it, sending it, and taking in the result. */
#pragma once

#include "daemon/device/private.h"

/* When the device next needs a batch or, if it is closed, a try. That may be in the past. */
usec_t batches_due(const struct device *device);
/* Builds a batch if one is due, and returns whether it was. An empty batch is complete at once. */
bool batches_build(struct device *device, usec_t now);
/* Sends the ops that prepare a picture, up to the commit point. */
void batches_send_preparation(struct device *device);
/* Sends all that is left of the batch, with the frames that were made ahead. */
void batches_send_rest(struct device *device, unsigned n_together);
/* Takes in a job that is done, or notices that a job hangs. Returns whether either happened. */
bool batches_collect(struct device *device, usec_t now);
