#include "protocol/command-line.h"

#include <ctype.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "protocol/log.h"
#include "protocol/words.h"

#define EXIT_USAGE 2
/* With --config, --help, --version and the end of the list. */
#define FLAGS_MAX (COMMAND_LINE_SWITCHES + 4)

/* An option's value may be a password, so "--name=value" and "-nvalue" are repeated without it. */
static char *without_value(const char *argument)
{
    bool is_short = argument[0] == '-' && isalpha((unsigned char)argument[1]);

    return xasprintf("%.*s", is_short ? 2 : (int)strcspn(argument, "="), argument);
}

static int wrong_usage(const struct command_line *line, const struct option *flags,
                       const char *argument)
{
    AUTO_FREE char *word = without_value(argument);
    char names[FLAGS_MAX][16];
    struct choices choices = {.word = word};
    struct error error;

    for (size_t i = 0; flags[i].name; i++) {
        snprintf(names[i], sizeof(names[i]), "--%s", flags[i].name);
        choices_add(&choices, names[i]);
    }
    if (choices.nearest && strcmp(choices.nearest, word) == 0)
        error_set(&error, EINVAL, "%s takes no value", word);
    else if (*word == '-')
        choices_error(&choices, "option", &error);
    else
        error_set(&error, EINVAL, "\"%s\" is no option; name %s with --config", word,
                  line->config_noun);
    log_line(LOG_ERR, "%s: %s", line->program, error.text);
    return EXIT_USAGE;
}

int command_line_parse(const struct command_line *line, int argc, char **argv)
{
    struct option flags[FLAGS_MAX] = {{"config", required_argument, NULL, 'c'}};
    size_t count = 1;

    for (size_t i = 0; i < COMMAND_LINE_SWITCHES && line->switches[i].name; i++)
        flags[count++] = (struct option){line->switches[i].name, no_argument, NULL, 's'};
    flags[count++] = (struct option){"help", no_argument, NULL, 'h'};
    flags[count] = (struct option){"version", no_argument, NULL, 'v'};

    while (optind < argc) {
        const char *word = argv[optind];
        int index = -1;
        int letter = getopt_long(argc, argv, "+:c:h", flags, &index);
        const char *long_name = index >= 0 ? flags[index].name : NULL;

        /* An abbreviation that works today could become ambiguous with the next new option. */
        if (long_name && strcspn(word + 2, "=") != strlen(long_name))
            return wrong_usage(line, flags, word);
        switch (letter) {
        case 'c':
        case ':':
            if (letter == ':' || !*optarg) {
                log_line(LOG_ERR, "%s: --config needs the name of %s", line->program,
                         line->config_noun);
                return EXIT_USAGE;
            }
            *line->config = optarg;
            break;
        case 's':
            *line->switches[index - 1].given = true;
            break;
        case 'h':
            fputs(line->help, stdout);
            return EXIT_SUCCESS;
        case 'v':
            printf("%s " LEDD_VERSION "\n", line->program);
            return EXIT_SUCCESS;
        default:
            return wrong_usage(line, flags, word);
        }
    }
    return KEEP_RUNNING;
}
