/* The requests that the rules hold in ledd: sends what is wanted, and cancels what no longer is. */
#pragma once

#include <sys/queue.h>

#include "client/rules/timer.h"
#include "client/rules/watcher.h"

/* The request of one action. */
struct hold {
    struct holds *holds;
    struct listener *owner; /* hears when `refusal` changes; NULL once the hold is freed */
    char *refusal;          /* why ledd has refused what is wanted, or NULL */

    uint64_t wanted;        /* a hash of the request that is wanted, or 0 */
    sd_bus_message *unsent; /* its call, while that waits to be sent */
    sd_bus_slot *call;      /* while a call waits for its answer */
    uint32_t id;            /* of the request that ledd has, or 0 */
    bool ran_out;           /* what is wanted has been shown to its end */
    LIST_ENTRY(hold) all;
    TAILQ_ENTRY(hold) queue;
};

struct holds {
    sd_bus *bus;
    char daemon[NAME_SIZE]; /* ledd's unique name; empty while it is away */
    LIST_HEAD(, hold) all;
    size_t count;
    TAILQ_HEAD(, hold) queue; /* those with a call to send */
    uint32_t *to_cancel;
    size_t n_to_cancel;
    size_t n_overtaking; /* calls that have gone out ahead of those cancels */
    size_t n_calls;      /* that wait for an answer */
    struct timer timer;
    sd_bus_slot *finished_match;
};

int holds_init(struct holds *holds, sd_bus *bus, sd_event *event);
/* ledd has come or, with an empty name, gone. Either way it has none of the requests. */
void holds_set_daemon(struct holds *holds, const char *name);
/* Lets hold_want() send again those requests that ledd has refused or that somebody has ended. */
void holds_forget_lost(struct holds *holds);
/* After every hold is freed. The requests end with the connection. */
void holds_release(struct holds *holds);

struct hold *hold_new(struct holds *holds, struct listener *owner);
/* Sends `call`, unless `hash` is that of the last call: no effect starts again for nothing. */
void hold_want(struct hold *hold, uint64_t hash, sd_bus_message *call);
void hold_drop(struct hold *hold);
/* Drops the request too. Takes NULL. */
void hold_free(struct hold *hold);
