#include "daemon/device/batches.h"

#include "daemon/device/frames.h"
#include "daemon/device/health.h"
#include "daemon/device/life.h"
#include "daemon/device/reset-line.h"
#include "daemon/device/transfer.h"

/* How soon a stalled chip is refreshed, to see whether its bus is well again. */
#define STALL_PROBE_TIME SECOND

usec_t batches_due(const struct device *device)
{
    if (device->life.state == DEVICE_CLOSED)
        return device->life.retry_at;
    if (!device_is_driven(device) || reset_line_pulse_is_coming(device))
        return NEVER;
    return frames_due(device);
}

static void complete(struct device *device, usec_t now)
{
    if (frames_batch_sent(device))
        life_frame_shown(device, now);
}

bool batches_build(struct device *device, usec_t now)
{
    if (!device_is_driven(device) || device_in_flight(device) || batches_due(device) > now)
        return false;

    frames_build(device, transfer_begin(device), now);
    transfer_hold(device);
    frames_read_report(device, now);
    if (device->transfer.state == TRANSFER_IDLE)
        complete(device, now);
    return true;
}

void batches_send_preparation(struct device *device)
{
    size_t commit = device->transfer.batch.commit;

    if (commit < device->transfer.batch.n_ops)
        transfer_send(device, commit, 0, true);
    else
        batches_send_rest(device, 0);
}

void batches_send_rest(struct device *device, unsigned n_together)
{
    bool awaited = (device->transfer.batch.n_ops && frames_need_result(device)) ||
                   !frames_finish_may_wait(device, device_now(device));

    transfer_send(device, device->transfer.batch.n_ops, n_together, awaited);
}

static void finish(struct device *device, usec_t now)
{
    const struct transfer *transfer = &device->transfer;
    struct error error;
    int r = 0;

    if (device->driver->finish && transfer->last_batch->n_ops)
        r = device->driver->finish(&device->chip, transfer->last_batch, transfer->job.ended,
                                   &error);
    frames_read_report(device, now);
    if (r < 0) {
        life_fail(device, r, &error, now);
        return;
    }
    health_check_channels(device);
    complete(device, now);
}

static bool notice_stall(struct device *device, usec_t now)
{
    if (device->health.stalled ||
        worker_busy_since(device->transfer.worker) > now - transfer_stall_time(device))
        return false;
    health_set_stalled(device, true);
    /* The chip cannot report how far its engines are, and effects must still end. */
    frames_reclaim_effects(device, now);
    return true;
}

static void judge_duration(struct device *device, bool skipped_frames, usec_t now)
{
    const struct job *job = &device->transfer.job;

    /* A run that only skipped a frame was quick, but says nothing about the bus. */
    health_set_stalled(device, job->longest_step >= transfer_stall_time(device) ||
                                   (skipped_frames && device->health.stalled));
    if (device->health.stalled)
        frames_refresh_by(device, now + STALL_PROBE_TIME);
}

bool batches_collect(struct device *device, usec_t now)
{
    struct transfer *transfer = &device->transfer;

    if (!device_in_flight(device))
        return false;
    if (!job_done(&transfer->job))
        return notice_stall(device, now);

    transfer_complete(device);
    bool skipped_frames = frames_settle_lookahead(device);
    if (transfer->result < 0) {
        life_fail(device, transfer->result, &transfer->error, now);
    } else if (device->life.state == DEVICE_OPENING) {
        life_opened(device);
    } else {
        judge_duration(device, skipped_frames, now);
        if (device->life.state == DEVICE_RESETTING)
            life_pulsed(device);
        else if (device_is_driven(device) && transfer->state == TRANSFER_IDLE)
            finish(device, now);
    }
    return true;
}
