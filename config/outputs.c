/* What lights and displays have in common: gamma, balance, effects, and their lists of LEDs. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "config/loader.h"
#include "config/syntax.h"
#include "protocol/grammar.h"

#define GAMMA_DEFAULT 2.2
#define GAMMA_MIN 0.1
#define GAMMA_MAX 10

/* What word processors and keyboards put in place of " and '. */
#define TYPOGRAPHIC_QUOTES "“”„‟‘’‚‛«»‹›″＂＇「『"

#define LIFETIME_OPTIONS                                                                  \
    (BIT(OPTION_LAYER) | BIT(OPTION_PRIORITY) | BIT(OPTION_COUNT) | BIT(OPTION_TIMEOUT) | \
     BIT(OPTION_HOLD) | BIT(OPTION_QUEUE) | BIT(OPTION_CONTINUE))

const char *const on_stop_names[] = {[ON_STOP_KEEP] = "keep", [ON_STOP_DARK] = "dark", NULL};

static bool refuse_cut(struct reader *reader, const struct node *node)
{
    return reader_error(reader, &(struct node){.line = node->line, .column = node->cut_column},
                        "%s", syntax_cut_advice(node->cut));
}

static bool starts_with_typographic_quote(const char *text)
{
    uint32_t code;
    size_t length = utf8_decode(text, &code);

    return length > 1 && memmem(TYPOGRAPHIC_QUOTES, strlen(TYPOGRAPHIC_QUOTES), text, length);
}

/* Whether a word starts with a typographic quote, outside the straight quotes that group words. */
static bool opens_typographic_quote(const char *line)
{
    char open = 0;

    for (const char *at = line; *at; at++) {
        if (*at == open)
            open = 0;
        else if (!open && (*at == '"' || *at == '\''))
            open = *at;
        else if (!open && (at == line || isspace((unsigned char)at[-1])) &&
                 starts_with_typographic_quote(at))
            return true;
    }
    return false;
}

static bool parse_effect(struct reader *reader, const struct node *node,
                         const struct variables *variables, struct effect *effect)
{
    struct error error;

    /* What is left may be a valid effect, as "blink" is. */
    if (node->cut == CUT_COLOR)
        return refuse_cut(reader, node);
    if (!expect_text(reader, node, "effect"))
        return false;
    if ((variables ? variables_parse_effect(node->text, variables, effect, &error)
                   : grammar_parse_line(node->text, effect, &error)) == 0)
        return true;
    if (node->cut)
        return refuse_cut(reader, node);
    if (variables && strchr(error.text, '$'))
        return reader_error(reader, node,
                            "%s (a variable fills in one argument, and no verb or option)",
                            error.text);
    return reader_error(reader, node, "%s%s", error.text,
                        opens_typographic_quote(node->text)
                            ? " (typographic quotes do not group words; use \" instead)"
                            : "");
}

static bool check_effect(struct loader *loader, const struct node *node,
                         const struct output_config *output, struct effect *effect)
{
    struct node font = *node;

    if (effect->kind == EFFECT_DRAW)
        return reader_error(&loader->reader, node,
                            "a board file cannot draw, as the daemon decodes no image files; run "
                            "\"ledctl draw\" instead");
    if (output && output->kind == OUTPUT_LIGHT && effect_is_picture(effect->kind))
        return reader_error(&loader->reader, node,
                            "\"%s\" needs a display, and \"%s\" is a light; use set, fade, blink, "
                            "breathe, pattern or rainbow",
                            effect_names[effect->kind], output->name);
    if (effect->text && starts_with_typographic_quote(effect->text) &&
        opens_typographic_quote(node->text))
        reader_warning(&loader->reader, node,
                       "the typographic quotes will show; use \" instead, or put \" around "
                       "them if they should");
    font.text = effect->options.font;
    return !*font.text || load_font_name(loader, &font, effect->options.font);
}

bool load_effect(struct loader *loader, const struct node *node, const struct output_config *output,
                 const struct variables *variables, struct effect *effect)
{
    if (report_is_full(loader->reader.report) ||
        !parse_effect(&loader->reader, node, variables, effect))
        return false;
    if (check_effect(loader, node, output, effect))
        return true;
    effect_clear(effect);
    return false;
}

bool refuse_options(struct loader *loader, const struct node *node, const struct effect *effect,
                    unsigned options, const char *reason)
{
    for (size_t i = 0; i < N_OPTIONS; i++)
        if (effect->options.given & options & BIT(i))
            return reader_error(&loader->reader, node, "remove --%s: %s", option_table[i].flag,
                                reason);
    return true;
}

static void load_balance(struct reader *reader, const struct node *map, double *balance)
{
    static const char *const keys[] = {"red", "green", "blue", NULL};

    if (!expect_map(reader, map, "balance") || !expect_keys(reader, map, keys))
        return;
    for (size_t i = 0; keys[i]; i++) {
        const struct node *part = node_get(map, keys[i]);
        struct error error;

        if (part && expect_text(reader, part, keys[i]) &&
            fraction_parse(part->text, &balance[i], &error) < 0)
            reader_error(reader, part, "balance of %s: %s", keys[i], error.text);
    }
}

/* An effect that no request owns, and that therefore has no lifetime. NULL after an error. */
static struct effect *load_lasting_effect(struct loader *loader, const struct node *node,
                                          const struct output_config *output, const char *reason)
{
    struct effect effect = {0};

    if (!load_effect(loader, node, output, NULL, &effect))
        return NULL;
    refuse_options(loader, node, &effect, LIFETIME_OPTIONS, reason);
    return xmemdup(&effect, sizeof(effect));
}

static void load_on_stop(struct loader *loader, const struct node *node,
                         struct output_config *output)
{
    static const char advice[] = "on-stop takes keep, dark, or a still effect such as \"set red\"";
    const char *text = expect_text(&loader->reader, node, "on-stop");

    for (size_t i = 0; text && on_stop_names[i]; i++)
        if (word_equal(text, on_stop_names[i]))
            output->on_stop = i;
    if (!text || output->on_stop != ON_STOP_UNSTATED)
        return;
    if (!node->cut && !strchr(text, ' ')) {
        reader_error(&loader->reader, node, "%s, not \"%.40s\"", advice, text);
        return;
    }

    output->on_stop = ON_STOP_EFFECT;
    output->stop_effect =
        load_lasting_effect(loader, node, output, "on-stop shows above all layers, and stays");
    if (output->stop_effect && output->stop_effect->kind != EFFECT_SET &&
        output->stop_effect->kind != EFFECT_TEXT && output->stop_effect->kind != EFFECT_BAR)
        reader_error(&loader->reader, node, "nothing moves once ledd has stopped; %s", advice);
}

void load_output(struct loader *loader, size_t index)
{
    const struct node *map = loader->outputs.entries[index].value;
    struct output_config *output = &loader->board->outputs[index];

    output->gamma = output->derived || node_get(map, "lights") ? 0 : GAMMA_DEFAULT;
    output->on_stop = ON_STOP_UNSTATED;
    for (size_t i = 0; i < ARRAY_SIZE(output->balance); i++)
        output->balance[i] = 1;

    read_decimal(&loader->reader, map, "gamma", GAMMA_MIN, GAMMA_MAX, &output->gamma);
    if (node_get(map, "balance"))
        load_balance(&loader->reader, node_get(map, "balance"), output->balance);
    if (node_get(map, "default"))
        output->default_effect =
            load_lasting_effect(loader, node_get(map, "default"), output,
                                "a default lies below all layers and never ends");
    if (node_get(map, "on-stop"))
        load_on_stop(loader, node_get(map, "on-stop"), output);
}

int output_form(struct loader *loader, const struct entry *entry, const char *const *keys,
                const char *advice)
{
    int form = -1;

    for (int i = 0; keys[i]; i++) {
        const struct node *node = node_get(entry->value, keys[i]);

        if (node && form >= 0) {
            reader_error(&loader->reader, node, "it has both \"%s\" and \"%s\"; keep one",
                         keys[form], keys[i]);
            return -1;
        }
        if (node)
            form = i;
    }
    if (form < 0 && !entry->flawed)
        reader_error(&loader->reader, entry->key, "%s", advice);
    return form;
}

bool reserve_elements(struct loader *loader, size_t index, size_t count)
{
    if (loader->n_elements > LIMIT_BOARD_ELEMENTS)
        return false;
    loader->n_elements += count;
    if (loader->n_elements > LIMIT_BOARD_ELEMENTS)
        return reader_error(&loader->reader, loader->outputs.entries[index].key,
                            "the board has too many LEDs; the limit is %u, where an LED counts "
                            "again in each group and region",
                            LIMIT_BOARD_ELEMENTS);
    loader->board->outputs[index].elements = xcalloc(count, sizeof(struct element));
    return true;
}

void add_dot(struct output_config *output, const struct board *board, size_t chip, unsigned dot,
             unsigned place)
{
    if (!board->chips[chip].shape.color) {
        output->elements[output->n_elements++] = (struct element){chip, dot, place, COMPONENT_MONO};
        return;
    }
    for (enum component c = 0; c < COMPONENT_MONO; c++)
        output->elements[output->n_elements++] = (struct element){chip, 3 * dot + c, place, c};
}

static int compare_elements(const void *left, const void *right)
{
    const struct element *a = left, *b = right;

    if (a->chip != b->chip)
        return a->chip < b->chip ? -1 : 1;
    return (a->led > b->led) - (a->led < b->led);
}

void sort_elements(struct output_config *output)
{
    struct element *elements = output->elements;
    size_t kept = 0;

    qsort(elements, output->n_elements, sizeof(*elements), compare_elements);
    for (size_t i = 0; i < output->n_elements; i++)
        if (!kept || compare_elements(&elements[kept - 1], &elements[i]) != 0)
            elements[kept++] = elements[i];
    output->n_elements = kept;
    for (size_t i = 0; i < kept; i++)
        output->color |= elements[i].component != COMPONENT_MONO;
}
