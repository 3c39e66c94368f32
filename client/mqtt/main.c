/* ledd-mqtt's command line. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sysexits.h>
#include <unistd.h>

#include "client/lib/client.h"
#include "client/mqtt/bridge.h"
#include "protocol/command-line.h"
#include "protocol/log.h"

#define DEFAULT_SETTINGS LEDD_CONFIG_DIR "/mqtt.yaml"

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

int main(int argc, char **argv)
{
    const char *path = DEFAULT_SETTINGS;
    bool check = false, user_bus = false;
    const struct command_line line = {
        "ledd-mqtt", help, "a configuration file", &path, {{"check", &check}, {"user", &user_bus}}};
    CLEANUP(settings_clear) struct settings settings = {0};
    CLEANUP(report_clear) struct report report = {0};
    char shown[1024];

    int status = command_line_parse(&line, argc, argv);
    if (status != KEEP_RUNNING)
        return status;
    if (!settings_load(&settings, path, &report)) {
        for (size_t i = 0; i < report.count; i++)
            log_line(LOG_ERR, "%s", report.lines[i]);
        return check ? EXIT_FAILURE : EX_CONFIG;
    }
    if (check) {
        printf("%s is valid: topics under ledd/%s/ on %s\n", printable(shown, sizeof(shown), path),
               settings.id, settings.broker);
        return EXIT_SUCCESS;
    }
    signal(SIGPIPE, SIG_IGN);
    srandom((unsigned)client_now() ^ (unsigned)getpid());
    return bridge_run(&settings, user_bus);
}
