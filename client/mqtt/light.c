/*
 * Turns a look into effects on the main layer. On a display, a fade, a blink and a breath show the
 * picture that they replace or lie on, so with those a sign is dimmed and switched, not filled.
 */
#include "client/mqtt/light.h"

#include "client/mqtt/layers.h"
#include "client/mqtt/sight.h"
#include "protocol/grammar.h"

#define FLASH_LAYER REMOTE_PREFIX "flash"
#define FLASH_HALF_MS 250

static struct options main_options(const struct output *output)
{
    return remote_options(MAIN_LAYER, output->main_priority);
}

static void set_tint(struct options *options, struct color tint)
{
    options->given |= BIT(OPTION_LEVEL);
    options->tint = tint;
    options->level = color_level(tint);
}

static bool is_wave(enum motion motion)
{
    return motion == MOTION_RAINBOW || motion == MOTION_CHASE;
}

static int show_color(struct mirror *mirror, struct output *output, enum effect_kind kind,
                      struct color color, uint32_t ms)
{
    struct effect effect = {kind, color, ms, .options = main_options(output)};

    return layers_show(mirror, output, &effect);
}

static int show_text(struct mirror *mirror, struct output *output, const char *text,
                     struct look look, bool keep_place)
{
    struct effect effect = {EFFECT_TEXT, .text = (char *)text, .options = main_options(output)};

    set_tint(&effect.options, look_color(look));
    if (keep_place) {
        effect.options.given |= BIT(OPTION_CONTINUE);
        effect.options.continues = true;
    }
    return layers_show(mirror, output, &effect);
}

/* With the grammar's own periods. */
static int show_motion(struct mirror *mirror, struct output *output, struct look look)
{
    CLEANUP(effect_clear) struct effect effect = {0};

    int result = grammar_parse_line(motion_names[look.motion], &effect, &mirror->client.error);
    if (result < 0)
        return result;
    effect.options = main_options(output);
    effect.color = look_color(look);
    if (look.motion == MOTION_RAINBOW)
        set_tint(&effect.options,
                 (struct color){{look.brightness, look.brightness, look.brightness}});
    return layers_show(mirror, output, &effect);
}

/* Puts on a display what a fade, a blink or a breath in this look is to show. */
static int prepare_picture(struct mirror *mirror, struct output *output, struct look look)
{
    const struct memory *memory = &output->memory;
    /* A grey fade would keep the text's old hue. */
    bool loses_hue = color_is_gray(look.color) && !color_is_gray(memory->look.color);

    if (memory->text && (is_wave(memory->look.motion) || loses_hue))
        return show_text(mirror, output, memory->text, look, true);
    if (!is_wave(memory->look.motion) || !object_is_display(output->object))
        return 0;
    return memory->picture ? layers_clear(mirror, output->name, MAIN_LAYER)
                           : show_color(mirror, output, EFFECT_SET, look_color(look), 0);
}

static int switch_on(struct mirror *mirror, struct output *output, struct look look,
                     uint32_t transition_ms)
{
    const struct memory *memory = &output->memory;
    bool at_once = !look.motion && !transition_ms;

    if (is_wave(look.motion))
        return show_motion(mirror, output, look);
    if (at_once && memory->text)
        return show_text(mirror, output, memory->text, look, true);
    if (at_once && !memory->picture)
        return show_color(mirror, output, EFFECT_SET, look_color(look), 0);

    int result = prepare_picture(mirror, output, look);
    if (result < 0)
        return result;
    return look.motion ? show_motion(mirror, output, look)
                       : show_color(mirror, output, EFFECT_FADE, look_color(look), transition_ms);
}

static int switch_off(struct mirror *mirror, struct output *output, uint32_t transition_ms)
{
    return show_color(mirror, output,
                      transition_ms || output->memory.picture ? EFFECT_FADE : EFFECT_SET,
                      (struct color){0}, transition_ms);
}

static int flash(struct mirror *mirror, struct output *output, struct look look, uint32_t ms)
{
    struct effect effect = {
        EFFECT_BLINK, look_color(look), FLASH_HALF_MS, FLASH_HALF_MS,
        .options = remote_options(
            FLASH_LAYER, notice_priority(output->main_priority, mirror->settings->max_priority))};

    effect.options.given |= BIT(OPTION_TIMEOUT);
    effect.options.timeout_ms = ms;
    return layers_show(mirror, output, &effect);
}

int light_change(struct mirror *mirror, struct output *output, const struct look_change *change)
{
    int result = 0;

    if (change->has_motion && !output_offers_motion(output, change->look.motion))
        return error_set(&mirror->client.error, EINVAL, "the effect %s needs %s",
                         motion_names[change->look.motion],
                         change->look.motion == MOTION_CHASE ? "a display" : "LEDs with colour");
    /* ledd's signal of a local change that OFF would hide, or of a scene, may be on its way. */
    if (!change->on || output->stale || output->main_priority > 0)
        result = sight_take(mirror, output, &(struct sight){0});
    output->stale = true;

    struct look look = look_changed(output->memory.look, change);
    if (result >= 0 && change->flash_ms)
        result = flash(mirror, output, look, change->flash_ms);
    else if (result >= 0 && !change->on && output->n_extra_layers)
        result = layers_clear(mirror, output->name, FLASH_LAYER);
    /* After a flash the light is as it was, unless the command also said OFF. */
    if (result < 0 || (change->flash_ms && change->on))
        return result;
    if (!change->on)
        return switch_off(mirror, output, change->transition_ms);

    result = switch_on(mirror, output, look, change->transition_ms);
    if (result >= 0)
        output->memory.look = look;
    return result;
}

int light_show_text(struct mirror *mirror, struct output *output, const char *text)
{
    struct memory *memory = &output->memory;

    int result = show_text(mirror, output, text, memory->look, false);
    if (result < 0)
        return result;
    memory_forget_text(memory);
    memory->text = xstrdup(text);
    memory->picture = true;
    memory->look.motion = MOTION_NONE;
    return 0;
}
