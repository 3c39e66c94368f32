/* ledd-mqtt's command line. */
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sysexits.h>
#include <unistd.h>

#include "client/lib/client.h"
#include "client/mqtt/bridge.h"
#include "protocol/log.h"

#define DEFAULT_SETTINGS LEDD_CONFIG_DIR "/mqtt.yaml"
#define EXIT_USAGE 2
#define KEEP_RUNNING (-1)

static const char help[] =
    "Usage: ledd-mqtt [OPTION...]\n"
    "Lets an MQTT broker's clients, such as Home Assistant, show effects through ledd.\n"
    "\n"
    "  -c, --config FILE  the configuration (" DEFAULT_SETTINGS ")\n"
    "      --check        check the configuration, connect to nothing, and exit with 0 or 1\n"
    "      --user         use the ledd on the session bus\n"
    "  -h, --help         show this help\n"
    "      --version      show the version\n"
    "\n"
    "See ledd-mqtt(8).\n";

struct arguments {
    const char *path;
    bool check, user_bus;
};

/* Returns an exit status, or KEEP_RUNNING. */
static int parse_arguments(int argc, char **argv, struct arguments *arguments)
{
    static const struct option flags[] = {
        {"config", required_argument, NULL, 'c'}, {"check", no_argument, NULL, 'k'},
        {"user", no_argument, NULL, 'u'},         {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'v'},      {0},
    };

    while (optind < argc) {
        const char *word = argv[optind];
        int index = -1;
        int letter = getopt_long(argc, argv, "+:c:h", flags, &index);
        bool abbreviated = index >= 0 && strcspn(word + 2, "=") != strlen(flags[index].name);

        switch (abbreviated ? '?' : letter) {
        case 'c':
            arguments->path = optarg;
            break;
        case 'k':
            arguments->check = true;
            break;
        case 'u':
            arguments->user_bus = true;
            break;
        case 'h':
            fputs(help, stdout);
            return EXIT_SUCCESS;
        case 'v':
            puts("ledd-mqtt " LEDD_VERSION);
            return EXIT_SUCCESS;
        case ':':
            log_line(LOG_ERR, "ledd-mqtt: --config needs the name of a file");
            return EXIT_USAGE;
        default:
            /* What follows "=" may be a password. */
            log_line(LOG_ERR, "ledd-mqtt: \"%.*s\" is no option; see --help",
                     (int)strcspn(word, "="), word);
            return EXIT_USAGE;
        }
    }
    return KEEP_RUNNING;
}

int main(int argc, char **argv)
{
    struct arguments arguments = {DEFAULT_SETTINGS};
    CLEANUP(settings_clear) struct settings settings = {0};
    CLEANUP(report_clear) struct report report = {0};
    char path[1024];

    int status = parse_arguments(argc, argv, &arguments);
    if (status != KEEP_RUNNING)
        return status;
    if (!settings_load(&settings, arguments.path, &report)) {
        for (size_t i = 0; i < report.count; i++)
            log_line(LOG_ERR, "%s", report.lines[i]);
        return arguments.check ? EXIT_FAILURE : EX_CONFIG;
    }
    if (arguments.check) {
        printf("%s is valid: topics under ledd/%s/ on %s\n",
               printable(path, sizeof(path), arguments.path), settings.id, settings.broker);
        return EXIT_SUCCESS;
    }
    signal(SIGPIPE, SIG_IGN);
    srandom((unsigned)client_now() ^ (unsigned)getpid());
    return bridge_run(&settings, arguments.user_bus);
}
