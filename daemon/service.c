#include "daemon/service.h"

#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <systemd/sd-daemon.h>
#include <systemd/sd-event.h>
#include <unistd.h>

#include "backends/sim/sim.h"
#include "daemon/core/reload.h"
#include "daemon/core/scheduler.h"
#include "daemon/dbus/holders.h"
#include "daemon/dbus/objects.h"
#include "daemon/dbus/replies.h"
#include "daemon/dbus/signals.h"
#include "daemon/dbus/streams.h"
#include "daemon/dbus/turns.h"
#include "daemon/device/fence.h"
#include "daemon/device/run.h"
#include "daemon/requests/clocks.h"
#include "daemon/state/store.h"
#include "daemon/util/memory.h"
#include "protocol/log.h"
#include "protocol/service-loop.h"
#include "protocol/time-watch.h"

#define START_WAIT (250 * MSEC)
#define STOP_WAIT (700 * MSEC)
/* Beyond that, for a bus that is slow but works, and for a kernel LED that waits for udev. */
#define SLOW_STOP_WAIT (4 * SECOND)
/* With this many messages unsent, the daemon waits for the bus rather than grow. */
#define UNSENT_MAX 2048

struct service {
    struct service_options options;
    struct loader *loader;
    struct server server;
    struct store *store;
    struct platform *platform;

    sd_event *event;
    sd_event_source *timer;
    usec_t timer_at;
    int wake_fd;
    struct time_watch time_watch;
};

struct interrupt_watch {
    struct service *service;
    struct device *device;
    sd_event_source *source;
};

static void set_timer(struct service *service, usec_t moment)
{
    if (moment == service->timer_at)
        return;
    service->timer_at = moment;
    sd_event_source_set_time(service->timer, moment == NEVER ? UINT64_MAX : (uint64_t)moment);
}

/* Runs the core, and sends and saves what comes of that. */
static void advance(struct service *service)
{
    service->server.core_changed = false;

    usec_t next = core_run(service->server.core);
    const usec_t others[] = {replies_send(&service->server),
                             signals_announce_layers(&service->server), store_run(service->store)};
    uint64_t unsent = 0;

    for (size_t i = 0; i < ARRAY_SIZE(others); i++)
        next = MIN(next, others[i]);
    set_timer(service, next);
    time_watch_enable(&service->time_watch, service->event,
                      service->server.core->requests.shows_time);
    if (sd_bus_get_n_queued_write(service->server.bus, &unsent) >= 0 && unsent > UNSENT_MAX)
        sd_bus_flush(service->server.bus);
}

static void on_time_changed(struct time_watch *watch)
{
    struct server *server = &CONTAINER_OF(watch, struct service, time_watch)->server;

    clocks_invalidate(&server->core->requests);
    server->core_changed = true;
}

static int on_timer(sd_event_source *source, uint64_t moment, void *service)
{
    advance(service);
    return 0;
}

static int on_wake(sd_event_source *source, int fd, uint32_t events, void *service)
{
    eventfd_read(fd, &(eventfd_t){0});
    advance(service);
    return 0;
}

static int on_interrupt(sd_event_source *source, int fd, uint32_t events, void *context)
{
    const struct interrupt_watch *watch = context;

    /* A line whose GPIO chip was unplugged reports an error for ever. */
    if (events & (EPOLLERR | EPOLLHUP))
        sd_event_source_set_enabled(source, SD_EVENT_OFF);
    devices_interrupt(&watch->service->server.core->devices, watch->device);
    advance(watch->service);
    return 0;
}

static void *watch_interrupt(void *server, struct device *device, int fd)
{
    struct interrupt_watch *watch = xcalloc(1, sizeof(*watch));

    watch->service = CONTAINER_OF(server, struct service, server);
    watch->device = device;

    int r =
        sd_event_add_io(watch->service->event, &watch->source, fd, EPOLLIN, on_interrupt, watch);
    if (r < 0)
        log_line(LOG_WARNING, "%s: cannot watch its interrupt line: %s",
                 device_config(device)->name, strerror(-r));
    return watch;
}

static void unwatch_interrupt(void *context)
{
    struct interrupt_watch *watch = context;

    sd_event_source_disable_unref(watch->source);
    free(watch);
}

static int on_removal(sd_event_source *source, int fd, uint32_t events, void *context)
{
    struct service *service = context;
    char records[1024];

    while (read(fd, records, sizeof(records)) > 0)
        continue;
    devices_check_links(&service->server.core->devices);
    advance(service);
    return 0;
}

static void watch_for_removals(struct service *service)
{
    struct platform *platform = service->platform;

    if (platform->removal_fd &&
        sd_event_add_io(service->event, NULL, platform->removal_fd(platform), EPOLLIN, on_removal,
                        service) < 0)
        log_line(LOG_WARNING,
                 "cannot watch for unplugged adapters; raise fs.inotify.max_user_instances");
}

static bool reload(struct server *server, struct report *report)
{
    const struct service *service = CONTAINER_OF(server, struct service, server);
    const struct service_options *options = &service->options;
    const struct board *board = service->server.core->loaded.board;
    struct loaded_board loaded;

    sd_notify(false, "RELOADING=1");
    bool good = loaded_board_open(&loaded, service->loader, options->board_path,
                                  options->board_optional && !board->n_chips, report);
    if (good) {
        signals_load_board(server, &loaded);
        log_line(LOG_INFO, "reloaded %s", options->board_path);
    } else {
        log_line(LOG_ERR, "not reloaded; the board that ran before goes on");
    }
    sd_notify(false, "READY=1");
    return good;
}

static int on_signal(sd_event_source *source, const struct signalfd_siginfo *info, void *context)
{
    struct service *service = context;
    struct report report = {0};

    if (info->ssi_signo != SIGHUP)
        return sd_event_exit(service->event, EXIT_SUCCESS);
    reload(&service->server, &report);
    report_clear(&report);
    advance(service);
    return 0;
}

static int on_prepare_for_sleep(sd_bus_message *message, void *context, sd_bus_error *error)
{
    struct service *service = context;
    int going_to_sleep;

    /* The bus vouches for the sender of a broadcast only. */
    if (sd_bus_message_get_destination(message) ||
        sd_bus_message_read(message, "b", &going_to_sleep) < 0 || going_to_sleep)
        return 0;
    log_line(LOG_INFO, "the system has resumed; restoring the LEDs");
    core_resume(service->server.core);
    advance(service);
    return 0;
}

static int make_event_loop(struct service *service)
{
    sd_event_source *wake = NULL;

    service->wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    int r = service->wake_fd < 0 ? -errno : service_loop_new(&service->event, on_signal, service);
    if (r >= 0)
        r = sd_event_add_io(service->event, &wake, service->wake_fd, EPOLLIN, on_wake, service);
    /* An accuracy of 0 would mean 250 ms. */
    if (r >= 0)
        r = sd_event_add_time(service->event, &service->timer, CLOCK_MONOTONIC, UINT64_MAX, 1,
                              on_timer, service);
    if (r >= 0) {
        sd_event_source_set_floating(wake, true);
        sd_event_source_set_enabled(service->timer, SD_EVENT_ON);
        sd_event_set_watchdog(service->event, true);
    }
    sd_event_source_unref(wake);
    return r;
}

static int connect_bus(struct service *service, struct error *error)
{
    const char *kind = service->options.user_bus ? "session" : "system";
    int r = service->options.user_bus ? sd_bus_open_user(&service->server.bus)
                                      : sd_bus_open_system(&service->server.bus);

    if (r >= 0)
        r = sd_bus_attach_event(service->server.bus, service->event, SD_EVENT_PRIORITY_NORMAL);
    if (r >= 0)
        r = objects_register(&service->server);
    if (r >= 0)
        r = sd_bus_match_signal(service->server.bus, NULL, "org.freedesktop.login1",
                                "/org/freedesktop/login1", "org.freedesktop.login1.Manager",
                                "PrepareForSleep", on_prepare_for_sleep, service);
    if (r < 0)
        return error_set(error, -r, "cannot connect to the %s bus (%s); check that D-Bus runs",
                         kind, strerror(-r));

    sd_bus_set_exit_on_disconnect(service->server.bus, true);
    /* The last replies and signals go out after the event loop has ended. */
    sd_bus_set_close_on_exit(service->server.bus, false);
    r = sd_bus_request_name(service->server.bus, LEDD_BUS_NAME, 0);
    if (r == -EEXIST)
        return error_set(error, -r, "another ledd already serves the %s bus; stop it first", kind);
    if (r < 0)
        return error_set(error, -r,
                         "cannot own " LEDD_BUS_NAME " on the %s bus (%s); install ledd's bus "
                         "policy, or try it with --user",
                         kind, strerror(-r));
    return 0;
}

static void make_core(struct service *service, struct loaded_board *loaded)
{
    service->platform =
        service->options.simulate ? sim_platform(sim_new(&system_clock)) : linux_platform_new();

    struct core_options options = {
        .clock = &system_clock,
        .platform = service->platform,
        .wake_fd = service->wake_fd,
        .trace = service->options.trace,
        .listener = {.context = &service->server,
                     .finished = replies_finished,
                     .layers_changed = signals_layers_changed,
                     .dims_changed = signals_dims_changed,
                     .online_changed = signals_online_changed,
                     .problem_changed = signals_problem_changed,
                     .fault_changed = signals_fault_changed,
                     .held = holders_count,
                     .stream_ended = streams_close,
                     .watch = watch_interrupt,
                     .unwatch = unwatch_interrupt},
    };
    watch_for_removals(service);
    service->server.core = core_new(&options);
    core_load_board(service->server.core, loaded);
    service->store =
        store_open(service->server.core, getenv("RUNTIME_DIRECTORY"), getenv("STATE_DIRECTORY"));
}

static bool first_frames_shown(const struct devices *devices)
{
    return fence_passed(devices, FENCE_ALL_CHANGES);
}

/* Runs the core alone, with no calls in between, until `done` or for at most `patience`. */
static void run_core_until(struct service *service, bool (*done)(const struct devices *),
                           usec_t patience)
{
    usec_t give_up = core_now(service->server.core) + patience;

    for (;;) {
        usec_t next = core_run(service->server.core);
        usec_t now = core_now(service->server.core);
        if (done(&service->server.core->devices) || now >= give_up)
            return;

        struct pollfd wake = {service->wake_fd, POLLIN};
        if (poll(&wake, 1, (int)((CLAMP(next, now, give_up) - now + MSEC - 1) / MSEC)) > 0)
            eventfd_read(service->wake_fd, &(eventfd_t){0});
    }
}

static int run_event_loop(struct service *service)
{
    int r = 0;

    while (r >= 0 && sd_event_get_state(service->event) != SD_EVENT_FINISHED) {
        r = sd_event_run(service->event, turns_active(&service->server) ? 0 : UINT64_MAX);
        if (service->server.core_changed)
            advance(service);
        turns_step(&service->server, r == 0);
    }
    if (r >= 0)
        sd_event_get_exit_code(service->event, &r);
    return r;
}

static int serve(struct service *service)
{
    const struct devices *devices = &service->server.core->devices;
    const struct board *board = service->server.core->loaded.board;

    /* So that the first caller learns the truth about the chips. */
    run_core_until(service, first_frames_shown, START_WAIT);
    advance(service);
    memory_trim();
    log_line(LOG_INFO, "%s %s: chips %zu, outputs %zu",
             service->options.simulate ? "simulating" : "serving", service->options.board_path,
             board->n_chips, board->n_outputs);
    sd_notify(false, "READY=1");

    int status = run_event_loop(service) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
    if (status != EXIT_SUCCESS)
        log_line(LOG_ERR, "the connection to D-Bus is lost; stopping");
    sd_notify(false, "STOPPING=1");

    core_stop(service->server.core);
    run_core_until(service, devices_stopped, STOP_WAIT);
    run_core_until(service, devices_stopped_or_hung, SLOW_STOP_WAIT);
    replies_flush(&service->server);
    store_close(service->store, true);
    if (!devices_stopped(devices)) {
        log_line(LOG_WARNING, "a bus hangs; leaving without its last frame");
        sd_bus_flush(service->server.bus);
        _exit(status);
    }
    return status;
}

int service_run(const struct service_options *options, struct loader *loader,
                struct loaded_board *loaded)
{
    struct service service = {.options = *options,
                              .loader = loader,
                              .server = {.board_path = options->board_path, .reload = reload},
                              .timer_at = NEVER,
                              .time_watch.changed = on_time_changed};
    struct error error;
    int status = EXIT_FAILURE;
    int r = make_event_loop(&service);

    if (r < 0)
        error_set(&error, -r, "cannot make an event loop: %s", strerror(-r));
    else
        r = connect_bus(&service, &error);

    if (r < 0) {
        log_line(LOG_ERR, "ledd: %s", error.text);
        loaded_board_release(loaded);
    } else {
        make_core(&service, loaded);
        status = serve(&service);
        core_free(service.server.core);
        service.platform->free(service.platform);
    }
    holders_free(&service.server);
    turns_free(&service.server);
    signals_release(&service.server);
    sd_bus_flush_close_unref(service.server.bus);
    time_watch_enable(&service.time_watch, service.event, false);
    sd_event_source_unref(service.timer);
    sd_event_unref(service.event);
    close(service.wake_fd);
    return status;
}
