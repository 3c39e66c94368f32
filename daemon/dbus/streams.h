/* Display.Stream, and the sockets on which the frames arrive. */
#pragma once

#include "daemon/dbus/server.h"

int streams_open(sd_bus_message *call, void *context, sd_bus_error *reply);
/* For the listener: closes the socket of a stream that has ended. */
void streams_close(void *context, uint32_t id);
