/* Converts between colours and looks, and checks the commands of Home Assistant's JSON light. */
#include "client/mqtt/look.h"

#include <math.h>
#include <string.h>

#include "protocol/words.h"

#define LIMIT_SECONDS 86400

const char *const motion_names[] = {"none", "blink", "breathe", "rainbow", "chase", NULL};

void json_release(json_t **json)
{
    json_decref(*json);
}

struct color look_color(struct look look)
{
    uint8_t top = color_level(look.color);
    struct color color;

    for (size_t i = 0; i < ARRAY_SIZE(color.rgb); i++) {
        unsigned value = (look.color.rgb[i] * look.brightness + UINT8_MAX / 2) / UINT8_MAX;

        /* A light that is on is never black. */
        color.rgb[i] = !value && look.color.rgb[i] == top ? 1 : value;
    }
    return color;
}

void look_set_color(struct look *look, struct color color)
{
    look->brightness = MAX(color_level(color), 1);
    for (size_t i = 0; i < ARRAY_SIZE(color.rgb); i++)
        look->color.rgb[i] = (color.rgb[i] * UINT8_MAX + look->brightness / 2) / look->brightness;
}

static int read_number(const json_t *json, const char *what, int max, double *number,
                       struct error *error)
{
    *number = json_number_value(json);
    if (!json_is_number(json) || *number < 0 || *number > max)
        return error_set(error, EINVAL, "%s must be a number from 0 to %d", what, max);
    return 0;
}

static int read_byte(const json_t *json, const char *what, uint8_t *byte, struct error *error)
{
    double number;

    int result = read_number(json, what, UINT8_MAX, &number, error);
    *byte = result < 0 ? 0 : (uint8_t)lround(number);
    return result;
}

static int read_seconds(const json_t *json, const char *what, uint32_t *ms, struct error *error)
{
    double seconds;

    int result = read_number(json, what, LIMIT_SECONDS, &seconds, error);
    *ms = result < 0 ? 0 : (uint32_t)lround(seconds * 1000);
    return result;
}

static int read_color(const json_t *json, struct color *color, struct error *error)
{
    static const char *const keys[] = {"r", "g", "b"};
    int result = 0;

    for (size_t i = 0; result >= 0 && i < ARRAY_SIZE(keys); i++)
        result = read_byte(json_object_get(json, keys[i]), "each of \"r\", \"g\" and \"b\"",
                           &color->rgb[i], error);
    return result < 0 ? error_prefix(error, result, "\"color\"") : 0;
}

/* Returns the index of the word. */
static int read_word(const json_t *json, const char *what, const char *const *words,
                     struct error *error)
{
    if (!json_is_string(json))
        return error_set(error, EINVAL, "\"%s\" must be a string, such as \"%s\"", what, words[1]);
    return word_find(json_string_value(json), words, what, error);
}

static int read_member(struct look_change *change, const char *key, const json_t *value,
                       struct error *error)
{
    enum { STATE, BRIGHTNESS, COLOR, EFFECT, TRANSITION, FLASH };
    static const char *const keys[] = {"state",      "brightness", "color", "effect",
                                       "transition", "flash",      NULL};
    static const char *const states[] = {"OFF", "ON", NULL};

    int result = word_find(key, keys, "key", error);
    switch (result) {
    case STATE:
        result = read_word(value, "state", states, error);
        change->on = result == 1;
        return result;
    case BRIGHTNESS:
        change->has_brightness = true;
        return read_byte(value, "\"brightness\"", &change->look.brightness, error);
    case COLOR:
        change->has_color = true;
        return read_color(value, &change->look.color, error);
    case EFFECT:
        result = read_word(value, "effect", motion_names, error);
        change->has_motion = true;
        change->look.motion = MAX(result, 0);
        return result;
    case TRANSITION:
        return read_seconds(value, "\"transition\", in seconds,", &change->transition_ms, error);
    case FLASH:
        return read_seconds(value, "\"flash\", in seconds,", &change->flash_ms, error);
    default:
        return result;
    }
}

int look_change_read(struct look_change *change, json_t *message, struct error *error)
{
    const char *key;
    json_t *value;

    *change = (struct look_change){.look = LOOK_DEFAULT};
    if (!json_object_get(message, "state"))
        return error_set(error, EINVAL,
                         "the command needs a state; write one like {\"state\": \"ON\"}");
    json_object_foreach (message, key, value) {
        int result = read_member(change, key, value, error);
        if (result < 0)
            return result;
    }
    if (!change->look.brightness || !color_level(change->look.color))
        change->on = change->has_brightness = change->has_color = false;
    return 0;
}

struct look look_changed(struct look look, const struct look_change *change)
{
    if (change->has_brightness)
        look.brightness = change->look.brightness;
    if (change->has_color)
        look.color = change->look.color;
    if (change->has_motion)
        look.motion = change->look.motion;
    else if (change->has_color && look.motion == MOTION_RAINBOW)
        look.motion = MOTION_NONE;
    return look;
}
