#include "client/rules/timer.h"

#include <stdlib.h>
#include <string.h>

#include "protocol/log.h"

/* An accuracy of 0 would mean 250 ms. */
#define ACCURACY MSEC

static int on_time(sd_event_source *source, uint64_t moment, void *context)
{
    struct timer *timer = context;

    timer->due = NEVER;
    timer->fire(timer);
    return 0;
}

void timer_init(struct timer *timer, sd_event *event, void (*fire)(struct timer *timer))
{
    *timer = (struct timer){.due = NEVER, .fire = fire};

    int result = sd_event_add_time(event, &timer->source, CLOCK_MONOTONIC, UINT64_MAX, ACCURACY,
                                   on_time, timer);
    if (result < 0) {
        log_line(LOG_ERR, "cannot make a timer: %s", strerror(-result));
        abort();
    }
}

void timer_set(struct timer *timer, usec_t due)
{
    timer->due = due;
    sd_event_source_set_time(timer->source, due == NEVER ? UINT64_MAX : (uint64_t)MAX(due, 1));
    sd_event_source_set_enabled(timer->source, SD_EVENT_ONESHOT);
}

void timer_advance(struct timer *timer, usec_t due)
{
    if (due < timer->due)
        timer_set(timer, due);
}

void timer_release(struct timer *timer)
{
    timer->source = sd_event_source_disable_unref(timer->source);
}
