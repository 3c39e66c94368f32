#include "client/rules/sources/systemd.h"

#include <string.h>

#include "client/rules/sources/remote.h"
#include "client/rules/sources/types.h"

#define SYSTEMD "org.freedesktop.systemd1"
#define MANAGER SYSTEMD ".Manager"
#define MANAGER_PATH "/org/freedesktop/systemd1"
#define MANAGER_SIGNAL "interface='" MANAGER "',member="
#define STOP_PATIENCE (5 * SECOND)

struct systemd_watcher {
    struct watcher watcher;
    struct remote remote;
    sd_bus_slot *call, *matches[2];
};

static struct systemd_watcher *of_remote(struct remote *remote)
{
    return CONTAINER_OF(remote, struct systemd_watcher, remote);
}

static sd_bus *bus_of(const struct surroundings *surroundings)
{
    return surroundings->system_bus ? surroundings->system_bus : surroundings->session_bus;
}

/* systemd sends no signals until somebody has subscribed. Doing so twice does no harm. */
static void subscribe(const struct remote *remote)
{
    remote_call(remote, NULL, MANAGER_PATH, MANAGER, "Subscribe", NULL, NULL, NULL);
}

/* systemd leaves the bus for a moment when it is upgraded, which changes no state. */
static void on_state(struct remote *remote, struct reading reading)
{
    struct watcher *watcher = &of_remote(remote)->watcher;

    if (reading.absent && !watcher->known)
        watcher_report_problem(watcher, "systemd is not on the bus");
    if (reading.absent)
        return;
    if (!reading.problem && strcmp(reading.text, "initializing") == 0)
        reading.text = "starting";
    watcher_report(watcher, reading);
}

static void call_for_unit(struct systemd_watcher *unit, const char *member,
                          sd_bus_message_handler_t handler)
{
    unit->call = sd_bus_slot_unref(unit->call);
    if (remote_call(&unit->remote, &unit->call, MANAGER_PATH, MANAGER, member,
                    unit->watcher.source.name, handler, unit) < 0)
        on_state(&unit->remote, READING_MISSING);
}

static int on_unit_still_loaded(sd_bus_message *reply, void *context, sd_bus_error *unused)
{
    struct systemd_watcher *unit = context;

    unit->call = sd_bus_slot_unref(unit->call);
    if (!sd_bus_message_get_error(reply))
        remote_look(&unit->remote);
    return 0;
}

/*
 * A device or a mount may be active by the time it is announced. But a look loads an unused unit
 * for an instant, which announces it again, so look only if the unit has stayed.
 */
static int on_unit_new(sd_bus_message *message, void *context, sd_bus_error *unused)
{
    struct systemd_watcher *unit = context;

    if (!unit->call)
        call_for_unit(unit, "GetUnit", on_unit_still_loaded);
    return 0;
}

static int on_unit_path(sd_bus_message *reply, void *context, sd_bus_error *unused)
{
    struct systemd_watcher *unit = context;
    const sd_bus_error *error = sd_bus_message_get_error(reply);
    const char *path;

    unit->call = sd_bus_slot_unref(unit->call);
    if (sd_bus_error_has_name(error, SD_BUS_ERROR_INVALID_ARGS)) {
        watcher_report_problem(&unit->watcher, "systemd: %s", error->message);
    } else if (error) {
        remote_report_error(&unit->remote, error);
    } else if (sd_bus_message_read(reply, "o", &path) > 0) {
        remote_match(&unit->remote, &unit->matches[1], on_unit_new, unit,
                     MANAGER_SIGNAL "'UnitNew',arg1path='%s'", path);
        remote_set_path(&unit->remote, path);
    }
    return 0;
}

/* The name may be an alias, and the signals come from the object of the unit's real name. */
static void find_unit(struct remote *remote)
{
    subscribe(remote);
    call_for_unit(of_remote(remote), "LoadUnit", on_unit_path);
}

static int on_reloading(sd_bus_message *message, void *remote, sd_bus_error *unused)
{
    int begins;

    if (sd_bus_message_read(message, "b", &begins) > 0 && !begins)
        find_unit(remote);
    return 0;
}

static void start_unit(struct watcher *watcher, const struct surroundings *surroundings)
{
    struct systemd_watcher *unit = CONTAINER_OF(watcher, struct systemd_watcher, watcher);

    unit->remote = (struct remote){bus_of(surroundings), SYSTEMD,          SYSTEMD ".Unit",
                                   "ActiveState",        .read = on_state, .appeared = find_unit};
    remote_start(&unit->remote, surroundings->event);
    remote_match(&unit->remote, &unit->matches[0], on_reloading, &unit->remote,
                 MANAGER_SIGNAL "'Reloading'");
    find_unit(&unit->remote);
}

static int on_hint(sd_bus_message *message, void *remote, sd_bus_error *unused)
{
    remote_look(remote);
    return 0;
}

static void find_system(struct remote *remote)
{
    subscribe(remote);
    remote_set_path(remote, MANAGER_PATH);
}

/*
 * SystemState is never announced. It changes with the count of failed units, when the start has
 * finished, and when shutdown.target gets a job.
 */
static void start_system(struct watcher *watcher, const struct surroundings *surroundings)
{
    struct systemd_watcher *system = CONTAINER_OF(watcher, struct systemd_watcher, watcher);
    struct remote *remote = &system->remote;

    *remote = (struct remote){bus_of(surroundings),
                              SYSTEMD,
                              MANAGER,
                              "SystemState",
                              .unannounced = true,
                              .read = on_state,
                              .appeared = find_system};
    remote_start(remote, surroundings->event);
    remote_match(remote, &system->matches[0], on_hint, remote, MANAGER_SIGNAL "'StartupFinished'");
    remote_match(remote, &system->matches[1], on_hint, remote,
                 "path='" MANAGER_PATH "/unit/shutdown_2etarget'");
    find_system(remote);
}

static void stop(struct watcher *watcher)
{
    struct systemd_watcher *systemd = CONTAINER_OF(watcher, struct systemd_watcher, watcher);

    sd_bus_slot_unref(systemd->call);
    for (size_t i = 0; i < ARRAY_SIZE(systemd->matches); i++)
        sd_bus_slot_unref(systemd->matches[i]);
    remote_stop(&systemd->remote);
}

const struct watcher_type unit_watcher = {sizeof(struct systemd_watcher), start_unit, stop};
const struct watcher_type system_watcher = {sizeof(struct systemd_watcher), start_system, stop};

bool systemd_is_stopping(const struct surroundings *surroundings)
{
    AUTO_FREE char *state = NULL;

    sd_bus_set_method_call_timeout(bus_of(surroundings), STOP_PATIENCE);
    return sd_bus_get_property_string(bus_of(surroundings), SYSTEMD, MANAGER_PATH, MANAGER,
                                      "SystemState", NULL, &state) >= 0 &&
           strcmp(state, "stopping") == 0;
}
