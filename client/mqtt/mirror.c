/* Reads ledd's board, and follows its signals. */
#include "client/mqtt/mirror.h"

#include <stdlib.h>
#include <string.h>

#include "protocol/log.h"

static bool share_a_chip(const struct output *a, const struct output *b)
{
    const struct value *chips = value_get(a->object->properties, "Chips");

    VALUE_FOREACH (chip, value_get(b->object->properties, "Chips"))
        if (value_contains(chips, value_text(chip)))
            return true;
    return false;
}

static bool share_a_channel(const struct output *a, const struct output *b)
{
    enum { CHIP = 1, CHANNEL };

    VALUE_FOREACH (led, value_get(a->object->properties, "Channels"))
        VALUE_FOREACH (other, value_get(b->object->properties, "Channels"))
            if (strcmp(value_text(value_at(led, CHIP)), value_text(value_at(other, CHIP))) == 0 &&
                strcmp(value_text(value_at(led, CHANNEL)), value_text(value_at(other, CHANNEL))) ==
                    0)
                return true;
    return false;
}

bool outputs_may_overlap(const struct output *a, const struct output *b)
{
    if (!a->composite && !b->composite)
        return a == b;
    if ((a->composite && b->composite) || object_is_display(a->object) ||
        object_is_display(b->object))
        return share_a_chip(a, b);
    return share_a_channel(a, b);
}

/* ledd announces only the output whose layers changed, and not those that these layers cover. */
static void mark_outputs(struct mirror *mirror, const char *path)
{
    const struct output *changed = NULL;

    for (size_t i = 0; !changed && i < mirror->n_outputs; i++)
        if (strcmp(mirror->outputs[i].path, path) == 0)
            changed = &mirror->outputs[i];
    for (size_t i = 0; changed && i < mirror->n_outputs; i++) {
        struct output *output = &mirror->outputs[i];

        if (output->listed && !output->stale)
            output->stale = output == changed || ((output->composite || changed->composite) &&
                                                  share_a_chip(output, changed));
    }
}

static void mark_chip(struct mirror *mirror, const char *path)
{
    char other[OBJECT_PATH_SIZE];

    for (size_t i = 0; i < mirror->n_chips; i++)
        if (strcmp(name_to_path(other, LEDD_CHIP_PATH, mirror->inventory.chips.items[i].name),
                   path) == 0)
            mirror->chips_stale[i] = true;
}

/* Anybody on the bus can send the bridge a signal, so a signal only says where to look. */
static int on_properties_changed(sd_bus_message *message, void *data, sd_bus_error *unused)
{
    struct mirror *mirror = data;
    AUTO_VALUE struct value arguments = {0};

    if (value_read(message, &arguments) < 0)
        return 0;

    const char *interface = value_text(value_at(&arguments, 0));
    if (strcmp(interface, LEDD_OUTPUT) == 0 && value_contains(value_at(&arguments, 2), "Layers"))
        mark_outputs(mirror, sd_bus_message_get_path(message));
    else if (strcmp(interface, LEDD_CHIP) == 0)
        mark_chip(mirror, sd_bus_message_get_path(message));
    else if (value_get(value_at(&arguments, 1), "Scenes")->type != VALUE_NONE)
        mirror->stale = true; /* every reload ends with this signal */
    return 0;
}

int mirror_open(struct mirror *mirror, const struct settings *settings, bool user_bus)
{
    *mirror = (struct mirror){.client = CLIENT_INIT, .settings = settings, .stale = true};
    mirror->client.user = user_bus;
    mirror->client.no_start = true;
    return client_listen(&mirror->client, "PropertiesChanged", on_properties_changed, mirror);
}

static void release_board(struct mirror *mirror)
{
    for (size_t i = 0; i < mirror->n_outputs; i++)
        free(mirror->outputs[i].memory.text);
    free(mirror->outputs);
    free(mirror->chips_stale);
    value_clear(&mirror->scene_parts);
    inventory_clear(&mirror->inventory);
}

void mirror_close(struct mirror *mirror)
{
    client_close(&mirror->client);
    release_board(mirror);
}

/* Takes the memory from the output's namesake on the old board. */
static struct output output_new(struct mirror *mirror, const struct object *object)
{
    struct output *old = mirror_find(mirror, object->name);
    struct output output = {.object = object,
                            .name = object->name,
                            .listed = settings_list_output(mirror->settings, object->name),
                            .composite = object_is_derived(object) || object_is_display(object),
                            .look_again = NEVER,
                            .scene_priority = INT32_MIN,
                            .memory.look = LOOK_DEFAULT};

    name_to_path(output.path, LEDD_OUTPUT_PATH, object->name);
    if (old && object_is_display(old->object) == object_is_display(object)) {
        output.memory = old->memory;
        output.n_extra_layers = old->n_extra_layers;
        output.scene_priority = old->scene_priority;
        output.main_priority = old->main_priority;
        old->memory.text = NULL;
    }
    return output;
}

int mirror_load(struct mirror *mirror)
{
    AUTO_INVENTORY struct inventory inventory = {0};
    struct value scene_parts = {0};

    mirror->stale = false;
    int result = inventory_load(&mirror->client, &inventory);
    if (result >= 0)
        result = call_get(&mirror->client, LEDD_MANAGER, NULL, "SceneParts", &scene_parts);
    mirror->present = result >= 0;
    if (result < 0)
        return result;

    struct output *outputs = xcalloc(inventory.outputs.count, sizeof(*outputs));
    for (size_t i = 0; i < inventory.outputs.count; i++)
        outputs[i] = output_new(mirror, &inventory.outputs.items[i]);
    release_board(mirror);
    mirror->inventory = inventory;
    mirror->scene_parts = scene_parts;
    mirror->outputs = outputs;
    mirror->n_outputs = inventory.outputs.count;
    mirror->n_chips = inventory.chips.count;
    mirror->chips_stale = xcalloc(mirror->n_chips, sizeof(bool));
    inventory = (struct inventory){0};

    for (const char **name = mirror->settings->outputs; name && *name; name++)
        if (!mirror_find(mirror, *name))
            log_line(LOG_WARNING, "outputs: the board has no \"%s\"", *name);
    return 0;
}

struct output *mirror_find(const struct mirror *mirror, const char *name)
{
    for (size_t i = 0; i < mirror->n_outputs; i++)
        if (strcmp(mirror->outputs[i].name, name) == 0)
            return &mirror->outputs[i];
    return NULL;
}

struct part part_of(const struct value *item)
{
    return (struct part){value_text(value_at(item, 0)), value_text(value_at(item, 1)),
                         (int32_t)value_at(item, 2)->integer};
}

bool mirror_offers_scene(const struct mirror *mirror, const char *scene)
{
    bool exists = false;

    VALUE_FOREACH (item, &mirror->scene_parts) {
        struct part part = part_of(item);

        if (strcmp(part.scene, scene) != 0)
            continue;
        if (!settings_list_output(mirror->settings, part.output))
            return false;
        exists = true;
    }
    return exists;
}

bool output_offers_motion(const struct output *output, enum motion motion)
{
    if (motion == MOTION_RAINBOW)
        return object_has_color(output->object);
    return motion != MOTION_CHASE || object_is_display(output->object);
}

void memory_forget_text(struct memory *memory)
{
    free(memory->text);
    memory->text = NULL;
}
