/* Finds a command by name, and the flags and options that it takes. */
#include "client/ledctl/command.h"

#include <string.h>

#include "protocol/grammar.h"
#include "protocol/words.h"

const struct flag global_flags[N_GLOBALS] = {
    [GLOBAL_USER] = {"--user", NULL, "Talk to a ledd on the session bus"},
    [GLOBAL_SYSTEM] = {"--system"},
    [GLOBAL_HOST] = {"--host", "[USER@]HOST", "Talk to the ledd of another board, over ssh"},
    [GLOBAL_JSON] = {"--json", NULL, "Print JSON"},
    [GLOBAL_HELP] = {"--help", NULL, "Print this, or after a command its own help"},
    [GLOBAL_VERSION] = {"--version", NULL, "Print the version"},
};

const struct command *command_find(const struct command *commands, const char *name,
                                   struct error *error)
{
    struct choices choices = {.word = name};

    for (const struct command *command = commands; command->name; command++)
        if (strcmp(name, command->name) == 0)
            return command;
    for (const struct command *command = commands; command->name; command++)
        if (command->summary)
            choices_add(&choices, command->name);
    choices_error(&choices, "command", error);
    return NULL;
}

unsigned command_options(const struct command *command)
{
    struct error error;

    if (command->words != WORDS_EFFECT)
        return options_suiting(command->suits);

    /* The grammar lets --count through for these, so that effect_check() can say what to use.
     */
    int kind = word_find(command->name, effect_names, "effect", &error);
    bool never_ends = kind == EFFECT_SET || kind == EFFECT_BAR || kind == EFFECT_CLOCK;
    return grammar_options(kind) & ~(never_ends ? BIT(OPTION_COUNT) : 0);
}
