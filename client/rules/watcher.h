/* What every kind of source has in common: its latest reading, and who listens for the next. */
#pragma once

#include <systemd/sd-bus.h>
#include <systemd/sd-event.h>

#include "config/rule.h"

struct reading {
    const char *text;
    const char *address; /* of a link; else NULL */
    const char *problem; /* why there is no usable value, or NULL */
    bool absent;         /* missing or false, so that a condition with no test does not hold */
    bool real;           /* a floating-point number, which is always rounded to `decimals` */
    usec_t interval;     /* unless 0, another reading follows this soon even if nothing changes */
};

#define READING_MISSING ((struct reading){.text = VALUE_MISSING, .absent = true})

struct listener {
    void (*heard)(struct listener *listener);
};

/* What the watchers need of the service. */
struct surroundings {
    sd_event *event;
    sd_bus *system_bus;  /* with --user, NULL if there is none */
    sd_bus *session_bus; /* NULL without --user */
};

/* The first member of each kind's own struct. */
struct watcher {
    struct source_config source;
    bool known;             /* there has been a reading */
    struct reading reading; /* owns its texts */
    struct listener **listeners;
    size_t n_listeners;
};

struct watcher_type {
    size_t size;
    /* Neither may block. The first reading comes during start() or after it. */
    void (*start)(struct watcher *watcher, const struct surroundings *surroundings);
    void (*stop)(struct watcher *watcher);
};

/* Copies a reading, and tells the listeners. A text that is too long or no UTF-8 is a problem. */
void watcher_report(struct watcher *watcher, struct reading reading);
/* Reports that there is no usable value. */
void watcher_report_problem(struct watcher *watcher, const char *format, ...) PRINTF(2, 3);
void watcher_clear(struct watcher *watcher);
