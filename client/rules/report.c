#include "client/rules/report.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ANNOUNCE_INTERVAL (250 * MSEC)

static void describe_condition(FILE *out, const struct condition *condition)
{
    const struct source_config *source = &condition->source;
    const char *last_word = strrchr(source->name, ' ');

    fputs(source_names[source->kind], out);
    if (source->kind == SOURCE_SYSTEM)
        for (size_t i = 0; i < condition->is.count; i++)
            fprintf(out, "%s %s", i ? "," : "", condition->is.words[i]);
    else
        fprintf(out, " %s", source->kind == SOURCE_PROPERTY ? last_word + 1 : source->name);
}

static int append_text(sd_bus_message *reply, const char *key, const char *text)
{
    /* At worst, printable() turns every byte into \xNN. */
    char safe[4 * LIMIT_RULE_VALUE_BYTES + 1];

    return sd_bus_message_append(reply, "{sv}", key, "s", printable(safe, sizeof(safe), text));
}

static const char *reason_of(const struct rule *rule)
{
    for (size_t i = 0; i < rule->config->n_conditions; i++)
        if (!rule->judges[i].value)
            return "waiting for the first value";
    return rule->reason ? rule->reason : "";
}

static int append_rule(sd_bus_message *reply, const struct rule *rule)
{
    char when[LIMIT_RULE_VALUE_BYTES] = "";
    FILE *out = fmemopen(when, sizeof(when) - 1, "w");

    if (!out)
        return -errno;
    for (size_t i = 0; i < rule->config->n_conditions; i++) {
        fputs(i ? " and " : "", out);
        describe_condition(out, &rule->config->conditions[i]);
    }
    fclose(out);

    const char *const texts[][2] = {{"name", rule->config->name},
                                    {"when", when},
                                    {"value", rule_value(rule)},
                                    {"reason", reason_of(rule)}};
    int result = sd_bus_message_open_container(reply, 'a', "{sv}");
    for (size_t i = 0; result >= 0 && i < ARRAY_SIZE(texts); i++)
        result = append_text(reply, texts[i][0], texts[i][1]);
    if (result >= 0)
        result = sd_bus_message_append(reply, "{sv}", "holds", "b", rule->holds);
    return result < 0 ? result : sd_bus_message_close_container(reply);
}

static int get_rules(sd_bus *bus, const char *path, const char *interface, const char *property,
                     sd_bus_message *reply, void *context, sd_bus_error *error)
{
    const struct rulebook *book = ((const struct rules_report *)context)->book;
    int result = sd_bus_message_open_container(reply, 'a', "a{sv}");

    for (size_t i = 0; result >= 0 && i < book->count; i++)
        result = append_rule(reply, book->rules[i]);
    return result < 0 ? result : sd_bus_message_close_container(reply);
}

static void announce(struct timer *timer)
{
    struct rules_report *report = CONTAINER_OF(timer, struct rules_report, timer);

    report->announced_at = client_now();
    sd_bus_emit_properties_changed(report->book->context.client.bus, LEDD_RULES_PATH, LEDD_RULES,
                                   "Rules", NULL);
}

static void on_change(struct listener *listener)
{
    struct rules_report *report = CONTAINER_OF(listener, struct rules_report, listener);

    timer_advance(&report->timer, report->announced_at + ANNOUNCE_INTERVAL);
}

int rules_report_start(struct rules_report *report, const struct rulebook *book)
{
    static const sd_bus_vtable vtable[] = {
        SD_BUS_VTABLE_START(0),
        SD_BUS_PROPERTY("Rules", "aa{sv}", get_rules, 0, SD_BUS_VTABLE_PROPERTY_EMITS_INVALIDATION),
        SD_BUS_VTABLE_END,
    };

    *report = (struct rules_report){book, {on_change}};
    timer_init(&report->timer, book->context.surroundings.event, announce);
    return sd_bus_add_object_vtable(book->context.client.bus, NULL, LEDD_RULES_PATH, LEDD_RULES,
                                    vtable, report);
}

void rules_report_stop(struct rules_report *report)
{
    timer_release(&report->timer);
}
