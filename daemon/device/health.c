#include "daemon/device/health.h"

#include <string.h>

#include "protocol/log.h"

static void announce_fault(const struct device *device, const char *fault, bool active)
{
    if (device->life.goal != GOAL_RETIRE)
        NOTIFY(device->environment->listener, fault_changed, device, fault, active);
}

static void announce(const struct device *device, const struct health *before)
{
    const struct health *health = &device->health;
    const struct listener *listener = device->environment->listener;
    bool online = health_online(health), was_online = health_online(before);

    if (was_online && !online)
        log_line(LOG_WARNING, "%s: %s. Retrying.", device->config.name, health->problem.text);
    else if (online && !was_online)
        log_line(LOG_NOTICE, "%s: online again", device->config.name);
    if (device->life.goal == GOAL_RETIRE)
        return;

    if (health_working(health) != health_working(before) ||
        (health_working(health) && health->lost_channels != before->lost_channels))
        NOTIFY(listener, online_changed, device);
    else if (strcmp(health->problem.text, before->problem.text) != 0)
        NOTIFY(listener, problem_changed, device);
    if (online != was_online)
        announce_fault(device, FAULT_OFFLINE, was_online);
}

/* `problem` is why the chip does not work, or NULL to keep the earlier reason. */
static void set_health(struct device *device, bool failed, bool stalled,
                       const struct error *problem)
{
    struct health *health = &device->health;
    const struct health before = *health;

    health->failed = failed;
    health->stalled = stalled;
    health->lost_channels = device->chip.lost_channels;
    if (health_online(health))
        health->problem.text[0] = '\0';
    else if (health_working(health))
        health->problem = device->chip.why_lost;
    else if (problem)
        health->problem = *problem;
    announce(device, &before);
}

void health_fail(struct device *device, const struct error *problem)
{
    set_health(device, true, false, problem);
}

void health_recover(struct device *device)
{
    set_health(device, false, device->health.stalled, NULL);
}

void health_set_stalled(struct device *device, bool stalled)
{
    struct error problem;

    if (stalled == device->health.stalled)
        return;
    if (*device->config.device)
        error_set(&problem, ETIMEDOUT, "a transfer on %s hangs; check for a line that is held low",
                  device->config.device);
    else
        error_set(&problem, ETIMEDOUT, "a write hangs in the kernel's driver; see dmesg");
    set_health(device, device->health.failed, stalled, device->health.failed ? NULL : &problem);
}

void health_check_channels(struct device *device)
{
    if (device->health.lost_channels || device->chip.lost_channels)
        set_health(device, device->health.failed, device->health.stalled, NULL);
}

bool health_check_faults(struct device *device)
{
    uint32_t changed = device->health.faults ^ device->chip.faults;

    device->health.faults = device->chip.faults;
    for (unsigned i = 0; changed && device->driver->faults[i].name; i++) {
        const struct fault_info *fault = &device->driver->faults[i];
        bool active = device->health.faults & BIT(i);
        if (!(changed & BIT(i)))
            continue;

        if (active)
            log_line(LOG_WARNING, "%s: %s: %s", device->config.name, fault->name, fault->advice);
        else
            log_line(LOG_NOTICE, "%s: %s has cleared", device->config.name, fault->name);
        announce_fault(device, fault->name, active);
    }
    return changed;
}
