#include "daemon/dbus/holders.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/requests/requests.h"
#include "protocol/log.h"

#define BROKER "org.freedesktop.DBus"

/* Not an sd_bus_curve, which stops the event loop to ask the bus whether the name is there. */
struct holder {
    struct holder *next;
    struct server *server;
    char name[NAME_SIZE];
    int n_requests;
    sd_bus_slot *match, *query;
};

static int drop_requests(const struct holder *holder)
{
    struct server *server = holder->server;
    char name[NAME_SIZE];

    /* The holder is freed with its last request, so the name is copied. */
    copy_text(name, sizeof(name), holder->name);
    requests_end_held(&server->core->requests, name, REASON_DISCONNECTED);
    server->core_changed = true;
    return 0;
}

static int on_owner_changed(sd_bus_message *message, void *holder, sd_bus_error *error)
{
    const char *new_owner;

    if (sd_bus_message_get_destination(message) ||
        sd_bus_message_read(message, "sss", NULL, NULL, &new_owner) < 0 || *new_owner)
        return 0;
    return drop_requests(holder);
}

static int on_presence(sd_bus_message *reply, void *holder, sd_bus_error *error)
{
    int present;

    return sd_bus_message_read(reply, "b", &present) < 0 || present ? 0 : drop_requests(holder);
}

/* A request that could outlive its holder unnoticed is ended instead. */
static int on_match_added(sd_bus_message *reply, void *context, sd_bus_error *error)
{
    const sd_bus_error *refusal = sd_bus_message_get_error(reply);
    const struct holder *holder = context;

    if (!refusal)
        return 0;
    log_line(LOG_WARNING, "cannot watch %s, so its held requests end: %s", holder->name,
             refusal->message);
    return drop_requests(holder);
}

static struct holder *holder_new(struct server *server, const char *name)
{
    struct holder *holder = xcalloc(1, sizeof(*holder));
    AUTO_FREE char *rule = xasprintf("type='signal',sender='" BROKER "',interface='" BROKER
                                     "',member='NameOwnerChanged',arg0='%s'",
                                     name);

    holder->server = server;
    copy_text(holder->name, sizeof(holder->name), name);
    sd_bus_add_match_async(server->bus, &holder->match, rule, on_owner_changed, on_match_added,
                           holder);
    /* The client may have left before the match was in place. */
    sd_bus_call_method_async(server->bus, &holder->query, BROKER, "/org/freedesktop/DBus", BROKER,
                             "NameHasOwner", on_presence, holder, "s", name);
    return holder;
}

static void remove_holder(struct holder **place)
{
    struct holder *holder = *place;

    *place = holder->next;
    sd_bus_slot_unref(holder->match);
    sd_bus_slot_unref(holder->query);
    free(holder);
}

void holders_count(void *context, const char *owner, int change)
{
    struct server *server = context;
    struct holder **place = &server->holders;

    while (*place && strcmp((*place)->name, owner) != 0)
        place = &(*place)->next;
    if (!*place)
        *place = holder_new(server, owner);
    (*place)->n_requests += change;
    if (!(*place)->n_requests)
        remove_holder(place);
}

void holders_free(struct server *server)
{
    while (server->holders)
        remove_holder(&server->holders);
}
