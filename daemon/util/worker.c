#include "daemon/util/worker.h"

#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>

#include "protocol/log.h"

#define STACK_SIZE ((size_t)256 << 10)

enum { JOB_DONE = BIT(0), JOB_AWAITED = BIT(1), JOB_RESUMED = BIT(2) };

struct worker {
    struct clock *clock;
    int wake_fd;
    bool threaded;
    pthread_t thread;
    pthread_mutex_t lock;
    /* Posted for each job, each resumption, and to quit. A condition variable costs more calls. */
    sem_t called;
    atomic_bool quitting;
    struct job *first, *last;
    atomic_uint backlog;
    struct job *timed; /* the jobs that will run again, the soonest first */
    _Atomic usec_t busy_since;
};

static void complete(struct worker *worker, struct job *job, bool wake)
{
    /* From here on the job belongs to the event loop again. */
    wake |= (atomic_fetch_or(&job->flags, JOB_DONE) & JOB_AWAITED) != 0;
    if (wake && worker->wake_fd >= 0)
        eventfd_write(worker->wake_fd, 1);
}

/* Under the lock, as are the next two. */
static void add_timed(struct worker *worker, struct job *job)
{
    struct job **place = &worker->timed;

    if (job->pauses && job->flags & JOB_RESUMED)
        job->again_at = 0;
    job->flags &= ~JOB_RESUMED;
    while (*place && (*place)->again_at <= job->again_at)
        place = &(*place)->next;
    job->next = *place;
    *place = job;
}

/* The link that leads to the job, or NULL if the job does not wait to run again. */
static struct job **find_timed(struct worker *worker, const struct job *job)
{
    struct job **place = &worker->timed;

    while (*place && *place != job)
        place = &(*place)->next;
    return *place ? place : NULL;
}

static bool is_cancelled(const struct job *job)
{
    return !job->pauses && job->again_at > job->recalled_after;
}

static bool keep_for_later(struct worker *worker, struct job *job)
{
    pthread_mutex_lock(&worker->lock);
    bool keep = !is_cancelled(job);
    if (keep)
        add_timed(worker, job);
    pthread_mutex_unlock(&worker->lock);
    return keep;
}

void worker_begin_step(struct worker *worker, struct job *job, usec_t allowance)
{
    usec_t now = worker->clock->now(worker->clock);

    job->longest_step = MAX(job->longest_step, now - worker->busy_since);
    worker->busy_since = now + MAX(allowance - JOB_STALL_TIME, 0);
}

static void run_job(struct worker *worker, struct job *job)
{
    usec_t now = worker->clock->now(worker->clock);

    if (!job->pauses) {
        job->began = now;
        job->longest_step = 0;
    }
    job->again_at = NEVER;
    job->pauses = false;
    worker->busy_since = now;
    bool wake = job->run(job);
    job->ended = worker->clock->now(worker->clock);
    job->longest_step = MAX(job->longest_step, job->ended - worker->busy_since);
    worker->busy_since = NEVER;

    wake |= !job->pauses && job->longest_step >= JOB_STALL_TIME;
    if (wake || job->again_at == NEVER || !keep_for_later(worker, job))
        complete(worker, job, wake);
}

/* Runs the timed jobs that are due. Returns when the next timed job is due. */
static usec_t run_timed(struct worker *worker)
{
    for (;;) {
        pthread_mutex_lock(&worker->lock);
        struct job *job = worker->timed;
        usec_t moment = job ? job->again_at : NEVER;
        bool due = job && moment <= worker->clock->now(worker->clock);
        if (due)
            worker->timed = job->next;
        pthread_mutex_unlock(&worker->lock);

        if (!due)
            return moment;
        run_job(worker, job);
    }
}

void worker_poll(struct worker *worker)
{
    if (!worker->threaded)
        run_timed(worker);
}

usec_t worker_next_poll(const struct worker *worker)
{
    return worker->threaded || !worker->timed ? NEVER : worker->timed->again_at;
}

/* Returns false if nothing has called the worker by that moment. */
static bool wait_until(struct worker *worker, usec_t moment)
{
    struct timespec until = {.tv_sec = moment / SECOND, .tv_nsec = moment % SECOND * 1000};

    return (moment == NEVER ? sem_wait(&worker->called)
                            : sem_clockwait(&worker->called, CLOCK_MONOTONIC, &until)) == 0;
}

static void *work(void *context)
{
    struct worker *worker = context;

    for (bool quits = false; !quits;) {
        if (!wait_until(worker, run_timed(worker)))
            continue;

        pthread_mutex_lock(&worker->lock);
        struct job *job = worker->first;
        if (job) {
            worker->first = job->next;
            worker->backlog--;
        }
        quits = !job && worker->quitting;
        pthread_mutex_unlock(&worker->lock);

        if (job)
            run_job(worker, job);
    }
    return NULL;
}

static bool start_thread(struct worker *worker)
{
    pthread_attr_t attributes;
    sigset_t all, before;

    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int r = pthread_create(&worker->thread, &attributes, work, worker);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    if (r)
        log_line(LOG_WARNING, "cannot start a thread (%s); a slow bus will hold up the others",
                 strerror(r));
    return r == 0;
}

struct worker *worker_new(struct clock *clock, int wake_fd)
{
    struct worker *worker = xcalloc(1, sizeof(*worker));

    worker->clock = clock;
    worker->wake_fd = wake_fd;
    worker->busy_since = NEVER;
    pthread_mutex_init(&worker->lock, NULL);
    sem_init(&worker->called, 0, 0);
    worker->threaded = wake_fd >= 0 && start_thread(worker);
    return worker;
}

void worker_free(struct worker *worker)
{
    if (!worker)
        return;
    if (worker->threaded) {
        worker->quitting = true;
        sem_post(&worker->called);
        pthread_join(worker->thread, NULL);
    }
    sem_destroy(&worker->called);
    pthread_mutex_destroy(&worker->lock);
    free(worker);
}

void worker_submit(struct worker *worker, struct job *job, bool wake)
{
    job->next = NULL;
    job->recalled_after = NEVER;
    job->flags = wake ? JOB_AWAITED : 0;
    if (!worker->threaded) {
        run_job(worker, job);
        return;
    }

    pthread_mutex_lock(&worker->lock);
    *(worker->first ? &worker->last->next : &worker->first) = job;
    worker->last = job;
    worker->backlog++;
    pthread_mutex_unlock(&worker->lock);
    sem_post(&worker->called);
}

void worker_recall(struct worker *worker, struct job *job, usec_t moment)
{
    pthread_mutex_lock(&worker->lock);
    struct job **place = find_timed(worker, job);
    job->recalled_after = moment;
    if (place && is_cancelled(job)) {
        *place = job->next;
        job->flags |= JOB_DONE;
    }
    pthread_mutex_unlock(&worker->lock);
}

void worker_resume(struct worker *worker, struct job *job)
{
    pthread_mutex_lock(&worker->lock);
    struct job **place = find_timed(worker, job);
    job->flags |= JOB_RESUMED;
    if (place) {
        *place = job->next;
        add_timed(worker, job);
    }
    pthread_mutex_unlock(&worker->lock);
    if (place && worker->threaded)
        sem_post(&worker->called);
}

unsigned worker_backlog(const struct worker *worker)
{
    return worker->backlog;
}

usec_t worker_busy_since(const struct worker *worker)
{
    return worker->busy_since;
}

bool job_done(const struct job *job)
{
    return job->flags & JOB_DONE;
}

bool job_await(struct job *job)
{
    return !(atomic_fetch_or(&job->flags, JOB_AWAITED) & JOB_DONE);
}
