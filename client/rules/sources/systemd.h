/* The sources `unit` and `system`, which systemd gives. */
#pragma once

#include "client/rules/watcher.h"

/* Asks systemd, and waits a moment for the answer. */
bool systemd_is_stopping(const struct surroundings *surroundings);
