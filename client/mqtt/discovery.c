/* Builds the JSON of Home Assistant's MQTT integration. */
#include "client/mqtt/discovery.h"

#include <string.h>

#include "client/mqtt/command.h"

/* Home Assistant refuses a longer state for any entity. */
#define TEXT_TEMPLATE "{{ value_json.text[:255] }}"
#define PROBLEM_TEMPLATE "{{ 'OFF' if value_json.online and not value_json.faults else 'ON' }}"

/* An entity's device and name. */
struct entity {
    json_t *components;
    const char *id, *name;
};

static json_t *topic(const struct entity *entity, const char *first, const char *last)
{
    return json_sprintf("ledd/%s/%s/%s/%s", entity->id, first, entity->name, last);
}

/* Takes `options`. `suffix` follows the name that people see. */
static void add(const struct entity *entity, const char *platform, const char *suffix,
                json_t *options)
{
    AUTO_FREE char *key = xasprintf("%s_%s", platform, entity->name);
    json_t *component = json_pack("{ss so so}", "platform", platform, "unique_id",
                                  json_sprintf("ledd/%s/%s/%s", entity->id, platform, entity->name),
                                  "name", json_sprintf("%s%s", entity->name, suffix));

    json_object_update_new(component, options);
    json_object_set_new(entity->components, key, component);
}

static const char *color_mode(const struct mirror *mirror, const struct output *output)
{
    if (object_has_color(output->object))
        return "rgb";
    VALUE_FOREACH (name, value_get(output->object->properties, "Chips")) {
        const struct object *chip = objects_find(&mirror->inventory.chips, value_text(name));

        if (!chip || strcmp(value_get_text(chip->properties, "Type"), "gpio") != 0)
            return "brightness";
    }
    return "onoff";
}

static void add_output(const struct entity *entity, const struct mirror *mirror,
                       const struct output *output)
{
    const char *mode = color_mode(mirror, output);
    json_t *effects = json_array();

    for (enum motion motion = MOTION_NONE; motion_names[motion]; motion++)
        if (output_offers_motion(output, motion))
            json_array_append_new(effects, json_string(motion_names[motion]));
    /* Without "brightness", Home Assistant would multiply the brightness into the colour. */
    add(entity, "light", "",
        json_pack("{ss so so s[s] sb sb sb sb so}", "schema", "json", "command_topic",
                  topic(entity, "output", "set"), "state_topic", topic(entity, "output", "state"),
                  "supported_color_modes", mode, "brightness", strcmp(mode, "onoff") != 0,
                  "transition", true, "flash", true, "effect", true, "effect_list", effects));
    if (!object_is_display(output->object))
        return;
    add(entity, "text", " text",
        json_pack("{so so ss}", "command_topic", topic(entity, "output", "text"), "state_topic",
                  topic(entity, "output", "state"), "value_template", TEXT_TEMPLATE));
    add(entity, "notify", " notify",
        json_pack("{so}", "command_topic", topic(entity, "output", "notify")));
}

static void add_chip(const struct entity *entity)
{
    add(entity, "binary_sensor", " problem",
        json_pack("{ss ss so ss so}", "device_class", "problem", "entity_category", "diagnostic",
                  "state_topic", topic(entity, "chip", "state"), "value_template", PROBLEM_TEMPLATE,
                  "json_attributes_topic", topic(entity, "chip", "state")));
}

json_t *discovery_config(const struct mirror *mirror)
{
    const struct value *manager = &mirror->inventory.manager;
    struct entity entity = {json_object(), mirror->settings->id};

    for (size_t i = 0; i < mirror->n_outputs; i++) {
        entity.name = mirror->outputs[i].name;
        if (mirror->outputs[i].listed)
            add_output(&entity, mirror, &mirror->outputs[i]);
    }
    VALUE_FOREACH (scene, value_get(manager, "Scenes")) {
        entity.name = value_text(scene);
        if (mirror_offers_scene(mirror, entity.name))
            add(&entity, "scene", "",
                json_pack("{so ss}", "command_topic", topic(&entity, "scene", "set"), "payload_on",
                          "ON"));
    }
    for (size_t i = 0; i < mirror->n_chips; i++) {
        entity.name = mirror->inventory.chips.items[i].name;
        add_chip(&entity);
    }
    return json_pack("{s{s[o] ss ss ss} s{ss ss} so so}", "device", "identifiers",
                     json_sprintf("ledd/%s", entity.id), "name", entity.id, "model", "ledd",
                     "sw_version", value_get_text(manager, "Version"), "origin", "name",
                     "ledd-mqtt", "sw_version", LEDD_VERSION, "availability_topic",
                     json_sprintf("ledd/%s/status", entity.id), "components", entity.components);
}

/* Removed entities come first: Home Assistant drops the rest of a message at a busy entity. */
json_t *discovery_farewell(json_t *config, json_t *old)
{
    json_t *staying = json_object_get(config, "components"), *component;
    AUTO_JSON json_t *components = json_object();
    const char *key;

    json_object_foreach (json_object_get(old, "components"), key, component) {
        json_t *platform = json_object_get(component, "platform");

        if (json_is_string(platform) && !json_object_get(staying, key))
            json_object_set_new(components, key, json_pack("{sO}", "platform", platform));
    }
    if (!json_object_size(components))
        return NULL;

    json_t *farewell = json_copy(config);
    json_object_update(components, staying);
    json_object_set(farewell, "components", components);
    return farewell;
}

json_t *discovery_light_state(const struct mirror *mirror, const struct output *output,
                              const struct sight *sight)
{
    const struct look *look = &sight->look;
    const char *mode = color_mode(mirror, output), *text = output->memory.text;
    json_t *state = json_pack("{ss ss ss}", "state", sight->on ? "ON" : "OFF", "color_mode", mode,
                              "effect", motion_names[look->motion]);

    if (strcmp(mode, "onoff") != 0)
        json_object_set_new(state, "brightness", json_integer(look->brightness));
    if (strcmp(mode, "rgb") == 0)
        json_object_set_new(state, "color",
                            json_pack("{si si si}", "r", look->color.rgb[0], "g",
                                      look->color.rgb[1], "b", look->color.rgb[2]));
    if (object_is_display(output->object))
        json_object_set_new(state, "text", json_string(text ? text : ""));
    return state;
}

/* The state comes from the network, so it is checked like a command. */
void discovery_recall(struct output *output, json_t *state)
{
    AUTO_JSON json_t *message = json_copy(state);
    const char *text = json_string_value(json_object_get(state, "text"));
    struct memory *memory = &output->memory;
    struct look_change change;

    json_object_del(message, "color_mode");
    json_object_del(message, "text");
    if (look_change_read(&change, message, &(struct error){0}) < 0)
        return;
    if (output_offers_motion(output, change.look.motion))
        memory->look = look_changed(memory->look, &change);
    if (text && *text && strlen(text) <= LIMIT_PAYLOAD_BYTES && object_is_display(output->object)) {
        memory_forget_text(memory);
        memory->text = xstrdup(text);
        memory->picture = true;
    }
}

json_t *discovery_chip_state(const struct value *properties)
{
    json_t *faults = json_array();

    VALUE_FOREACH (fault, value_get(properties, "Faults"))
        json_array_append_new(faults, json_string(value_text(fault)));
    return json_pack("{sb ss so}", "online", (int)value_get_integer(properties, "Online"),
                     "problem", value_get_text(properties, "Problem"), "faults", faults);
}
