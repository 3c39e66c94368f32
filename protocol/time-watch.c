#include "protocol/time-watch.h"

#include <errno.h>
#include <string.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "protocol/log.h"

/* The timer never expires. The kernel cancels it when the clock is set, and on a resume. */
static int arm(int fd)
{
    const struct itimerspec never = {.it_value.tv_sec =
                                         (time_t)(UINT64_MAX >> (65 - 8 * sizeof(time_t)))};

    return timerfd_settime(fd, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, &never, NULL) < 0 &&
                   errno != ECANCELED
               ? -errno
               : 0;
}

static int on_step(sd_event_source *source, int fd, uint32_t events, void *context)
{
    struct time_watch *watch = context;

    if (read(fd, &(uint64_t){0}, sizeof(uint64_t)) < 0 && errno == EAGAIN)
        return 0;
    arm(fd);
    watch->changed(watch);
    return 0;
}

static int on_file(sd_event_source *source, const struct inotify_event *event, void *context)
{
    struct time_watch *watch = context;

    if ((event->mask & IN_Q_OVERFLOW) || (event->len && strcmp(event->name, "localtime") == 0))
        watch->changed(watch);
    return 0;
}

static int watch_steps(struct time_watch *watch, sd_event *event)
{
    int fd = timerfd_create(CLOCK_REALTIME, TFD_NONBLOCK | TFD_CLOEXEC);

    if (fd < 0)
        return -errno;

    int r = arm(fd);
    if (r >= 0)
        r = sd_event_add_io(event, &watch->steps, fd, EPOLLIN, on_step, watch);
    if (r >= 0)
        return sd_event_source_set_io_fd_own(watch->steps, true);
    close(fd);
    return r;
}

void time_watch_enable(struct time_watch *watch, sd_event *event, bool enabled)
{
    if (enabled == watch->enabled)
        return;
    watch->enabled = enabled;
    watch->steps = sd_event_source_disable_unref(watch->steps);
    watch->zone = sd_event_source_disable_unref(watch->zone);
    if (!enabled)
        return;

    int r = watch_steps(watch, event);
    /* timedatectl replaces the link, so only the folder sees the change. */
    if (r >= 0)
        r = sd_event_add_inotify(event, &watch->zone, "/etc",
                                 IN_CREATE | IN_MOVED_TO | IN_CLOSE_WRITE | IN_DELETE, on_file,
                                 watch);
    if (r < 0)
        log_line(LOG_WARNING,
                 "cannot watch the time and its zone (%s); clocks will follow a change late",
                 strerror(-r));
}
