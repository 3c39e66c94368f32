#include "client/rules/rule.h"

#include <stdlib.h>
#include <string.h>

#include "client/rules/action.h"
#include "protocol/log.h"

/* However a value flaps, a rule acts no more often than this. */
#define APPLY_INTERVAL (100 * MSEC)
/* A rule may log this many lines at once, and then one in each interval. */
#define LOG_BURST 5
#define LOG_INTERVAL (600 * SECOND)

const char *rule_value(const struct rule *rule)
{
    return rule->judges[0].value ? rule->judges[0].value : "";
}

static struct variables variables_of(const struct rule *rule)
{
    struct variables variables = {rule_value(rule)};

    for (size_t i = 0; !variables.address && i < rule->config->n_conditions; i++) {
        const struct watcher *watcher = rule->judges[i].watcher;

        if (watcher->source.kind == SOURCE_LINK)
            variables.address = watcher->reading.address ? watcher->reading.address : "";
    }
    return variables;
}

static void set_reason(struct rule *rule, const char *reason)
{
    usec_t now = client_now();

    if (reason && !rule->reason && rule->log_debt - now <= (LOG_BURST - 1) * LOG_INTERVAL) {
        log_line(LOG_WARNING, "rule \"%s\": %s", rule->config->name, reason);
        rule->log_debt = MAX(rule->log_debt, now) + LOG_INTERVAL;
    }
    free(rule->reason);
    rule->reason = reason ? xstrdup(reason) : NULL;
}

/* Whether the variables suit every action that is taken while the rule holds. */
static bool variables_fit(struct rule *rule, const struct variables *variables)
{
    for (size_t i = 0; i < rule->config->n_actions; i++) {
        const struct action *action = &rule->config->actions[i];
        AUTO_CALL struct call call = {0};

        if (!action->otherwise && strchr(action->text, '$') &&
            action_build(&rule->context->client, &call, rule->config, action, variables, true) < 0)
            return false;
    }
    return true;
}

/* Returns why an action could not be taken, or NULL. */
static const char *take_actions(struct rule *rule, const struct variables *variables)
{
    struct client *client = &rule->context->client;
    const char *reason = NULL;

    for (size_t i = 0; i < rule->config->n_actions; i++) {
        const struct action *action = &rule->config->actions[i];
        struct hold *hold = rule->requests[i];
        AUTO_CALL struct call call = {0};

        if (action->otherwise == rule->holds) {
            hold_drop(hold);
        } else if (action_build(client, &call, rule->config, action, variables, true) < 0) {
            hold_drop(hold);
            reason = client->error.text;
        } else {
            hold_want(hold, action_hash(rule->config, action, variables), call.message);
            reason = reason ? reason : hold->refusal;
        }
    }
    return reason;
}

static void apply(struct timer *timer)
{
    struct rule *rule = CONTAINER_OF(timer, struct rule, timer);
    struct variables variables = variables_of(rule);
    struct error misfit;
    const char *reason = NULL;
    bool holds = true;

    for (size_t i = 0; i < rule->config->n_conditions; i++) {
        /* Acting before every source has been read would flash `else` at the start. */
        if (!rule->judges[i].value)
            return;
        holds &= rule->judges[i].holds;
        reason = reason ? reason : rule->judges[i].problem;
    }
    if (holds && !variables_fit(rule, &variables)) {
        holds = false;
        misfit = rule->context->client.error;
        reason = misfit.text;
    }
    rule->holds = holds;
    rule->applied_at = client_now();

    const char *failure = take_actions(rule, &variables);
    set_reason(rule, reason ? reason : failure);
    rule->context->observer->heard(rule->context->observer);
}

void rule_refresh(struct rule *rule)
{
    timer_advance(&rule->timer, rule->applied_at + APPLY_INTERVAL);
}

static void on_change(struct listener *listener)
{
    rule_refresh(CONTAINER_OF(listener, struct rule, listener));
}

struct rule *rule_new(struct rule_context *context)
{
    static const struct rule_config nothing;
    struct rule *rule = xcalloc(1, sizeof(*rule));

    rule->context = context;
    rule->config = &nothing;
    rule->listener.heard = on_change;
    timer_init(&rule->timer, context->surroundings.event, apply);
    return rule;
}

static void free_judges(struct rule *rule)
{
    for (size_t i = 0; i < rule->config->n_conditions; i++)
        judge_stop(&rule->judges[i]);
    free(rule->judges);
}

static void free_requests(struct rule *rule)
{
    for (size_t i = 0; i < rule->config->n_actions; i++)
        hold_free(rule->requests[i]);
    free(rule->requests);
}

/* The new judges start before the old ones stop, so that a source that stays keeps its watcher. */
static void configure_judges(struct rule *rule, const struct rule_config *config)
{
    if (rule->judges && config->conditions_hash == rule->config->conditions_hash &&
        config->n_conditions == rule->config->n_conditions) {
        for (size_t i = 0; i < config->n_conditions; i++)
            rule->judges[i].condition = &config->conditions[i];
        return;
    }

    struct judge *judges = xcalloc(config->n_conditions, sizeof(*judges));
    for (size_t i = 0; i < config->n_conditions; i++)
        judge_start(&judges[i], &config->conditions[i], &rule->listener,
                    &rule->context->surroundings);
    free_judges(rule);
    rule->judges = judges;
}

/* Takes the request of the old action that has the same place, or makes one. */
static struct hold *inherit_request(struct rule *rule, const struct action *action)
{
    for (size_t i = 0; i < rule->config->n_actions; i++) {
        const struct action *old = &rule->config->actions[i];
        struct hold *hold = rule->requests[i];

        if (hold && old->kind == action->kind && old->otherwise == action->otherwise &&
            strcmp(old->target, action->target) == 0) {
            rule->requests[i] = NULL;
            return hold;
        }
    }
    return hold_new(&rule->context->holds, &rule->listener);
}

void rule_configure(struct rule *rule, const struct rule_config *config)
{
    struct hold **requests = xcalloc(config->n_actions, sizeof(struct hold *));

    configure_judges(rule, config);
    for (size_t i = 0; i < config->n_actions; i++)
        requests[i] = inherit_request(rule, &config->actions[i]);
    free_requests(rule);
    rule->requests = requests;
    rule->config = config;
    rule_refresh(rule);
}

bool rule_shows_shutdown(const struct rule *rule)
{
    bool names_it = false;

    for (size_t i = 0; i < rule->config->n_conditions; i++) {
        const struct condition *condition = &rule->config->conditions[i];
        bool system = condition->source.kind == SOURCE_SYSTEM;

        if (!(system ? word_list_has(&condition->is, "stopping") : rule->judges[i].holds))
            return false;
        names_it |= system;
    }
    return names_it;
}

void rule_leave_behind(struct rule *rule)
{
    struct client *client = &rule->context->client;
    struct variables variables = variables_of(rule);

    if (rule->config->conditions[0].source.kind == SOURCE_SYSTEM)
        variables.value = "stopping";
    for (size_t i = 0; i < rule->config->n_actions; i++) {
        const struct action *action = &rule->config->actions[i];
        AUTO_CALL struct call call = {0};

        if (!action->otherwise && !rule->requests[i]->ran_out &&
            action_build(client, &call, rule->config, action, &variables, false) >= 0)
            sd_bus_call(client->bus, call.message, 0, NULL, NULL);
    }
}

void rule_free(struct rule *rule)
{
    free_judges(rule);
    free_requests(rule);
    timer_release(&rule->timer);
    free(rule->reason);
    free(rule);
}
