#include "client/rules/watchers.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "client/rules/sources/types.h"

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static const struct watcher_type *const types[N_SOURCE_KINDS] = {
    [SOURCE_UNIT] = &unit_watcher,         [SOURCE_SYSTEM] = &system_watcher,
    [SOURCE_LINK] = &link_watcher,         [SOURCE_FILE] = &file_watcher,
    [SOURCE_PROPERTY] = &property_watcher, [SOURCE_TIME] = &time_watcher,
};

static void *tree;

static int compare_watchers(const void *left, const void *right)
{
    const struct source_config *a = &((const struct watcher *)left)->source;
    const struct source_config *b = &((const struct watcher *)right)->source;

    if (a->kind != b->kind)
        return COMPARE(a->kind, b->kind);
    if (a->interval != b->interval)
        return COMPARE(a->interval, b->interval);
    if (a->span.days != b->span.days)
        return COMPARE(a->span.days, b->span.days);
    return strcmp(a->name, b->name);
}

struct watcher *watchers_listen(const struct surroundings *surroundings,
                                const struct source_config *source, struct listener *listener)
{
    struct watcher **found = tfind(&(struct watcher){*source}, &tree, compare_watchers);
    struct watcher *watcher = found ? *found : xcalloc(1, types[source->kind]->size);

    if (!found) {
        watcher->source = *source;
        watcher->source.name = xstrdup(source->name);
        tsearch(watcher, &tree, compare_watchers);
        types[source->kind]->start(watcher, surroundings);
    }
    *APPEND(watcher->listeners, watcher->n_listeners) = listener;
    return watcher;
}

void watchers_unlisten(struct watcher *watcher, const struct listener *listener)
{
    for (size_t i = 0; i < watcher->n_listeners; i++)
        if (watcher->listeners[i] == listener)
            watcher->listeners[i] = watcher->listeners[--watcher->n_listeners];
    if (watcher->n_listeners)
        return;
    tdelete(watcher, &tree, compare_watchers);
    types[watcher->source.kind]->stop(watcher);
    watcher_clear(watcher);
    free(watcher);
}
