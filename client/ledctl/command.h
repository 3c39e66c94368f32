/* What describes a command: its name, words, flags and help. */
#pragma once

#include "client/ledctl/cli.h"
#include "protocol/effect.h"

#define COMMAND_FLAGS 2

struct invocation;

/* What a command does with the words that are not its own flags. */
enum words {
    WORDS_PLAIN,   /* counts them, and refuses other options */
    WORDS_EFFECT,  /* a name, and the rest for the grammar; the command is named after the effect */
    WORDS_OPTIONS, /* a name or a level, and the options that `suits` allows */
};

struct flag {
    const char *name;  /* with its dashes */
    const char *value; /* the word for its value in the help; NULL if it takes none */
    const char *help;  /* NULL hides the flag */
};

struct command {
    const char *name;
    int (*run)(struct cli *cli, const struct invocation *invocation);
    const char *arguments; /* for the usage line; NULL for an effect: see grammar_arguments() */
    size_t fewest, most;   /* words */
    enum words words;
    unsigned suits; /* for WORDS_OPTIONS */
    struct flag flags[COMMAND_FLAGS];
    const char *summary; /* NULL hides the command */
    const char *details;
    const char *examples; /* a line each */
};

enum {
    GLOBAL_USER,
    GLOBAL_SYSTEM,
    GLOBAL_HOST,
    GLOBAL_JSON,
    GLOBAL_HELP,
    GLOBAL_VERSION,
    N_GLOBALS
};

/* The flags that go with any command. */
extern const struct flag global_flags[N_GLOBALS];

/* `commands` ends with a NULL name. Gives NULL for an unknown name, and suggests the nearest. */
const struct command *command_find(const struct command *commands, const char *name,
                                   struct error *error);
/* The options of the grammar that a command takes, as BIT(option). */
unsigned command_options(const struct command *command);
