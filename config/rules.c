/* The section "rules", and each rule's actions. */
#include <stdlib.h>
#include <string.h>

#include "config/loader.h"
#include "protocol/hash.h"

const struct entry_kind rule_kind = {"rule", "rules"};

static uint64_t hash_node(uint64_t hash, const struct node *node)
{
    hash = HASH_VALUE(hash_text(hash, node->text), node->count);
    for (size_t i = 0; i < node->count; i++)
        hash = hash_node(node->kind == NODE_MAP ? hash_node(hash, node->keys[i]) : hash,
                         node->items[i]);
    return hash;
}

static void load_conditions(struct loader *loader, const struct node *when,
                            struct rule_config *rule)
{
    if (node_length(when) > LIMIT_RULE_CONDITIONS) {
        reader_error(&loader->reader, when, "too many conditions; the limit is %d",
                     LIMIT_RULE_CONDITIONS);
        return;
    }
    rule->conditions_hash = hash_node(HASH_START, when);
    for (size_t i = 0; i < node_length(when); i++) {
        const struct node *item = node_item(when, i);

        if (item->kind == NODE_LIST && !item->count)
            reader_error(&loader->reader, item, "the list of conditions is empty");
        else
            load_condition(loader, item, APPEND(rule->conditions, rule->n_conditions));
    }
}

/* Stand-ins for the rule's variables. A condition that could not be read may have been a link. */
static struct variables sample_variables(const struct rule_config *rule)
{
    bool link = !rule->n_conditions;

    for (size_t i = 0; i < rule->n_conditions; i++)
        link |= rule->conditions[i].source.kind == SOURCE_LINK ||
                rule->conditions[i].source.kind == N_SOURCE_KINDS;
    return (struct variables){"50", link ? "192.0.2.1" : NULL};
}

static bool check_variables(struct reader *reader, const struct node *node,
                            const struct variables *variables)
{
    struct error error;

    return variables_check(node->text, variables, &error) == 0 ||
           reader_error(reader, node, "%s", error.text);
}

/* $value may stand for a number, which is also a colour, for a duration, or for a step. */
static void suit_sample(const char *line, struct variables *variables)
{
    static const char *const samples[] = {"50", "1s", "on:1s"};

    for (size_t i = 0; strchr(line, '$') && i < ARRAY_SIZE(samples); i++) {
        CLEANUP(effect_clear) struct effect effect = {0};
        struct variables trial = {samples[i], variables->address};

        if (variables_parse_effect(line, &trial, &effect, &(struct error){0}) == 0) {
            *variables = trial;
            return;
        }
    }
}

static struct action *add_action(struct rule_config *rule, enum action_kind kind,
                                 const char *target, const char *text)
{
    struct action *action = APPEND(rule->actions, rule->n_actions);

    action->kind = kind;
    action->text = xstrdup(text);
    copy_text(action->target, sizeof(action->target), target);
    return action;
}

static void check_shown(struct loader *loader, const struct node *name, const struct node *node,
                        const struct rule_config *rule)
{
    struct reader *reader = &loader->reader;
    struct variables variables = sample_variables(rule);
    CLEANUP(effect_clear) struct effect effect = {0};
    struct error error;

    if ((strcmp(name->text, "play") == 0 || strcmp(name->text, "dim") == 0) &&
        !index_find(&loader->outputs.by_name, name->text)) {
        reader_error(reader, name,
                     "only lights and displays go here; \"%s\" stands beside \"when\", and acts "
                     "while the rule holds",
                     name->text);
        return;
    }

    int output = names_find(&loader->outputs, reader, name, NULL, NULL);
    suit_sample(node->text, &variables);
    if (check_variables(reader, node, &variables) &&
        load_effect(loader, node, output < 0 ? NULL : &loader->board->outputs[output], &variables,
                    &effect) &&
        refuse_options(loader, node, &effect, BIT(OPTION_LAYER) | BIT(OPTION_HOLD),
                       "a rule holds a layer of its own") &&
        options_check(&effect.options, &error) < 0)
        reader_error(reader, node, "%s", error.text);
}

static void load_effects(struct loader *loader, const struct node *rule_map, const char *key,
                         struct rule_config *rule)
{
    const struct node *map = node_get(rule_map, key);

    if (!map || !expect_map(&loader->reader, map, key))
        return;
    for (size_t i = 0; i < map->count; i++) {
        check_shown(loader, map->keys[i], map->items[i], rule);
        add_action(rule, ACTION_SHOW, map->keys[i]->text, map->items[i]->text)->otherwise =
            strcmp(key, "else") == 0;
    }
}

static void load_play(struct loader *loader, const struct node *rule_map, struct rule_config *rule)
{
    const struct node *name = node_get(rule_map, "play"), *show = node_get(rule_map, "show");
    int scene = name ? names_find(&loader->scenes, &loader->reader, name, &scene_kind, NULL) : -1;

    if (scene < 0)
        return;

    const struct node *scene_map = loader->scenes.entries[scene].value;
    for (size_t i = 0; show && show->kind == NODE_MAP && i < show->count; i++)
        if (node_get(node_get(scene_map, "show"), show->keys[i]->text))
            reader_error(&loader->reader, show->keys[i],
                         "the scene \"%.64s\" shows on \"%.64s\" too; keep one of the two effects",
                         name->text, show->keys[i]->text);
    add_action(rule, ACTION_PLAY, name->text, "")->scene_hash = hash_node(HASH_START, scene_map);
}

static void load_dim(struct reader *reader, const struct node *node, struct rule_config *rule)
{
    struct variables variables = sample_variables(rule);
    struct error error;

    if (!node || !expect_text(reader, node, "dim") || !check_variables(reader, node, &variables))
        return;
    if (variables_parse_level(node->text, &variables, &(double){0}, &error) < 0)
        reader_error(reader, node, "dim: %s", error.text);
    add_action(rule, ACTION_DIM, "", node->text);
}

void load_rule(struct loader *loader, size_t index)
{
    static const char *const keys[] = {"when", "show", "play", "dim", "else", "priority", NULL};
    struct reader *reader = &loader->reader;
    const struct entry *entry = names_enter(&loader->rules, reader, index);
    const struct node *map = entry->value;
    struct rule_config *rule = &loader->board->rules[index];
    size_t errors = reader->report->added;
    int64_t priority = 0;

    if (!copy_text(rule->name, NAME_SIZE - strlen(RULE_LAYER_PREFIX), entry->key->text))
        reader_error(reader, entry->key, "the name of a rule has at most %zu characters",
                     NAME_SIZE - sizeof(RULE_LAYER_PREFIX));
    if (!expect_map(reader, map, "a rule"))
        return;

    bool misspelt = !expect_keys(reader, map, keys);
    if (node_get(map, "when"))
        load_conditions(loader, node_get(map, "when"), rule);
    else if (!misspelt)
        reader_error(reader, entry->key, "add \"when\", such as: when: {link: eth0}");
    read_integer(reader, map, "priority", INT32_MIN, INT32_MAX, &priority);
    rule->has_priority = node_get(map, "priority");
    rule->priority = priority;

    load_effects(loader, map, "show", rule);
    load_play(loader, map, rule);
    load_dim(reader, node_get(map, "dim"), rule);
    load_effects(loader, map, "else", rule);
    if (!rule->n_actions && reader->report->added == errors)
        reader_error(reader, entry->key,
                     "the rule does nothing; add \"show\", \"play\", \"dim\" or \"else\"");
}

void rule_config_clear(struct rule_config *rule)
{
    for (size_t i = 0; i < rule->n_conditions; i++)
        condition_clear(&rule->conditions[i]);
    for (size_t i = 0; i < rule->n_actions; i++)
        free(rule->actions[i].text);
    free(rule->conditions);
    free(rule->actions);
}
