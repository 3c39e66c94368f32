/* The running bridge. */
#pragma once

#include "client/mqtt/settings.h"

/* Runs until a stop signal comes or the bus is lost. Returns the exit status. */
int bridge_run(const struct settings *settings, bool user_bus);
