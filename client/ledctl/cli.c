/* Warnings, usage errors and stop signals, for every command. */
#include "client/ledctl/cli.h"

#include <signal.h>
#include <stdarg.h>
#include <stdio.h>

int cli_misused(struct cli *cli, int result)
{
    if (result < 0)
        cli->status = STATUS_USAGE;
    return result;
}

void cli_warn(const char *format, ...)
{
    char raw[1024], line[1024];
    va_list args;

    va_start(args, format);
    vsnprintf(raw, sizeof(raw), format, args);
    va_end(args);
    fflush(stdout);
    fprintf(stderr, "ledctl: %s\n", printable(line, sizeof(line), raw));
}

int cli_catch_signals(struct cli *cli)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};

    return client_catch_signals(cli->client, signals, ARRAY_SIZE(signals));
}

int cli_name_layer(struct cli *cli, const char *prefix, struct options *options)
{
    const char *connection;

    if (options->layer[0])
        return 0;

    int result = sd_bus_get_unique_name(cli->client->bus, &connection);
    if (result < 0)
        return client_bus_failed(cli->client, result);
    snprintf(options->layer, sizeof(options->layer), "%s%s", prefix, connection);
    options->given |= BIT(OPTION_LAYER);
    return 0;
}
