/* The interfaces org.ledd1.Chip and org.ledd1.Simulation. */
#include <stdio.h>

#include "daemon/dbus/interfaces.h"
#include "daemon/dbus/replies.h"

static int method_set_control(sd_bus_message *call, void *context, sd_bus_error *reply)
{
    struct server *server = context;
    const char *path = sd_bus_message_get_path(call);
    const char *name, *value;
    struct error error;
    int r = sd_bus_message_read(call, "ss", &name, &value);

    if (r < 0)
        return r;
    r = device_set_control(device_at(server, path), name, value, &error);
    if (r < 0)
        return reply_refusal(reply, r, &error);
    sd_bus_emit_properties_changed(server->bus, path, LEDD_CHIP, "Controls", NULL);
    return reply_when_shown(server, call, 0);
}

static int method_reset(sd_bus_message *call, void *server, sd_bus_error *reply)
{
    device_restart(device_at(server, sd_bus_message_get_path(call)), true);
    return reply_when_shown(server, call, 0);
}

GETTER(get_name)
{
    return sd_bus_message_append(reply, "s", device_config(device_at(server, path))->name);
}

GETTER(get_type)
{
    return sd_bus_message_append(reply, "s", device_config(device_at(server, path))->type->name);
}

GETTER(get_bus)
{
    const struct chip_config *config = device_config(device_at(server, path));
    const char *name = config->bus == BUS_LEDS   ? "/sys/class/leds"
                       : config->bus == BUS_GPIO ? "GPIO"
                                                 : config->device;
    char raw[sizeof(config->device) + 8];
    char text[sizeof(raw)];

    if (config->address)
        snprintf(raw, sizeof(raw), "%s 0x%02x", name, config->address);
    return sd_bus_message_append(reply, "s",
                                 printable(text, sizeof(text), config->address ? raw : name));
}

GETTER(get_online)
{
    return sd_bus_message_append(reply, "b", device_online(device_at(server, path)));
}

GETTER(get_problem)
{
    return sd_bus_message_append(reply, "s", device_problem(device_at(server, path)));
}

GETTER(get_faults)
{
    const struct device *device = device_at(server, path);
    int r = sd_bus_message_open_container(reply, 'a', "s");

    for (size_t i = 0; r >= 0 && device_fault(device, i); i++)
        r = sd_bus_message_append(reply, "s", device_fault(device, i));
    return r < 0 ? r : sd_bus_message_close_container(reply);
}

GETTER(get_advice)
{
    const struct device *device = device_at(server, path);
    const char *fault;
    int r = sd_bus_message_open_container(reply, 'a', "{ss}");

    for (size_t i = 0; r >= 0 && (fault = device_fault(device, i)); i++)
        r = sd_bus_message_append(reply, "{ss}", fault, device_advice(device, fault));
    return r < 0 ? r : sd_bus_message_close_container(reply);
}

GETTER(get_controls)
{
    const struct chip_config *config = device_config(device_at(server, path));
    char value[KEY_TEXT_SIZE];
    const char *name;
    int r = sd_bus_message_open_container(reply, 'a', "{ss}");

    for (size_t i = 0; r >= 0 && chip_get_control(config, i, &name, value); i++)
        r = sd_bus_message_append(reply, "{ss}", name, value);
    return r < 0 ? r : sd_bus_message_close_container(reply);
}

GETTER(get_power_scale)
{
    return sd_bus_message_append(reply, "d", device_power_scale(device_at(server, path)));
}

GETTER(get_counters)
{
    static const char *const names[N_COUNTERS] = {"bytes",  "transfers", "updates",
                                                  "errors", "starts",    "interrupts"};
    const struct device *device = device_at(server, path);
    int r = sd_bus_message_open_container(reply, 'a', "{st}");

    for (size_t i = 0; r >= 0 && i < N_COUNTERS; i++)
        r = sd_bus_message_append(reply, "{st}", names[i], device_counter(device, i));
    return r < 0 ? r : sd_bus_message_close_container(reply);
}

static int append_step(sd_bus_message *reply, const struct check_step *step)
{
    AUTO_FREE char *channels = xstrdup(step->channels);
    int r = sd_bus_message_open_container(reply, 'r', "sassb");

    if (r >= 0)
        r = sd_bus_message_append(reply, "s", step->target);
    if (r >= 0)
        r = sd_bus_message_open_container(reply, 'a', "s");
    for (char *rest = channels; r >= 0 && rest && *rest;)
        r = sd_bus_message_append(reply, "s", strsep(&rest, " "));
    if (r >= 0)
        r = sd_bus_message_close_container(reply);
    if (r >= 0)
        r = sd_bus_message_append(reply, "sb", step->effect, step->on_chip);
    return r < 0 ? r : sd_bus_message_close_container(reply);
}

static int append_steps(sd_bus_message *reply, const struct assumption_check *check)
{
    int r = sd_bus_message_open_container(reply, 'e', "sv");

    if (r >= 0)
        r = sd_bus_message_append(reply, "s", "steps");
    if (r >= 0)
        r = sd_bus_message_open_container(reply, 'v', "a(sassb)");
    if (r >= 0)
        r = sd_bus_message_open_container(reply, 'a', "(sassb)");
    for (size_t i = 0; r >= 0 && i < ARRAY_SIZE(check->steps) && check->steps[i].effect; i++)
        r = append_step(reply, &check->steps[i]);
    for (int depth = 3; r >= 0 && depth > 0; depth--)
        r = sd_bus_message_close_container(reply);
    return r;
}

/* As a map with one entry or none. */
static int append_setting(sd_bus_message *reply, const char *name, const char *const setting[2])
{
    return sd_bus_message_append(reply, "{sv}", name, "a{ss}", setting[0] != NULL, setting[0],
                                 setting[1]);
}

static int append_check(sd_bus_message *reply, const struct assumption_check *check)
{
    int r = sd_bus_message_open_container(reply, 'a', "{sv}");

    if (r >= 0)
        r = sd_bus_message_append(reply, "{sv}{sv}{sv}", "name", "s", check->name, "assumption",
                                  "s", check->assumption, "expect", "s", check->expect);
    if (r >= 0)
        r = append_steps(reply, check);
    if (r >= 0)
        r = append_setting(reply, "control", check->control);
    if (r >= 0)
        r = append_setting(reply, "remedy", check->remedy);
    return r < 0 ? r : sd_bus_message_close_container(reply);
}

GETTER(get_checks)
{
    const struct chip_config *config = device_config(device_at(server, path));
    const struct assumption_check *check = driver_of(config)->checks;
    int r = sd_bus_message_open_container(reply, 'a', "a{sv}");

    for (; r >= 0 && check && check->name; check++)
        if (!check->buses || check->buses & BIT(config->bus))
            r = append_check(reply, check);
    return r < 0 ? r : sd_bus_message_close_container(reply);
}

const sd_bus_vtable chip_vtable[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_METHOD_WITH_ARGS("SetControl", SD_BUS_ARGS("s", name, "s", value), SD_BUS_NO_RESULT,
                            method_set_control, BY_POLICY),
    SD_BUS_METHOD_WITH_ARGS("Reset", SD_BUS_NO_ARGS, SD_BUS_NO_RESULT, method_reset, BY_POLICY),
    CONSTANT("Name", "s", get_name),
    CONSTANT("Type", "s", get_type),
    PROPERTY("Bus", "s", get_bus),
    PROPERTY("Online", "b", get_online),
    PROPERTY("Problem", "s", get_problem),
    PROPERTY("Faults", "as", get_faults),
    SD_BUS_PROPERTY("Advice", "a{ss}", get_advice, 0, 0),
    PROPERTY("Controls", "a{ss}", get_controls),
    SD_BUS_PROPERTY("PowerScale", "d", get_power_scale, 0, 0),
    SD_BUS_PROPERTY("Counters", "a{st}", get_counters, 0, 0),
    SD_BUS_PROPERTY("Checks", "aa{sv}", get_checks, 0, SD_BUS_VTABLE_PROPERTY_EXPLICIT),
    SD_BUS_SIGNAL_WITH_ARGS("Fault", SD_BUS_ARGS("s", name, "b", active), 0),
    SD_BUS_VTABLE_END,
};

static int method_inject(sd_bus_message *call, void *context, sd_bus_error *reply)
{
    struct server *server = context;
    const struct device *device = device_at(server, sd_bus_message_get_path(call));
    struct platform *simulation = server_simulation(server);
    struct error error;
    const char *fault;
    int32_t value;
    int r = sd_bus_message_read(call, "si", &fault, &value);

    if (r < 0)
        return r;
    r = simulation->inject(simulation, device_config(device)->name, fault, value, &error);
    return r < 0 ? reply_refusal(reply, r, &error) : reply_when_shown(server, call, 0);
}

GETTER(get_breaches)
{
    struct platform *simulation = server_simulation(server);
    struct error first = {""};
    unsigned count = simulation->count_breaches(
        simulation, device_config(device_at(server, path))->name, &first);

    return sd_bus_message_append(reply, "(us)", count, first.text);
}

const sd_bus_vtable simulation_vtable[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_METHOD_WITH_ARGS("Inject", SD_BUS_ARGS("s", fault, "i", value), SD_BUS_NO_RESULT,
                            method_inject, BY_POLICY),
    SD_BUS_PROPERTY("Breaches", "(us)", get_breaches, 0, 0),
    SD_BUS_VTABLE_END,
};
