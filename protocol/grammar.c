#include "protocol/grammar.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "protocol/cursor.h"
#include "protocol/units.h"
#include "protocol/words.h"

#define BLANKS " \t\r\n"
#define FLAG_SIZE 16
#define CLOCK_FORMAT "%H:%M"

static const struct verb {
    const char *arguments;
    size_t fewest, most;
    unsigned family; /* one of SUITS_* */
    uint32_t default_ms;
} verbs[] = {
    [EFFECT_SET] = {"COLOR", 1, 1, SUITS_STEADY},
    [EFFECT_FADE] = {"COLOR [DURATION]", 1, 2, SUITS_STEADY, 1000},
    [EFFECT_BLINK] = {"[COLOR [ON [OFF]]]", 0, 3, SUITS_CYCLE, 500},
    [EFFECT_BREATHE] = {"[COLOR [PERIOD]]", 0, 2, SUITS_CYCLE, 2000},
    [EFFECT_PATTERN] = {"COLOR:DURATION...", 1, SIZE_MAX, SUITS_CYCLE},
    [EFFECT_TEXT] = {"TEXT", 1, 1, SUITS_TEXT},
    [EFFECT_SCROLL] = {"TEXT", 1, 1, SUITS_TEXT},
    [EFFECT_DRAW] = {"FILE", 1, 1, SUITS_DRAW},
    [EFFECT_BAR] = {"LEVEL [COLOR]", 1, 2, SUITS_BAR},
    [EFFECT_CHASE] = {"[COLOR [PERIOD]]", 0, 2, SUITS_WAVE, 1000},
    [EFFECT_RAINBOW] = {"[PERIOD]", 0, 1, SUITS_WAVE, 5000},
    [EFFECT_CLOCK] = {"[FORMAT]", 0, 1, SUITS_CLOCK},
};

struct parser {
    struct cursor words;
    struct options *options;
    bool *wait;
    const char **arguments; /* the words that are not options */
    size_t n_arguments;
    bool verbatim_arguments, verbatim_options; /* no unit is joined to these */
    argument_filler *fill;
    const void *fill_context;
};

const char *grammar_arguments(enum effect_kind kind)
{
    return verbs[kind].arguments;
}

unsigned grammar_options(enum effect_kind kind)
{
    return options_suiting(verbs[kind].family);
}

static void parser_clear(struct parser *parser)
{
    cursor_clear(&parser->words);
    free(parser->arguments);
}

static int unknown_flag(const struct parser *parser, const char *flag, struct error *error)
{
    char flags[N_OPTIONS][FLAG_SIZE], seconds[N_OPTIONS][FLAG_SIZE];
    struct choices choices = {.word = flag};

    for (int i = 0; i < N_OPTIONS; i++) {
        if (!option_table[i].flag)
            continue;
        snprintf(flags[i], FLAG_SIZE, "--%s", option_table[i].flag);
        choices_add(&choices, flags[i]);

        const char *second = option_table[i].opposite_flag ? option_table[i].opposite_flag
                                                           : option_table[i].other_flag;
        if (second) {
            snprintf(seconds[i], FLAG_SIZE, "--%s", second);
            choices_add(&choices, seconds[i]);
        }
    }
    if (parser->wait)
        choices_add(&choices, "--wait");
    if (strncmp(flag, "--timeout", strlen("--timeout")) == 0)
        choices.nearest = flags[OPTION_TIMEOUT];
    return choices_error(&choices, "option", error);
}

static int parse_wait(const struct parser *parser, const char *value, struct error *error)
{
    if (!parser->wait)
        return error_set(error, EINVAL, "--wait only makes sense to ledctl; leave it out");

    int result = boolean_parse(value ? value : "true", parser->wait, error);
    return result < 0 ? error_prefix(error, result, "option \"wait\"") : 0;
}

static int parse_option(struct parser *parser, const char *word, struct error *error)
{
    AUTO_FREE char *flag = xstrdup(word);
    char *equals = strchr(flag, '=');
    char *value = equals ? equals + 1 : NULL;

    if (equals)
        *equals = '\0';
    if (strcmp(flag, "--wait") == 0)
        return parse_wait(parser, value, error);

    int option = option_of_word(flag);
    if (option < 0)
        return unknown_flag(parser, flag, error);
    if (option_is_opposite(option, flag))
        return value ? error_set(error, EINVAL, "%s takes no value", flag)
                     : options_set_text(parser->options, option, "false", error);
    if (!value && option_table[option].type == 'b')
        return options_set_text(parser->options, option, "true", error);
    /* Taking the next option for a value would hide the slip: --layer --hold. */
    if (!value && !cursor_at_value(&parser->words))
        return error_set(error, EINVAL, "%s needs a value after it", flag);
    if (!value)
        value = *parser->words.next++;
    if (option_table[option].has_unit && !parser->verbatim_options)
        value = cursor_join_unit(&parser->words, value);
    return options_set_text(parser->options, option, value, error);
}

/* A word with one dash is an argument, so that "-" and "-5" need no "--" before them. */
static int sort_words(struct parser *parser, struct error *error)
{
    bool options_ended = false;

    *parser->options = OPTIONS_DEFAULT;
    if (parser->wait)
        *parser->wait = false;
    while (parser->words.next < parser->words.end) {
        char *word = *parser->words.next++;
        if (options_ended || strncmp(word, "--", 2) != 0) {
            *APPEND(parser->arguments, parser->n_arguments) =
                parser->verbatim_arguments ? word : cursor_join_unit(&parser->words, word);
        } else if (!word[2]) {
            options_ended = true;
        } else {
            int result = parse_option(parser, word, error);
            if (result < 0)
                return result;
        }
    }
    return 0;
}

static int parse_step(const char *word, struct step *step, struct error *error)
{
    AUTO_FREE char *color = xstrdup(word);
    char *colon = strchr(color, ':');

    if (!colon)
        return error_set(error, EINVAL, "\"%.40s\" is not COLOR:DURATION; write it like red:500ms",
                         word);
    *colon = '\0';

    int result = color_parse(color, &step->color, error);
    return result < 0 ? result : duration_parse(colon + 1, &step->ms, error);
}

static int parse_steps(const struct parser *parser, struct effect *effect, struct error *error)
{
    for (size_t i = 0; i < parser->n_arguments; i++) {
        int result =
            parse_step(parser->arguments[i], APPEND(effect->steps, effect->n_steps), error);
        if (result < 0)
            return error_prefix(error, result, "step %zu", i + 1);
    }
    return 0;
}

static int parse_color_and_times(const struct parser *parser, struct effect *effect,
                                 struct error *error)
{
    size_t count = parser->n_arguments;

    int result = color_parse(count ? parser->arguments[0] : "on", &effect->color, error);
    if (result < 0 && count && verbs[effect->kind].most > 1 &&
        duration_parse(parser->arguments[0], &(uint32_t){0}, &(struct error){0}) >= 0)
        return error_set(error, EINVAL,
                         "\"%.40s\" is a time, but the colour comes first; write \"on %.40s\" or "
                         "\"red %.40s\"",
                         parser->arguments[0], parser->arguments[0], parser->arguments[0]);
    effect->ms = verbs[effect->kind].default_ms;
    if (result >= 0 && count > 1)
        result = duration_parse(parser->arguments[1], &effect->ms, error);
    if (effect->kind == EFFECT_BLINK)
        effect->off_ms = effect->ms;
    if (result >= 0 && count > 2)
        result = duration_parse(parser->arguments[2], &effect->off_ms, error);
    return result;
}

static int parse_bar(const struct parser *parser, struct effect *effect, struct error *error)
{
    int result =
        parser->n_arguments ? level_parse(parser->arguments[0], "level", &effect->part, error) : 0;

    return result < 0 ? result
                      : color_parse(parser->n_arguments > 1 ? parser->arguments[1] : "on",
                                    &effect->color, error);
}

static int parse_rainbow(const struct parser *parser, struct effect *effect, struct error *error)
{
    effect->ms = verbs[EFFECT_RAINBOW].default_ms;
    return parser->n_arguments ? duration_parse(parser->arguments[0], &effect->ms, error) : 0;
}

/* Names the verbs that the option does suit: "blink, breathe and pattern". */
static int refuse_misplaced(const struct options *options, enum option_id option,
                            enum effect_kind kind, struct error *error)
{
    const struct option_info *info = &option_table[option];
    bool opposite = info->opposite_flag && options_get_number(options, option) == 0;
    char list[128] = "", *end = list;
    const char *last = "";

    for (size_t i = 0; i < ARRAY_SIZE(verbs); i++) {
        if (!(info->suits & verbs[i].family))
            continue;
        end = stpcpy(stpcpy(end, *list ? ", " : ""), last);
        last = effect_names[i];
    }
    return error_set(error, EINVAL, "--%s is for %s%s%s, not for %s; leave it out",
                     opposite ? info->opposite_flag : info->flag, list, *list ? " and " : "", last,
                     effect_names[kind]);
}

static int check_shape(const struct parser *parser, enum effect_kind kind, struct error *error)
{
    const struct verb *verb = &verbs[kind];
    unsigned misplaced = parser->options->given & ~grammar_options(kind);

    if (parser->n_arguments < verb->fewest)
        return error_set(error, EINVAL, "%s needs %s%s", effect_names[kind], verb->arguments,
                         effect_is_picture(kind) ? ""
                                                 : "; a colour that starts with # needs quotes");
    if (parser->n_arguments > verb->most)
        return error_set(
            error, EINVAL, "\"%.40s\" is one word too many; %s takes %s%s",
            parser->arguments[verb->most], effect_names[kind], verb->arguments,
            effect_is_text(kind) || kind == EFFECT_CLOCK ? ", in quotes if it has spaces" : "");
    return misplaced ? refuse_misplaced(parser->options, __builtin_ctz(misplaced), kind, error) : 0;
}

static void fill_arguments(struct parser *parser, enum effect_kind kind)
{
    for (size_t i = 0; parser->fill && i < parser->n_arguments; i++)
        parser->arguments[i] = cursor_keep(
            &parser->words, parser->fill(parser->arguments[i], kind, parser->fill_context));
}

static int parse_effect(struct parser *parser, struct effect *effect, struct error *error)
{
    char *const *first = parser->words.next;

    parser->verbatim_arguments =
        effect_is_text(effect->kind) || effect->kind == EFFECT_DRAW || effect->kind == EFFECT_CLOCK;
    int result = sort_words(parser, error);
    /* In "text --level 50 %", what looks like a unit is the text. */
    if (result >= 0 && parser->verbatim_arguments &&
        parser->n_arguments < verbs[effect->kind].fewest) {
        parser->words.next = first;
        parser->verbatim_options = true;
        result = sort_words(parser, error);
    }
    if (result >= 0)
        result = check_shape(parser, effect->kind, error);
    if (result < 0)
        return result;

    fill_arguments(parser, effect->kind);
    if (effect->kind == EFFECT_PATTERN)
        result = parse_steps(parser, effect, error);
    else if (effect->kind == EFFECT_BAR)
        result = parse_bar(parser, effect, error);
    else if (effect->kind == EFFECT_RAINBOW)
        result = parse_rainbow(parser, effect, error);
    else if (!parser->verbatim_arguments)
        result = parse_color_and_times(parser, effect, error);
    else if (parser->n_arguments)
        effect->text = xstrdup(parser->arguments[0]);
    else
        effect->text = xstrdup(CLOCK_FORMAT);
    return result < 0 ? result : effect_check(effect, error);
}

static int parse_and_clear(struct parser *parser, enum effect_kind kind, struct effect *effect,
                           struct error *error)
{
    *effect = (struct effect){.kind = kind};
    int result = parse_effect(parser, effect, error);
    parser_clear(parser);
    if (result < 0)
        effect_clear(effect);
    return result;
}

int grammar_parse_words(enum effect_kind kind, size_t n_words, char *const *words,
                        struct effect *effect, bool *wait, struct error *error)
{
    struct parser parser = {{words, n_words ? words + n_words : words}, &effect->options, wait};

    return parse_and_clear(&parser, kind, effect, error);
}

int grammar_parse_options(size_t n_words, char *const *words, struct options *options, bool *wait,
                          struct error *error)
{
    struct parser parser = {{words, n_words ? words + n_words : words}, options, wait};

    int result = sort_words(&parser, error);
    if (result >= 0 && parser.n_arguments)
        result = error_set(error, EINVAL, "\"%.40s\" is one word too many; only options may follow",
                           parser.arguments[0]);
    parser_clear(&parser);
    return result;
}

/* Unquotes the word at `*cursor` in place, terminates it, and moves past it. */
static int take_word(char **cursor, struct error *error)
{
    char *from = *cursor, *to = *cursor;
    char quote = 0;

    for (; *from && (quote || !strchr(BLANKS, *from)); from++) {
        bool escapes =
            *from == '\\' && from[1] && (!quote || (quote == '"' && strchr("\"\\$`", from[1])));
        if (escapes)
            *to++ = *++from;
        else if (*from == quote)
            quote = 0;
        else if (!quote && (*from == '"' || *from == '\''))
            quote = *from;
        else
            *to++ = *from;
    }
    if (quote)
        return error_set(error, EINVAL,
                         "a %c opens a quote that never ends; close it, or write \\%c", quote,
                         quote);
    *cursor = *from ? from + 1 : from;
    *to = '\0';
    return 0;
}

int grammar_parse_filled(const char *line, argument_filler *fill, const void *context,
                         struct effect *effect, struct error *error)
{
    AUTO_FREE char *copy = xstrdup(line);
    AUTO_FREE char **words = NULL;
    size_t n_words = 0;

    *effect = (struct effect){0};
    for (char *at = copy + strspn(copy, BLANKS); *at; at += strspn(at, BLANKS)) {
        *APPEND(words, n_words) = at;
        int result = take_word(&at, error);
        if (result < 0)
            return result;
    }
    if (!n_words)
        return error_set(error, EINVAL, "the effect is empty; write one like \"set red\"");

    int kind = word_find(words[0], effect_names, "effect", error);
    if (kind < 0 && color_parse(words[0], &(struct color){0}, &(struct error){0}) >= 0)
        return error_set(error, EINVAL, "an effect starts with a verb; did you mean \"set %.40s\"?",
                         words[0]);
    if (kind < 0)
        return kind;

    struct parser parser = {
        {words + 1, words + n_words}, &effect->options, .fill = fill, .fill_context = context};
    return parse_and_clear(&parser, kind, effect, error);
}

int grammar_parse_line(const char *line, struct effect *effect, struct error *error)
{
    return grammar_parse_filled(line, NULL, NULL, effect, error);
}
