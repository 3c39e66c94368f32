/*
 * Calls to the daemon. An object is given by one of ledd's interfaces and a name, which is NULL
 * for the manager and for LEDD_RULES. -ENXIO means that there is no such object;
 * inventory_explain() says why.
 */
#pragma once

#include "client/lib/client.h"
#include "client/lib/value.h"

#define AUTO_CALL CLEANUP(call_clear)

/* Start it zeroed. Several calls can be in flight at once, which saves round trips. */
struct call {
    sd_bus_message *message;
    sd_bus_slot *slot;
    sd_bus_message *reply;
};

/* Begins a call, for the caller to append arguments to `call->message`. */
int call_new(struct client *client, struct call *call, const char *interface, const char *name,
             const char *member);
int call_send(struct client *client, struct call *call);
/* Begins and sends a read of one property, or of all if `property` is NULL. */
int call_send_get(struct client *client, struct call *call, const char *interface, const char *name,
                  const char *property);
/* Begins and sends GetManagedObjects. */
int call_send_get_objects(struct client *client, struct call *call);
/* Waits for the reply. `arguments`, if not NULL, receives the reply's arguments as a list. */
int call_finish(struct client *client, struct call *call, struct value *arguments);
/* As call_finish(), for a reply with one argument. */
int call_finish_one(struct client *client, struct call *call, struct value *value);
void call_clear(struct call *call);

/* Turns sd-bus's result of appending into an error: -EILSEQ for text that D-Bus cannot carry. */
int call_appended(struct client *client, int result);

/* Calls a method and waits for it. The arguments are those of sd_bus_message_append(). */
int call_method(struct client *client, const char *interface, const char *name, const char *member,
                const char *types, ...);
/* Reads one property, or all as a map if `property` is NULL, and waits for the reply. */
int call_get(struct client *client, const char *interface, const char *name, const char *property,
             struct value *value);
