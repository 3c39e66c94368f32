/* The limits on layers, for new requests and for restored ones. Each refuses with -ENOBUFS. */
#pragma once

#include "daemon/requests/requests.h"

/* Whether the output can take one more layer. */
int limits_check_count(const struct output *output, struct error *error);
/* Whether all layers together may hold this many bytes. */
int limits_check_bytes(size_t bytes, struct error *error);
/* Fails if there is no room for another stream. */
int limits_check_streams(const struct requests *requests, struct error *error);
