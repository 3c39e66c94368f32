/* Marshals effects and their options, and tracks a request until it finishes. */
#include "client/lib/request.h"

#include <fcntl.h>
#include <string.h>

#include "client/lib/inventory.h"

static int on_finished(sd_bus_message *message, void *data, sd_bus_error *unused)
{
    struct request *request = data;
    const char *sender = sd_bus_message_get_sender(message);
    const char *reason;
    uint32_t id;

    /* Anybody on the bus can address a signal to us, whatever our match says. */
    if (!sender || strcmp(sender, request->daemon) != 0)
        return 0;
    if (sd_bus_message_read(message, "us", &id, &reason) > 0 && id == request->id)
        printable(request->reason, sizeof(request->reason), reason);
    return 0;
}

int request_listen(struct client *client, struct request *request)
{
    return client_listen(client, "Finished", on_finished, request);
}

static int append_option(sd_bus_message *message, const struct options *options,
                         enum option_id option)
{
    const char *name = option_table[option].name;
    const char type[] = {option_table[option].type, '\0'};
    char text[NAME_SIZE];

    if (*type == 's')
        return sd_bus_message_append(message, "{sv}", name, type,
                                     options_get_text(options, option, text));

    double number = options_get_number(options, option);
    if (*type == 'd')
        return sd_bus_message_append(message, "{sv}", name, type, number);
    if (*type == 'u')
        return sd_bus_message_append(message, "{sv}", name, type, (uint32_t)number);
    return sd_bus_message_append(message, "{sv}", name, type, (int32_t)number);
}

static int append_options(sd_bus_message *message, const struct options *options)
{
    int result = sd_bus_message_open_container(message, 'a', "{sv}");

    for (int option = 0; result >= 0 && option < N_OPTIONS; option++)
        if (options->given & BIT(option))
            result = append_option(message, options, option);
    return result < 0 ? result : sd_bus_message_close_container(message);
}

static int append_steps(sd_bus_message *message, const struct effect *effect)
{
    char color[COLOR_TEXT_SIZE];

    int result = sd_bus_message_open_container(message, 'a', "(su)");
    for (size_t i = 0; result >= 0 && i < effect->n_steps; i++)
        result = sd_bus_message_append(message, "(su)", color_format(effect->steps[i].color, color),
                                       effect->steps[i].ms);
    return result < 0 ? result : sd_bus_message_close_container(message);
}

static int append_frame(sd_bus_message *message, const uint8_t *dots, size_t size, uint32_t ms)
{
    int result = sd_bus_message_open_container(message, 'r', "ayu");
    if (result >= 0)
        result = sd_bus_message_append_array(message, 'y', dots, size);
    if (result >= 0)
        result = sd_bus_message_append(message, "u", ms);
    return result < 0 ? result : sd_bus_message_close_container(message);
}

static int append_picture(sd_bus_message *message, const struct effect *effect)
{
    size_t size = (size_t)effect->width * effect->height * effect_channels(effect);

    int result = sd_bus_message_append(message, "uu", effect->width, effect->height);
    if (result < 0)
        return result;
    if (!effect->frame_ms)
        return sd_bus_message_append_array(message, 'y', effect->pixels, size);

    result = sd_bus_message_open_container(message, 'a', "(ayu)");
    for (size_t i = 0; result >= 0 && i < effect->n_frames; i++)
        result = append_frame(message, effect->pixels + i * size, size, effect->frame_ms[i]);
    return result < 0 ? result : sd_bus_message_close_container(message);
}

static int append_effect(sd_bus_message *message, const struct effect *effect)
{
    char color[COLOR_TEXT_SIZE];

    color_format(effect->color, color);
    switch (effect->kind) {
    case EFFECT_SET:
        return sd_bus_message_append(message, "s", color);
    case EFFECT_FADE:
    case EFFECT_BREATHE:
    case EFFECT_CHASE:
        return sd_bus_message_append(message, "su", color, effect->ms);
    case EFFECT_BLINK:
        return sd_bus_message_append(message, "suu", color, effect->ms, effect->off_ms);
    case EFFECT_PATTERN:
        return append_steps(message, effect);
    case EFFECT_TEXT:
    case EFFECT_SCROLL:
    case EFFECT_CLOCK:
        return sd_bus_message_append(message, "s", effect->text);
    case EFFECT_BAR:
        return sd_bus_message_append(message, "ds", effect->part, color);
    case EFFECT_RAINBOW:
        return sd_bus_message_append(message, "u", effect->ms);
    case EFFECT_DRAW:
        return append_picture(message, effect);
    }
    return -EINVAL;
}

/* Ends a call with its options. `appended` is the result of appending its arguments. */
static int end_call(struct client *client, struct call *call, int appended,
                    const struct options *options)
{
    return call_appended(client, appended < 0 ? appended : append_options(call->message, options));
}

static const char *interface_of(const struct effect *effect)
{
    return effect_is_picture(effect->kind) ? LEDD_DISPLAY : LEDD_OUTPUT;
}

int request_build_show(struct client *client, struct call *call, const char *output,
                       const struct effect *effect)
{
    static const char *const members[] = {
        [EFFECT_SET] = "Set",         [EFFECT_FADE] = "Fade",       [EFFECT_BLINK] = "Blink",
        [EFFECT_BREATHE] = "Breathe", [EFFECT_PATTERN] = "Pattern", [EFFECT_TEXT] = "Text",
        [EFFECT_SCROLL] = "Scroll",   [EFFECT_DRAW] = "Draw",       [EFFECT_BAR] = "Bar",
        [EFFECT_CHASE] = "Chase",     [EFFECT_RAINBOW] = "Rainbow", [EFFECT_CLOCK] = "Clock",
    };

    int result = call_new(client, call, interface_of(effect), output,
                          effect->frame_ms ? "Animate" : members[effect->kind]);
    return result < 0
               ? result
               : end_call(client, call, append_effect(call->message, effect), &effect->options);
}

int request_build_play(struct client *client, struct call *call, const char *scene,
                       const struct options *options)
{
    int result = call_new(client, call, LEDD_MANAGER, NULL, "Play");

    return result < 0
               ? result
               : end_call(client, call, sd_bus_message_append(call->message, "s", scene), options);
}

int request_build_dim(struct client *client, struct call *call, double level,
                      const struct options *options)
{
    int result = call_new(client, call, LEDD_MANAGER, NULL, "Dim");

    return result < 0
               ? result
               : end_call(client, call, sd_bus_message_append(call->message, "d", level), options);
}

/* Makes the call, and waits for its id. `built` is the result of building the call. */
static int submit(struct client *client, struct request *request, struct call *call, int built)
{
    AUTO_VALUE struct value id = {0};

    int result = built < 0 ? built : call_send(client, call);
    if (result >= 0)
        result = call_finish_one(client, call, &id);
    if (result < 0)
        return result;

    const char *sender = sd_bus_message_get_sender(call->reply);
    *request = (struct request){.id = id.integer};
    copy_text(request->daemon, sizeof(request->daemon), sender ? sender : "");
    return 0;
}

int request_show(struct client *client, struct request *request, const char *output,
                 const struct effect *effect)
{
    AUTO_CALL struct call call = {0};

    int result = submit(client, request, &call, request_build_show(client, &call, output, effect));
    return inventory_explain(client, result, interface_of(effect), output);
}

int request_play(struct client *client, struct request *request, const char *scene,
                 const struct options *options)
{
    AUTO_CALL struct call call = {0};

    return submit(client, request, &call, request_build_play(client, &call, scene, options));
}

int request_stream(struct client *client, struct request *request, const char *display,
                   uint32_t channels, const struct options *options, int *socket)
{
    AUTO_CALL struct call call = {0};
    int fd = -1;

    int result = call_new(client, &call, LEDD_DISPLAY, display, "Stream");
    if (result >= 0)
        result = submit(
            client, request, &call,
            end_call(client, &call, sd_bus_message_append(call.message, "u", channels), options));
    if (result < 0)
        return inventory_explain(client, result, LEDD_DISPLAY, display);

    /* The reply owns the descriptor that it holds. */
    sd_bus_message_rewind(call.reply, true);
    sd_bus_message_read(call.reply, "uh", NULL, &fd);
    *socket = fcntl(fd, F_DUPFD_CLOEXEC, 3);
    if (*socket < 0)
        return error_set(&client->error, errno, "cannot take the stream's socket: %s",
                         strerror(errno));
    return 0;
}

int request_dim(struct client *client, struct request *request, double level,
                const struct options *options)
{
    AUTO_CALL struct call call = {0};

    return submit(client, request, &call, request_build_dim(client, &call, level, options));
}

int request_wait(struct client *client, struct request *request)
{
    while (!request->reason[0] && !client->stop_signal) {
        int result = client_wait(client, -1, NEVER);
        if (result < 0)
            return result;
    }
    return 0;
}

int request_cancel(struct client *client, uint32_t id)
{
    return call_method(client, LEDD_MANAGER, NULL, "Cancel", "u", id);
}
