/* The inside of a device, for this folder only. Each part is written by the file of its name. */
#pragma once

#include "daemon/device/environment.h"
#include "daemon/device/lookahead.h"
#include "daemon/render/composition.h"
#include "daemon/util/worker.h"

/* docs/architecture.md has the diagram. */
enum device_state {
    DEVICE_CLOSED, /* waits for the next try */
    DEVICE_OPENING,
    DEVICE_WAITING, /* open; waits for a reset pulse, or for another chip */
    DEVICE_RESETTING,
    DEVICE_STARTING, /* the first frame is not out yet */
    DEVICE_RUNNING,
    DEVICE_STOPPED, /* the last frame is out */
    N_DEVICE_STATES,
};

enum goal {
    GOAL_SERVE,
    GOAL_STOP,   /* the daemon is ending */
    GOAL_RETIRE, /* the chip has left the board */
};

/* Whether the next start begins with a pulse on the reset line. */
enum reset { RESET_NONE, RESET_ALLOWED, RESET_DUE };

struct life {
    enum device_state state;
    enum goal goal;
    enum reset reset;
    bool warm;          /* the chip may hold a picture from before, which should not flash */
    bool last_try_used; /* the chip has been opened once more for the sake of its last frame */
    bool overtaken;     /* retired: other chips have started while its bus hung */
    usec_t backoff, retry_at, online_since;
    usec_t opened_at, failed_at;
};

struct health {
    bool failed, stalled;   /* either keeps the chip from showing anything */
    uint32_t lost_channels; /* the driver's, as last announced */
    struct error problem;
    uint32_t faults; /* the driver's, as last announced */
};

enum transfer_state {
    TRANSFER_IDLE,
    TRANSFER_AT_COMMIT, /* the rest of the batch waits for the sync group */
    TRANSFER_IN_FLIGHT,
};

struct transfer {
    enum transfer_state state;
    bool awaited;   /* the event loop is woken when the job is done */
    size_t sent;    /* ops of the batch that have been submitted */
    bool check_due; /* the bus device may have been removed */
    struct worker *worker;
    void *watch;          /* the listener's, for the interrupt line */
    unsigned write_limit; /* learned from an adapter that refused a long write; 0: none */

    /* While the transfer is in flight, the worker owns everything below. */
    struct job job;
    struct link *link;
    usec_t byte_time;            /* the longest that a byte may take on a bus that works */
    struct chip_config *opening; /* a copy of the configuration to open */
    struct batch batch;
    size_t first, end; /* the ops to run */
    struct lookahead lookahead;
    struct rounds *rounds; /* shared with the sync group; NULL for a lone chip */
    unsigned n_together; /* the chips that wait for each other at this batch's commit point, or 0 */
    struct transfer *next_waiting; /* under the lock of `rounds`, for any of their workers */
    struct batch *last_batch;      /* the latest that went out: `batch`, or one made ahead */
    int result;
    struct error error;
};

enum batch_kind {
    BATCH_FRAME,
    BATCH_EVENT,  /* a frame with a cause or a motion, after which the driver may have a report */
    BATCH_LOCATE, /* only reads where a scroll is */
    BATCH_LAST,   /* the frame with CAUSE_STOP */
};

struct frames {
    struct composition composition;
    struct plan *plan;
    bool replan;
    bool idle;       /* the latest frame is dark, and stays so */
    unsigned causes; /* of the next frame */
    enum batch_kind batch_kind;
    usec_t rendered_for, next_frame, refresh_at;
    /* Serial numbers of changes: the latest made, the latest in the batch, the latest on the wire.
     */
    uint64_t wanted, in_batch, shown;
};

struct sync_group {
    struct device *next; /* a ring of the chips that change their pictures together */
    bool leads;
    size_t depth; /* of the leader: how many moments the group last looked ahead */
};

struct device {
    struct device_environment *environment;
    struct chip_config config; /* with the controls as they are now */
    size_t number;             /* in the board */
    const struct driver *driver;
    struct chip chip;
    uint64_t counters[N_COUNTERS];

    struct life life;
    struct health health;
    struct transfer transfer;
    struct frames frames;
    struct sync_group sync_group;
    struct device *reset_line; /* a ring of the chips on one reset line */
};

#define FOR_SYNC_GROUP(member, first)                  \
    for (struct device * (member) = (first); (member); \
         (member) = (member)->sync_group.next == (first) ? NULL : (member)->sync_group.next)

static inline usec_t device_now(const struct device *device)
{
    return device->environment->clock->now(device->environment->clock);
}

/* Whether the driver is set up, and is given frames. */
static inline bool device_is_driven(const struct device *device)
{
    return device->life.state == DEVICE_STARTING || device->life.state == DEVICE_RUNNING;
}

static inline bool device_in_flight(const struct device *device)
{
    return device->transfer.state == TRANSFER_IN_FLIGHT;
}

/* Whether the chip shows frames, if perhaps not on all its channels. */
static inline bool health_working(const struct health *health)
{
    return !health->failed && !health->stalled;
}

static inline bool health_online(const struct health *health)
{
    return health_working(health) && !health->lost_channels;
}

/* The device's bit in a fence. Chips that share a bit only make a reply wait for one chip more. */
static inline uint64_t device_bit(const struct device *device)
{
    return (uint64_t)1 << (device->number % 64);
}
