/* The command `dim`: starts, lists and ends dims. */
#include <string.h>

#include "client/ledctl/handlers.h"
#include "client/ledctl/json.h"
#include "client/ledctl/outcome.h"
#include "client/ledctl/status.h"
#include "protocol/units.h"

static int list_dims(struct cli *cli)
{
    AUTO_VALUE struct value dims = {0};
    struct json json = {stdout};

    int result = call_get(cli->client, LEDD_MANAGER, NULL, "Dims", &dims);
    if (result < 0)
        return result;
    if (cli->json) {
        json_open(&json, NULL, '{');
        json_value(&json, "dims", &dims);
        json_close(&json, '}');
    } else if (dims.n_items) {
        status_print_layers(&dims, 0);
    } else {
        puts("Nothing is dimmed.");
    }
    return 0;
}

/* A NULL layer stands for all. */
static int clear_dims(struct cli *cli, const char *layer)
{
    AUTO_VALUE struct value dims = {0};
    bool found = false;

    int result = call_get(cli->client, LEDD_MANAGER, NULL, "Dims", &dims);
    VALUE_FOREACH (dim, &dims) {
        if (result < 0 || (layer && strcmp(value_get_text(dim, "name"), layer) != 0))
            continue;
        result = request_cancel(cli->client, value_get_integer(dim, "id"));
        found = true;
    }
    if (result >= 0 && !found && dims.n_items)
        cli_warn("no dim is named \"%s\"; \"ledctl dim\" lists the others, and --all ends them",
                 layer);
    return result;
}

static int start_dim(struct cli *cli, const char *word, const struct options *options, bool wait)
{
    struct request request = {0};
    double level = 0;

    int result = cli_misused(cli, level_parse(word, "level", &level, cli->error));
    if (result >= 0)
        result = cli_misused(cli, options_check(options, cli->error));
    if (result >= 0 && (wait || options->hold))
        result = outcome_listen(cli, &request);
    if (result >= 0)
        result = request_dim(cli->client, &request, level, options);
    return result < 0 ? result : outcome_await(cli, &request, wait, options->hold);
}

int run_dim(struct cli *cli, const struct invocation *invocation)
{
    const char *level = invocation->name;
    bool clear = invocation_flag(invocation, "--clear"), all = invocation_flag(invocation, "--all");
    struct options options;
    bool wait;

    int result = invocation_options(cli, invocation, &options, &wait);
    if (result < 0)
        return result;
    if (level && !clear && !all)
        return start_dim(cli, level, &options, wait);
    if (!clear && !all && !options.given && !wait)
        return list_dims(cli);
    if (clear && !level && !wait && !(options.given & ~(all ? 0 : BIT(OPTION_LAYER))))
        return clear_dims(cli, all ? NULL : *options.layer ? options.layer : "default");
    return cli_misused(cli, error_set(cli->error, EINVAL,
                                      "dim takes a LEVEL with its options, or else --clear with "
                                      "at most one of --layer and --all"));
}
