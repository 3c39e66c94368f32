/*
 * Reads a look from the layer in sight. The layer's words give the hue and the motion. They leave
 * out its level, and other outputs may cover some of the LEDs, so a steady light is also sampled.
 */
#include "client/mqtt/sight.h"

#include <stdio.h>
#include <string.h>

#include "client/lib/snapshot.h"
#include "client/mqtt/layers.h"
#include "protocol/units.h"
#include "protocol/words.h"

/* A chip that runs a fade itself may end it a little late. */
#define FADE_MARGIN (100 * MSEC)

/* One layer's effect. No layer reads as "set" in black. */
struct shown {
    const struct value *layer;
    int kind;           /* an effect_kind, or negative for a verb that the grammar lacks */
    struct color color; /* the brightest that the words name */
    enum motion motion;
    bool steady, picture, lit;
    uint32_t fade_ms;
};

static struct color brightest_named(const char *words)
{
    struct color best = {0}, color;
    char name[COLOR_TEXT_SIZE];

    for (const char *at = strchr(words, '#'); at; at = strchr(at + 1, '#')) {
        copy_text(name, sizeof(name), at);
        if (color_parse(name, &color, &(struct error){0}) >= 0 &&
            color_level(color) > color_level(best))
            best = color;
    }
    return best;
}

static const struct value *top_layer(const struct value *layers, const struct value *default_layer)
{
    VALUE_FOREACH (layer, layers)
        if (!value_get_integer(layer, "queued"))
            return layer;
    return default_layer;
}

static struct shown shown_by(const struct value *layer)
{
    struct shown shown = {layer};
    struct error unused;
    char verb[16] = "set";

    const char *words = value_get_text(shown.layer, "effect");
    sscanf(words, "%15s", verb);
    shown.kind = word_find(verb, effect_names, "effect", &unused);
    int motion = word_find(verb, motion_names, "effect", &unused);
    shown.motion = MAX(motion, 0);
    shown.steady = shown.kind == EFFECT_SET || shown.kind == EFFECT_FADE;
    shown.picture = shown.kind < 0 || (effect_is_picture(shown.kind) && !shown.motion);
    if (!shown.picture)
        shown.color = brightest_named(words);
    shown.lit = shown.picture ? strcmp(words, "text \"\"") != 0
                              : color_level(shown.color) || shown.kind == EFFECT_RAINBOW;
    if (shown.kind == EFFECT_FADE && strrchr(words, ' '))
        duration_parse(strrchr(words, ' ') + 1, &shown.fade_ms, &unused);
    return shown;
}

/* The colour of the brightest dot. */
static int sample(struct client *client, const char *output, struct color *color)
{
    AUTO_CALL struct call call = {0};
    AUTO_VALUE struct value reply = {0};
    struct snapshot snapshot;

    int result = call_new(client, &call, LEDD_OUTPUT, output, "Snapshot");
    if (result >= 0)
        result = call_send(client, &call);
    if (result >= 0)
        result = call_finish(client, &call, &reply);
    if (result >= 0)
        result = snapshot_from_reply(&snapshot, &reply, &client->error);
    if (result < 0)
        return result;

    /* Each segment of a digit counts as a grey dot. */
    if (snapshot_segments(&snapshot))
        snapshot = (struct snapshot){snapshot.width * snapshot.channels, 1, 1, snapshot.values};
    *color = (struct color){0};
    for (uint32_t y = 0; y < snapshot.height; y++)
        for (uint32_t x = 0; x < snapshot.width; x++)
            if (color_level(snapshot_color(&snapshot, x, y)) > color_level(*color))
                *color = snapshot_color(&snapshot, x, y);
    return 0;
}

static bool looks_the_same(const struct output *output, struct color a, struct color b)
{
    return object_has_color(output->object) ? memcmp(&a, &b, sizeof(a)) == 0
                                            : color_level(a) == color_level(b);
}

/* Whether the colour may be in sight: the sample has some of the colour's main component. */
static bool may_be_in_sight(const struct output *output, struct color sampled, struct color color)
{
    for (size_t i = 0; object_has_color(output->object) && i < ARRAY_SIZE(color.rgb); i++)
        if (color.rgb[i] == color_level(color) && sampled.rgb[i])
            return true;
    return !object_has_color(output->object);
}

static bool is_main_layer(const struct value *layer)
{
    return strcmp(value_get_text(layer, "name"), MAIN_LAYER) == 0;
}

static bool has_main_layer(const struct value *layers)
{
    VALUE_FOREACH (layer, layers)
        if (is_main_layer(layer))
            return true;
    return false;
}

/* ON does not bring back what ends by itself, nor what OFF would not cover, such as an alarm. */
static bool is_meant_to_stay(const struct mirror *mirror, const struct value *layer)
{
    return !value_get_integer(layer, "hold") &&
           value_get(layer, "remaining-ms")->type == VALUE_NONE &&
           (is_main_layer(layer) || layer_is_remote_scene(value_get_text(layer, "name")) ||
            !value_get_integer(layer, "id") ||
            value_get_integer(layer, "priority") <= usual_priority(mirror->settings->max_priority));
}

/* `ours` says that the layer is the output's own main layer. */
static void remember(struct output *output, const struct shown *shown, bool ours,
                     const struct sight *sight)
{
    struct memory *memory = &output->memory;
    bool shows_what_is_beneath = shown->kind == EFFECT_FADE || shown->kind == EFFECT_BLINK ||
                                 shown->kind == EFFECT_BREATHE || shown->kind == EFFECT_PATTERN;

    if (sight->on)
        memory->look = sight->look;
    if (shows_what_is_beneath || (ours && shown->motion))
        return;
    memory->picture = shown->picture && shown->lit && object_is_display(output->object);
    if (!ours)
        memory_forget_text(memory);
}

static int look_at(struct mirror *mirror, struct output *output, const struct shown *shown,
                   bool must_sample, struct sight *sight)
{
    struct color color = shown->color, sampled;

    *sight = (struct sight){shown->lit, output->memory.look};
    if (must_sample) {
        int result = sample(&mirror->client, output->name, &sampled);
        if (result < 0)
            return result;
        sight->on = color_level(sampled);
        if (!shown->lit || !may_be_in_sight(output, sampled, color))
            color = sampled;
    }
    if (!sight->on)
        return 0;

    /* At a low brightness a colour no longer tells its exact hue, so the remembered one stays. */
    if (color_level(color) && !looks_the_same(output, color, look_color(sight->look)))
        look_set_color(&sight->look, color);
    if (must_sample && color_level(sampled) != color_level(color))
        sight->look.brightness = color_level(sampled);
    sight->look.motion = output_offers_motion(output, shown->motion) ? shown->motion : MOTION_NONE;
    return 0;
}

/* Reading all properties of a large group, for each of its members, would take long. */
static int read_top(struct client *client, const char *output, struct value *layers,
                    struct value *default_layer)
{
    int result = call_get(client, LEDD_OUTPUT, output, "Layers", layers);

    if (result < 0 || top_layer(layers, NULL))
        return result;
    return call_get(client, LEDD_OUTPUT, output, "Default", default_layer);
}

static int64_t count_leds(const struct output *output)
{
    return value_get_integer(output->object->properties, "Leds");
}

static void look_again_after(struct output *output, uint32_t fade_ms)
{
    usec_t end = client_now() + fade_ms * MSEC + FADE_MARGIN;

    output->look_again = output->look_again == NEVER ? end : MAX(output->look_again, end);
}

int sight_take(struct mirror *mirror, struct output *output, struct sight *sight)
{
    AUTO_VALUE struct value properties = {0}, cover_layers = {0}, cover_default = {0};
    bool fade_is_over = !output->stale && client_now() >= output->look_again;

    output->stale = false;
    if (fade_is_over)
        output->look_again = NEVER;
    int result = call_get(&mirror->client, LEDD_OUTPUT, output->name, NULL, &properties);
    if (result < 0)
        return result;

    const struct value *layers = value_get(&properties, "Layers");
    struct shown own = shown_by(top_layer(layers, value_get(&properties, "Default")));
    const struct output *covering =
        mirror_find(mirror, own.layer->n_items ? value_get_text(own.layer, "covered-by")
                                               : value_get_text(&properties, "CoveredBy"));
    layers_count(output, layers);
    if (covering)
        result = read_top(&mirror->client, covering->name, &cover_layers, &cover_default);
    if (result < 0)
        return result;

    /* A group or a display is covered in part by a member or a region, which has fewer LEDs. */
    struct shown cover = shown_by(top_layer(&cover_layers, &cover_default));
    bool in_part = covering && count_leds(covering) < count_leds(output);
    bool own_counts = !covering || (in_part && own.lit && (!own.steady || cover.steady));
    const struct shown *shown = own_counts ? &own : &cover;
    bool must_sample = in_part ? shown->steady : shown->kind == EFFECT_SET;

    if (in_part && must_sample && (own.fade_ms || cover.fade_ms) && !fade_is_over)
        look_again_after(output, MAX(own.fade_ms, cover.fade_ms));
    result = look_at(mirror, output, shown, must_sample, sight);
    if (result < 0)
        return result;

    if (is_meant_to_stay(mirror, shown->layer) && (own_counts || !in_part))
        remember(output, shown, own_counts && is_main_layer(own.layer), sight);
    if (!has_main_layer(layers))
        memory_forget_text(&output->memory);
    return 0;
}
