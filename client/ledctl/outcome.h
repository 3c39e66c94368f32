/* What follows an accepted request: --wait, --hold, and the report for --json. */
#pragma once

#include "client/ledctl/cli.h"
#include "client/lib/request.h"

/* Call this before sending a request that will be waited for or held. */
int outcome_listen(struct cli *cli, struct request *request);
/* Waits or holds as asked, and reports. */
int outcome_await(struct cli *cli, struct request *request, bool wait, bool hold);
/* For a signal that cut a wait short: cancels the request, and has ledctl die of the signal. */
int outcome_abandon(struct cli *cli, const struct request *request);
/* Prints nothing without --json. */
void outcome_write_json(const struct cli *cli, const struct request *request);
/* For a request that has finished: warns of an early end, and with `wait` prints its JSON. */
void outcome_report(const struct cli *cli, const struct request *request, bool wait);
