/* The commands that start and end effects and scenes. */
#include <stdlib.h>
#include <string.h>

#include "client/ledctl/display.h"
#include "client/ledctl/encoding.h"
#include "client/ledctl/handlers.h"
#include "client/ledctl/image/image.h"
#include "client/ledctl/offline.h"
#include "client/ledctl/outcome.h"
#include "client/ledctl/stdin-text.h"
#include "client/lib/inventory.h"
#include "client/lib/request.h"
#include "protocol/grammar.h"
#include "protocol/units.h"
#include "protocol/words.h"

static int load_picture(struct cli *cli, const struct invocation *invocation, struct effect *effect)
{
    struct fitting fitting = {.invert = invocation_flag(invocation, "--invert"),
                              .dither = invocation_flag(invocation, "--dither")};
    bool hidden = false;

    int result = display_find_dots(cli, invocation->words[0], &fitting);
    if (result >= 0)
        result = image_load(effect->text, &fitting, effect, &hidden, cli->error);
    if (hidden)
        cli_warn("every dot is dark, as the picture is %s",
                 fitting.invert ? "white on a transparent ground; leave out --invert"
                                : "black on a transparent ground; add --invert");
    return result < 0 ? result : cli_misused(cli, effect_check(effect, cli->error));
}

static int show(struct cli *cli, const char *name, const struct effect *effect, bool wait)
{
    struct request request = {0};

    int result = wait || effect->options.hold ? outcome_listen(cli, &request) : 0;
    if (result >= 0)
        result = request_show(cli->client, &request, name, effect);
    if (result >= 0)
        result = offline_check(cli, LEDD_OUTPUT, name);
    return result < 0 ? result : outcome_await(cli, &request, wait, effect->options.hold);
}

int run_effect(struct cli *cli, const struct invocation *invocation)
{
    CLEANUP(effect_clear) struct effect effect = {0};
    const char *name = invocation->words[0];
    bool wait;

    int kind = word_find(invocation->command->name, effect_names, "effect", cli->error);
    int result = grammar_parse_words(kind, invocation->n_words - 1, invocation->words + 1, &effect,
                                     &wait, cli->error);
    if (result < 0)
        return cli_misused(cli, result);

    if (kind == EFFECT_DRAW) {
        result = load_picture(cli, invocation, &effect);
    } else if (effect_is_text(kind) && strcmp(effect.text, "-") == 0) {
        /* The first line may be long in coming, and a wrong name should not wait for it. */
        result = display_find(cli, name, &(struct fitting){0});
        return result < 0 ? result : stdin_text_show(cli, name, &effect, wait);
    } else if (effect_is_text(kind)) {
        effect.text[strip_escapes(effect.text, strlen(effect.text))] = '\0';
    }
    return result < 0 ? result : show(cli, name, &effect, wait);
}

int run_clear(struct cli *cli, const struct invocation *invocation)
{
    const char *name = invocation->words[0];
    const char *layer = invocation_flag(invocation, "--layer");
    bool all = invocation_flag(invocation, "--all");
    struct options options = OPTIONS_DEFAULT;

    int result =
        layer && all
            ? error_set(cli->error, EINVAL, "--layer and --all do not go together; choose one")
            : options_set_text(&options, OPTION_LAYER, layer ? layer : "default", cli->error);
    if (result < 0)
        return cli_misused(cli, result);

    result = call_method(cli->client, LEDD_OUTPUT, name, "Clear", "s", all ? "" : options.layer);
    if (result >= 0)
        result = offline_check(cli, LEDD_OUTPUT, name);
    return inventory_explain(cli->client, result, LEDD_OUTPUT, name);
}

int run_cancel(struct cli *cli, const struct invocation *invocation)
{
    /* `status` shows a request's id in the name of the layer that was made for it. */
    static const char prefix[] = "request-";
    const char *word = invocation->n_words ? invocation->words[0] : "";
    size_t skipped = strncmp(word, prefix, strlen(prefix)) == 0 ? strlen(prefix) : 0;
    int64_t id;

    if (integer_parse(word + skipped, 1, UINT32_MAX, &id, cli->error) < 0)
        return cli_misused(cli, error_set(cli->error, EINVAL,
                                          "cancel needs a request's id, which an effect prints "
                                          "with --json; to end what an output shows, use clear"));
    return request_cancel(cli->client, id);
}

/* The daemon does not list a scene's outputs, so look for the request's id in their layers. */
static int check_scene_online(struct cli *cli, uint32_t id)
{
    AUTO_INVENTORY struct inventory inventory = {0};

    int result = inventory_load(cli->client, &inventory);
    for (size_t i = 0; i < inventory.outputs.count; i++) {
        const struct object *output = &inventory.outputs.items[i];
        VALUE_FOREACH (layer, value_get(output->properties, "Layers"))
            if (value_get_integer(layer, "id") == id)
                offline_warn(cli, &inventory, output);
    }
    return result;
}

int run_play(struct cli *cli, const struct invocation *invocation)
{
    struct request request = {0};
    struct options options;
    bool wait;

    int result = invocation_options(cli, invocation, &options, &wait);
    if (result >= 0 && (wait || options.hold))
        result = outcome_listen(cli, &request);
    if (result >= 0)
        result = request_play(cli->client, &request, invocation->words[0], &options);
    if (result >= 0)
        result = check_scene_online(cli, request.id);
    return result < 0 ? result : outcome_await(cli, &request, wait, options.hold);
}

int run_stop(struct cli *cli, const struct invocation *invocation)
{
    return call_method(cli->client, LEDD_MANAGER, NULL, "Stop", "s", invocation->words[0]);
}
