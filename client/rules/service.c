#include "client/rules/service.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sysexits.h>
#include <systemd/sd-daemon.h>

#include "client/lib/value.h"
#include "client/rules/report.h"
#include "protocol/log.h"
#include "protocol/service-loop.h"

#define MANAGER_MATCH                                                     \
    "type='signal',sender='" LEDD_BUS_NAME "',path='" LEDD_ROOT_PATH "'," \
    "member='PropertiesChanged',arg0='" LEDD_MANAGER "'"

struct service {
    struct rules_options options;
    struct rulebook book;
    struct rules_report report;
};

static bool load(struct service *service)
{
    const struct rules_options *options = &service->options;

    if (!rulebook_load(&service->book, options->board_path, options->board_optional))
        return false;
    if (!service->book.count) {
        log_line(LOG_INFO, "%s has no rules, so there is nothing to do", options->board_path);
        sd_event_exit(service->book.context.surroundings.event, EXIT_SUCCESS);
    }
    return true;
}

static int on_daemon_ready(sd_bus_message *reply, void *service, sd_bus_error *unused)
{
    rulebook_refresh(&((struct service *)service)->book);
    return 0;
}

static void reload(struct service *service)
{
    const struct rule_context *context = &service->book.context;

    if (!load(service))
        log_line(LOG_ERR, "not reloaded; the rules that ran before go on");
    /* ledd answers after it has sent Finished for the requests that its own reload has ended. */
    if (*context->holds.daemon)
        sd_bus_call_method_async(context->client.bus, NULL, context->holds.daemon, LEDD_ROOT_PATH,
                                 "org.freedesktop.DBus.Peer", "Ping", on_daemon_ready, service,
                                 NULL);
}

static int on_signal(sd_event_source *source, const struct signalfd_siginfo *info, void *context)
{
    struct service *service = context;

    if (info->ssi_signo == SIGHUP) {
        reload(service);
        return 0;
    }
    rulebook_leave_shutdown_shown(&service->book);
    return sd_event_exit(sd_event_source_get_event(source), EXIT_SUCCESS);
}

/* A ledd that starts has read the board file afresh, so the rules are read too. */
static int on_daemon(sd_bus_message *message, void *context, sd_bus_error *unused)
{
    struct service *service = context;
    struct holds *holds = &service->book.context.holds;
    const char *owner;

    if (sd_bus_message_read(message, "sss", NULL, NULL, &owner) <= 0 ||
        strcmp(owner, holds->daemon) == 0)
        return 0;
    holds_set_daemon(holds, owner);
    if (*owner)
        reload(service);
    return 0;
}

/* ledd announces the names of the rules whenever it has accepted the board file. */
static int on_manager_changed(sd_bus_message *message, void *context, sd_bus_error *unused)
{
    struct service *service = context;
    const char *sender = sd_bus_message_get_sender(message);
    AUTO_VALUE struct value arguments = {0};

    if (sender && strcmp(sender, service->book.context.holds.daemon) == 0 &&
        value_read(message, &arguments) >= 0 &&
        value_get(value_at(&arguments, 1), "Rules")->type != VALUE_NONE)
        reload(service);
    return 0;
}

static int follow_daemon(struct service *service)
{
    struct rule_context *context = &service->book.context;
    CLEANUP(sd_bus_creds_unrefp) sd_bus_creds *credentials = NULL;
    sd_bus *bus = context->client.bus;
    const char *owner;

    int result = holds_init(&context->holds, bus, context->surroundings.event);
    if (result >= 0)
        result = sd_bus_add_match(bus, NULL, DAEMON_OWNER_MATCH, on_daemon, service);
    if (result >= 0)
        result = sd_bus_add_match(bus, NULL, MANAGER_MATCH, on_manager_changed, service);
    if (result >= 0 &&
        sd_bus_get_name_creds(bus, LEDD_BUS_NAME, SD_BUS_CREDS_UNIQUE_NAME, &credentials) >= 0 &&
        sd_bus_creds_get_unique_name(credentials, &owner) >= 0)
        holds_set_daemon(&context->holds, owner);
    return result;
}

static int connect_buses(struct service *service)
{
    struct rule_context *context = &service->book.context;
    struct surroundings *surroundings = &context->surroundings;
    struct client *client = &context->client;

    int result = client_connect(client);
    if (result < 0)
        return result;
    *(client->user ? &surroundings->session_bus : &surroundings->system_bus) =
        sd_bus_ref(client->bus);
    if (client->user && sd_bus_open_system(&surroundings->system_bus) >= 0)
        sd_bus_attach_event(surroundings->system_bus, surroundings->event,
                            SD_EVENT_PRIORITY_NORMAL);

    sd_bus_set_exit_on_disconnect(client->bus, true);
    result = sd_bus_attach_event(client->bus, surroundings->event, SD_EVENT_PRIORITY_NORMAL);
    if (result >= 0)
        result = rules_report_start(&service->report, &service->book);
    if (result >= 0)
        result = follow_daemon(service);
    return result < 0 ? client_bus_failed(client, result) : 0;
}

static int take_name(struct client *client)
{
    int result = sd_bus_request_name(client->bus, LEDD_RULES, 0);

    if (result == -EEXIST)
        return error_set(&client->error, EEXIST, "another ledd-rules already runs; stop it first");
    if (result < 0)
        return error_set(&client->error, -result,
                         "cannot own " LEDD_RULES " (%s); install ledd's bus policy, or try it "
                         "with --user",
                         strerror(-result));
    return 0;
}

static int fail(const struct error *error)
{
    log_line(LOG_ERR, "ledd-rules: %s", error->text);
    return EXIT_FAILURE;
}

static int serve(struct service *service)
{
    struct rule_context *context = &service->book.context;
    struct error *error = &context->client.error;

    int result = service_loop_new(&context->surroundings.event, on_signal, service);
    if (result < 0)
        error_set(error, -result, "cannot make an event loop: %s", strerror(-result));
    /* The file is read last, so that no reload of ledd can slip by unseen. */
    if (result < 0 || connect_buses(service) < 0 || take_name(&context->client) < 0)
        return fail(error);
    /* Under systemd, EX_CONFIG keeps the service from being restarted in vain. */
    if (!load(service))
        return getenv("INVOCATION_ID") && getenv("NOTIFY_SOCKET") ? EX_CONFIG : EXIT_FAILURE;
    if (service->book.count)
        log_line(LOG_INFO, "following %s: rules %zu", service->options.board_path,
                 service->book.count);
    sd_notify(false, "READY=1");

    if (sd_event_loop(context->surroundings.event) == EXIT_SUCCESS)
        return EXIT_SUCCESS;
    error_set(error, ECONNRESET, "the connection to D-Bus is lost");
    return fail(error);
}

int rules_service_run(const struct rules_options *options)
{
    struct service service = {*options};
    struct rule_context *context = &service.book.context;

    context->client = CLIENT_INIT;
    context->client.user = options->user_bus;
    /* A call that started ledd would undo "systemctl stop ledd". */
    context->client.no_start = true;
    context->observer = &service.report.listener;

    int status = serve(&service);
    rulebook_clear(&service.book);
    holds_release(&context->holds);
    rules_report_stop(&service.report);
    sd_bus_close_unref(context->surroundings.system_bus);
    sd_bus_close_unref(context->surroundings.session_bus);
    client_close(&context->client);
    sd_event_unref(context->surroundings.event);
    return status;
}
