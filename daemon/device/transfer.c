#include "daemon/device/transfer.h"

#include <stdlib.h>

#include "daemon/device/rounds.h"
#include "daemon/util/trace.h"
#include "protocol/log.h"

/* SMBus allows a clock of 10 kHz, and this leaves a margin. */
#define I2C_SLOWEST_HZ 8000
#define FULL_BUS_JOBS 8

static void begin_step(void *context, const struct op *ops, size_t count)
{
    struct transfer *transfer = context;
    usec_t allowance = 0;

    for (const struct op *op = ops; op < ops + count; op++)
        allowance += op->kind == OP_DELAY
                         ? op->value + JOB_STALL_TIME
                         : (usec_t)(op->n_write + op->n_read) * transfer->byte_time;
    worker_begin_step(transfer->worker, &transfer->job, allowance);
    rounds_note_step(transfer);
}

/* An I2C bus's clock cannot be read. An SPI controller may round `speed` down by up to a half. */
static usec_t longest_byte_time(const struct chip_config *config)
{
    if (config->bus == BUS_I2C)
        return 9 * SECOND / I2C_SLOWEST_HZ;
    return config->bus == BUS_SPI ? 2 * 8 * SECOND / config->speed_hz + 1 : 0;
}

static bool run_open(struct job *job)
{
    struct device *device = CONTAINER_OF(job, struct device, transfer.job);
    struct transfer *transfer = &device->transfer;
    struct platform *platform = device->environment->platform;
    struct link *link = NULL;

    transfer->result = platform->open(platform, transfer->opening, &link, &transfer->error);
    /* Also after a failure: a node that is held open keeps its kernel driver from unloading. */
    if (transfer->link)
        transfer->link->close(transfer->link);
    transfer->link = transfer->result < 0 ? NULL : link;
    if (transfer->link) {
        transfer->link->on_step = begin_step;
        transfer->link->context = transfer;
    }
    free(transfer->opening);
    transfer->opening = NULL;
    return true;
}

static bool run_future_frame(struct job *job);

/* Returns true on failure. */
static bool run_part(struct transfer *transfer, struct batch *batch, size_t first, size_t end)
{
    transfer->last_batch = batch;
    transfer->result =
        first < end ? transfer->link->run(transfer->link, batch, first, end, &transfer->error) : 0;
    if (transfer->result < 0)
        rounds_drop_out(transfer);
    return transfer->result < 0;
}

/* Runs ops, and queues the next frame that was made ahead. Returns true on failure. */
static bool run_batch(struct transfer *transfer, struct batch *batch, size_t first, size_t end)
{
    if (run_part(transfer, batch, first, end))
        return true;
    if (batch->n_ops)
        rounds_note_sent(transfer);
    transfer->job.run = run_future_frame;
    transfer->job.again_at = lookahead_due(&transfer->lookahead);
    return false;
}

static bool run_commit(struct job *job)
{
    struct device *device = CONTAINER_OF(job, struct device, transfer.job);
    struct transfer *transfer = &device->transfer;
    struct batch *batch = transfer->last_batch;

    return rounds_may_commit(transfer, device_now(device)) &&
           run_batch(transfer, batch, batch->commit, batch->n_ops);
}

/* As run_batch(), but pauses at the commit point for the other chips. */
static bool run_round(struct transfer *transfer, struct batch *batch, size_t first, size_t end)
{
    if (!transfer->n_together)
        return run_batch(transfer, batch, first, end);
    if (run_part(transfer, batch, first, batch->commit))
        return true;
    transfer->job.run = run_commit;
    rounds_await_loads(transfer);
    return false;
}

static bool run_future_frame(struct job *job)
{
    struct device *device = CONTAINER_OF(job, struct device, transfer.job);
    struct transfer *transfer = &device->transfer;
    struct clock *clock = device->environment->clock;
    struct future_frame *future = lookahead_next(&transfer->lookahead);

    if (!rounds_enter(transfer, future, job->began <= future->at + LOOKAHEAD_SLACK))
        return true;
    lookahead_take(&transfer->lookahead);

    /* The batch before may have ended later than the driver was told. */
    usec_t rested = job->began - job->ended;
    if (rested < future->rest)
        clock->sleep(clock, future->rest - rested);
    transfer->n_together = future->n_together;
    return run_round(transfer, &future->batch, 0, future->batch.n_ops);
}

static bool run_ops(struct job *job)
{
    struct transfer *transfer = CONTAINER_OF(job, struct transfer, job);

    return run_round(transfer, &transfer->batch, transfer->first, transfer->end);
}

static void submit(struct transfer *transfer, bool (*run)(struct job *), bool awaited)
{
    transfer->job.run = run;
    transfer->state = TRANSFER_IN_FLIGHT;
    transfer->awaited = awaited;
    worker_submit(transfer->worker, &transfer->job, awaited);
}

void transfer_watch_interrupt(struct device *device)
{
    const struct listener *listener = device->environment->listener;
    int fd = device->transfer.link->interrupt_fd;

    if (listener->watch && fd >= 0)
        device->transfer.watch = listener->watch(listener->context, device, fd);
}

static void unwatch_interrupt(struct device *device)
{
    if (device->transfer.watch)
        device->environment->listener->unwatch(device->transfer.watch);
    device->transfer.watch = NULL;
}

void transfer_release(struct device *device)
{
    struct transfer *transfer = &device->transfer;

    unwatch_interrupt(device);
    if (transfer->link)
        transfer->link->close(transfer->link);
    batch_release(&transfer->batch);
    lookahead_release(&transfer->lookahead);
    rounds_leave(transfer);
}

void transfer_open(struct device *device)
{
    struct transfer *transfer = &device->transfer;

    unwatch_interrupt(device);
    transfer->opening = xmemdup(&device->config, sizeof(device->config));
    transfer->byte_time = longest_byte_time(&device->config);
    transfer->first = transfer->end = 0;
    submit(transfer, run_open, true);
}

struct batch *transfer_begin(struct device *device)
{
    batch_reset(&device->transfer.batch);
    device->transfer.sent = 0;
    return &device->transfer.batch;
}

void transfer_hold(struct device *device)
{
    struct transfer *transfer = &device->transfer;

    transfer->state = transfer->sent < transfer->batch.n_ops ? TRANSFER_AT_COMMIT : TRANSFER_IDLE;
}

void transfer_send(struct device *device, size_t end, unsigned n_together, bool awaited)
{
    struct transfer *transfer = &device->transfer;

    transfer->first = transfer->sent;
    transfer->end = transfer->sent = end;
    transfer->n_together = n_together;
    transfer->lookahead.last_due = device_now(device);
    submit(transfer, run_ops, awaited);
}

void transfer_discard(struct device *device)
{
    struct transfer *transfer = &device->transfer;

    transfer->sent = transfer->batch.n_ops;
    if (transfer->state == TRANSFER_AT_COMMIT)
        transfer->state = TRANSFER_IDLE;
}

static void count_ops(struct device *device, const struct batch *batch, size_t first, size_t end)
{
    for (size_t i = first; i < end; i++) {
        const struct op *op = &batch->ops[i];

        if (op->kind != OP_DELAY && op->kind != OP_LINE) {
            device->counters[COUNTER_TRANSFERS]++;
            device->counters[COUNTER_BYTES] += op_wire_bytes(&device->config, op);
        }
        if (device->environment->trace) {
            AUTO_FREE char *text = trace_op(&device->config, batch, op);
            log_line(LOG_DEBUG, "%s: %s%s", device->config.name, text,
                     device->transfer.result < 0 ? " (in a batch that failed)" : "");
        }
    }
}

void transfer_complete(struct device *device)
{
    const struct transfer *transfer = &device->transfer;
    const struct lookahead *lookahead = &transfer->lookahead;

    count_ops(device, &transfer->batch, transfer->first, transfer->end);
    for (size_t i = 0; i < lookahead->sent; i++)
        count_ops(device, &lookahead->frames[i].batch, 0, lookahead->frames[i].batch.n_ops);
    device->counters[COUNTER_UPDATES] += lookahead->sent;
    transfer_hold(device);
}

void transfer_request_check(struct device *device)
{
    device->transfer.check_due = true;
    if (device_in_flight(device))
        job_await(&device->transfer.job);
}

int transfer_check(struct device *device, struct error *error)
{
    struct transfer *transfer = &device->transfer;

    if (!transfer->check_due || device_in_flight(device))
        return 0;
    transfer->check_due = false;
    return transfer->link && transfer->link->check ? transfer->link->check(transfer->link, error)
                                                   : 0;
}

bool transfer_bus_is_full(const struct device *device)
{
    return worker_backlog(device->transfer.worker) >= FULL_BUS_JOBS;
}

usec_t transfer_stall_time(const struct device *device)
{
    return MAX(device->config.type->stall_time, JOB_STALL_TIME);
}

unsigned transfer_burst(const struct device *device)
{
    const unsigned limits[] = {device->transfer.link->burst, device->transfer.write_limit};
    unsigned burst = (unsigned)device->config.common[KEY_BURST].part[0];

    for (size_t i = 0; i < ARRAY_SIZE(limits); i++)
        if (limits[i])
            burst = MIN(burst, limits[i]);
    return burst;
}

bool transfer_shorten_writes(struct device *device)
{
    if (device->config.bus != BUS_I2C || device->chip.burst <= 1)
        return false;
    device->transfer.write_limit = device->chip.burst / 2;
    return true;
}
