#include "daemon/device/run.h"

#include <string.h>

#include "daemon/device/batches.h"
#include "daemon/device/frames.h"
#include "daemon/device/group-lookahead.h"
#include "daemon/device/health.h"
#include "daemon/device/life.h"
#include "daemon/device/sync-group.h"
#include "daemon/device/transfer.h"

usec_t devices_poll_workers(struct devices *devices)
{
    usec_t next = NEVER;

    /* A job on one bus may resume a job on another. */
    for (size_t i = 0; i < devices->n_buses; i++)
        worker_poll(devices->buses[i].worker);
    for (size_t i = 0; i < devices->n_buses; i++)
        next = MIN(next, worker_next_poll(devices->buses[i].worker));
    return next;
}

bool devices_collect(struct devices *devices, usec_t now)
{
    bool progress = false;

    for (size_t i = 0; i < devices->count; i++)
        if (devices->all[i]->sync_group.leads)
            group_lookahead_recall_outdated(devices->all[i], now);
    for (size_t i = 0; i < devices->count; i++) {
        struct device *device = devices->all[i];
        struct error error;

        progress |= batches_collect(device, now);
        if (transfer_check(device, &error) < 0) {
            life_lose_link(device, &error, now);
            progress = true;
        }
    }
    return progress;
}

void devices_check_links(struct devices *devices)
{
    for (size_t i = 0; i < devices->count; i++)
        transfer_request_check(devices->all[i]);
}

/* The retired chip's last frame may have reached LEDs that the board now has under another name. */
static void repair_after(struct devices *devices, const struct device *retired, usec_t now)
{
    for (size_t i = 0; i < devices->n_current; i++)
        if (devices->all[i]->config.bus == retired->config.bus)
            frames_refresh_by(devices->all[i], now);
}

static void free_retired(struct devices *devices, usec_t now)
{
    for (size_t i = devices->count; i-- > devices->n_current;) {
        struct device *device = devices->all[i];
        if (device->life.state == DEVICE_STOPPED) {
            if (device->life.overtaken)
                repair_after(devices, device, now);
            devices->all[i] = devices->all[--devices->count];
            device_free(device);
        }
    }
}

static bool gives_clock(const struct device *source, const struct device *device)
{
    enum clock_role role = source->config.shape.clock_role;

    return source->driver->update == device->driver->update &&
           (role < device->config.shape.clock_role ||
            (role == CLOCK_ROLE_RELAY && role == device->config.shape.clock_role &&
             source->number < device->number));
}

static bool on_same_bus(const struct device *a, const struct device *b)
{
    return a->transfer.worker == b->transfer.worker;
}

/* Until its start, such a chip takes the writes for `device` as its own. */
static bool hears_as_all_call(const struct device *other, const struct device *device)
{
    return other != device && other->config.type->all_call && on_same_bus(other, device) &&
           other->config.type->all_call == device->config.address;
}

/* Whether `device` may start only after `other` has got further. */
static bool must_follow(const struct device *device, struct device *other)
{
    const struct life *life = &other->life;

    /* A chip that has left the board sends its last frame first, unless that hangs on another bus.
     */
    if (life->goal == GOAL_RETIRE) {
        if (!other->health.stalled || on_same_bus(other, device))
            return true;
        life_overtake(other);
        return false;
    }
    if (life->state == DEVICE_RUNNING)
        return false;
    if (!hears_as_all_call(other, device))
        return health_working(&other->health) && gives_clock(other, device);

    /* A chip that was missing may have come back with this one, so it gets a fresh try. */
    if (life->state == DEVICE_CLOSED && life->failed_at >= device->life.opened_at)
        return false;
    life_retry_now(other);
    return true;
}

static bool may_start(const struct devices *devices, struct device *device)
{
    if (device->life.state != DEVICE_WAITING || device->life.goal != GOAL_SERVE)
        return false;
    for (size_t i = 0; i < devices->count; i++) {
        if (!must_follow(device, devices->all[i]))
            continue;
        /* Waiting for a chip whose bus hangs is waiting for that bus. */
        if (devices->all[i]->health.stalled)
            health_set_stalled(device, true);
        return false;
    }
    return true;
}

bool devices_advance(struct devices *devices, usec_t now)
{
    bool progress = false;

    free_retired(devices, now);
    for (size_t i = 0; i < devices->count; i++) {
        struct device *device = devices->all[i];
        progress |= life_advance(device, may_start(devices, device));
    }

    /* In turn, so that on a full bus the first chips of the board do not overtake the last. */
    for (size_t i = 0, first = devices->next_turn; i < devices->count; i++) {
        size_t number = (first + i) % devices->count;
        if (devices->all[number]->sync_group.leads && sync_group_step(devices->all[number], now)) {
            devices->next_turn = number + 1;
            progress = true;
        }
    }
    return progress;
}

usec_t devices_wake_time(struct devices *devices)
{
    usec_t next = NEVER;

    for (size_t i = 0; i < devices->count; i++) {
        usec_t wake = sync_group_wake_time(devices->all[i]);
        next = MIN(next, wake);
    }
    return next;
}

void devices_interrupt(struct devices *devices, struct device *source)
{
    const char *line = source->config.lines[LINE_INTERRUPT];

    source->transfer.link->acknowledge(source->transfer.link);
    source->counters[COUNTER_INTERRUPTS]++;
    for (size_t i = 0; i < devices->count; i++)
        if (strcmp(devices->all[i]->config.lines[LINE_INTERRUPT], line) == 0)
            frames_add_cause(devices->all[i], CAUSE_INTERRUPT);
}

void devices_stop(struct devices *devices, enum on_stop on_stop)
{
    for (size_t i = 0; i < devices->count; i++) {
        life_stop(devices->all[i]);
        frames_stop(devices->all[i], on_stop);
    }
    devices->environment.revision++;
}

bool devices_stopped(const struct devices *devices)
{
    for (size_t i = 0; i < devices->count; i++)
        if (devices->all[i]->life.state != DEVICE_STOPPED)
            return false;
    return true;
}

bool devices_stopped_or_hung(const struct devices *devices)
{
    for (size_t i = 0; i < devices->count; i++) {
        const struct device *device = devices->all[i];
        /* A chip that is known to block for long may only have met a busy system. */
        bool hung = device->health.stalled && !device->config.type->stall_time;

        if (device->life.state != DEVICE_STOPPED && !hung)
            return false;
    }
    return true;
}
