/* The command line of ledd-rules. */
#include <signal.h>

#include "client/rules/service.h"
#include "config/board.h"
#include "protocol/command-line.h"

static const char help[] =
    "Usage: ledd-rules [OPTION...]\n"
    "Runs the rules of a board file, so that LEDs follow units, links, files and the time.\n"
    "\n"
    "  -c, --config FILE  the board file (" DEFAULT_BOARD ")\n"
    "      --user         find ledd on the session bus, and read properties there too\n"
    "  -h, --help         show this help\n"
    "      --version      show the version\n"
    "\n"
    "ledd.service starts it. \"ledd --check\" checks the rules, and \"ledctl rules\" shows them.\n"
    "\n"
    "See ledd-rules(8).\n";

int main(int argc, char **argv)
{
    struct rules_options options = {0};
    const struct command_line line = {
        "ledd-rules", help, "a board file", &options.board_path, {{"user", &options.user_bus}}};
    int status = command_line_parse(&line, argc, argv);

    if (status != KEEP_RUNNING)
        return status;
    options.board_optional = !options.board_path;
    if (!options.board_path)
        options.board_path = DEFAULT_BOARD;
    signal(SIGPIPE, SIG_IGN);
    return rules_service_run(&options);
}
