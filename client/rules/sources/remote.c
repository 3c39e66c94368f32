#include "client/rules/sources/remote.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "client/lib/client.h"
#include "protocol/log.h"

#define BUS_DRIVER "org.freedesktop.DBus"
#define PROPERTIES BUS_DRIVER ".Properties"
#define RETRY_DELAY (10 * SECOND)

static int new_call(const struct remote *remote, sd_bus_message **call, const char *path,
                    const char *interface, const char *member)
{
    int result =
        sd_bus_message_new_method_call(remote->bus, call, remote->service, path, interface, member);

    return result < 0 ? result : sd_bus_message_set_auto_start(*call, false);
}

int remote_call(const struct remote *remote, sd_bus_slot **slot, const char *path,
                const char *interface, const char *member, const char *text,
                sd_bus_message_handler_t handler, void *context)
{
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;

    int result = new_call(remote, &call, path, interface, member);
    if (result >= 0 && text)
        result = sd_bus_message_append(call, "s", text);
    return result < 0 ? result : sd_bus_call_async(remote->bus, slot, call, handler, context, 0);
}

/* Without a handler for this answer, sd-bus would close the connection over a refused match. */
static int on_match_added(sd_bus_message *reply, void *context, sd_bus_error *unused)
{
    const sd_bus_error *refusal = sd_bus_message_get_error(reply);

    if (refusal)
        log_line(LOG_WARNING, "the bus will not pass on a source's changes: %s", refusal->message);
    return 0;
}

void remote_match(const struct remote *remote, sd_bus_slot **slot, sd_bus_message_handler_t handler,
                  void *context, const char *format, ...)
{
    char narrowing[1024];
    va_list args;

    va_start(args, format);
    vsnprintf(narrowing, sizeof(narrowing), format, args);
    va_end(args);

    AUTO_FREE char *match = xasprintf("type='signal',sender='%s',%s", remote->service, narrowing);
    *slot = sd_bus_slot_unref(*slot);
    sd_bus_add_match_async(remote->bus, slot, match, handler, on_match_added, context);
}

static void report(struct remote *remote, struct reading reading)
{
    reading.interval = remote->interval;
    remote->read(remote, reading);
}

/* Reads the variant that is next in the message. */
static void report_variant(struct remote *remote, sd_bus_message *message)
{
    union {
        const char *text;
        uint8_t y;
        int16_t n;
        uint16_t q;
        int32_t i;
        uint32_t u;
        int64_t x;
        uint64_t t;
        double d;
    } value = {0};
    const char *type = "";
    char text[32];

    if (sd_bus_message_peek_type(message, NULL, &type) <= 0 || !type || strlen(type) != 1 ||
        !strchr("sogbynqiuxtd", *type) || sd_bus_message_read(message, "v", type, &value) <= 0) {
        report(remote, (struct reading){.problem = "the property is no text, number or boolean"});
        return;
    }
    if (strchr("sog", *type)) {
        report(remote, (struct reading){value.text});
        return;
    }
    if (*type == 'b')
        copy_text(text, sizeof(text), value.i ? "true" : "false");
    else if (*type == 'd')
        snprintf(text, sizeof(text), "%.17g", value.d);
    else if (strchr("nix", *type))
        snprintf(text, sizeof(text), "%" PRId64,
                 *type == 'n'   ? value.n
                 : *type == 'i' ? value.i
                                : value.x);
    else
        snprintf(text, sizeof(text), "%" PRIu64,
                 *type == 'y'   ? value.y
                 : *type == 'q' ? value.q
                 : *type == 'u' ? value.u
                                : value.t);
    report(remote,
           (struct reading){text, .absent = *type == 'b' && !value.i, .real = *type == 'd'});
}

void remote_report_error(struct remote *remote, const sd_bus_error *error)
{
    struct error problem;

    /* Services differ in what they answer for an object or property that they do not have. */
    if (!sd_bus_error_has_names(error, SD_BUS_ERROR_ACCESS_DENIED, SD_BUS_ERROR_NO_REPLY,
                                SD_BUS_ERROR_TIMEOUT, SD_BUS_ERROR_LIMITS_EXCEEDED)) {
        report(remote, READING_MISSING);
        return;
    }
    error_set(&problem, EIO, "%s: %s", remote->service,
              sd_bus_error_has_name(error, SD_BUS_ERROR_ACCESS_DENIED)
                  ? "the bus policy does not let this user read the property"
                  : "the service does not answer");
    report(remote, (struct reading){.problem = problem.text});
    if (!sd_bus_error_has_name(error, SD_BUS_ERROR_ACCESS_DENIED))
        timer_advance(&remote->timer, client_now() + RETRY_DELAY);
}

static int on_value(sd_bus_message *reply, void *context, sd_bus_error *unused)
{
    struct remote *remote = context;
    const char *sender = sd_bus_message_get_sender(reply);

    remote->call = sd_bus_slot_unref(remote->call);
    copy_text(remote->owner, sizeof(remote->owner), sender ? sender : "");
    if (remote->again || remote->interval)
        timer_set(&remote->timer,
                  client_now() + (remote->again ? LOOK_INTERVAL_MIN : remote->interval));
    if (sd_bus_message_get_error(reply))
        remote_report_error(remote, sd_bus_message_get_error(reply));
    else
        report_variant(remote, reply);
    return 0;
}

void remote_look(struct remote *remote)
{
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;

    remote->again = remote->call;
    if (remote->call || !remote->path)
        return;
    if (new_call(remote, &call, remote->path, PROPERTIES, "Get") < 0 ||
        sd_bus_message_append(call, "ss", remote->interface, remote->name) < 0 ||
        sd_bus_call_async(remote->bus, &remote->call, call, on_value, remote, 0) < 0)
        report(remote, READING_MISSING);
}

/* Whether the message, after its interface, changes the property; if so, its value is next. */
static bool find_change(sd_bus_message *message, const char *name)
{
    const char *key;

    sd_bus_message_enter_container(message, 'a', "{sv}");
    while (sd_bus_message_enter_container(message, 'e', "sv") > 0 &&
           sd_bus_message_read(message, "s", &key) > 0) {
        if (strcmp(key, name) == 0)
            return true;
        sd_bus_message_skip(message, "v");
        sd_bus_message_exit_container(message);
    }
    sd_bus_message_exit_container(message);
    return false;
}

static bool find_invalidation(sd_bus_message *message, const char *name)
{
    const char *key;

    sd_bus_message_enter_container(message, 'a', "s");
    while (sd_bus_message_read(message, "s", &key) > 0)
        if (strcmp(key, name) == 0)
            return true;
    return false;
}

static int on_properties(sd_bus_message *message, void *context, sd_bus_error *unused)
{
    struct remote *remote = context;
    const char *sender = sd_bus_message_get_sender(message);

    /* sd-bus cannot match a well-known sender, so another service's signal may get here too. */
    if (!sender || strcmp(sender, remote->owner) != 0 || sd_bus_message_skip(message, "s") < 0)
        return 0;
    if (find_change(message, remote->name))
        report_variant(remote, message);
    else if (remote->unannounced || find_invalidation(message, remote->name))
        remote_look(remote);
    return 0;
}

static int on_objects(sd_bus_message *message, void *remote, sd_bus_error *unused)
{
    remote_look(remote);
    return 0;
}

static int on_owner(sd_bus_message *message, void *context, sd_bus_error *unused)
{
    struct remote *remote = context;

    /* The answer of the old owner is of no use, and may never come. */
    remote->call = sd_bus_slot_unref(remote->call);
    if (remote->appeared)
        remote->appeared(remote);
    else
        remote_look(remote);
    return 0;
}

static void on_due(struct timer *timer)
{
    struct remote *remote = CONTAINER_OF(timer, struct remote, timer);

    if (remote->path)
        remote_look(remote);
    else
        remote->appeared(remote);
}

void remote_start(struct remote *remote, sd_event *event)
{
    const struct remote driver = {remote->bus, BUS_DRIVER};

    timer_init(&remote->timer, event, on_due);
    remote_match(&driver, &remote->owner_match, on_owner, remote,
                 "interface='" BUS_DRIVER "',member='NameOwnerChanged',arg0='%s'", remote->service);
}

void remote_set_path(struct remote *remote, const char *path)
{
    if (!remote->path || strcmp(remote->path, path) != 0) {
        free(remote->path);
        remote->path = xstrdup(path);
        remote_match(remote, &remote->properties_match, on_properties, remote,
                     "path='%s',interface='" PROPERTIES "',member='PropertiesChanged',arg0='%s'",
                     path, remote->interface);
        if (!remote->appeared)
            remote_match(remote, &remote->objects_match, on_objects, remote,
                         "interface='" BUS_DRIVER ".ObjectManager',arg0path='%s'", path);
    }
    remote_look(remote);
}

void remote_stop(struct remote *remote)
{
    sd_bus_slot_unref(remote->owner_match);
    sd_bus_slot_unref(remote->properties_match);
    sd_bus_slot_unref(remote->objects_match);
    sd_bus_slot_unref(remote->call);
    timer_release(&remote->timer);
    free(remote->path);
}
