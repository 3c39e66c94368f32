#include "daemon/device/life.h"

#include <assert.h>

#include "daemon/device/frames.h"
#include "daemon/device/health.h"
#include "daemon/device/reset-line.h"
#include "daemon/device/transfer.h"

#define BACKOFF_FIRST (20 * MSEC)
#define BACKOFF_MAX (4 * SECOND)
/* A chip that fails again sooner than this goes on from the back-off that it had. */
#define STABLE_TIME (10 * SECOND)

/* The only function that writes the state. */
static void enter(struct device *device, enum device_state state)
{
    /* Beside these, an error leads to DEVICE_CLOSED from anywhere. */
    static const unsigned leads_to[N_DEVICE_STATES] = {
        [DEVICE_CLOSED] = BIT(DEVICE_OPENING) | BIT(DEVICE_STOPPED),
        [DEVICE_OPENING] = BIT(DEVICE_WAITING),
        [DEVICE_WAITING] = BIT(DEVICE_RESETTING) | BIT(DEVICE_STARTING) | BIT(DEVICE_OPENING) |
                           BIT(DEVICE_STOPPED),
        [DEVICE_RESETTING] = BIT(DEVICE_WAITING),
        [DEVICE_STARTING] = BIT(DEVICE_RUNNING) | BIT(DEVICE_WAITING),
        [DEVICE_RUNNING] = BIT(DEVICE_WAITING) | BIT(DEVICE_STOPPED),
    };

    assert((leads_to[device->life.state] | BIT(DEVICE_CLOSED)) & BIT(state));
    device->life.state = state;
}

/* The chip will start afresh, so the rest of its batch is void and its engines are lost. */
static void fall_back(struct device *device, enum device_state state, usec_t now)
{
    enter(device, state);
    device->life.warm = false;
    transfer_discard(device);
    frames_reclaim_effects(device, now);
}

static void open_link(struct device *device)
{
    enter(device, DEVICE_OPENING);
    transfer_open(device);
}

static void start_driver(struct device *device)
{
    enter(device, DEVICE_STARTING);
    frames_start(device, device->life.warm);
    device->counters[COUNTER_STARTS]++;
}

static bool pulse_reset_line(struct device *device, usec_t now)
{
    if (reset_line_await_peers(device))
        return false;

    FOR_RESET_PEERS (peer, device) {
        peer->life.reset = RESET_NONE;
        peer->life.warm = false;
        if (device_is_driven(peer)) {
            fall_back(peer, DEVICE_WAITING, now);
            frames_share_changes(peer, device);
        }
    }

    struct batch *batch = transfer_begin(device);
    reset_line_add_pulse(batch);
    device->life.reset = RESET_NONE;
    enter(device, DEVICE_RESETTING);
    transfer_send(device, batch->n_ops, 0, true);
    return true;
}

/* A single NAK must not leave a chip lit for good, so a chip gets one more try for its last frame.
 */
static void advance_to_stop(struct device *device)
{
    struct life *life = &device->life;
    bool may_be_lit = device->counters[COUNTER_STARTS] || life->warm;

    if (life->state == DEVICE_WAITING && may_be_lit) {
        start_driver(device);
    } else if (life->last_try_used || !may_be_lit) {
        enter(device, DEVICE_STOPPED);
    } else {
        life->last_try_used = true;
        open_link(device);
    }
}

bool life_advance(struct device *device, bool may_start)
{
    const struct life *life = &device->life;

    if (device_in_flight(device) || (life->state != DEVICE_CLOSED && life->state != DEVICE_WAITING))
        return false;

    if (life->goal != GOAL_SERVE) {
        advance_to_stop(device);
    } else if (life->state == DEVICE_CLOSED) {
        if (device_now(device) < life->retry_at)
            return false;
        open_link(device);
    } else if (life->reset == RESET_DUE) {
        return pulse_reset_line(device, device_now(device));
    } else if (reset_line_pulse_is_coming(device) || !may_start) {
        return false;
    } else {
        start_driver(device);
    }
    return true;
}

static bool has_reset_line(const struct device *device)
{
    return *device->config.lines[LINE_RESET];
}

void life_opened(struct device *device)
{
    struct life *life = &device->life;

    transfer_watch_interrupt(device);
    enter(device, DEVICE_WAITING);
    life->opened_at = device_now(device);
    /* A pulse that nobody asked for must darken no chip. */
    if (life->reset == RESET_ALLOWED) {
        bool pulses = life->goal == GOAL_SERVE && !life->warm && has_reset_line(device) &&
                      reset_line_pulse_is_harmless(device);
        life->reset = pulses ? RESET_DUE : RESET_NONE;
    }
}

/*
 * Chips that share this reset line may have started while the pulse waited on a hung bus. The pulse
 * has wiped them, so restart them.
 */
void life_pulsed(struct device *device)
{
    enter(device, DEVICE_WAITING);
    FOR_RESET_PEERS (peer, device)
        if (device_is_driven(peer))
            life_restart(peer, false);
}

void life_frame_shown(struct device *device, usec_t now)
{
    if (device->life.state == DEVICE_STARTING) {
        enter(device, DEVICE_RUNNING);
        device->life.warm = false;
        device->life.online_since = now;
        device->environment->revision++;
        health_recover(device);
    }
    if (device->frames.batch_kind == BATCH_LAST)
        enter(device, DEVICE_STOPPED);
}

void life_fail(struct device *device, int result, const struct error *error, usec_t now)
{
    struct life *life = &device->life;

    /* An adapter's limit on the length of a write shows only when the adapter refuses a write. */
    if (result == -EOPNOTSUPP && device_is_driven(device) && transfer_shorten_writes(device)) {
        fall_back(device, DEVICE_WAITING, now);
        return;
    }
    if (!device->health.failed && now - life->online_since > STABLE_TIME)
        life->backoff = 0;
    life->backoff = CLAMP(life->backoff * 2, BACKOFF_FIRST, BACKOFF_MAX);
    life->retry_at = now + life->backoff;
    life->failed_at = now;
    life->reset = RESET_ALLOWED;
    device->counters[COUNTER_ERRORS]++;
    fall_back(device, DEVICE_CLOSED, now);
    health_fail(device, error);
}

void life_lose_link(struct device *device, const struct error *error, usec_t now)
{
    if (device->life.state == DEVICE_STOPPED)
        return;
    if (device->life.state != DEVICE_CLOSED)
        life_fail(device, -ENODEV, error, now);
    life_retry_now(device);
}

void life_restart(struct device *device, bool pulse_reset)
{
    if (device_is_driven(device))
        fall_back(device, DEVICE_WAITING, device_now(device));
    if (pulse_reset && has_reset_line(device))
        device->life.reset = RESET_DUE;
    device->life.warm = false;
    life_retry_now(device);
    frames_note_change(device);
}

void life_retry_now(struct device *device)
{
    device->life.retry_at = 0;
}

void life_overtake(struct device *retired)
{
    retired->life.overtaken = true;
}

void life_set_warm(struct device *device, bool warm)
{
    device->life.warm = warm;
}

void life_stop(struct device *device)
{
    if (device->life.goal == GOAL_SERVE)
        device->life.goal = GOAL_STOP;
    device->life.reset = RESET_NONE;
}

void life_retire(struct device *device, bool has_successor)
{
    device->life.goal = GOAL_RETIRE;
    /* Opening the chip again would only disturb the successor. */
    device->life.last_try_used = has_successor;
}
