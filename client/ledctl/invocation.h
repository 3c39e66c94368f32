/* Taking the command line apart. */
#pragma once

#include "client/ledctl/command.h"
#include "protocol/cursor.h"

/* The words point into argv. */
struct invocation {
    struct cursor argv;
    const struct command *commands; /* the whole table */
    const struct command *command;
    char *name; /* of an output or a scene, or a level; also the first of `words`. Or NULL. */
    char **words;
    size_t n_words;
    const char *flags[COMMAND_FLAGS]; /* see invocation_flag() */
    bool help, version;
};

/* Also stores the global flags in `cli`. Clear the invocation even after a failure. */
int invocation_parse(struct invocation *invocation, struct cli *cli, const struct command *commands,
                     int argc, char **argv);
void invocation_clear(struct invocation *invocation);
/* The word at this place, or NULL. */
const char *invocation_word(const struct invocation *invocation, size_t index);
/* The value of one of the command's flags, "" if it takes none, or NULL if it was not given. */
const char *invocation_flag(const struct invocation *invocation, const char *name);
/* Parses the words of a command with WORDS_OPTIONS, and refuses the options that do not suit it. */
int invocation_options(struct cli *cli, const struct invocation *invocation,
                       struct options *options, bool *wait);
/* Leaves `duration` alone if the flag was not given. */
int invocation_duration(struct cli *cli, const struct invocation *invocation, const char *name,
                        usec_t *duration);
