/* A one-shot timer on the monotonic clock, to be embedded in what it serves. */
#pragma once

#include <systemd/sd-event.h>

#include "protocol/base.h"

struct timer {
    sd_event_source *source;
    usec_t due; /* NEVER while it is not set */
    void (*fire)(struct timer *timer);
};

void timer_init(struct timer *timer, sd_event *event, void (*fire)(struct timer *timer));
/* NEVER stops the timer. */
void timer_set(struct timer *timer, usec_t due);
/* Sets the timer, unless it will fire by then anyway. */
void timer_advance(struct timer *timer, usec_t due);
void timer_release(struct timer *timer);
