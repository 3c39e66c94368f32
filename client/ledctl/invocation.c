/* Sorts the command line into global flags, a command, its flags and its words. */
#include "client/ledctl/invocation.h"

#include <stdlib.h>
#include <string.h>

#include "protocol/grammar.h"
#include "protocol/units.h"
#include "protocol/words.h"

struct scanner {
    struct invocation *invocation;
    struct error *error;
    struct cursor *argv;
    const char *globals[N_GLOBALS];
    bool options_ended;
};

/* Whether `word` is this option, alone or with =VALUE. */
static bool names_flag(const char *word, const char *name)
{
    size_t length = strlen(name);

    return strncmp(word, name, length) == 0 && (!word[length] || word[length] == '=');
}

/* What follows the flag's =, or else the next word, or else "". */
static const char *take_value(struct cursor *argv, const struct flag *flag, char *equals)
{
    if (!equals && !cursor_at_value(argv))
        return "";

    char *value = equals ? equals + 1 : *argv->next++;
    return strcmp(flag->value, "DURATION") == 0 ? cursor_join_unit(argv, value) : value;
}

/* Gives HOST for [USER@]HOST. */
static const char *without_optional_start(const char *placeholder)
{
    return *placeholder == '[' ? strchr(placeholder, ']') + 1 : placeholder;
}

/* Returns 1 if the word is one of the flags, and then stores the flag's value. */
static int take_flag(struct scanner *scanner, const char *word, const struct flag *flags,
                     size_t count, const char **values)
{
    for (size_t i = 0; i < count && flags[i].name; i++) {
        if (!names_flag(word, flags[i].name))
            continue;

        char *equals = strchr(word, '=');
        if (!flags[i].value && equals)
            return error_set(scanner->error, EINVAL, "%s takes no value", flags[i].name);
        values[i] = flags[i].value ? take_value(scanner->argv, &flags[i], equals) : "";
        if (flags[i].value && !values[i][0])
            return error_set(scanner->error, EINVAL, "%s needs %s after it", flags[i].name,
                             without_optional_start(flags[i].value));
        return 1;
    }
    return 0;
}

static int unknown_option(const struct scanner *scanner, const char *word)
{
    const struct command *command = scanner->invocation->command;
    struct choices choices = {.word = word};

    for (size_t i = 0; command && i < COMMAND_FLAGS && command->flags[i].name; i++)
        choices_add(&choices, command->flags[i].name);
    for (size_t i = 0; i < N_GLOBALS; i++)
        choices_add(&choices, global_flags[i].name);
    return choices_error(&choices, "option", scanner->error);
}

static void keep_word(struct invocation *invocation, char *word)
{
    *APPEND(invocation->words, invocation->n_words) = word;
}

/* Keeps one of the grammar's options, with its value, so that the value is not taken for a name. */
static void keep_option(struct scanner *scanner, char *word)
{
    int option = option_of_word(word);

    if (option >= 0 && option_table[option].type != 'b' && !strchr(word, '=') &&
        cursor_at_value(scanner->argv)) {
        keep_word(scanner->invocation, word);
        word = *scanner->argv->next++;
    }
    /* Once the name is known, the grammar can tell a unit from a text. */
    if (option >= 0 && option_table[option].has_unit && !scanner->invocation->name)
        word = cursor_join_unit(scanner->argv, word);
    keep_word(scanner->invocation, word);
}

static int take_option(struct scanner *scanner, char *word)
{
    struct invocation *invocation = scanner->invocation;
    const struct command *command = invocation->command;

    int result = take_flag(scanner, word, global_flags, N_GLOBALS, scanner->globals);
    if (!result && command)
        result = take_flag(scanner, word, command->flags, COMMAND_FLAGS, invocation->flags);
    if (result)
        return result;

    scanner->options_ended = strcmp(word, "--") == 0;
    if (command && command->words != WORDS_PLAIN)
        keep_option(scanner, word);
    else if (!scanner->options_ended)
        return unknown_option(scanner, word);
    return 0;
}

static int take_word(struct scanner *scanner, char *word)
{
    struct invocation *invocation = scanner->invocation;
    const struct command *command = invocation->command;

    if (!scanner->options_ended && strncmp(word, "--", 2) == 0)
        return take_option(scanner, word);
    if (!scanner->options_ended && strcmp(word, "-h") == 0) {
        scanner->globals[GLOBAL_HELP] = "";
    } else if (!command && strcmp(word, "-H") == 0) {
        return take_flag(scanner, "--host", global_flags, N_GLOBALS, scanner->globals);
    } else if (!command) {
        invocation->command = command_find(invocation->commands, word, scanner->error);
        if (!invocation->command)
            return -EINVAL;
        scanner->options_ended = false;
    } else if (command->words != WORDS_PLAIN && !invocation->name) {
        invocation->name = command->fewest ? word : cursor_join_unit(scanner->argv, word);
    } else {
        keep_word(invocation,
                  command->words == WORDS_PLAIN ? cursor_join_unit(scanner->argv, word) : word);
    }
    return 0;
}

/* A surplus word is often meant as a flag or a flag's value, so the error lists the flags. */
static int refuse_surplus(const struct command *command, const char *word, struct error *error)
{
    error_set(error, EINVAL, "\"%.40s\" is one word too many; %s takes %s", word, command->name,
              command->most ? command->arguments : "none");
    for (size_t i = 0; i < COMMAND_FLAGS && command->flags[i].name; i++) {
        const struct flag *flag = &command->flags[i];

        error_set(error, EINVAL, "%s [%s%s%s]", error->text, flag->name, flag->value ? " " : "",
                  flag->value ? flag->value : "");
    }
    return -EINVAL;
}

static int check_words(const struct scanner *scanner)
{
    struct invocation *invocation = scanner->invocation;
    const struct command *command = invocation->command;

    if (invocation->name) {
        keep_word(invocation, NULL);
        memmove(invocation->words + 1, invocation->words,
                (invocation->n_words - 1) * sizeof(*invocation->words));
        invocation->words[0] = invocation->name;
    }
    if (invocation->n_words < command->fewest ||
        (command->words != WORDS_PLAIN && command->fewest && !invocation->name))
        return error_set(scanner->error, EINVAL,
                         "%s needs a name; \"ledctl list\" has the names, and \"ledctl help %s\" "
                         "has examples",
                         command->name, command->name);
    if (invocation->n_words > command->most)
        return refuse_surplus(command, invocation->words[command->most], scanner->error);
    return 0;
}

int invocation_parse(struct invocation *invocation, struct cli *cli, const struct command *commands,
                     int argc, char **argv)
{
    struct scanner scanner = {invocation, cli->error, &invocation->argv};

    *invocation = (struct invocation){.argv = {argv + 1, argv + argc}, .commands = commands};
    while (scanner.argv->next < scanner.argv->end) {
        int result = take_word(&scanner, *scanner.argv->next++);
        if (result < 0)
            return result;
    }
    cli->client->user = scanner.globals[GLOBAL_USER];
    cli->client->host = scanner.globals[GLOBAL_HOST];
    cli->json = scanner.globals[GLOBAL_JSON];
    invocation->help = scanner.globals[GLOBAL_HELP];
    invocation->version = scanner.globals[GLOBAL_VERSION];

    if (cli->client->user && (cli->client->host || scanner.globals[GLOBAL_SYSTEM]))
        return error_set(cli->error, EINVAL, "--user and %s name different buses; choose one",
                         cli->client->host ? "--host" : "--system");
    if (!invocation->command || invocation->help || invocation->version)
        return 0;
    return check_words(&scanner);
}

void invocation_clear(struct invocation *invocation)
{
    cursor_clear(&invocation->argv);
    free(invocation->words);
}

const char *invocation_word(const struct invocation *invocation, size_t index)
{
    return index < invocation->n_words ? invocation->words[index] : NULL;
}

const char *invocation_flag(const struct invocation *invocation, const char *name)
{
    const struct flag *flags = invocation->command->flags;

    for (size_t i = 0; i < COMMAND_FLAGS && flags[i].name; i++)
        if (strcmp(flags[i].name, name) == 0)
            return invocation->flags[i];
    return NULL;
}

int invocation_options(struct cli *cli, const struct invocation *invocation,
                       struct options *options, bool *wait)
{
    const struct command *command = invocation->command;
    size_t first = invocation->name ? 1 : 0, count = invocation->n_words - first;

    int result = grammar_parse_options(count, count ? invocation->words + first : NULL, options,
                                       wait, cli->error);
    if (result < 0)
        return cli_misused(cli, result);

    unsigned misplaced = options->given & ~command_options(command);
    if (!misplaced)
        return 0;
    return cli_misused(cli, error_set(cli->error, EINVAL, "--%s is not for %s",
                                      option_table[__builtin_ctz(misplaced)].flag,
                                      command->suits == SUITS_SCENE
                                          ? "a whole scene; put it on an effect in the board file"
                                          : command->name));
}

int invocation_duration(struct cli *cli, const struct invocation *invocation, const char *name,
                        usec_t *duration)
{
    const char *text = invocation_flag(invocation, name);
    uint32_t ms;

    if (!text)
        return 0;

    int result = duration_parse(text, &ms, cli->error);
    if (result < 0)
        return cli_misused(cli, error_prefix(cli->error, result, "option \"%s\"", name + 2));
    *duration = ms * MSEC;
    return 0;
}
