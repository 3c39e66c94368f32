/* Waits for or holds a request, and reports how it ended. */
#include "client/ledctl/outcome.h"

#include <string.h>

#include "client/ledctl/json.h"

int outcome_listen(struct cli *cli, struct request *request)
{
    int result = request_listen(cli->client, request);

    return result < 0 ? result : cli_catch_signals(cli);
}

int outcome_abandon(struct cli *cli, const struct request *request)
{
    cli->interrupted = true;
    return request_cancel(cli->client, request->id);
}

void outcome_write_json(const struct cli *cli, const struct request *request)
{
    struct json json = {stdout};

    if (!cli->json)
        return;
    json_open(&json, NULL, '{');
    json_integer(&json, "id", request->id);
    json_boolean(&json, "online", cli->status != STATUS_OFFLINE);
    if (request->reason[0])
        json_text(&json, "reason", request->reason);
    json_close(&json, '}');
}

void outcome_report(const struct cli *cli, const struct request *request, bool wait)
{
    if (wait)
        outcome_write_json(cli, request);
    if (strcmp(request->reason, "completed") != 0 && strcmp(request->reason, "expired") != 0)
        cli_warn("the request ended early: it was %s", request->reason);
}

int outcome_await(struct cli *cli, struct request *request, bool wait, bool hold)
{
    if (!wait)
        outcome_write_json(cli, request);
    if (!wait && !hold)
        return 0;

    int result = request_wait(cli->client, request);
    if (result < 0)
        return result;
    /* A signal is the normal end of --hold. Leaving the bus releases the request. */
    if (!request->reason[0])
        return wait ? outcome_abandon(cli, request) : 0;
    outcome_report(cli, request, wait);
    return 0;
}
