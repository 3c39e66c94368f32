/* Accepts a request to dim the layers of a priority and below. */
#pragma once

#include "daemon/requests/requests.h"

/* `owner` is the caller's name on the bus. */
int dim_submit(struct requests *requests, double level, const struct options *options,
               const char *owner, uint32_t *id, struct error *error);
