#include "daemon/requests/new-layer.h"

#include "daemon/model/new-picture.h"
#include "daemon/requests/inherit.h"
#include "protocol/hash.h"
#include "protocol/log.h"

static int give_dots(const struct outputs *outputs, struct layer *layer,
                     const struct effect *effect, usec_t now, struct error *error)
{
    struct picture *picture = NULL;

    if (effect_has_picture(effect, layer->output->config)) {
        int r = picture_new(effect, layer->output->config, outputs->fonts, now, &picture, error);
        if (r < 0)
            return r;
        layer->timed_by = TIMED_BY_PICTURE;
    } else if (effect->kind != EFFECT_SET && effect->kind != EFFECT_RAINBOW) {
        layer->inheritance =
            (struct inheritance){.active = true, .fades = effect->kind == EFFECT_FADE};
        return 0;
    }
    layer_fill(layer, picture);
    picture_unref(picture);
    return 0;
}

/* Under a picture the curve is steady, and gives the picture its colour. */
static void init_curve(struct layer *layer, const struct effect *effect, usec_t now)
{
    const struct output_config *config = layer->output->config;

    if (effect->kind == EFFECT_BAR || effect->kind == EFFECT_CHASE) {
        struct effect set = {
            .kind = EFFECT_SET, .color = effect->color, .options.level = effect->options.level};
        curve_init(&layer->curve, &set, now, 0);
    } else if (effect_has_picture(effect, config)) {
        curve_init_steady(&layer->curve, effect->options.tint, now);
    } else {
        curve_init(&layer->curve, effect, now,
                   config->kind == OUTPUT_DISPLAY ? 1 : config->n_elements);
    }
}

static uint64_t hash_drawing(uint64_t hash, const struct picture *picture)
{
    hash = HASH_VALUE(HASH_VALUE(HASH_VALUE(hash, picture->hash), picture->width), picture->height);
    hash = HASH_VALUE(hash, picture->wave.direction);
    if (picture->frame_ends)
        hash =
            hash_bytes(hash, picture->frame_ends, picture->n_frames * sizeof(*picture->frame_ends));
    return hash;
}

static uint64_t hash_text_picture(uint64_t hash, const struct picture *picture,
                                  const struct options *options)
{
    hash = hash_bytes(HASH_VALUE(hash, picture->left), picture->pixels, picture_bytes(picture));
    if (options->given & (BIT(OPTION_GAP) | BIT(OPTION_PAUSE)))
        hash = HASH_VALUE(HASH_VALUE(hash, picture->scroll.gap), picture->scroll.pause);
    return hash;
}

/* Saved defaults are recognised by their fingerprints, so later versions must give the same. */
static uint64_t fingerprint(const struct layer *layer, const struct effect *effect)
{
    const struct options *options = &effect->options;
    const struct picture *picture =
        layer->timed_by == TIMED_BY_PICTURE ? layer->pieces[0].picture : NULL;
    /* A scroll that names no direction takes the direction from its text. */
    enum direction direction =
        picture && picture->kind == PICTURE_SCROLL ? picture->scroll.direction : options->direction;
    const double numbers[] = {
        effect->kind,   effect->ms,     effect->off_ms, options->exact + 2 * options->sync,
        options->level, options->speed, direction,      options->phase};
    uint64_t hash = HASH_START;

    for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
        double number = numbers[i];
        hash = HASH_VALUE(hash, number);
    }
    hash = HASH_VALUE(hash, effect->color);
    for (size_t i = 0; i < effect->n_steps; i++)
        hash = HASH_VALUE(HASH_VALUE(hash, effect->steps[i].color), effect->steps[i].ms);
    if (!picture)
        return hash;
    if (!color_is_gray(options->tint))
        hash = HASH_VALUE(hash, options->tint);
    if (picture->time) {
        const double style[] = {options->blink_colon,
                                options->given & BIT(OPTION_ALIGN) ? options->align : -1.0};
        return hash_text(hash_text(HASH_VALUE(hash, style), effect->text), options->font);
    }
    return effect_is_text(effect->kind) ? hash_text_picture(hash, picture, options)
                                        : hash_drawing(hash, picture);
}

int layer_new(const struct outputs *outputs, struct output *output, const struct effect *effect,
              usec_t now, struct layer **layer, struct error *error)
{
    const struct output_config *config = output->config;
    const struct options *options = &effect->options;
    bool is_display = config->kind == OUTPUT_DISPLAY;

    if (!is_display && effect_is_picture(effect->kind))
        return error_set(error, EINVAL, "\"%s\" is a light, and %s needs a display", config->name,
                         effect_names[effect->kind]);

    struct layer *new = xcalloc(1, sizeof(*new));
    new->output = output;
    new->priority = options->priority;
    new->sync = options->sync;
    new->exact = options->exact || options->sync;
    new->counted = options->count > 0;
    new->deadline = options->timeout_ms ? now + (options->timeout_ms * MSEC) : NEVER;
    effect_describe(effect, new->description, sizeof(new->description));
    init_curve(new, effect, now);

    int r = is_display ? give_dots(outputs, new, effect, now, error) : 0;
    if (r < 0) {
        layer_free(new);
        return r;
    }
    new->fingerprint = fingerprint(new, effect);
    *layer = new;
    return 0;
}

/* `key` is the board file's name for the effect. */
static struct layer *layer_of_board(const struct outputs *outputs, struct output *output,
                                    const struct effect *effect, const char *key, usec_t now)
{
    struct layer *layer = NULL;
    struct error error;

    if (effect && layer_new(outputs, output, effect, now, &layer, &error) < 0)
        log_line(LOG_ERR, "%s: cannot show its %s: %s", output->config->name, key, error.text);
    if (layer) {
        copy_text(layer->name, sizeof(layer->name), key);
        layer->is_default = true;
        layer->order = output - outputs->all;
    }
    return layer;
}

struct layer *layer_new_default(const struct outputs *outputs, struct output *output, usec_t now)
{
    return layer_of_board(outputs, output, output->config->default_effect, "default", now);
}

struct layer *layer_new_stop(const struct outputs *outputs, struct output *output, usec_t now)
{
    return layer_of_board(outputs, output, output->config->stop_effect, "on-stop", now);
}
