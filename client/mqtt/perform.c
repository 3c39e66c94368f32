/* Finds a command's output or scene. To a remote caller, what is not listed does not exist. */
#include "client/mqtt/perform.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "client/lib/request.h"
#include "client/mqtt/layers.h"
#include "client/mqtt/light.h"
#include "protocol/hash.h"
#include "protocol/words.h"

static int unknown_output(struct mirror *mirror, const char *name)
{
    struct choices choices = {.word = name};

    for (size_t i = 0; i < mirror->n_outputs; i++)
        if (mirror->outputs[i].listed)
            choices_add(&choices, mirror->outputs[i].name);
    return choices_error(&choices, "output", &mirror->client.error);
}

static int unknown_scene(struct mirror *mirror, const char *name)
{
    struct choices choices = {.word = name};

    VALUE_FOREACH (scene, value_get(&mirror->inventory.manager, "Scenes"))
        if (mirror_offers_scene(mirror, value_text(scene)))
            choices_add(&choices, value_text(scene));
    return choices_error(&choices, "scene", &mirror->client.error);
}

static void name_scene_layer(const char *scene, char name[NAME_SIZE])
{
    if (snprintf(name, NAME_SIZE, SCENE_PREFIX "%s", scene) >= NAME_SIZE)
        snprintf(name, NAME_SIZE, SCENE_PREFIX "%.32s-%016" PRIx64, scene,
                 hash_text(HASH_START, scene));
}

/* A scene that is meant for a higher priority plays at the highest that is allowed. */
static int play_scene(struct mirror *mirror, const char *scene)
{
    struct options options = remote_options("", mirror->settings->max_priority);
    struct request request = {0};
    bool too_high = false;

    name_scene_layer(scene, options.layer);
    VALUE_FOREACH (item, &mirror->scene_parts) {
        struct part part = part_of(item);

        if (strcmp(part.scene, scene) != 0)
            continue;

        struct output *output = mirror_find(mirror, part.output);
        too_high |= part.priority > options.priority;
        int result =
            output ? layers_reserve(mirror, output, &options) : unknown_scene(mirror, scene);
        if (result < 0)
            return result;
    }
    if (!too_high)
        options.given &= ~BIT(OPTION_PRIORITY);
    return request_play(&mirror->client, &request, scene, &options);
}

/* Manager.Stop would also end a local program's playing of the scene. */
static int stop_scene(struct mirror *mirror, const char *scene)
{
    char layer[NAME_SIZE];
    int result = 0;

    name_scene_layer(scene, layer);
    VALUE_FOREACH (item, &mirror->scene_parts) {
        struct part part = part_of(item);
        struct output *output =
            strcmp(part.scene, scene) == 0 ? mirror_find(mirror, part.output) : NULL;

        if (result >= 0 && output) {
            result = layers_clear(mirror, output->name, layer);
            output->stale = true;
        }
    }
    return result;
}

static int perform_on_output(struct command *command, struct mirror *mirror, struct output *output)
{
    struct effect *effect = &command->effect;

    if (effect_is_picture(effect->kind) && !object_is_display(output->object))
        return error_set(&mirror->client.error, EINVAL, "\"%s\" is a light, and %s needs a display",
                         output->name, effect_names[effect->kind]);

    int result = layers_choose_priority(mirror, output);
    if (result < 0)
        return result;
    if (command->kind == COMMAND_NOTIFY)
        effect->options.priority =
            notice_priority(output->main_priority, mirror->settings->max_priority);
    if (command->kind == COMMAND_LIGHT)
        return light_change(mirror, output, &command->change);
    if (command->kind == COMMAND_TEXT)
        return light_show_text(mirror, output, effect->text);

    bool clears = command->kind == COMMAND_CLEAR;
    result = clears ? layers_clear(mirror, output->name, effect->options.layer)
                    : layers_show(mirror, output, effect);
    const char *layer = effect->options.layer;
    if (result >= 0 && (!*layer || strcmp(layer, MAIN_LAYER) == 0)) {
        memory_forget_text(&output->memory);
        output->stale = true;
    }
    return result;
}

int command_perform(struct command *command, struct mirror *mirror)
{
    const char *target = command->target;

    if (command->kind == COMMAND_PLAY || command->kind == COMMAND_STOP) {
        if (!mirror_offers_scene(mirror, target))
            return unknown_scene(mirror, target);
        return (command->kind == COMMAND_PLAY ? play_scene : stop_scene)(mirror, target);
    }

    struct output *output = mirror_find(mirror, target);
    if (!output || !output->listed)
        return unknown_output(mirror, target);

    int result = perform_on_output(command, mirror, output);
    /* A reload has just taken the output, and client/lib's sentence would name unlisted outputs. */
    if (result == -ENOENT || result == -ENXIO)
        return error_set(&mirror->client.error, ENOENT, "\"%s\" has just left the board", target);
    return result;
}
