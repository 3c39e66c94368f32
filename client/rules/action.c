#include "client/rules/action.h"

#include <string.h>

#include "client/lib/request.h"
#include "protocol/hash.h"

/* As in a scene, an effect's own priority comes first. */
static void add_rule_options(struct options *options, const struct rule_config *rule, bool held)
{
    char *name = stpcpy(options->layer, RULE_LAYER_PREFIX);

    copy_text(name, sizeof(options->layer) - strlen(RULE_LAYER_PREFIX), rule->name);
    options->hold = held;
    options->given |= BIT(OPTION_LAYER) | BIT(OPTION_HOLD);
    if (rule->has_priority && !(options->given & BIT(OPTION_PRIORITY))) {
        options->priority = rule->priority;
        options->given |= BIT(OPTION_PRIORITY);
    }
}

int action_build(struct client *client, struct call *call, const struct rule_config *rule,
                 const struct action *action, const struct variables *variables, bool held)
{
    CLEANUP(effect_clear) struct effect effect = {.options = OPTIONS_DEFAULT};
    double level = 0;
    int result = 0;

    if (action->kind == ACTION_SHOW)
        result = variables_parse_effect(action->text, variables, &effect, &client->error);
    if (action->kind == ACTION_DIM)
        result = variables_parse_level(action->text, variables, &level, &client->error);
    if (result < 0)
        return result;

    add_rule_options(&effect.options, rule, held);
    if (action->kind == ACTION_SHOW)
        return request_build_show(client, call, action->target, &effect);
    if (action->kind == ACTION_PLAY)
        return request_build_play(client, call, action->target, &effect.options);
    return request_build_dim(client, call, level, &effect.options);
}

uint64_t action_hash(const struct rule_config *rule, const struct action *action,
                     const struct variables *variables)
{
    AUTO_FREE char *text = variables_fill(action->text, variables);
    uint64_t hash = hash_text(HASH_VALUE(HASH_START, action->scene_hash), text);

    return HASH_VALUE(HASH_VALUE(hash, rule->has_priority), rule->priority);
}
