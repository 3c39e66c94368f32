/* The command `rules`. */
#include "client/ledctl/handlers.h"
#include "client/ledctl/json.h"
#include "client/ledctl/table.h"

static void print_rules(const struct value *rules)
{
    static const char *const heads[] = {"RULE", "WHEN", "VALUE", "HOLDS"};
    struct table table = {ARRAY_SIZE(heads)};

    for (size_t i = 0; i < ARRAY_SIZE(heads); i++)
        table_add(&table, "%s", heads[i]);
    VALUE_FOREACH (rule, rules) {
        const char *reason = value_get_text(rule, "reason");

        table_add(&table, "%s", value_get_text(rule, "name"));
        table_add(&table, "%s", value_get_text(rule, "when"));
        table_add(&table, "%s", value_get_text(rule, "value"));
        table_add(&table, "%s%s%s", value_get_integer(rule, "holds") ? "yes" : "no",
                  *reason ? ": " : "", reason);
    }
    table_flush(&table, stdout, 0);
}

/* ledd-rules does not stay on a board with no rules, so its absence may be no fault. */
static int explain_absence(struct client *client)
{
    AUTO_VALUE struct value names = {0};

    int result = call_get(client, LEDD_MANAGER, NULL, "Rules", &names);
    if (result < 0 || !names.n_items)
        return result;
    return error_set(&client->error, ECONNREFUSED, "the board has rules, but %s",
                     client->user ? "nothing runs them; start: ledd-rules --user --config FILE"
                                  : "nothing runs them; see why with: systemctl status ledd-rules");
}

int run_rules(struct cli *cli, const struct invocation *invocation)
{
    AUTO_VALUE struct value rules = {VALUE_LIST};
    struct json json = {stdout};

    int result = call_get(cli->client, LEDD_RULES, NULL, "Rules", &rules);
    if (result == -ECONNREFUSED)
        result = explain_absence(cli->client);
    if (result < 0)
        return result;
    if (cli->json) {
        json_open(&json, NULL, '{');
        json_value(&json, "rules", &rules);
        json_close(&json, '}');
    } else if (rules.n_items) {
        print_rules(&rules);
    } else {
        puts("The board file has no rules; \"man ledd-rules\" says how to write one.");
    }
    return 0;
}
