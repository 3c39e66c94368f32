#include "daemon/dbus/signals.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/core/reload.h"

#define ANNOUNCE_INTERVAL (100 * MSEC)

/* The objects of a board, sorted. An entry is a path, then the constant properties at that path. */
struct object_list {
    char **entries;
    size_t count;
};

static int compare_entries(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static struct object_list object_list_of(const struct board *board)
{
    struct object_list object_list = {object_paths(board), board->n_outputs + board->n_chips};

    for (size_t i = 0; i < object_list.count; i++) {
        AUTO_FREE char *path = object_list.entries[i];
        const struct output_config *output = i < board->n_outputs ? &board->outputs[i] : NULL;
        const struct chip_config *chip = output ? NULL : &board->chips[i - board->n_outputs];

        object_list.entries[i] = output ? xasprintf("%s %s %d", path, output->name, output->kind)
                                        : xasprintf("%s %s %s", path, chip->name, chip->type->name);
    }
    qsort(object_list.entries, object_list.count, sizeof(char *), compare_entries);
    return object_list;
}

/* Gives the path of entry `index`, and returns whether `other` has that object too. */
static bool object_list_shares(const struct object_list *object_list, size_t index,
                               const struct object_list *other, char path[OBJECT_PATH_SIZE])
{
    copy_text(path, strcspn(object_list->entries[index], " ") + 1, object_list->entries[index]);
    return bsearch(&object_list->entries[index], other->entries, other->count, sizeof(char *),
                   compare_entries);
}

static void object_list_release(struct object_list *object_list)
{
    for (size_t i = 0; i < object_list->count; i++)
        free(object_list->entries[i]);
    free(object_list->entries);
}

static void announce_all_properties(struct server *server, const char *path)
{
    const struct output *output = output_at(server, path);

    sd_bus_emit_properties_changed_strv(server->bus, path, output ? LEDD_OUTPUT : LEDD_CHIP, NULL);
    if (output && output->config->kind == OUTPUT_DISPLAY)
        sd_bus_emit_properties_changed_strv(server->bus, path, LEDD_DISPLAY, NULL);
}

void signals_load_board(struct server *server, struct loaded_board *loaded)
{
    CLEANUP(object_list_release)
    struct object_list before = object_list_of(server->core->loaded.board);
    CLEANUP(object_list_release) struct object_list after = object_list_of(loaded->board);
    char path[OBJECT_PATH_SIZE];

    for (size_t i = 0; i < before.count; i++)
        if (!object_list_shares(&before, i, &after, path))
            sd_bus_emit_object_removed(server->bus, path);
    core_load_board(server->core, loaded);
    /* The indices are those of the old board, and every property is announced below. */
    server->n_layers_changed = 0;
    for (size_t i = 0; i < after.count; i++) {
        if (object_list_shares(&after, i, &before, path))
            announce_all_properties(server, path);
        else
            sd_bus_emit_object_added(server->bus, path);
    }
    sd_bus_emit_properties_changed(server->bus, LEDD_ROOT_PATH, LEDD_MANAGER, "Scenes", "Rules",
                                   NULL);
    /* ledd-rules does not stay on a board with no rules, so a reload may have to start it. */
    if (server->core->loaded.board->n_rules)
        sd_bus_call_method_async(server->bus, NULL, "org.freedesktop.DBus", "/org/freedesktop/DBus",
                                 "org.freedesktop.DBus", "StartServiceByName", NULL, NULL, "su",
                                 LEDD_RULES, 0);
}

static void announce_output(struct server *server, const struct output *output,
                            const char *property)
{
    char path[OBJECT_PATH_SIZE];

    sd_bus_emit_properties_changed(server->bus,
                                   name_to_path(path, LEDD_OUTPUT_PATH, output->config->name),
                                   LEDD_OUTPUT, property, NULL);
}

void signals_layers_changed(void *context, const struct output *output)
{
    struct server *server = context;
    size_t index = output - server->core->outputs.all;

    while (server->n_layers_changed <= index)
        *APPEND(server->layers_changed, server->n_layers_changed) = false;
    server->layers_changed[index] = true;
}

void signals_dims_changed(void *context, const struct output *dims)
{
    struct server *server = context;

    server->dims_changed = true;
}

usec_t signals_announce_layers(struct server *server)
{
    if (!server->n_layers_changed && !server->dims_changed)
        return NEVER;

    usec_t now = core_now(server->core);
    if (now < server->next_announcement)
        return server->next_announcement;
    for (size_t i = 0; i < server->n_layers_changed; i++)
        if (server->layers_changed[i])
            announce_output(server, &server->core->outputs.all[i], "Layers");
    if (server->dims_changed)
        sd_bus_emit_properties_changed(server->bus, LEDD_ROOT_PATH, LEDD_MANAGER, "Dims", NULL);
    server->dims_changed = false;
    server->n_layers_changed = 0;
    server->next_announcement = now + ANNOUNCE_INTERVAL;
    return NEVER;
}

void signals_release(struct server *server)
{
    free(server->layers_changed);
}

void signals_online_changed(void *context, const struct device *device)
{
    struct server *server = context;
    char path[OBJECT_PATH_SIZE];

    sd_bus_emit_properties_changed(server->bus,
                                   name_to_path(path, LEDD_CHIP_PATH, device_config(device)->name),
                                   LEDD_CHIP, "Online", "Problem", NULL);
    for (size_t i = 0; device_output(device, i); i++)
        announce_output(server, device_output(device, i), "Online");
}

void signals_problem_changed(void *context, const struct device *device)
{
    struct server *server = context;
    char path[OBJECT_PATH_SIZE];

    name_to_path(path, LEDD_CHIP_PATH, device_config(device)->name);
    sd_bus_emit_properties_changed(server->bus, path, LEDD_CHIP, "Problem", NULL);
}

void signals_fault_changed(void *context, const struct device *device, const char *fault,
                           bool active)
{
    struct server *server = context;
    char path[OBJECT_PATH_SIZE];

    name_to_path(path, LEDD_CHIP_PATH, device_config(device)->name);
    sd_bus_emit_properties_changed(server->bus, path, LEDD_CHIP, "Faults", NULL);
    sd_bus_emit_signal(server->bus, path, LEDD_CHIP, "Fault", "sb", fault, active);
}
