/* Words for a shell's completion, so that the completion script holds no copy of any list. */
#include <inttypes.h>
#include <stdio.h>

#include "client/ledctl/handlers.h"
#include "client/lib/inventory.h"
#include "protocol/words.h"

enum kind {
    KIND_COMMANDS,
    KIND_OPTIONS,
    KIND_SWITCHES,
    KIND_VALUES,
    KIND_COLORS,
    KIND_OUTPUTS, /* this and the rest ask the daemon */
    KIND_DISPLAYS,
    KIND_CHIPS,
    KIND_SCENES,
    KIND_CONTROLS,
    KIND_LAYERS,
    KIND_REQUESTS,
};

static const char *const kinds[] = {"commands", "options",  "switches", "values", "colors",
                                    "outputs",  "displays", "chips",    "scenes", "controls",
                                    "layers",   "requests", NULL};

/* With `switches`, these two print only the options that take no value. */
static void print_flags(const struct flag *flags, size_t count, bool switches)
{
    for (size_t i = 0; i < count && flags[i].name; i++)
        if (switches ? !flags[i].value : flags[i].help != NULL)
            puts(flags[i].name);
}

static void print_request_options(unsigned options, bool switches)
{
    for (int i = 0; i < N_OPTIONS; i++) {
        if (!(options & BIT(i)) || (switches && option_table[i].placeholder))
            continue;
        printf("--%s\n", option_table[i].flag);
        if (option_table[i].other_flag)
            printf("--%s\n", option_table[i].other_flag);
        if (option_table[i].opposite_flag)
            printf("--%s\n", option_table[i].opposite_flag);
    }
    if (options)
        puts("--wait");
}

static void print_options(const struct command *command)
{
    print_flags(global_flags, N_GLOBALS, false);
    if (!command)
        return;
    print_flags(command->flags, COMMAND_FLAGS, false);
    print_request_options(command_options(command), false);
}

static void print_switches(const struct command *commands)
{
    print_flags(global_flags, N_GLOBALS, true);
    for (const struct command *command = commands; command->name; command++)
        print_flags(command->flags, COMMAND_FLAGS, true);
    print_request_options(options_suiting(SUITS_ALL), true);
}

static void print_values(const char *flag)
{
    AUTO_FREE char *word = xasprintf("--%s", flag);
    int option = option_of_word(word);
    const char *const *choices = option < 0 ? NULL : option_table[option].choices;

    while (choices && *choices)
        puts(*choices++);
}

static void print_own_words(const struct command *commands, enum kind kind, const char *name)
{
    if (kind == KIND_COMMANDS) {
        for (const struct command *command = commands; command->name; command++)
            if (command->summary)
                puts(command->name);
    } else if (kind == KIND_OPTIONS) {
        print_options(command_find(commands, name, &(struct error){0}));
    } else if (kind == KIND_SWITCHES) {
        print_switches(commands);
    } else if (kind == KIND_VALUES) {
        print_values(name);
    } else {
        puts("on\noff");
        for (size_t i = 0; color_name(i); i++)
            puts(color_name(i));
    }
}

static void print_board_words(const struct inventory *inventory, enum kind kind, const char *name)
{
    bool of_chips = kind == KIND_CHIPS || kind == KIND_CONTROLS;
    const struct objects *objects = of_chips ? &inventory->chips : &inventory->outputs;
    const struct object *object = objects_find(objects, name);

    if (kind == KIND_SCENES) {
        VALUE_FOREACH (scene, value_get(&inventory->manager, "Scenes"))
            puts(value_text(scene));
    } else if (kind == KIND_CONTROLS && object) {
        VALUE_FOREACH (control, value_get(object->properties, "Controls"))
            puts(control->key);
    } else if (kind == KIND_LAYERS && object) {
        VALUE_FOREACH (layer, value_get(object->properties, "Layers"))
            puts(value_get_text(layer, "name"));
    } else if (kind == KIND_LAYERS && !*name) {
        VALUE_FOREACH (dim, value_get(&inventory->manager, "Dims"))
            puts(value_get_text(dim, "name"));
    } else if (kind == KIND_REQUESTS) {
        VALUE_FOREACH (dim, value_get(&inventory->manager, "Dims"))
            printf("%" PRId64 "\n", value_get_integer(dim, "id"));
        for (size_t i = 0; i < objects->count; i++)
            VALUE_FOREACH (layer, value_get(objects->items[i].properties, "Layers"))
                printf("%" PRId64 "\n", value_get_integer(layer, "id"));
    } else if (kind <= KIND_CHIPS) {
        for (size_t i = 0; i < objects->count; i++)
            if (kind != KIND_DISPLAYS || object_is_display(&objects->items[i]))
                puts(objects->items[i].name);
    }
}

int run_complete(struct cli *cli, const struct invocation *invocation)
{
    AUTO_INVENTORY struct inventory inventory = {0};
    const char *name = invocation->n_words > 1 ? invocation->words[1] : "";

    int kind = word_find(invocation->words[0], kinds, "kind", cli->error);
    if (kind < 0)
        return cli_misused(cli, kind);
    if (kind < KIND_OUTPUTS) {
        print_own_words(invocation->commands, kind, name);
        return 0;
    }

    int result = inventory_load(cli->client, &inventory);
    if (result >= 0)
        print_board_words(&inventory, kind, name);
    return result;
}
