/* The interface org.ledd1.Manager. */
#include "daemon/dbus/calls.h"
#include "daemon/dbus/interfaces.h"
#include "daemon/dbus/layer-fields.h"
#include "daemon/dbus/replies.h"
#include "daemon/requests/dim.h"
#include "daemon/requests/scenes.h"

static int method_play(sd_bus_message *call, void *context, sd_bus_error *reply)
{
    struct server *server = context;
    struct options options;
    struct error error;
    const char *scene;
    uint32_t id = 0;
    int r = sd_bus_message_read(call, "s", &scene);

    if (r < 0)
        return r;
    r = call_read_options(call, &options, &error);
    if (r >= 0)
        r = scene_play(&server->core->requests, scene, &options, call_sender(call), &id, &error);
    return r < 0 ? reply_refusal(reply, r, &error) : reply_when_shown(server, call, id);
}

static int method_stop(sd_bus_message *call, void *context, sd_bus_error *reply)
{
    struct server *server = context;
    struct error error;
    const char *scene;
    int r = sd_bus_message_read(call, "s", &scene);

    if (r < 0)
        return r;
    r = scene_stop(&server->core->requests, scene, call_sender(call), &error);
    return r < 0 ? reply_refusal(reply, r, &error) : reply_when_shown(server, call, 0);
}

static int method_dim(sd_bus_message *call, void *context, sd_bus_error *reply)
{
    struct server *server = context;
    struct options options;
    struct error error;
    double level;
    uint32_t id = 0;
    int r = sd_bus_message_read(call, "d", &level);

    if (r < 0)
        return r;
    r = call_read_options(call, &options, &error);
    if (r >= 0)
        r = dim_submit(&server->core->requests, level, &options, call_sender(call), &id, &error);
    return r < 0 ? reply_refusal(reply, r, &error) : reply_when_shown(server, call, id);
}

static int method_cancel(sd_bus_message *call, void *context, sd_bus_error *reply)
{
    struct server *server = context;
    uint32_t id;
    int r = sd_bus_message_read(call, "u", &id);

    if (r < 0)
        return r;

    struct request *request = request_find(&server->core->requests, id);
    if (request)
        request_end(&server->core->requests, request, REASON_CANCELLED);
    return reply_when_shown(server, call, 0);
}

static int method_reload(sd_bus_message *call, void *context, sd_bus_error *reply)
{
    struct server *server = context;
    CLEANUP(report_clear) struct report report = {0};

    if (server->reload(server, &report))
        return reply_when_shown(server, call, 0);

    AUTO_FREE char *errors = report_join(&report);
    return sd_bus_error_set(reply, "org.freedesktop.DBus.Error.InvalidFileContent", errors);
}

static const struct server *self(const void *server)
{
    return server;
}

GETTER(get_version)
{
    return sd_bus_message_append(reply, "s", LEDD_VERSION);
}

GETTER(get_scenes)
{
    const struct board *board = self(server)->core->loaded.board;
    int r = sd_bus_message_open_container(reply, 'a', "s");

    for (size_t i = 0; r >= 0 && i < board->n_scenes; i++)
        r = sd_bus_message_append(reply, "s", board->scenes[i].name);
    return r < 0 ? r : sd_bus_message_close_container(reply);
}

static int append_scene_parts(sd_bus_message *reply, const struct board *board,
                              const struct scene_config *scene)
{
    int r = 0;

    for (size_t i = 0; r >= 0 && i < scene->n_parts; i++)
        r = sd_bus_message_append(reply, "(ssi)", scene->name,
                                  board->outputs[scene->parts[i].output].name,
                                  scene_priority(scene, &scene->parts[i].effect));
    return r;
}

GETTER(get_scene_parts)
{
    const struct board *board = self(server)->core->loaded.board;
    int r = sd_bus_message_open_container(reply, 'a', "(ssi)");

    for (size_t i = 0; r >= 0 && i < board->n_scenes; i++)
        r = append_scene_parts(reply, board, &board->scenes[i]);
    return r < 0 ? r : sd_bus_message_close_container(reply);
}

GETTER(get_rules)
{
    const struct board *board = self(server)->core->loaded.board;
    int r = sd_bus_message_open_container(reply, 'a', "s");

    for (size_t i = 0; r >= 0 && i < board->n_rules; i++)
        r = sd_bus_message_append(reply, "s", board->rules[i].name);
    return r < 0 ? r : sd_bus_message_close_container(reply);
}

GETTER(get_brightness)
{
    return sd_bus_message_append(reply, "d", self(server)->core->devices.brightness);
}

GETTER(get_dims)
{
    return append_layers(reply, server, &self(server)->core->requests.dims);
}

GETTER(get_board_file)
{
    char text[1024];

    return sd_bus_message_append(reply, "s",
                                 printable(text, sizeof(text), self(server)->board_path));
}

GETTER(get_simulated)
{
    return sd_bus_message_append(reply, "b", server_simulation(server) != NULL);
}

const sd_bus_vtable manager_vtable[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_METHOD_WITH_ARGS("Play", SD_BUS_ARGS("s", scene, "a{sv}", options),
                            SD_BUS_RESULT("u", id), method_play, BY_POLICY),
    SD_BUS_METHOD_WITH_ARGS("Stop", SD_BUS_ARGS("s", scene), SD_BUS_NO_RESULT, method_stop,
                            BY_POLICY),
    SD_BUS_METHOD_WITH_ARGS("Dim", SD_BUS_ARGS("d", level, "a{sv}", options),
                            SD_BUS_RESULT("u", id), method_dim, BY_POLICY),
    SD_BUS_METHOD_WITH_ARGS("Cancel", SD_BUS_ARGS("u", id), SD_BUS_NO_RESULT, method_cancel,
                            BY_POLICY),
    SD_BUS_METHOD_WITH_ARGS("SetBrightness", SD_BUS_ARGS("d", brightness), SD_BUS_NO_RESULT,
                            call_set_brightness, BY_POLICY),
    SD_BUS_METHOD_WITH_ARGS("Reload", SD_BUS_NO_ARGS, SD_BUS_NO_RESULT, method_reload, BY_POLICY),
    CONSTANT("Version", "s", get_version),
    PROPERTY("Scenes", "as", get_scenes),
    SD_BUS_PROPERTY("SceneParts", "a(ssi)", get_scene_parts, 0, SD_BUS_VTABLE_PROPERTY_EXPLICIT),
    PROPERTY("Rules", "as", get_rules),
    PROPERTY("Brightness", "d", get_brightness),
    SD_BUS_PROPERTY("Dims", "aa{sv}", get_dims, 0, SD_BUS_VTABLE_PROPERTY_EMITS_INVALIDATION),
    CONSTANT("BoardFile", "s", get_board_file),
    CONSTANT("Simulated", "b", get_simulated),
    SD_BUS_SIGNAL_WITH_ARGS("Finished", SD_BUS_ARGS("u", id, "s", reason), 0),
    SD_BUS_VTABLE_END,
};
