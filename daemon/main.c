/* ledd's command line. */
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sysexits.h>

#include "daemon/dbus/failed-start.h"
#include "daemon/service.h"
#include "daemon/util/memory.h"
#include "protocol/log.h"
#include "protocol/words.h"

#define DEFAULT_BOARD LEDD_CONFIG_DIR "/ledd.yaml"
#define EXIT_USAGE 2
#define KEEP_RUNNING (-1)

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

static const struct option flags[] = {
    {"config", required_argument, NULL, 'c'}, {"check", no_argument, NULL, 'k'},
    {"simulate", no_argument, NULL, 's'},     {"user", no_argument, NULL, 'u'},
    {"trace", no_argument, NULL, 't'},        {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, 'v'},      {0},
};

static int wrong_usage(const char *word)
{
    char names[ARRAY_SIZE(flags)][16];
    struct choices choices = {.word = word};
    struct error error;

    for (size_t i = 0; flags[i].name; i++) {
        snprintf(names[i], sizeof(names[i]), "--%s", flags[i].name);
        choices_add(&choices, names[i]);
    }
    if (*word == '-')
        choices_error(&choices, "option", &error);
    else
        error_set(&error, EINVAL, "\"%s\" is no option; name a board file with --config", word);
    log_line(LOG_ERR, "ledd: %s", error.text);
    return EXIT_USAGE;
}

/* Returns an exit status, or KEEP_RUNNING. */
static int parse_arguments(int argc, char **argv, struct service_options *options, bool *check)
{
    while (optind < argc) {
        const char *word = argv[optind];
        int index = -1;
        int letter = getopt_long(argc, argv, "+:c:h", flags, &index);

        /* An abbreviation that works today could become ambiguous with the next new option. */
        if (index >= 0 && strcspn(word + 2, "=") != strlen(flags[index].name))
            return wrong_usage(word);
        switch (letter) {
        case 'c':
        case ':':
            if (letter == ':' || !*optarg) {
                log_line(LOG_ERR, "ledd: --config needs the name of a board file");
                return EXIT_USAGE;
            }
            options->board_path = optarg;
            options->board_optional = false;
            break;
        case 'k':
            *check = true;
            break;
        case 's':
            options->simulate = true;
            break;
        case 'u':
            options->user_bus = true;
            break;
        case 't':
            options->trace = true;
            break;
        case 'h':
            fputs(help, stdout);
            return EXIT_SUCCESS;
        case 'v':
            puts("ledd " LEDD_VERSION);
            return EXIT_SUCCESS;
        default:
            return wrong_usage(word);
        }
    }
    return KEEP_RUNNING;
}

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
    struct service_options options = {.board_path = DEFAULT_BOARD, .board_optional = true};
    bool check = false;
    int status = parse_arguments(argc, argv, &options, &check);

    if (status != KEEP_RUNNING)
        return status;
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
