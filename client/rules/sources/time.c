/* The source `time`: whether the local time is within a span. */
#include <stdlib.h>
#include <time.h>

#include "client/lib/client.h"
#include "client/rules/sources/time-span.h"
#include "client/rules/sources/types.h"
#include "client/rules/timer.h"
#include "protocol/time-watch.h"

struct local_time {
    struct watcher watcher;
    struct timer timer;
};

/* All spans share one watch, as each would need a descriptor. */
static struct time_watch time_watch;
static struct local_time **spans;
static size_t n_spans;

/* The timer is monotonic. It keeps pace with the time of day but for steps, which are watched. */
static void look(struct timer *timer)
{
    struct watcher *watcher = &CONTAINER_OF(timer, struct local_time, timer)->watcher;
    const struct time_span *span = &watcher->source.span;
    struct timespec now;

    tzset();
    clock_gettime(CLOCK_REALTIME, &now);

    usec_t left =
        (time_span_next_edge(span, now.tv_sec) - now.tv_sec) * SECOND - now.tv_nsec / 1000;
    timer_set(timer, client_now() + left);
    watcher_report(watcher, (struct reading){time_span_covers(span, now.tv_sec) ? VALUE_WITHIN
                                                                                : VALUE_OUTSIDE});
}

static void on_time_changed(struct time_watch *watch)
{
    for (size_t i = 0; i < n_spans; i++)
        look(&spans[i]->timer);
}

static void start(struct watcher *watcher, const struct surroundings *surroundings)
{
    struct local_time *span = CONTAINER_OF(watcher, struct local_time, watcher);

    *APPEND(spans, n_spans) = span;
    time_watch.changed = on_time_changed;
    time_watch_enable(&time_watch, surroundings->event, true);
    timer_init(&span->timer, surroundings->event, look);
    look(&span->timer);
}

static void stop(struct watcher *watcher)
{
    struct local_time *span = CONTAINER_OF(watcher, struct local_time, watcher);

    for (size_t i = 0; i < n_spans; i++)
        if (spans[i] == span)
            spans[i] = spans[--n_spans];
    time_watch_enable(&time_watch, sd_event_source_get_event(span->timer.source), n_spans > 0);
    timer_release(&span->timer);
}

const struct watcher_type time_watcher = {sizeof(struct local_time), start, stop};
