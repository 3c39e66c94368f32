/* ledd's command line. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sysexits.h>

#include "daemon/dbus/failed-start.h"
#include "daemon/service.h"
#include "daemon/util/memory.h"
#include "protocol/command-line.h"
#include "protocol/log.h"

static const char help[] =
    "Usage: ledd [OPTION...]\n"
    "Drives the LEDs that a board file describes, for every program on D-Bus.\n"
    "\n"
    "  -c, --config FILE  the board file (" DEFAULT_BOARD ")\n"
    "      --check        check the board file, touch no device, and exit with 0 or 1\n"
    "      --simulate     run the board on chip models\n"
    "      --user         use the session bus\n"
    "      --trace        log each bus transfer\n"
    "  -h, --help         show this help\n"
    "      --version      show the version\n"
    "\n"
    "Examples:\n"
    "  ledd --check --config board.yaml\n"
    "  ledd --simulate --user --config " LEDD_DATA_DIR "/examples/demo.yaml\n"
    "\n"
    "See ledd(8), ledd.yaml(5) and ledctl(1).\n";

/* The folders of chip descriptions. The names point into `list`, and the caller frees the array. */
static const char **split_folders(char *list)
{
    const char **folders = NULL;
    size_t count = 0;

    while (list)
        *APPEND(folders, count) = strsep(&list, ":");
    *APPEND(folders, count) = NULL;
    return folders;
}

static void print_summary(const char *path, const struct board *board)
{
    char name[1024];
    size_t displays = 0;

    for (size_t i = 0; i < board->n_outputs; i++)
        displays += board->outputs[i].kind == OUTPUT_DISPLAY;
    printf("%s is valid: chips %zu, lights %zu, displays %zu, scenes %zu",
           printable(name, sizeof(name), path), board->n_chips, board->n_outputs - displays,
           displays, board->n_scenes);
    if (board->n_rules)
        printf(", rules %zu", board->n_rules);
    putchar('\n');
}

/* Returns the exit status for a bad board file. A service's status keeps it from being restarted.
 */
static int fail_to_start(const struct service_options *options)
{
    if (!getenv("INVOCATION_ID") || !getenv("NOTIFY_SOCKET"))
        return EXIT_FAILURE;
    failed_start_answer_calls(options->user_bus, options->board_path);
    return EX_CONFIG;
}

int main(int argc, char **argv)
{
    struct service_options options = {0};
    bool check = false;
    const struct command_line line = {"ledd",
                                      help,
                                      "a board file",
                                      &options.board_path,
                                      {{"check", &check},
                                       {"simulate", &options.simulate},
                                       {"user", &options.user_bus},
                                       {"trace", &options.trace}}};
    int status = command_line_parse(&line, argc, argv);

    if (status != KEEP_RUNNING)
        return status;
    options.board_optional = !options.board_path;
    if (!options.board_path)
        options.board_path = DEFAULT_BOARD;
    memory_init();

    const char *chip_path = getenv("LEDD_CHIP_PATH");
    AUTO_FREE char *list =
        xstrdup(chip_path ? chip_path : LEDD_DATA_DIR "/chips:" LEDD_CONFIG_DIR "/chips");
    AUTO_FREE const char **folders = split_folders(list);
    CLEANUP(loader_release) struct loader loader = {.chip_folders = folders};
    CLEANUP(report_clear) struct report report = {0};
    struct loaded_board loaded;

    if (!loaded_board_open(&loaded, &loader, options.board_path, options.board_optional && !check,
                           &report))
        return check ? EXIT_FAILURE : fail_to_start(&options);
    if (check) {
        print_summary(options.board_path, loaded.board);
        loaded_board_release(&loaded);
        return EXIT_SUCCESS;
    }
    /* A log reader that has gone, or a file size limit, must not end the daemon. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    return service_run(&options, &loader, &loaded);
}
