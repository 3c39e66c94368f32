/* One watcher for each source, however many conditions name it. */
#pragma once

#include "client/rules/watcher.h"

/* Starts a watcher if the source has none. The listener hears of the readings after this call. */
struct watcher *watchers_listen(const struct surroundings *surroundings,
                                const struct source_config *source, struct listener *listener);
/* A watcher stops with its last listener. */
void watchers_unlisten(struct watcher *watcher, const struct listener *listener);
