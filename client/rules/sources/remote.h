/* Follows one property of another service on D-Bus, and never starts that service. */
#pragma once

#include "client/rules/timer.h"
#include "client/rules/watcher.h"

/* Start zeroed, with the fields up to `appeared`. The texts must outlive it. */
struct remote {
    sd_bus *bus;
    const char *service, *interface, *name;
    usec_t interval; /* also look this often, unless 0 */
    /* Any other change at the object, or of another property, may have changed this one unseen. */
    bool unannounced;
    void (*read)(struct remote *remote, struct reading reading);
    void (*appeared)(struct remote *remote); /* the service has a new owner; may be NULL */

    char *path;
    char owner[NAME_SIZE]; /* who gave the last answer */
    sd_bus_slot *owner_match, *properties_match, *objects_match, *call;
    bool again; /* a look fell due during the call */
    struct timer timer;
};

/* Watches the service's name. Readings come once the property's object is given. */
void remote_start(struct remote *remote, sd_event *event);
/* Follows the property at this object from now on, and looks. */
void remote_set_path(struct remote *remote, const char *path);
/* Asks for the value. */
void remote_look(struct remote *remote);
void remote_stop(struct remote *remote);

/* A call to the service with one text as its argument, or with none if that is NULL. */
int remote_call(const struct remote *remote, sd_bus_slot **slot, const char *path,
                const char *interface, const char *member, const char *text,
                sd_bus_message_handler_t handler, void *context);
/* Replaces the match in `slot` by one for the service's signals, narrowed by the format. */
void remote_match(const struct remote *remote, sd_bus_slot **slot, sd_bus_message_handler_t handler,
                  void *context, const char *format, ...) PRINTF(5, 6);
/* Passes on an error that a call got, as `missing` or as a problem. */
void remote_report_error(struct remote *remote, const sd_bus_error *error);
