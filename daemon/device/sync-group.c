#include "daemon/device/sync-group.h"

#include "daemon/device/batches.h"
#include "daemon/device/frames.h"
#include "daemon/device/group-lookahead.h"
#include "daemon/device/rounds.h"
#include "daemon/device/transfer.h"

/* Waking the event loop after each job would slow a full bus. */
#define FULL_BUS_POLL (FRAME_TIME / 4)

void sync_group_init(struct device *device)
{
    device->sync_group = (struct sync_group){.next = device, .leads = true};
}

void sync_group_join(struct device *a, struct device *b)
{
    FOR_SYNC_GROUP (member, a)
        if (member == b)
            return;

    FOR_SYNC_GROUP (member, b)
        member->sync_group.leads = false;
    struct device *after_a = a->sync_group.next;
    a->sync_group.next = b->sync_group.next;
    b->sync_group.next = after_a;
}

static bool at_commit(const struct device *device)
{
    return device->transfer.state == TRANSFER_AT_COMMIT;
}

/* The member that the group waits for, or NULL. A chip whose bus hangs holds up no other chip. */
static struct device *busy_member(struct device *device)
{
    FOR_SYNC_GROUP (member, device)
        if (device_in_flight(member) && device_is_driven(member) && !member->health.stalled)
            return member;
    return NULL;
}

/* Sends what is left of the members' batches, with the frames that can be made ahead. */
static void commit(struct device *leader, unsigned n_together)
{
    group_lookahead_make_frames(leader, device_now(leader));
    FOR_SYNC_GROUP (member, leader) {
        if (at_commit(member))
            batches_send_rest(member, n_together);
        else if (!device_in_flight(member) && member->transfer.lookahead.count)
            batches_send_rest(member, 0);
    }
}

/*
 * A start may wait long for a chip, and a member that is still in flight cannot join new rounds.
 * Then, and whenever it needs the result anyway, the event loop keeps the chips in step.
 */
static bool workers_may_keep_step(struct device *leader)
{
    FOR_SYNC_GROUP (member, leader)
        if (device_in_flight(member) || (at_commit(member) && frames_need_result(member)))
            return false;
    return true;
}

static bool any_at_commit(struct device *leader)
{
    FOR_SYNC_GROUP (member, leader)
        if (at_commit(member))
            return true;
    return false;
}

bool sync_group_step(struct device *leader, usec_t now)
{
    unsigned n_batches = 0;
    bool built = false;
    bool prepares = false;

    if (busy_member(leader))
        return false;
    if (any_at_commit(leader)) {
        commit(leader, 0);
        return true;
    }

    FOR_SYNC_GROUP (member, leader) {
        if (!batches_build(member, now))
            continue;
        built = true;
        if (member->health.stalled && at_commit(member))
            batches_send_rest(member, 0);
        n_batches += at_commit(member);
        prepares |= at_commit(member) && member->transfer.batch.commit;
    }
    if (n_batches < 2 || !prepares) {
        if (built)
            commit(leader, 0);
        return built;
    }
    if (workers_may_keep_step(leader)) {
        rounds_start(leader);
        commit(leader, n_batches);
        return true;
    }

    FOR_SYNC_GROUP (member, leader)
        if (at_commit(member) && member->transfer.batch.commit)
            batches_send_preparation(member);
    return true;
}

/* Asks to be woken when the device's job is done. Returns the moment from which the job hangs. */
static usec_t await_job(struct device *device, usec_t now)
{
    struct transfer *transfer = &device->transfer;

    if (!transfer->awaited && !device->health.stalled && transfer_bus_is_full(device))
        return now + FULL_BUS_POLL;
    if (!job_await(&transfer->job))
        return now;

    usec_t since = worker_busy_since(transfer->worker);
    return device->health.stalled ? NEVER : MIN(since, now) + transfer_stall_time(device);
}

usec_t sync_group_wake_time(struct device *device)
{
    usec_t due = batches_due(device);
    bool in_flight = device_in_flight(device);

    if (!in_flight && device->sync_group.next == device)
        return due;

    usec_t now = device_now(device);
    usec_t wake = due > now ? due : NEVER;
    if (in_flight && (device->transfer.awaited || due <= now || !device_is_driven(device))) {
        usec_t hangs_at = await_job(device, now);
        return MIN(wake, hangs_at);
    }
    if (in_flight || (due > now && !at_commit(device)))
        return wake;

    struct device *member = busy_member(device);
    return member ? await_job(member, now) : now;
}
