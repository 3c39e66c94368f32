/* A reply waits until its change is on the wire, and a Finished signal waits for its reply. */
#pragma once

#include "daemon/dbus/server.h"

/*
 * Queues the reply of a method that has changed something. `id` is the request's, or 0 for a method
 * that returns nothing. Returns what the method should return.
 */
int reply_when_shown(struct server *server, sd_bus_message *call, uint32_t id);
/* The same for a method that returns a socket after the id. Takes over the socket. */
int reply_with_socket_when_shown(struct server *server, sd_bus_message *call, uint32_t id,
                                 int socket);
/* The D-Bus error for a refused call. Returns what the method should return. */
int reply_refusal(sd_bus_error *reply, int result, const struct error *error);

void replies_finished(void *context, uint32_t id, const char *reason);
/* Sends what may go, and returns when to call again, or NEVER. */
usec_t replies_send(struct server *server);
/* Sends everything, and frees the queues. */
void replies_flush(struct server *server);
