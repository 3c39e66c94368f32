#include "daemon/device/rounds.h"

#include <pthread.h>
#include <stdlib.h>

/* After a reload, a job that hangs may outlive its sync group. So the users are counted. */
struct rounds {
    unsigned users; /* the event loop's; all below is under the lock */
    pthread_mutex_t lock;
    usec_t latest;            /* the moment of the latest round that has begun */
    unsigned n_sent;          /* batches */
    bool closed;              /* no further round begins */
    bool broken;              /* a chip has failed or hangs, so no chip waits any more */
    usec_t last_step;         /* the latest worker_busy_since() of the chips' own steps */
    struct transfer *waiting; /* the chips that have loaded, in that order */
};

void rounds_leave(struct transfer *transfer)
{
    struct rounds *rounds = transfer->rounds;

    transfer->rounds = NULL;
    if (rounds && --rounds->users == 0) {
        pthread_mutex_destroy(&rounds->lock);
        free(rounds);
    }
}

void rounds_start(struct device *leader)
{
    struct rounds *rounds = leader->transfer.rounds;

    if (leader->sync_group.next == leader) {
        rounds_leave(&leader->transfer);
        return;
    }
    FOR_SYNC_GROUP (member, leader)
        if (member != leader)
            rounds_leave(&member->transfer);
    if (!rounds || rounds->users > 1) {
        rounds_leave(&leader->transfer);
        rounds = xcalloc(1, sizeof(*rounds));
        pthread_mutex_init(&rounds->lock, NULL);
    }
    rounds->users = rounds->n_sent = 0;
    rounds->latest = rounds->last_step = 0;
    rounds->closed = rounds->broken = false;
    FOR_SYNC_GROUP (member, leader) {
        member->transfer.rounds = rounds;
        rounds->users++;
    }
}

usec_t rounds_close(const struct transfer *transfer)
{
    struct rounds *rounds = transfer->rounds;

    if (!rounds)
        return 0;
    pthread_mutex_lock(&rounds->lock);
    rounds->closed = true;
    usec_t latest = rounds->latest;
    pthread_mutex_unlock(&rounds->lock);
    return latest;
}

bool rounds_enter(const struct transfer *transfer, const struct future_frame *future, bool in_time)
{
    struct rounds *rounds = transfer->rounds;

    if (!rounds)
        return in_time;
    pthread_mutex_lock(&rounds->lock);
    if (in_time && !rounds->closed && rounds->n_sent >= future->n_before)
        rounds->latest = future->at;
    bool sends = rounds->latest == future->at;
    rounds->closed |= !sends;
    pthread_mutex_unlock(&rounds->lock);
    return sends;
}

void rounds_note_step(const struct transfer *transfer)
{
    struct rounds *rounds = transfer->rounds;

    if (!rounds)
        return;

    usec_t since = worker_busy_since(transfer->worker);
    pthread_mutex_lock(&rounds->lock);
    rounds->last_step = MAX(rounds->last_step, since);
    pthread_mutex_unlock(&rounds->lock);
}

static void resume_all(struct rounds *rounds)
{
    for (struct transfer *waiter; (waiter = rounds->waiting);) {
        rounds->waiting = waiter->next_waiting;
        worker_resume(waiter->worker, &waiter->job);
    }
}

static void break_off(struct rounds *rounds)
{
    rounds->broken = true;
    resume_all(rounds);
}

/* When the chips that have yet to load count as hanging. */
static usec_t end_of_patience(const struct transfer *transfer)
{
    return MAX(transfer->rounds->last_step, transfer->job.began) + JOB_STALL_TIME;
}

static void pause_job(struct transfer *transfer)
{
    transfer->job.again_at = end_of_patience(transfer);
    transfer->job.pauses = true;
}

void rounds_await_loads(struct transfer *transfer)
{
    struct rounds *rounds = transfer->rounds;
    struct transfer **end = &rounds->waiting;
    unsigned loaded = 1;

    pthread_mutex_lock(&rounds->lock);
    pause_job(transfer);
    for (; *end; end = &(*end)->next_waiting)
        loaded++;
    transfer->next_waiting = NULL;
    *end = transfer;
    if (loaded == transfer->n_together || rounds->broken)
        resume_all(rounds);
    pthread_mutex_unlock(&rounds->lock);
}

bool rounds_may_commit(struct transfer *transfer, usec_t now)
{
    struct rounds *rounds = transfer->rounds;

    pthread_mutex_lock(&rounds->lock);
    if (rounds->waiting && now >= end_of_patience(transfer))
        break_off(rounds);
    bool waits = rounds->waiting;
    if (waits)
        pause_job(transfer);
    pthread_mutex_unlock(&rounds->lock);
    return !waits;
}

void rounds_note_sent(const struct transfer *transfer)
{
    struct rounds *rounds = transfer->rounds;

    if (!rounds)
        return;
    pthread_mutex_lock(&rounds->lock);
    rounds->n_sent++;
    pthread_mutex_unlock(&rounds->lock);
}

void rounds_drop_out(const struct transfer *transfer)
{
    struct rounds *rounds = transfer->rounds;

    if (!rounds)
        return;
    pthread_mutex_lock(&rounds->lock);
    break_off(rounds);
    pthread_mutex_unlock(&rounds->lock);
}
