/* Sends D-Bus calls to the daemon, and turns its refusals into advice. */
#include "client/lib/call.h"

#include <stdarg.h>
#include <string.h>

#define PROPERTIES "org.freedesktop.DBus.Properties"
#define OBJECT_MANAGER "org.freedesktop.DBus.ObjectManager"

/* How long to go on waiting for a reply after a stop signal such as Ctrl-C. */
#define GRACE_AFTER_STOP SECOND

static int begin(struct client *client, struct call *call, const char *owner, const char *name,
                 const char *interface, const char *member)
{
    char path[OBJECT_PATH_SIZE] = LEDD_ROOT_PATH;
    bool chip = strcmp(owner, LEDD_CHIP) == 0 || strcmp(owner, LEDD_SIMULATION) == 0;
    bool rules = strcmp(owner, LEDD_RULES) == 0;

    if (name && name_check(name, &client->error) < 0)
        return -ENXIO;
    if (name)
        name_to_path(path, chip ? LEDD_CHIP_PATH : LEDD_OUTPUT_PATH, name);

    int result = client_connect(client);
    if (result < 0)
        return result;
    result = sd_bus_message_new_method_call(client->bus, &call->message,
                                            rules ? LEDD_RULES : LEDD_BUS_NAME,
                                            rules ? LEDD_RULES_PATH : path, interface, member);
    /* Started on a board with no rules, ledd-rules would leave without an answer. */
    if (result >= 0 && (rules || client->no_start))
        result = sd_bus_message_set_auto_start(call->message, false);
    return result < 0 ? client_bus_failed(client, result) : 0;
}

int call_new(struct client *client, struct call *call, const char *interface, const char *name,
             const char *member)
{
    return begin(client, call, interface, name, interface, member);
}

int call_appended(struct client *client, int result)
{
    if (result == -EINVAL)
        return error_set(&client->error, EILSEQ,
                         "D-Bus cannot carry that text; it must be valid UTF-8, without "
                         "non-characters such as U+FFFF");
    if (result < 0)
        return error_set(&client->error, -result, "cannot build the call: %s", strerror(-result));
    return 0;
}

static int on_reply(sd_bus_message *reply, void *data, sd_bus_error *unused)
{
    struct call *call = data;

    call->reply = sd_bus_message_ref(reply);
    return 1;
}

int call_send(struct client *client, struct call *call)
{
    int result = sd_bus_call_async(client->bus, &call->slot, call->message, on_reply, call, 0);

    return result < 0 ? client_bus_failed(client, result) : 0;
}

int call_send_get(struct client *client, struct call *call, const char *interface, const char *name,
                  const char *property)
{
    int result = begin(client, call, interface, name, PROPERTIES, property ? "Get" : "GetAll");
    if (result < 0)
        return result;
    result = sd_bus_message_append(call->message, property ? "ss" : "s", interface, property);
    return result < 0 ? call_appended(client, result) : call_send(client, call);
}

int call_send_get_objects(struct client *client, struct call *call)
{
    int result = begin(client, call, LEDD_MANAGER, NULL, OBJECT_MANAGER, "GetManagedObjects");

    return result < 0 ? result : call_send(client, call);
}

static bool failed_to_start(const sd_bus_error *refusal)
{
    return strstr(refusal->name, "org.freedesktop.DBus.Error.Spawn.") ||
           strstr(refusal->name, "org.freedesktop.systemd1.") ||
           sd_bus_error_has_name(refusal, "org.freedesktop.DBus.Error.TimedOut");
}

static int explain_refusal(struct client *client, const sd_bus_error *refusal)
{
    struct error *error = &client->error;
    const char *message = refusal->message ? refusal->message : refusal->name;

    if (sd_bus_is_open(client->bus) <= 0 || sd_bus_is_ready(client->bus) <= 0)
        return client_bus_failed(client, -ECONNRESET);
    if (sd_bus_error_has_names(refusal, SD_BUS_ERROR_SERVICE_UNKNOWN,
                               SD_BUS_ERROR_NAME_HAS_NO_OWNER))
        return error_set(error, ECONNREFUSED, "ledd is not running%s",
                         client->user ? " on the session bus; start it with: ledd --user"
                                      : "; start it with: systemctl start ledd");
    if (failed_to_start(refusal))
        return error_set(error, ECONNREFUSED,
                         "ledd is not running and did not start (%s); see why with: systemctl "
                         "status ledd",
                         message);
    if (sd_bus_error_has_names(refusal, SD_BUS_ERROR_NO_REPLY, SD_BUS_ERROR_TIMEOUT))
        return error_set(error, ETIMEDOUT,
                         "ledd did not answer; see why with: systemctl status ledd");
    if (sd_bus_error_has_names(refusal, SD_BUS_ERROR_ACCESS_DENIED,
                               SD_BUS_ERROR_INTERACTIVE_AUTHORIZATION_REQUIRED))
        return error_set(error, EACCES,
                         "only root and the group \"" LEDD_GROUP "\" may change the LEDs; join it "
                         "with: sudo usermod -aG " LEDD_GROUP " $USER, then log in again");
    if (sd_bus_error_has_names(refusal, SD_BUS_ERROR_UNKNOWN_OBJECT, SD_BUS_ERROR_UNKNOWN_INTERFACE,
                               SD_BUS_ERROR_UNKNOWN_METHOD, SD_BUS_ERROR_UNKNOWN_PROPERTY))
        return error_set(error, ENXIO, "%s", message);
    return error_set(error, EREMOTEIO, "%s", message);
}

static int await_reply(struct client *client, const struct call *call)
{
    usec_t deadline = NEVER;

    while (!call->reply) {
        if (client->stop_signal && deadline == NEVER)
            deadline = client_now() + GRACE_AFTER_STOP;
        if (deadline != NEVER && client_now() >= deadline)
            return error_set(&client->error, ETIMEDOUT, "interrupted before ledd answered");

        int result = client_wait(client, -1, deadline);
        if (result < 0)
            return result;
    }
    return 0;
}

int call_finish(struct client *client, struct call *call, struct value *arguments)
{
    int result = await_reply(client, call);
    if (result < 0)
        return result;

    const sd_bus_error *refusal = sd_bus_message_get_error(call->reply);
    if (refusal)
        return explain_refusal(client, refusal);
    result = arguments ? value_read(call->reply, arguments) : 0;
    if (result < 0)
        return error_set(&client->error, EBADMSG, "cannot read ledd's answer: %s",
                         strerror(-result));
    return 0;
}

int call_finish_one(struct client *client, struct call *call, struct value *value)
{
    AUTO_VALUE struct value arguments = {0};

    int result = call_finish(client, call, &arguments);
    if (result < 0)
        return result;
    if (!arguments.n_items)
        return error_set(&client->error, EBADMSG, "ledd's answer is empty");
    *value = arguments.items[0];
    arguments.items[0] = (struct value){0};
    return 0;
}

void call_clear(struct call *call)
{
    sd_bus_slot_unref(call->slot);
    sd_bus_message_unref(call->message);
    sd_bus_message_unref(call->reply);
    *call = (struct call){0};
}

int call_method(struct client *client, const char *interface, const char *name, const char *member,
                const char *types, ...)
{
    AUTO_CALL struct call call = {0};
    va_list args;

    int result = call_new(client, &call, interface, name, member);
    if (result < 0)
        return result;
    va_start(args, types);
    result = call_appended(client, sd_bus_message_appendv(call.message, types, args));
    va_end(args);
    if (result >= 0)
        result = call_send(client, &call);
    return result < 0 ? result : call_finish(client, &call, NULL);
}

int call_get(struct client *client, const char *interface, const char *name, const char *property,
             struct value *value)
{
    AUTO_CALL struct call call = {0};

    int result = call_send_get(client, &call, interface, name, property);
    return result < 0 ? result : call_finish_one(client, &call, value);
}
