/* A type of watcher for each kind of source. */
#pragma once

#include "client/rules/watcher.h"

extern const struct watcher_type file_watcher, link_watcher, property_watcher, system_watcher,
    time_watcher, unit_watcher;
