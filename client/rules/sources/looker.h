/* Looks at a source in a thread of its own, so that a read that blocks holds up nothing else. */
#pragma once

#include "client/rules/timer.h"
#include "client/rules/watcher.h"

struct looker;

struct look_type {
    size_t size; /* of the findings, which start zeroed and hold no pointers */
    /* In the thread, which may outlive the watcher. */
    void (*look)(const char *name, void *findings);
    /* In the event loop. */
    void (*found)(struct watcher *watcher, const void *findings);
};

struct looker {
    const struct look_type *type;
    struct watcher *watcher;
    struct timer timer, patience;
    struct look *look; /* the one under way, or NULL */
    bool again;        /* a look fell due meanwhile */
    usec_t began;      /* of the latest look */
};

/* The first look follows at once. */
void looker_start(struct looker *looker, const struct look_type *type, struct watcher *watcher,
                  sd_event *event);
/* Asks for a look after this delay at the latest. Looks are at least LOOK_INTERVAL_MIN apart. */
void looker_ask(struct looker *looker, usec_t delay);
void looker_stop(struct looker *looker);
