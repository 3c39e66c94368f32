/* ledctl: runs one command, and turns its result into a message and an exit status. */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/ledctl/commands.h"
#include "client/ledctl/help.h"
#include "client/ledctl/invocation.h"
#include "client/ledctl/json.h"

static void print_version(const struct cli *cli)
{
    struct json json = {stdout};

    if (!cli->json) {
        puts("ledctl " LEDD_VERSION);
        return;
    }
    json_open(&json, NULL, '{');
    json_text(&json, "version", LEDD_VERSION);
    json_close(&json, '}');
}

static int run(struct cli *cli, const struct invocation *invocation)
{
    if (invocation->help) {
        help_print(stdout, command_table, invocation->command);
    } else if (invocation->version) {
        print_version(cli);
    } else if (invocation->command) {
        return invocation->command->run(cli, invocation);
    } else {
        help_print(stderr, command_table, NULL);
        cli->status = STATUS_USAGE;
    }
    return 0;
}

/* A shell only stops a script or a loop if its command died of the signal. */
static void die_of(int number)
{
    sigset_t set;

    sigemptyset(&set);
    sigaddset(&set, number);
    signal(number, SIG_DFL);
    raise(number);
    sigprocmask(SIG_UNBLOCK, &set, NULL);
}

/*
 * The number of a closed standard stream would go to the next file that is opened, which ledctl
 * would then take for that stream. A file that is open the wrong way round fails as a closed one.
 */
static void reserve_closed_streams(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) < 0 &&
            open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) < 0)
            return;
}

int main(int argc, char **argv)
{
    struct client client = CLIENT_INIT;
    struct cli cli = {&client, &client.error};
    struct invocation invocation;

    reserve_closed_streams();
    int result = cli_misused(&cli, invocation_parse(&invocation, &cli, command_table, argc, argv));
    if (result >= 0)
        result = run(&cli, &invocation);
    if (result >= 0 && (fflush(stdout) != 0 || ferror(stdout)))
        result = error_set(&client.error, EIO, "cannot write the output: %s", strerror(errno));
    if (result < 0)
        cli_warn("%s", client.error.text);

    client_close(&client);
    invocation_clear(&invocation);
    if (cli.interrupted)
        die_of(client.stop_signal);
    return result < 0 && cli.status != STATUS_USAGE ? STATUS_FAILED : (int)cli.status;
}
