#include "daemon/device/group-lookahead.h"

#include "daemon/device/frames.h"
#include "daemon/device/reset-line.h"
#include "daemon/device/rounds.h"
#include "daemon/device/transfer.h"

/* Frames made ahead are counted only when the last is out, and the counters should not lag. */
#define LOOKAHEAD_TIME (250 * MSEC)

static bool has_changed(const struct device *device)
{
    return frames_changed(device) || !device_is_driven(device) ||
           reset_line_pulse_is_coming(device);
}

/*
 * Any write to a kernel LED may fail alone, which its driver has to hear of at once. On a full bus,
 * frames made ahead would overtake the jobs that wait.
 */
static bool may_look_ahead(const struct device *device)
{
    if (device_in_flight(device) || has_changed(device) || device->health.stalled ||
        device->config.bus == BUS_LEDS || transfer_bus_is_full(device))
        return false;
    return device->transfer.state == TRANSFER_IDLE || !frames_need_result(device);
}

/* Frames may be made up to the next thing that needs the event loop anyway. */
static usec_t find_end(struct device *leader, usec_t now)
{
    const struct device_environment *environment = leader->environment;
    usec_t expiry = environment->next_expiry(environment->context);
    usec_t end = MIN(now + LOOKAHEAD_TIME, expiry);

    FOR_SYNC_GROUP (member, leader) {
        usec_t own_end = may_look_ahead(member) ? frames_foreseeable_until(member) : now;
        end = MIN(end, own_end);
    }
    return end;
}

static usec_t next_moment(struct device *leader)
{
    usec_t moment = NEVER;

    FOR_SYNC_GROUP (member, leader)
        moment = MIN(moment, member->frames.next_frame);
    return moment;
}

/* How many moments to make. The number grows while the buses keep up and nothing is recalled. */
static size_t next_depth(struct device *leader)
{
    size_t depth = MIN(4 * leader->sync_group.depth + 3, LOOKAHEAD_MAX);

    FOR_SYNC_GROUP (member, leader) {
        if (member->transfer.lookahead.lagged)
            depth = 0;
        member->transfer.lookahead.lagged = false;
    }
    return leader->sync_group.depth = depth;
}

/* The member's frame for that moment, or NULL if the member has nothing to send then. */
static struct future_frame *frame_at(const struct device *member, usec_t moment)
{
    struct future_frame *latest = lookahead_latest(&member->transfer.lookahead);

    return latest && latest->at == moment ? latest : NULL;
}

/* `n_batches` counts what the group is to send. */
static bool add_round(struct device *leader, usec_t moment, unsigned *n_batches, usec_t now)
{
    unsigned n_frames = 0;
    bool loads = false;

    FOR_SYNC_GROUP (member, leader) {
        if (member->frames.next_frame == moment && !frames_add_ahead(member, now))
            return false;

        const struct future_frame *future = frame_at(member, moment);
        n_frames += future != NULL;
        loads |= future && future->batch.commit;
    }
    FOR_SYNC_GROUP (member, leader) {
        struct future_frame *future = frame_at(member, moment);
        if (!future)
            continue;
        future->n_before = *n_batches;
        future->n_together = loads && n_frames > 1 ? n_frames : 0;
    }
    *n_batches += n_frames;
    return true;
}

void group_lookahead_make_frames(struct device *leader, usec_t now)
{
    usec_t end = find_end(leader, now), moment = next_moment(leader);

    if (moment <= now || moment >= end)
        return;

    size_t depth = next_depth(leader);
    if (!depth)
        return;

    unsigned n_batches = 0;
    rounds_start(leader);
    FOR_SYNC_GROUP (member, leader) {
        if (member->transfer.state == TRANSFER_IDLE)
            transfer_begin(member);
        else
            n_batches++;
    }
    while (depth-- > 0 && moment < end && add_round(leader, moment, &n_batches, now))
        moment = next_moment(leader);
    FOR_SYNC_GROUP (member, leader)
        frames_close_ahead(member, moment);
}

void group_lookahead_recall_outdated(struct device *leader, usec_t now)
{
    bool outdated = false;

    /* A member that is idle and due has skipped a frame, and waits for the whole group to stop. */
    FOR_SYNC_GROUP (member, leader)
        outdated |= has_changed(member) || (!device_in_flight(member) && frames_due(member) <= now);
    FOR_SYNC_GROUP (member, leader)
        if (outdated && device_in_flight(member) && member->transfer.lookahead.count)
            worker_recall(member->transfer.worker, &member->transfer.job,
                          rounds_close(&member->transfer));
}
