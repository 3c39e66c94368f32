/* The command line of a service: --config, --help, --version, and switches of its own. */
#pragma once

#include "protocol/base.h"

#define COMMAND_LINE_SWITCHES 4
#define KEEP_RUNNING (-1)

struct command_line {
    const char *program, *help;
    const char *config_noun; /* what --config names, such as "a board file" */
    const char **config;     /* left alone without --config */
    struct {
        const char *name; /* without its dashes */
        bool *given;
    } switches[COMMAND_LINE_SWITCHES];
};

/* Returns KEEP_RUNNING; or an exit status, after printing the help, the version or a mistake. */
int command_line_parse(const struct command_line *line, int argc, char **argv);
