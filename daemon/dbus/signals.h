/* Announces objects that come and go, and properties that change. */
#pragma once

#include "daemon/dbus/server.h"

/* Loads a new board into the core, and announces what came, went and changed. */
void signals_load_board(struct server *server, struct loaded_board *loaded);
/* Announces changed layers, at a bounded rate. Returns when to call again, or NEVER. */
usec_t signals_announce_layers(struct server *server);
void signals_release(struct server *server);

/* For the core's listener. */
void signals_layers_changed(void *context, const struct output *output);
void signals_dims_changed(void *context, const struct output *dims);
void signals_online_changed(void *context, const struct device *device);
void signals_problem_changed(void *context, const struct device *device);
void signals_fault_changed(void *context, const struct device *device, const char *fault,
                           bool active);
