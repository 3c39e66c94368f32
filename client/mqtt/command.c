/* Parses topics and payloads. Whatever leaves this file is a request that a stranger may make. */
#include "client/mqtt/command.h"

#include <inttypes.h>
#include <string.h>

#include "protocol/grammar.h"
#include "protocol/words.h"

#define BLANKS " \t\r\n"

/* These list what is allowed, so that a new verb or option is not open to the network unseen. */
static const unsigned remote_effects = BIT(EFFECT_SET) | BIT(EFFECT_FADE) | BIT(EFFECT_BLINK) |
                                       BIT(EFFECT_BREATHE) | BIT(EFFECT_PATTERN) |
                                       BIT(EFFECT_TEXT) | BIT(EFFECT_SCROLL) | BIT(EFFECT_BAR) |
                                       BIT(EFFECT_CHASE) | BIT(EFFECT_RAINBOW) | BIT(EFFECT_CLOCK);
static const unsigned allowed_options =
    BIT(OPTION_LAYER) | BIT(OPTION_PRIORITY) | BIT(OPTION_TIMEOUT) | BIT(OPTION_COUNT) |
    BIT(OPTION_EXACT) | BIT(OPTION_LEVEL) | BIT(OPTION_SPEED) | BIT(OPTION_DIRECTION) |
    BIT(OPTION_FONT) | BIT(OPTION_ALIGN) | BIT(OPTION_PHASE) | BIT(OPTION_CONTINUE) |
    BIT(OPTION_QUEUE) | BIT(OPTION_SYNC) | BIT(OPTION_GAP) | BIT(OPTION_PAUSE) |
    BIT(OPTION_BLINK_COLON);

bool layer_is_remote(const char *name)
{
    return strncmp(name, REMOTE_PREFIX, strlen(REMOTE_PREFIX)) == 0;
}

bool layer_is_remote_scene(const char *name)
{
    return strncmp(name, SCENE_PREFIX, strlen(SCENE_PREFIX)) == 0;
}

struct options remote_options(const char *layer, int32_t priority)
{
    struct options options = OPTIONS_DEFAULT;

    options.given = BIT(OPTION_LAYER) | BIT(OPTION_PRIORITY);
    options.priority = priority;
    copy_text(options.layer, sizeof(options.layer), layer);
    return options;
}

static int make_layer_remote(struct options *options, struct error *error)
{
    AUTO_FREE char *name = xasprintf(REMOTE_PREFIX "%s", options->layer);

    if (*options->layer && !copy_text(options->layer, sizeof(options->layer), name))
        return error_set(error, EINVAL, "the name of a remote layer is at most %zu bytes long",
                         NAME_SIZE - sizeof(REMOTE_PREFIX));
    return 0;
}

static int parse_clear(struct command *command, const char *arguments, struct error *error)
{
    AUTO_FREE char *line = xasprintf("set off %s", arguments);
    struct options *options = &command->effect.options;

    command->kind = COMMAND_CLEAR;
    if (grammar_parse_line(line, &command->effect, error) < 0 ||
        (options->given & ~BIT(OPTION_LAYER)))
        return error_set(error, EINVAL, "clear takes only --layer NAME");
    return make_layer_remote(options, error);
}

static int parse_effect(struct command *command, const char *line, int32_t max_priority,
                        struct error *error)
{
    struct effect *effect = &command->effect;
    struct options *options = &effect->options;
    const char *start = line + strspn(line, BLANKS);
    AUTO_FREE char *verb = xasprintf("%.*s", (int)strcspn(start, BLANKS), start);

    if (word_equal(verb, "clear"))
        return parse_clear(command, start + strlen(verb), error);

    command->kind = COMMAND_EFFECT;
    int result = grammar_parse_line(line, effect, error);
    if (result < 0)
        return result;
    if (!(remote_effects & BIT(effect->kind)))
        return error_set(error, EPERM, "%s is only for programs on the board",
                         effect_names[effect->kind]);
    if (options->given & ~allowed_options)
        return error_set(error, EPERM, "--%s is only for programs on the board; leave it out",
                         option_table[__builtin_ctz(options->given & ~allowed_options)].flag);
    if (!(options->given & BIT(OPTION_PRIORITY)))
        options->priority = usual_priority(max_priority);
    if (options->priority > max_priority)
        return error_set(error, EPERM,
                         "priority %" PRId32 " is above this board's max-priority, %" PRId32,
                         options->priority, max_priority);

    result = options_check(options, error);
    if (result >= 0)
        result = make_layer_remote(options, error);
    if (!*options->layer && !command_passes(command))
        copy_text(options->layer, sizeof(options->layer), MAIN_LAYER);
    options->given |= BIT(OPTION_LAYER) | BIT(OPTION_PRIORITY);
    return result;
}

static int parse_light(struct command *command, const char *payload, int32_t max_priority,
                       struct error *error)
{
    json_error_t failure;
    AUTO_JSON json_t *message = json_loads(payload, JSON_REJECT_DUPLICATES, &failure);

    command->kind = COMMAND_LIGHT;
    if (!message)
        return error_set(error, EINVAL,
                         "the command is not JSON (%s); write one like {\"state\": \"ON\"}",
                         failure.text);
    return look_change_read(&command->change, message, error);
}

static int parse_text(struct command *command, const char *text, int32_t max_priority,
                      struct error *error)
{
    command->kind = *text ? COMMAND_TEXT : COMMAND_CLEAR;
    command->effect =
        (struct effect){.kind = EFFECT_TEXT,
                        .text = xstrdup(text),
                        .options = remote_options(MAIN_LAYER, usual_priority(max_priority))};
    return effect_check(&command->effect, error);
}

static int parse_notify(struct command *command, const char *text, int32_t max_priority,
                        struct error *error)
{
    struct options options = remote_options("", usual_priority(max_priority));

    options.given |= BIT(OPTION_COUNT) | BIT(OPTION_QUEUE);
    options.count = 1;
    options.queue = true;
    command->kind = COMMAND_NOTIFY;
    command->effect =
        (struct effect){.kind = EFFECT_SCROLL, .text = xstrdup(text), .options = options};
    return *text ? effect_check(&command->effect, error)
                 : error_set(error, EINVAL, "the notification is empty");
}

static int parse_scene(struct command *command, const char *payload, int32_t max_priority,
                       struct error *error)
{
    command->kind = word_equal(payload, "ON") ? COMMAND_PLAY : COMMAND_STOP;
    if (!word_equal(payload, "ON") && !word_equal(payload, "OFF"))
        return error_set(error, EINVAL, "a scene takes ON or OFF, not \"%.40s\"", payload);
    return 0;
}

static const struct topic {
    const char *first, *last;
    int (*parse)(struct command *command, const char *payload, int32_t max_priority,
                 struct error *error);
} topics[] = {
    {"output", "set", parse_light}, {"output", "effect", parse_effect},
    {"output", "text", parse_text}, {"output", "notify", parse_notify},
    {"scene", "set", parse_scene},
};

/* Gives the command its target. Returns NULL for a topic that is no command. */
static const struct topic *parse_topic(struct command *command, const char *text,
                                       struct error *error)
{
    AUTO_FREE char *first = xstrdup(text);
    char *last = first;

    strsep(&last, "/");
    const char *name = strsep(&last, "/");
    if (name && name_check(name, error) < 0)
        return NULL;

    struct choices choices = {.word = last ? last : ""};
    for (size_t i = 0; name && i < ARRAY_SIZE(topics); i++) {
        if (strcmp(first, topics[i].first) != 0)
            continue;
        copy_text(command->target, sizeof(command->target), name);
        if (strcmp(choices.word, topics[i].last) == 0)
            return &topics[i];
        choices_add(&choices, topics[i].last);
    }
    choices_error(&choices, "command", error);
    return NULL;
}

int command_parse(struct command *command, const char *topic, const void *payload, size_t size,
                  int32_t max_priority, struct error *error)
{
    *command = (struct command){0};

    const struct topic *found = parse_topic(command, topic, error);
    if (!found)
        return -EINVAL;
    if (size > LIMIT_PAYLOAD_BYTES)
        return error_set(error, EINVAL, "the payload has %zu bytes; the limit is %d", size,
                         LIMIT_PAYLOAD_BYTES);
    if (size && memchr(payload, '\0', size))
        return error_set(error, EINVAL, "the payload is not text: it has a zero byte");

    /* A line's end, as from echo, is not a part of the payload. */
    AUTO_FREE char *text = xasprintf("%.*s", (int)size, size ? (const char *)payload : "");
    while (size && strchr("\r\n", text[size - 1]))
        text[--size] = '\0';
    return found->parse(command, text, max_priority, error);
}

void command_clear(struct command *command)
{
    effect_clear(&command->effect);
}

bool command_passes(const struct command *command)
{
    return command->change.flash_ms || command->effect.options.count ||
           command->effect.options.timeout_ms;
}
