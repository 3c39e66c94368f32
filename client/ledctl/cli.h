/* One run of ledctl: its client, how it prints, and how it ends. */
#pragma once

#include "client/lib/client.h"
#include "protocol/options.h"

enum status { STATUS_DONE, STATUS_FAILED, STATUS_USAGE, STATUS_OFFLINE };

struct cli {
    struct client *client;
    struct error *error; /* the client's; main() prints it after a failure */
    bool json;
    enum status status;
    bool interrupted; /* a stop signal came before the work was done, so ledctl must die of it */
};

/* Marks a failure as the command line's fault. Returns `result`. */
int cli_misused(struct cli *cli, int result);
/* Prints a line on standard error, made printable. */
void cli_warn(const char *format, ...) PRINTF(1, 2);
/* For a command that stays: SIGINT, SIGTERM and SIGHUP set the client's `stop_signal`. */
int cli_catch_signals(struct cli *cli);
/* Unless a layer is named, names one that is this connection's own, such as "stdin:1.42". */
int cli_name_layer(struct cli *cli, const char *prefix, struct options *options);
