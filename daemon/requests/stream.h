/* A request whose picture is replaced frame by frame. How the frames arrive is not known here. */
#pragma once

#include "daemon/requests/requests.h"

/*
 * The layer is dark until the first frame. `channels` is the bytes of a dot in a frame, and `owner`
 * is the caller's name on the bus.
 */
int stream_submit(struct requests *requests, struct output *display, uint32_t channels,
                  const struct options *options, const char *owner, uint32_t *id,
                  struct error *error);
size_t stream_frame_bytes(const struct request *stream);
/* Copies the frame. It allocates nothing, and leaves the owners of the LEDs as they are. */
void stream_show(struct requests *requests, struct request *stream, const uint8_t *frame);
