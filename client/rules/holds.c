#include "client/rules/holds.h"

#include <stdlib.h>
#include <string.h>

/* The bus limits the calls that wait for an answer, and the sources need some too. */
#define CALLS_MAX 16
/* A ledd that is only slow will still start the request, and its id must not be lost. */
#define NO_TIMEOUT UINT64_MAX

static void send_soon(struct holds *holds)
{
    timer_advance(&holds->timer, 0);
}

static void cancel(struct holds *holds, uint32_t *id)
{
    if (*id) {
        *APPEND(holds->to_cancel, holds->n_to_cancel) = *id;
        send_soon(holds);
    }
    *id = 0;
}

static void set_refusal(struct hold *hold, const char *refusal)
{
    bool changes = refusal || hold->refusal;

    free(hold->refusal);
    hold->refusal = refusal ? xstrdup(refusal) : NULL;
    if (changes && hold->owner)
        hold->owner->heard(hold->owner);
}

static void forget_unsent(struct hold *hold)
{
    if (hold->unsent && !hold->call)
        TAILQ_REMOVE(&hold->holds->queue, hold, queue);
    hold->unsent = sd_bus_message_unref(hold->unsent);
}

static void destroy(struct hold *hold)
{
    LIST_REMOVE(hold, all);
    hold->holds->count--;
    sd_bus_slot_unref(hold->call);
    free(hold->refusal);
    free(hold);
}

static int on_answer(sd_bus_message *reply, void *context, sd_bus_error *unused)
{
    struct hold *hold = context;
    struct holds *holds = hold->holds;
    const sd_bus_error *error = sd_bus_message_get_error(reply);
    bool current = hold->wanted && !hold->unsent;

    hold->call = sd_bus_slot_unref(hold->call);
    holds->n_calls--;
    /* The request before has usually been replaced, but not by one that is refused or queued. */
    cancel(holds, &hold->id);
    if (!error)
        sd_bus_message_read(reply, "u", &hold->id);
    if (current)
        set_refusal(hold, !error ? NULL : error->message ? error->message : error->name);
    if (hold->unsent)
        TAILQ_INSERT_TAIL(&holds->queue, hold, queue);
    if (!hold->wanted)
        cancel(holds, &hold->id);
    if (!hold->owner)
        destroy(hold);
    send_soon(holds);
    return 0;
}

static int on_cancelled(sd_bus_message *reply, void *context, sd_bus_error *unused)
{
    struct holds *holds = context;

    holds->n_calls--;
    send_soon(holds);
    return 0;
}

/*
 * What is new goes out before what is old is cancelled, so that no dark frame lies between. But
 * values that flap may keep the queue from ever emptying, so a cancel waits for one round at most.
 */
static void send_calls(struct timer *timer)
{
    struct holds *holds = CONTAINER_OF(timer, struct holds, timer);

    while (holds->n_calls < CALLS_MAX && !TAILQ_EMPTY(&holds->queue) &&
           (!holds->n_to_cancel || holds->n_overtaking < holds->count)) {
        struct hold *hold = TAILQ_FIRST(&holds->queue);

        TAILQ_REMOVE(&holds->queue, hold, queue);
        holds->n_calls += sd_bus_call_async(holds->bus, &hold->call, hold->unsent, on_answer, hold,
                                            NO_TIMEOUT) >= 0;
        hold->unsent = sd_bus_message_unref(hold->unsent);
        holds->n_overtaking++;
    }
    /* To another ledd the id would mean another request, so this goes to the unique name. */
    while (holds->n_calls < CALLS_MAX && holds->n_to_cancel)
        holds->n_calls += sd_bus_call_method_async(holds->bus, NULL, holds->daemon, LEDD_ROOT_PATH,
                                                   LEDD_MANAGER, "Cancel", on_cancelled, holds, "u",
                                                   holds->to_cancel[--holds->n_to_cancel]) >= 0;
    if (!holds->n_to_cancel)
        holds->n_overtaking = 0;
}

static int on_finished(sd_bus_message *message, void *context, sd_bus_error *unused)
{
    struct holds *holds = context;
    const char *sender = sd_bus_message_get_sender(message), *reason;
    struct hold *hold;
    uint32_t id;

    if (!sender || strcmp(sender, holds->daemon) != 0 ||
        sd_bus_message_read(message, "us", &id, &reason) <= 0)
        return 0;
    LIST_FOREACH(hold, &holds->all, all)
    {
        if (hold->id != id)
            continue;
        hold->id = 0;
        hold->ran_out = !hold->call && !hold->unsent &&
                        (strcmp(reason, "completed") == 0 || strcmp(reason, "expired") == 0);
    }
    return 0;
}

int holds_init(struct holds *holds, sd_bus *bus, sd_event *event)
{
    *holds = (struct holds){bus};
    TAILQ_INIT(&holds->queue);
    timer_init(&holds->timer, event, send_calls);
    return sd_bus_match_signal(bus, &holds->finished_match, LEDD_BUS_NAME, LEDD_ROOT_PATH,
                               LEDD_MANAGER, "Finished", on_finished, holds);
}

void holds_set_daemon(struct holds *holds, const char *name)
{
    struct hold *hold;

    copy_text(holds->daemon, sizeof(holds->daemon), name);
    holds->n_to_cancel = 0;
    LIST_FOREACH(hold, &holds->all, all)
    {
        hold->id = 0;
        if (!hold->ran_out)
            hold_drop(hold);
    }
}

void holds_forget_lost(struct holds *holds)
{
    struct hold *hold;

    LIST_FOREACH(hold, &holds->all, all)
    if (!hold->id && !hold->call && !hold->unsent && !hold->ran_out)
        hold_drop(hold);
}

void holds_release(struct holds *holds)
{
    for (struct hold *hold = LIST_FIRST(&holds->all), *next; hold; hold = next) {
        next = LIST_NEXT(hold, all);
        destroy(hold);
    }
    free(holds->to_cancel);
    sd_bus_slot_unref(holds->finished_match);
    timer_release(&holds->timer);
}

struct hold *hold_new(struct holds *holds, struct listener *owner)
{
    struct hold *hold = xcalloc(1, sizeof(*hold));

    hold->holds = holds;
    hold->owner = owner;
    LIST_INSERT_HEAD(&holds->all, hold, all);
    holds->count++;
    return hold;
}

void hold_want(struct hold *hold, uint64_t hash, sd_bus_message *call)
{
    if (hash == hold->wanted)
        return;
    if (!*hold->holds->daemon) {
        hold_drop(hold);
        return;
    }
    forget_unsent(hold);
    hold->wanted = hash;
    hold->ran_out = false;
    hold->unsent = sd_bus_message_ref(call);
    if (!hold->call)
        TAILQ_INSERT_TAIL(&hold->holds->queue, hold, queue);
    send_soon(hold->holds);
}

void hold_drop(struct hold *hold)
{
    forget_unsent(hold);
    hold->wanted = 0;
    hold->ran_out = false;
    cancel(hold->holds, &hold->id);
    set_refusal(hold, NULL);
}

void hold_free(struct hold *hold)
{
    if (!hold)
        return;
    hold->owner = NULL;
    hold_drop(hold);
    if (!hold->call)
        destroy(hold);
}
