/* Describes layers in a reply, each as an a{sv}. */
#pragma once

#include "daemon/dbus/server.h"

/* The layers of an output, or the dims, from the top down. */
int append_layers(sd_bus_message *reply, const struct server *server, const struct output *output);
/* An empty map if the output has no default. */
int append_default_layer(sd_bus_message *reply, const struct server *server,
                         const struct output *output);
