/* The interface org.ledd1.Display. */
#include <string.h>

#include "daemon/dbus/calls.h"
#include "daemon/dbus/interfaces.h"
#include "daemon/dbus/streams.h"
#include "daemon/util/memory.h"

static int read_text(sd_bus_message *call, struct effect *effect, struct error *error)
{
    const char *text;
    int r = sd_bus_message_read(call, "s", &text);

    if (r < 0)
        return r;
    if (strlen(text) > LIMIT_TEXT_BYTES)
        return error_set(error, E2BIG, "a text may have at most %d bytes, and this has %zu",
                         LIMIT_TEXT_BYTES, strlen(text));
    effect->text = xstrdup(text);
    return 0;
}

/* Each limit is checked before the memory is taken. */
static int read_frame(sd_bus_message *call, struct effect *effect, struct error *error)
{
    uint64_t dots = (uint64_t)effect->width * effect->height;
    unsigned channels = effect_channels(effect);
    const void *pixels;
    size_t size;
    int r = sd_bus_message_read_array(call, 'y', &pixels, &size);

    if (r < 0)
        return r;
    if (effect->n_frames == LIMIT_FRAMES)
        return error_set(error, E2BIG, "an animation may have at most %d frames", LIMIT_FRAMES);
    if (dots > LIMIT_ANIMATION_BYTES / channels / (effect->n_frames + 1))
        return error_set(error, E2BIG, "a picture or an animation may have at most %u MiB",
                         LIMIT_ANIMATION_BYTES >> 20);
    if (!dots)
        return error_set(error, EINVAL, "a picture needs a width and a height above 0");
    if (size != dots * channels)
        return error_set(error, EINVAL, "a picture of %ux%u needs %u bytes, %s a dot, not %zu%s",
                         effect->width, effect->height, (unsigned)dots * channels,
                         channels == 1 ? "one" : "three", size,
                         size == 3 * dots ? "; for colour, give the option \"channels\" as 3" : "");

    /* The array doubles when it grows. */
    if (memory_check_large(size * MAX(effect->n_frames, 1), error) < 0)
        return -ENOMEM;
    effect->pixels = array_grow(effect->pixels, effect->n_frames, size);
    memcpy(effect->pixels + effect->n_frames++ * size, pixels, size);
    return 0;
}

/* Reads a picture's size. The options come last, but say how many bytes a dot has. */
static int read_size(sd_bus_message *call, const char *arguments, struct effect *effect,
                     struct error *error)
{
    int r = sd_bus_message_skip(call, arguments);

    if (r >= 0)
        r = call_read_options(call, &effect->options, error);
    if (r >= 0)
        r = sd_bus_message_rewind(call, true);
    return r < 0 ? r : sd_bus_message_read(call, "uu", &effect->width, &effect->height);
}

static int read_picture(sd_bus_message *call, struct effect *effect, struct error *error)
{
    int r = read_size(call, "uuay", effect, error);

    return r < 0 ? r : read_frame(call, effect, error);
}

static int read_animation(sd_bus_message *call, struct effect *effect, struct error *error)
{
    size_t n_times = 0;
    int r = read_size(call, "uua(ayu)", effect, error);

    if (r >= 0)
        r = sd_bus_message_enter_container(call, 'a', "(ayu)");
    while (r >= 0 && (r = sd_bus_message_enter_container(call, 'r', "ayu")) > 0) {
        r = read_frame(call, effect, error);
        if (r >= 0)
            r = sd_bus_message_read(call, "u", APPEND(effect->frame_ms, n_times));
        if (r >= 0)
            r = sd_bus_message_exit_container(call);
    }
    if (r >= 0 && !effect->n_frames)
        return error_set(error, EINVAL, "an animation needs at least one frame");
    return r < 0 ? r : sd_bus_message_exit_container(call);
}

static int read_bar(sd_bus_message *call, struct effect *effect, struct error *error)
{
    const char *color;
    int r = sd_bus_message_read(call, "ds", &effect->part, &color);

    return r < 0 ? r : color_parse(color, &effect->color, error);
}

static int method_text(sd_bus_message *call, void *server, sd_bus_error *reply)
{
    return call_effect(call, server, EFFECT_TEXT, read_text, reply);
}

static int method_scroll(sd_bus_message *call, void *server, sd_bus_error *reply)
{
    return call_effect(call, server, EFFECT_SCROLL, read_text, reply);
}

static int method_draw(sd_bus_message *call, void *server, sd_bus_error *reply)
{
    return call_effect(call, server, EFFECT_DRAW, read_picture, reply);
}

static int method_animate(sd_bus_message *call, void *server, sd_bus_error *reply)
{
    return call_effect(call, server, EFFECT_DRAW, read_animation, reply);
}

static int method_bar(sd_bus_message *call, void *server, sd_bus_error *reply)
{
    return call_effect(call, server, EFFECT_BAR, read_bar, reply);
}

static int method_chase(sd_bus_message *call, void *server, sd_bus_error *reply)
{
    return call_effect(call, server, EFFECT_CHASE, call_read_color_and_times, reply);
}

static int method_clock(sd_bus_message *call, void *server, sd_bus_error *reply)
{
    return call_effect(call, server, EFFECT_CLOCK, read_text, reply);
}

GETTER(get_segments)
{
    return sd_bus_message_append(reply, "u", output_at(server, path)->config->segments);
}

GETTER(get_tiles)
{
    const struct board *board = ((struct server *)server)->core->loaded.board;
    const struct output_config *config = output_at(server, path)->config;
    int r = sd_bus_message_open_container(reply, 'a', "(suuuuub)");

    for (size_t i = 0; r >= 0 && i < config->n_tiles; i++) {
        const struct tile *tile = &config->tiles[i];
        r = sd_bus_message_append(reply, "(suuuuub)", board->chips[tile->chip].name, tile->x,
                                  tile->y, tile->width, config->segments ? 1 : tile->height,
                                  tile->rotate, tile->mirror);
    }
    return r < 0 ? r : sd_bus_message_close_container(reply);
}

const sd_bus_vtable display_vtable[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_METHOD_WITH_ARGS("Text", SD_BUS_ARGS("s", text, "a{sv}", options),
                            SD_BUS_RESULT("u", id), method_text, BY_POLICY),
    SD_BUS_METHOD_WITH_ARGS("Scroll", SD_BUS_ARGS("s", text, "a{sv}", options),
                            SD_BUS_RESULT("u", id), method_scroll, BY_POLICY),
    SD_BUS_METHOD_WITH_ARGS("Draw",
                            SD_BUS_ARGS("u", width, "u", height, "ay", gray, "a{sv}", options),
                            SD_BUS_RESULT("u", id), method_draw, BY_POLICY),
    SD_BUS_METHOD_WITH_ARGS(
        "Animate", SD_BUS_ARGS("u", width, "u", height, "a(ayu)", frames_and_ms, "a{sv}", options),
        SD_BUS_RESULT("u", id), method_animate, BY_POLICY),
    SD_BUS_METHOD_WITH_ARGS("Stream", SD_BUS_ARGS("u", channels, "a{sv}", options),
                            SD_BUS_RESULT("u", id, "h", socket), streams_open, BY_POLICY),
    SD_BUS_METHOD_WITH_ARGS("Bar", SD_BUS_ARGS("d", part, "s", color, "a{sv}", options),
                            SD_BUS_RESULT("u", id), method_bar, BY_POLICY),
    SD_BUS_METHOD_WITH_ARGS("Chase", SD_BUS_ARGS("s", color, "u", period_ms, "a{sv}", options),
                            SD_BUS_RESULT("u", id), method_chase, BY_POLICY),
    SD_BUS_METHOD_WITH_ARGS("Clock", SD_BUS_ARGS("s", format, "a{sv}", options),
                            SD_BUS_RESULT("u", id), method_clock, BY_POLICY),
    PROPERTY("Segments", "u", get_segments),
    PROPERTY("Tiles", "a(suuuuub)", get_tiles),
    SD_BUS_VTABLE_END,
};
