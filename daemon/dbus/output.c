/* The interface org.ledd1.Output. */
#include "daemon/dbus/calls.h"
#include "daemon/dbus/interfaces.h"
#include "daemon/dbus/layer-fields.h"
#include "daemon/dbus/listing.h"
#include "daemon/dbus/replies.h"
#include "daemon/device/snapshot.h"

static int read_steps(sd_bus_message *call, struct effect *effect, struct error *error)
{
    const char *color;
    uint32_t ms;
    int r = sd_bus_message_enter_container(call, 'a', "(su)");

    while (r >= 0 && (r = sd_bus_message_read(call, "(su)", &color, &ms)) > 0) {
        if (effect->n_steps == LIMIT_PATTERN_STEPS)
            return error_set(error, E2BIG, "a pattern may have at most %d steps",
                             LIMIT_PATTERN_STEPS);

        struct step *step = APPEND(effect->steps, effect->n_steps);
        step->ms = ms;
        r = color_parse(color, &step->color, error);
        if (r < 0)
            return error_prefix(error, r, "step %zu", effect->n_steps);
    }
    return r < 0 ? r : sd_bus_message_exit_container(call);
}

static int read_period(sd_bus_message *call, struct effect *effect, struct error *error)
{
    return sd_bus_message_read(call, "u", &effect->ms);
}

static int method_set(sd_bus_message *call, void *server, sd_bus_error *reply)
{
    return call_effect(call, server, EFFECT_SET, call_read_color_and_times, reply);
}

static int method_fade(sd_bus_message *call, void *server, sd_bus_error *reply)
{
    return call_effect(call, server, EFFECT_FADE, call_read_color_and_times, reply);
}

static int method_blink(sd_bus_message *call, void *server, sd_bus_error *reply)
{
    return call_effect(call, server, EFFECT_BLINK, call_read_color_and_times, reply);
}

static int method_breathe(sd_bus_message *call, void *server, sd_bus_error *reply)
{
    return call_effect(call, server, EFFECT_BREATHE, call_read_color_and_times, reply);
}

static int method_pattern(sd_bus_message *call, void *server, sd_bus_error *reply)
{
    return call_effect(call, server, EFFECT_PATTERN, read_steps, reply);
}

static int method_rainbow(sd_bus_message *call, void *server, sd_bus_error *reply)
{
    return call_effect(call, server, EFFECT_RAINBOW, read_period, reply);
}

static int method_clear(sd_bus_message *call, void *context, sd_bus_error *reply)
{
    struct server *server = context;
    const char *layer;
    int r = sd_bus_message_read(call, "s", &layer);

    if (r < 0)
        return r;
    requests_clear(&server->core->requests, output_at(server, sd_bus_message_get_path(call)),
                   layer);
    return reply_when_shown(server, call, 0);
}

static int reply_snapshot(sd_bus_message *call, struct server *server, bool observed)
{
    const struct output *output = output_at(server, sd_bus_message_get_path(call));
    struct snapshot snapshot =
        snapshot_take(&server->core->devices, output, core_now(server->core), observed);
    AUTO_FREE uint8_t *values = snapshot.values;
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
    int r = sd_bus_message_new_method_return(call, &reply);

    if (r >= 0)
        r = sd_bus_message_append(reply, "uuu", snapshot.width, snapshot.height, snapshot.channels);
    if (r >= 0)
        r = sd_bus_message_append_array(
            reply, 'y', values, (size_t)snapshot.width * snapshot.height * snapshot.channels);
    return r < 0 ? r : sd_bus_send(NULL, reply, NULL);
}

static int method_snapshot(sd_bus_message *call, void *server, sd_bus_error *reply)
{
    return reply_snapshot(call, server, false);
}

static int method_observe(sd_bus_message *call, void *server, sd_bus_error *reply)
{
    return reply_snapshot(call, server, true);
}

static const struct output_config *config_at(const struct server *server, const char *path)
{
    return output_at(server, path)->config;
}

GETTER(get_name)
{
    return sd_bus_message_append(reply, "s", config_at(server, path)->name);
}

GETTER(get_kind)
{
    return sd_bus_message_append(
        reply, "s", config_at(server, path)->kind == OUTPUT_DISPLAY ? "display" : "light");
}

GETTER(get_width)
{
    return sd_bus_message_append(reply, "u", config_at(server, path)->width);
}

GETTER(get_height)
{
    const struct output_config *config = config_at(server, path);

    return sd_bus_message_append(reply, "u", config->segments ? 1 : config->height);
}

GETTER(get_color)
{
    return sd_bus_message_append(reply, "b", config_at(server, path)->color);
}

GETTER(get_leds)
{
    return sd_bus_message_append(reply, "u", (uint32_t)config_at(server, path)->n_elements);
}

GETTER(get_online)
{
    const struct core *core = ((struct server *)server)->core;

    return sd_bus_message_append(reply, "b",
                                 devices_online(&core->devices, output_at(server, path)));
}

GETTER(get_brightness)
{
    return sd_bus_message_append(reply, "d", output_at(server, path)->brightness);
}

GETTER(get_derived)
{
    return sd_bus_message_append(reply, "b", config_at(server, path)->derived);
}

GETTER(get_layers)
{
    return append_layers(reply, server, output_at(server, path));
}

GETTER(get_default)
{
    return append_default_layer(reply, server, output_at(server, path));
}

GETTER(get_covered_by)
{
    const struct output *output = output_at(server, path);
    const struct layer *cover = snapshot_cover(&((struct server *)server)->core->devices, output);

    return sd_bus_message_append(reply, "s", cover ? cover->output->config->name : "");
}

GETTER(get_moving)
{
    const struct core *core = ((struct server *)server)->core;

    return sd_bus_message_append(
        reply, "b", snapshot_moves(&core->devices, output_at(server, path), core_now(core)));
}

GETTER(get_chips)
{
    const struct board *board = ((struct server *)server)->core->loaded.board;
    const struct output *output = output_at(server, path);
    int r = sd_bus_message_open_container(reply, 'a', "s");

    for (size_t i = 0; r >= 0 && i < output->n_chips; i++)
        r = sd_bus_message_append(reply, "s", board->chips[output->chips[i]].name);
    return r < 0 ? r : sd_bus_message_close_container(reply);
}

GETTER(get_channels)
{
    static const char *const parts[N_COMPONENTS] = {"red", "green", "blue", "mono"};
    const struct board *board = ((struct server *)server)->core->loaded.board;
    const struct output_config *config = config_at(server, path);
    bool listed = config->kind == OUTPUT_LIGHT && !listing_omits_channels(server, config);
    int r = sd_bus_message_open_container(reply, 'a', "(sss)");

    for (size_t i = 0; r >= 0 && listed && i < config->n_elements; i++) {
        const struct element *element = &config->elements[i];
        const struct chip_config *chip = &board->chips[element->chip];
        char raw[NAME_SIZE], name[4 * NAME_SIZE];

        printable(name, sizeof(name), chip_led_name(chip, element->led, raw));
        r = sd_bus_message_append(reply, "(sss)", parts[element->component], chip->name, name);
    }
    return r < 0 ? r : sd_bus_message_close_container(reply);
}

const sd_bus_vtable output_vtable[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_METHOD_WITH_ARGS("Set", SD_BUS_ARGS("s", color, "a{sv}", options),
                            SD_BUS_RESULT("u", id), method_set, BY_POLICY),
    SD_BUS_METHOD_WITH_ARGS("Fade", SD_BUS_ARGS("s", color, "u", ms, "a{sv}", options),
                            SD_BUS_RESULT("u", id), method_fade, BY_POLICY),
    SD_BUS_METHOD_WITH_ARGS("Blink",
                            SD_BUS_ARGS("s", color, "u", on_ms, "u", off_ms, "a{sv}", options),
                            SD_BUS_RESULT("u", id), method_blink, BY_POLICY),
    SD_BUS_METHOD_WITH_ARGS("Breathe", SD_BUS_ARGS("s", color, "u", period_ms, "a{sv}", options),
                            SD_BUS_RESULT("u", id), method_breathe, BY_POLICY),
    SD_BUS_METHOD_WITH_ARGS("Pattern", SD_BUS_ARGS("a(su)", steps, "a{sv}", options),
                            SD_BUS_RESULT("u", id), method_pattern, BY_POLICY),
    SD_BUS_METHOD_WITH_ARGS("Rainbow", SD_BUS_ARGS("u", period_ms, "a{sv}", options),
                            SD_BUS_RESULT("u", id), method_rainbow, BY_POLICY),
    SD_BUS_METHOD_WITH_ARGS("Clear", SD_BUS_ARGS("s", layer), SD_BUS_NO_RESULT, method_clear,
                            BY_POLICY),
    SD_BUS_METHOD_WITH_ARGS("SetBrightness", SD_BUS_ARGS("d", brightness), SD_BUS_NO_RESULT,
                            call_set_brightness, BY_POLICY),
    SD_BUS_METHOD_WITH_ARGS("Snapshot", SD_BUS_NO_ARGS,
                            SD_BUS_RESULT("u", width, "u", height, "u", channels, "ay", values),
                            method_snapshot, BY_POLICY),
    SD_BUS_METHOD_WITH_ARGS("Observe", SD_BUS_NO_ARGS,
                            SD_BUS_RESULT("u", width, "u", height, "u", channels, "ay", values),
                            method_observe, BY_POLICY),
    CONSTANT("Name", "s", get_name),
    CONSTANT("Kind", "s", get_kind),
    PROPERTY("Width", "u", get_width),
    PROPERTY("Height", "u", get_height),
    PROPERTY("Color", "b", get_color),
    PROPERTY("Leds", "u", get_leds),
    PROPERTY("Online", "b", get_online),
    PROPERTY("Brightness", "d", get_brightness),
    SD_BUS_PROPERTY("Layers", "aa{sv}", get_layers, 0, SD_BUS_VTABLE_PROPERTY_EMITS_INVALIDATION),
    SD_BUS_PROPERTY("Default", "a{sv}", get_default, 0, SD_BUS_VTABLE_PROPERTY_EMITS_INVALIDATION),
    SD_BUS_PROPERTY("CoveredBy", "s", get_covered_by, 0, 0),
    SD_BUS_PROPERTY("Moving", "b", get_moving, 0, 0),
    PROPERTY("Derived", "b", get_derived),
    PROPERTY("Chips", "as", get_chips),
    PROPERTY("Channels", "a(sss)", get_channels),
    SD_BUS_VTABLE_END,
};
