#include "daemon/device/frames.h"

#include <string.h>

#include "daemon/device/health.h"
#include "daemon/device/transfer.h"
#include "daemon/offload/plan.h"
#include "daemon/render/levels.h"
#include "daemon/render/next-change.h"

/* If the next frame follows this soon, a batch's result is read then, which saves a wake-up. */
#define LAZY_TIME (150 * MSEC)

void frames_init(struct device *device)
{
    composition_init(&device->frames.composition, &device->chip);
    device->frames.plan = plan_new(&device->chip, &device->frames.composition);
}

void frames_release(struct device *device)
{
    device->frames.composition.stale = true;
    plan_free(device->frames.plan, device_now(device));
    composition_release(&device->frames.composition);
}

void frames_note_change(struct device *device)
{
    device->frames.wanted = ++device->environment->last_change;
    device->environment->changed_devices |= device_bit(device);
}

void frames_share_changes(struct device *device, const struct device *other)
{
    device->frames.wanted = MAX(device->frames.wanted, other->frames.wanted);
}

void frames_invalidate(struct device *device)
{
    device->frames.composition.stale = device->frames.replan = true;
    frames_note_change(device);
}

void frames_redraw(struct device *device)
{
    /* What an engine can run may depend on the dots beside it. */
    device->frames.replan = true;
}

void frames_set_brightness(struct device *device, double brightness)
{
    device->frames.composition.brightness = brightness;
    frames_invalidate(device);
}

void frames_add_cause(struct device *device, enum cause cause)
{
    device->frames.causes |= cause;
}

static unsigned next_causes(const struct device *device)
{
    return device->frames.causes | (device->life.goal == GOAL_SERVE ? 0 : CAUSE_STOP);
}

void frames_start(struct device *device, bool warm)
{
    struct chip *chip = &device->chip;

    memset(chip->state, 0, device->driver->state_size(&device->config));
    chip->progress.motion = 0;
    chip->engines_lost = chip->unfinished = false;
    chip->wake_at = NEVER;
    chip->burst = transfer_burst(device);
    device->driver->setup(chip);

    device->frames.replan = true;
    device->frames.causes = CAUSE_START | (warm ? CAUSE_WARM : 0);
}

void frames_stop(struct device *device, enum on_stop on_stop)
{
    device->frames.composition.on_stop = on_stop;
    frames_invalidate(device);
}

static bool keeps_led(const struct chip_config *old, const struct chip_config *new, unsigned led)
{
    if (led < chip_dots(old))
        return chip_dots(new) >= chip_dots(old);

    const char *name = chip_channel_name(old, led - chip_dots(old));
    for (unsigned channel = 0; channel < new->shape.n_channels; channel++)
        if (strcmp(chip_channel_name(new, channel), name) == 0)
            return true;
    return false;
}

void frames_freeze(struct device *device, const struct chip_config *successor, usec_t now)
{
    struct composition *composition = &device->frames.composition;

    frames_reclaim_effects(device, now);
    composition_resolve(composition);
    composition_render(composition, now);
    for (unsigned led = 0; led < composition->n_leds; led++)
        if (!successor || !keeps_led(&device->config, successor, led))
            composition->levels[led] = 0;
    device->frames.idle |= !successor;
    composition->left_dark = !successor;
}

static void note_clocks_changed(const struct device *device)
{
    device->environment->effect_clocks_changed(device->environment->context);
}

/* An effect has moved between the chip and software, which also moves its end. */
static void note_replanned(const struct device *device)
{
    const struct composition *composition = &device->frames.composition;

    note_clocks_changed(device);
    for (size_t i = 0; i < composition->n_bindings; i++)
        NOTIFY(device->environment->listener, layers_changed, composition->bindings[i].output);
}

void frames_reclaim_effects(struct device *device, usec_t now)
{
    if (plan_active(device->frames.plan))
        note_replanned(device);
    plan_reclaim_all(device->frames.plan, now);
    device->frames.replan = true;
}

void frames_refresh_by(struct device *device, usec_t moment)
{
    device->frames.refresh_at = MIN(device->frames.refresh_at, moment);
}

usec_t frames_due(const struct device *device)
{
    const struct frames *frames = &device->frames;

    if (next_causes(device) || frames->replan || device->chip.unfinished)
        return 0;

    usec_t planned = plan_due(frames->plan);
    return MIN(MIN(frames->next_frame, frames->refresh_at), MIN(device->chip.wake_at, planned));
}

/* Returns false if the batch must first find out where a scroll is. */
static bool plan(struct device *device, usec_t now)
{
    struct frames *frames = &device->frames;
    bool was_active = plan_active(frames->plan);
    bool stops = device->life.goal != GOAL_SERVE;
    const char *veto = stops                            ? "the daemon is stopping"
                       : frames->causes & CAUSE_CONTROL ? "a control has changed"
                                                        : NULL;

    if (!frames->replan && !veto && now < plan_due(frames->plan))
        return true;
    composition_resolve(&frames->composition);

    bool planned = plan_update(frames->plan, now, veto);
    frames->replan = !planned || (veto && !stops);
    if (was_active || plan_active(frames->plan))
        note_replanned(device);
    return planned;
}

/* What the chip should show at a moment, with no causes. Sets `next_frame` and `idle`. */
static struct frame render(struct device *device, usec_t now)
{
    struct frames *frames = &device->frames;
    struct composition *composition = &frames->composition;
    enum goal goal = device->life.goal;
    bool was_idle = frames->idle;

    /* A retired chip's last frame was rendered when the chip left the board. */
    if (goal != GOAL_RETIRE) {
        usec_t moment = goal == GOAL_STOP ? AT_REST : now;
        composition_render(composition, moment);
        frames->idle = composition_idle(composition, moment);
    }
    frames->rendered_for = now;
    frames->next_frame = goal == GOAL_SERVE ? composition_next_change(composition, now) : NEVER;
    if (frames->idle != was_idle || goal != GOAL_SERVE)
        device->environment->revision++;

    struct frame frame = composition_frame(composition, now);
    plan_add_motions(frames->plan, &frame);
    frame.idle = frames->idle;
    frame.moving = frames->next_frame != NEVER;
    return frame;
}

/* On multiples of the period, so that chips share the wake-up. */
static usec_t next_refresh(const struct device *device, usec_t now)
{
    int64_t period = device->config.common[KEY_REFRESH].part[0];

    return period == KEY_OFF ? NEVER : (now / period + 1) * period;
}

static unsigned take_causes(struct device *device, usec_t now)
{
    struct frames *frames = &device->frames;
    unsigned causes = next_causes(device);

    frames->causes = 0;
    if (frames->composition.left_dark)
        causes |= CAUSE_LEAVE_DARK;
    if (!(causes & CAUSE_START) && now >= frames->refresh_at)
        causes |= CAUSE_REFRESH;
    /* A stalled chip keeps its next refresh, which shows whether the bus is well again. */
    if (causes & (CAUSE_START | CAUSE_REFRESH | (device->health.stalled ? 0 : CAUSE_CONTROL)))
        frames->refresh_at = next_refresh(device, now);
    return causes;
}

static void update(struct device *device, const struct frame *frame, struct batch *batch)
{
    struct frames *frames = &device->frames;
    struct chip *chip = &device->chip;

    if (frame->causes & CAUSE_CONTROL)
        chip->burst = transfer_burst(device);
    chip->wake_at = NEVER;
    chip->unfinished = false;
    bool worked_when_idle = chip->works_when_idle;
    device->driver->update(chip, frame, batch);
    if (chip->works_when_idle != worked_when_idle)
        device->environment->revision++;

    frames->in_batch = frames->wanted;
    if (frame->causes & CAUSE_STOP)
        frames->batch_kind = BATCH_LAST;
    else if (frame->causes || frame->n_motions || chip->unfinished)
        frames->batch_kind = BATCH_EVENT;
    else
        frames->batch_kind = BATCH_FRAME;
    device->counters[COUNTER_UPDATES] += batch->n_ops > 0;
}

void frames_build(struct device *device, struct batch *batch, usec_t now)
{
    if (device->life.goal != GOAL_RETIRE && !plan(device, now)) {
        device->frames.batch_kind = BATCH_LOCATE;
        device->driver->locate(&device->chip, batch);
        return;
    }

    struct frame frame = render(device, now);
    frame.causes = take_causes(device, now);
    update(device, &frame, batch);
}

void frames_read_report(struct device *device, usec_t now)
{
    if (device->chip.progress.motion) {
        plan_read_progress(device->frames.plan, now);
        note_clocks_changed(device);
    }
    if (device->chip.engines_lost)
        frames_reclaim_effects(device, now);
    /* The renderer goes by the channels' steps, and the planner by the driver's offers. */
    if (device->chip.abilities_changed)
        device->frames.composition.stale = device->frames.replan = true;
    device->chip.engines_lost = device->chip.abilities_changed = false;
    /* A fault may keep an engine from running. */
    device->frames.replan |= health_check_faults(device);
}

bool frames_batch_sent(struct device *device)
{
    if (device->chip.unfinished || device->frames.batch_kind == BATCH_LOCATE)
        return false;
    device->frames.shown = device->frames.in_batch;
    return true;
}

bool frames_need_result(const struct device *device)
{
    const struct frames *frames = &device->frames;

    return frames->batch_kind != BATCH_FRAME || device->transfer.batch.reads ||
           frames->in_batch > frames->shown || device->health.stalled || device->environment->trace;
}

bool frames_finish_may_wait(const struct device *device, usec_t now)
{
    const struct future_frame *latest = lookahead_latest(&device->transfer.lookahead);

    return !device->driver->finish ||
           device->frames.next_frame - (latest ? latest->at : now) <= LAZY_TIME;
}

bool frames_changed(const struct device *device)
{
    return device->frames.replan || next_causes(device);
}

usec_t frames_foreseeable_until(const struct device *device)
{
    const struct chip *chip = &device->chip;

    if (plan_active(device->frames.plan) || chip->wake_at != NEVER || chip->unfinished ||
        device->environment->trace)
        return 0;

    usec_t planned = plan_due(device->frames.plan);
    return MIN(planned, device->frames.refresh_at);
}

bool frames_add_ahead(struct device *device, usec_t now)
{
    struct transfer *transfer = &device->transfer;
    struct frame frame = render(device, device->frames.next_frame);

    lookahead_reserve(&transfer->lookahead, &device->chip, &transfer->batch);
    return lookahead_add(&transfer->lookahead, &device->chip, &frame, &transfer->batch, now);
}

void frames_close_ahead(struct device *device, usec_t end)
{
    lookahead_close(&device->transfer.lookahead, &device->chip, end);
    if (device->frames.rendered_for >= end)
        device->frames.next_frame = end;
}

bool frames_settle_lookahead(struct device *device)
{
    struct transfer *transfer = &device->transfer;
    usec_t first_unsent = lookahead_settle(&transfer->lookahead, &device->chip, &transfer->job,
                                           device->frames.next_frame);

    if (first_unsent != NEVER)
        device->frames.next_frame = first_unsent;
    return first_unsent != NEVER;
}
