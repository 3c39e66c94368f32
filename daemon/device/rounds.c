#include "daemon/device/rounds.h"

#include <pthread.h>
#include <stdlib.h>

/* After a reload, a job that hangs may outlive its sync group. So the users are counted. */
struct rounds {
    unsigned users; /* the event loop's; all below is under the lock */
    pthread_mutex_t lock;
    usec_t latest; /* the moment of the latest round that has begun */
    bool closed;
    bool incomplete;          /* a chip has dropped out */
    struct transfer *waiting; /* those that have loaded, in that order */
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
    rounds->users = 0;
    rounds->latest = 0;
    rounds->closed = rounds->incomplete = false;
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

/* Lets the chips go on that wait in the round of `moment`, or with NEVER in any round. */
static void release(struct rounds *rounds, usec_t moment)
{
    for (struct transfer **place = &rounds->waiting, *waiter; (waiter = *place);) {
        if (moment != NEVER && waiter->round.at != moment) {
            place = &waiter->next_waiting;
            continue;
        }
        *place = waiter->next_waiting;
        worker_resume(waiter->worker, &waiter->job);
    }
}

static void stop_waiting(struct rounds *rounds)
{
    rounds->incomplete = true;
    release(rounds, NEVER);
}

bool rounds_enter(const struct transfer *transfer, usec_t moment, bool in_time)
{
    struct rounds *rounds = transfer->rounds;
    bool sends = true;

    if (!rounds)
        return in_time;
    pthread_mutex_lock(&rounds->lock);
    if (moment > rounds->latest) {
        sends = in_time && !rounds->closed;
        if (sends)
            rounds->latest = moment;
    } else if (moment < rounds->latest && !in_time) {
        /* The others are a round ahead. A slow bus skips frames, and builds no backlog. */
        sends = false;
        stop_waiting(rounds);
    }
    rounds->closed |= !sends;
    pthread_mutex_unlock(&rounds->lock);
    return sends;
}

void rounds_await_loads(struct transfer *transfer)
{
    struct rounds *rounds = transfer->rounds;
    struct transfer **end = &rounds->waiting;
    unsigned loaded = 1;

    /* A chip whose bus hangs holds up the others no longer than this. */
    transfer->job.again_at = transfer->round.at + JOB_STALL_TIME;
    transfer->job.pauses = true;

    pthread_mutex_lock(&rounds->lock);
    for (; *end; end = &(*end)->next_waiting)
        loaded += (*end)->round.at == transfer->round.at;
    transfer->next_waiting = NULL;
    *end = transfer;
    if (loaded == transfer->round.n_together || rounds->incomplete)
        release(rounds, transfer->round.at);
    pthread_mutex_unlock(&rounds->lock);
}

void rounds_end_wait(const struct transfer *transfer)
{
    struct rounds *rounds = transfer->rounds;
    bool timed_out = false;

    pthread_mutex_lock(&rounds->lock);
    for (const struct transfer *waiter = rounds->waiting; waiter; waiter = waiter->next_waiting)
        timed_out |= waiter == transfer;
    if (timed_out)
        stop_waiting(rounds);
    pthread_mutex_unlock(&rounds->lock);
}

void rounds_drop_out(const struct transfer *transfer)
{
    struct rounds *rounds = transfer->rounds;

    if (!rounds)
        return;
    pthread_mutex_lock(&rounds->lock);
    stop_waiting(rounds);
    pthread_mutex_unlock(&rounds->lock);
}
