/* The table of options, and checking, storing and reading their values. */
#include "protocol/options.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "protocol/units.h"
#include "protocol/words.h"

#define SPEED_MIN 0.01
#define SPEED_MAX 1000

#define FIELD(name) .offset = offsetof(struct options, name)

const struct option_info option_table[N_OPTIONS] = {
    [OPTION_LAYER] = {"layer", "layer", 's', FIELD(layer), SUITS_ALL, "LAYER",
                      "The layer to write; it replaces what that held"},
    [OPTION_PRIORITY] = {"priority", "priority", 'i', FIELD(priority), SUITS_ALL, "N",
                         "The highest layer shows (0)"},
    [OPTION_TIMEOUT] = {"timeout-ms", "for", 'u', FIELD(timeout_ms), SUITS_ALL, "DURATION",
                        "Remove it after this long", .has_unit = true},
    [OPTION_COUNT] = {"count", "count", 'u', FIELD(count), SUITS_SHOWN, "N",
                      "Remove it after this many cycles"},
    [OPTION_HOLD] = {"hold", "hold", 'b', FIELD(hold), SUITS_ALL, NULL,
                     "Stay running, and remove it when ledctl ends"},
    [OPTION_EXACT] = {"exact", "exact", 'b', FIELD(exact), SUITS_SHOWN, NULL,
                      "Keep exact time: never hand it to a chip's engine"},
    [OPTION_LEVEL] = {"level", "level", 's', FIELD(level), SUITS_EFFECTS | SUITS_STREAM, "LEVEL",
                      "Scale its colours, text or picture (100%)", .has_unit = true,
                      .other_flag = "color"},
    [OPTION_SPEED] = {"speed", "speed", 'd', FIELD(speed), SUITS_TEXT | SUITS_CLOCK, "DOTS_PER_S",
                      "How fast a text scrolls (10)"},
    [OPTION_DIRECTION] = {"direction", "direction", 's', FIELD(direction),
                          SUITS_TEXT | SUITS_BAR | SUITS_WAVE, "WAY",
                          "Where it moves to: left, right, up or down", .choices = direction_names},
    [OPTION_FONT] = {"font", "font", 's', FIELD(font), SUITS_TEXT | SUITS_CLOCK, "FONT",
                     "A built-in font, or one of the board file"},
    [OPTION_ALIGN] = {"align", "align", 's', FIELD(align), SUITS_TEXT | SUITS_CLOCK, "SIDE",
                      "Where a text stands: left, center or right", .choices = align_names},
    [OPTION_PHASE] = {"phase", "phase", 'd', FIELD(phase), SUITS_CYCLE, "PART",
                      "Start late by a part of a cycle, as 25% or 0.25", .has_unit = true},
    [OPTION_CONTINUE] = {"continue", "continue", 'b', FIELD(continues), SUITS_REPEATING, NULL,
                         "Go on from where the effect that it replaces is",
                         .opposite_flag = "restart",
                         .opposite_help = "Start afresh, even in place of the same effect"},
    [OPTION_QUEUE] = {"queue", "queue", 'b', FIELD(queue), SUITS_SHOWN | SUITS_DIM, NULL,
                      "Wait for earlier queued requests to end"},
    [OPTION_SYNC] = {"sync", "sync", 'b', FIELD(sync), SUITS_REPEATING, NULL,
                     "Keep in step with other --sync effects of its period"},
    [OPTION_GAP] = {"gap", "gap", 'u', FIELD(gap), SUITS_TEXT, "DOTS",
                    "A scroll follows its own end after this many dots"},
    [OPTION_PAUSE] = {"pause-ms", "pause", 'u', FIELD(pause_ms), SUITS_TEXT, "DURATION",
                      "A scroll stands this long with its start at the edge", .has_unit = true},
    [OPTION_BLINK_COLON] = {"blink-colon", "blink-colon", 'b', FIELD(blink_colon), SUITS_CLOCK,
                            NULL, "Darken the colons for half of each second"},
    [OPTION_CHANNELS] = {"channels", NULL, 'u', FIELD(channels)},
};

const char *const direction_names[] = {"left", "right", "up", "down", NULL};
const char *const align_names[] = {"left", "center", "right", NULL};

int option_find(const char *name, struct error *error)
{
    struct choices choices = {.word = name};

    for (int i = 0; i < N_OPTIONS; i++)
        if (strcmp(name, option_table[i].name) == 0)
            return i;
    for (int i = 0; i < N_OPTIONS; i++)
        choices_add(&choices, option_table[i].name);
    return choices_error(&choices, "option", error);
}

/* Whether `word` is --FLAG or --FLAG=VALUE. `flag` may be NULL. */
static bool states_flag(const char *word, const char *flag)
{
    return flag && strncmp(word, "--", 2) == 0 && strncmp(word + 2, flag, strlen(flag)) == 0 &&
           strchr("=", word[2 + strlen(flag)]);
}

int option_of_word(const char *word)
{
    for (int i = 0; i < N_OPTIONS; i++)
        if (states_flag(word, option_table[i].flag) ||
            states_flag(word, option_table[i].other_flag) || option_is_opposite(i, word))
            return i;
    return -1;
}

bool option_is_opposite(enum option_id option, const char *word)
{
    return states_flag(word, option_table[option].opposite_flag);
}

unsigned options_suiting(unsigned suits)
{
    unsigned options = 0;

    for (int i = 0; i < N_OPTIONS; i++)
        if (option_table[i].suits & suits)
            options |= BIT(i);
    return options;
}

int align_parse(const char *text, enum align *align, struct error *error)
{
    int index = word_equal(text, "centre") ? ALIGN_CENTER
                                           : word_find(text, align_names, "alignment", error);

    if (index < 0)
        return index;
    *align = index;
    return 0;
}

static int check_whole(double number, double min, double max, struct error *error)
{
    if (number != floor(number))
        return error_set(error, EINVAL, "%g is not a whole number", number);
    if (number < min || number > max)
        return error_set(error, EINVAL, "%.0f is out of range; use %.0f to %.0f", number, min, max);
    return 0;
}

/* The comparisons are written so that NaN fails them. */
static int check_number(enum option_id option, double number, struct error *error)
{
    if (option == OPTION_SPEED && !(number >= SPEED_MIN && number <= SPEED_MAX))
        return error_set(error, EINVAL, "%g is out of range; use %g to %d dots a second", number,
                         SPEED_MIN, SPEED_MAX);
    if (option == OPTION_PHASE && !(number >= 0 && number < 1))
        return error_set(error, EINVAL, "%g is out of range; use 0 to below 1, which is 100%%",
                         number);

    if (option == OPTION_GAP)
        return check_whole(number, 0, LIMIT_SCROLL_GAP, error);
    if (option == OPTION_CHANNELS && number != 1 && number != 3)
        return error_set(error, EINVAL,
                         "a dot has 1 channel, grey, or 3, red, green and blue; not %g", number);

    switch (option_table[option].type) {
    case 'i':
        return check_whole(number, INT32_MIN, INT32_MAX, error);
    case 'u':
        return check_whole(number, 0, UINT32_MAX, error);
    case 'b':
        return check_whole(number, 0, 1, error);
    case 'd':
        return 0;
    default:
        return error_set(error, EINVAL, "it takes a string, not a number");
    }
}

static int store_number(struct options *options, enum option_id option, double number,
                        struct error *error)
{
    int result = check_number(option, number, error);
    if (result < 0)
        return result;

    void *field = (char *)options + option_table[option].offset;
    switch (option_table[option].type) {
    case 'i':
        *(int32_t *)field = (int32_t)number;
        break;
    case 'u':
        *(uint32_t *)field = (uint32_t)number;
        break;
    case 'b':
        *(bool *)field = number != 0;
        break;
    default:
        *(double *)field = number;
    }
    return 0;
}

static int parse_number(enum option_id option, const char *text, double *number,
                        struct error *error)
{
    const struct option_info *info = &option_table[option];
    int64_t whole = 0;
    uint32_t ms = 0;
    bool flag = false;
    int result;

    if (option == OPTION_SPEED)
        return decimal_parse(text, SPEED_MIN, SPEED_MAX, number, error);
    if (info->type == 'd')
        return fraction_parse(text, number, error);
    if (info->type == 'b') {
        result = boolean_parse(text, &flag, error);
        *number = flag;
    } else if (info->has_unit) {
        result = duration_parse(text, &ms, error);
        *number = ms;
    } else {
        result = info->type == 'u' ? integer_parse(text, 0, UINT32_MAX, &whole, error)
                                   : integer_parse(text, INT32_MIN, INT32_MAX, &whole, error);
        *number = (double)whole;
    }
    return result;
}

static int store_layer(struct options *options, const char *text, struct error *error)
{
    char shown[NAME_SIZE];

    if (strlen(text) >= NAME_SIZE)
        return error_set(error, EINVAL, "the name is longer than %d bytes", NAME_SIZE - 1);
    if (strcmp(printable(shown, sizeof(shown), text), text) != 0)
        return error_set(error, EINVAL, "\"%s\" is not printable UTF-8; choose another name", text);
    copy_text(options->layer, sizeof(options->layer), text);
    return 0;
}

/* Whether the font exists is for the daemon to say. */
static int store_font(struct options *options, const char *text, struct error *error)
{
    if (strlen(text) >= NAME_SIZE)
        return error_set(error, EINVAL, "the name is longer than %d bytes", NAME_SIZE - 1);
    printable(options->font, sizeof(options->font), text);
    return 0;
}

static int store_text(struct options *options, enum option_id option, const char *text,
                      struct error *error)
{
    double number;
    int result;

    switch (option) {
    case OPTION_LAYER:
        return store_layer(options, text, error);
    case OPTION_FONT:
        return store_font(options, text, error);
    case OPTION_ALIGN:
        return align_parse(text, &options->align, error);
    case OPTION_LEVEL:
        result = color_parse(text, &options->tint, error);
        options->level = color_level(options->tint);
        return result;
    case OPTION_DIRECTION:
        result = word_find(text, direction_names, "direction", error);
        if (result >= 0)
            options->direction = result;
        return result;
    default:
        result = parse_number(option, text, &number, error);
        return result < 0 ? result : store_number(options, option, number, error);
    }
}

int options_set_text(struct options *options, enum option_id option, const char *text,
                     struct error *error)
{
    int result = store_text(options, option, text, error);
    if (result < 0)
        return error_prefix(error, result, "option \"%s\"", option_table[option].flag);
    options->given |= BIT(option);
    return 0;
}

int options_set_number(struct options *options, enum option_id option, double number,
                       struct error *error)
{
    int result = store_number(options, option, number, error);
    if (result < 0)
        return error_prefix(error, result, "option \"%s\"", option_table[option].name);
    options->given |= BIT(option);
    return 0;
}

const char *options_get_text(const struct options *options, enum option_id option,
                             char buffer[NAME_SIZE])
{
    const struct option_info *info = &option_table[option];
    const void *field = (const char *)options + info->offset;

    if (option == OPTION_LEVEL && !color_is_gray(options->tint))
        return color_format(options->tint, buffer);
    if (option == OPTION_LEVEL) {
        snprintf(buffer, NAME_SIZE, "%u", options->level);
        return buffer;
    }
    return info->choices ? info->choices[*(const unsigned *)field] : field;
}

double options_get_number(const struct options *options, enum option_id option)
{
    const void *field = (const char *)options + option_table[option].offset;

    switch (option_table[option].type) {
    case 'i':
        return *(const int32_t *)field;
    case 'u':
        return *(const uint32_t *)field;
    case 'b':
        return *(const bool *)field;
    default:
        return *(const double *)field;
    }
}

int options_check_suit(const struct options *options, unsigned suits, const char *what,
                       struct error *error)
{
    unsigned misplaced = options->given & ~options_suiting(suits);

    if (misplaced)
        return error_set(error, EINVAL, "the option \"%s\" means nothing to %s",
                         option_table[__builtin_ctz(misplaced)].name, what);
    return 0;
}

int options_check(const struct options *options, struct error *error)
{
    if (options->queue && !options->count && !options->timeout_ms)
        return error_set(error, EINVAL,
                         "a queued request must end, or the next would wait for ever; give it a "
                         "count or a timeout (--for)");
    return 0;
}
