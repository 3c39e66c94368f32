#include "client/rules/sources/looker.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>

#include "client/lib/client.h"

#define PATIENCE (5 * SECOND)
#define STACK_BYTES ((size_t)256 * 1024)

struct look {
    struct looker *looker; /* NULL once that has stopped; only the event loop uses it */
    const struct look_type *type;
    char *name;
    void *findings;
    struct look *next;
};

/* The looks whose threads are done. All lookers share the one eventfd that tells of them. */
static pthread_mutex_t done_lock = PTHREAD_MUTEX_INITIALIZER;
static struct look *done;
static int done_fd = -1;

static void look_free(struct look *look)
{
    free(look->name);
    free(look->findings);
    free(look);
}

static void *run_look(void *context)
{
    struct look *look = context;

    look->type->look(look->name, look->findings);
    pthread_mutex_lock(&done_lock);
    look->next = done;
    done = look;
    pthread_mutex_unlock(&done_lock);
    eventfd_write(done_fd, 1);
    return NULL;
}

static void finish_look(struct looker *looker, const void *findings)
{
    looker->look = NULL;
    timer_set(&looker->patience, NEVER);
    looker->type->found(looker->watcher, findings);
    if (looker->again)
        looker_ask(looker, 0);
}

static int on_done(sd_event_source *source, int fd, uint32_t events, void *unused)
{
    eventfd_read(fd, &(eventfd_t){0});
    pthread_mutex_lock(&done_lock);
    struct look *look = done;
    done = NULL;
    pthread_mutex_unlock(&done_lock);

    for (struct look *next; look; look = next) {
        next = look->next;
        if (look->looker)
            finish_look(look->looker, look->findings);
        look_free(look);
    }
    return 0;
}

static int start_thread(struct look *look, sd_event *event)
{
    pthread_attr_t attributes;
    pthread_t thread;

    if (done_fd < 0) {
        done_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
        if (done_fd < 0)
            return -errno;
        sd_event_add_io(event, NULL, done_fd, EPOLLIN, on_done, NULL);
    }
    pthread_attr_init(&attributes);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);

    int result = -pthread_create(&thread, &attributes, run_look, look);
    pthread_attr_destroy(&attributes);
    return result;
}

static void on_due(struct timer *timer)
{
    struct looker *looker = CONTAINER_OF(timer, struct looker, timer);

    looker->again = looker->look;
    if (looker->look)
        return;

    struct look *look = xcalloc(1, sizeof(*look));
    *look = (struct look){looker, looker->type, xstrdup(looker->watcher->source.name),
                          xcalloc(1, looker->type->size)};
    looker->began = client_now();

    int result = start_thread(look, sd_event_source_get_event(timer->source));
    if (result < 0) {
        look_free(look);
        watcher_report_problem(looker->watcher, "cannot start a thread to read: %s",
                               strerror(-result));
        looker_ask(looker, LOOK_INTERVAL_DEFAULT);
        return;
    }
    looker->look = look;
    timer_set(&looker->patience, looker->began + PATIENCE);
}

static void on_impatience(struct timer *timer)
{
    watcher_report_problem(CONTAINER_OF(timer, struct looker, patience)->watcher,
                           "the read has not returned within %d s", (int)(PATIENCE / SECOND));
}

void looker_start(struct looker *looker, const struct look_type *type, struct watcher *watcher,
                  sd_event *event)
{
    *looker = (struct looker){type, watcher};
    timer_init(&looker->timer, event, on_due);
    timer_init(&looker->patience, event, on_impatience);
    looker_ask(looker, 0);
}

void looker_ask(struct looker *looker, usec_t delay)
{
    usec_t due = client_now() + delay;

    timer_advance(&looker->timer, MAX(due, looker->began + LOOK_INTERVAL_MIN));
}

void looker_stop(struct looker *looker)
{
    if (looker->look)
        looker->look->looker = NULL;
    timer_release(&looker->timer);
    timer_release(&looker->patience);
}
