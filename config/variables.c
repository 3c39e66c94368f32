#include "config/variables.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "protocol/grammar.h"
#include "protocol/units.h"

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

static bool skip(const char **at, const char *word)
{
    bool there = strncmp(*at, word, strlen(word)) == 0;

    *at += there ? strlen(word) : 0;
    return there;
}

/* If a variable starts at `*at`, moves past it and gives its text. */
static const char *take_variable(const char **at, const struct variables *variables)
{
    if (skip(at, "$$"))
        return "$";
    if (skip(at, "$value"))
        return variables->value;
    return variables->address && skip(at, "$address") ? variables->address : NULL;
}

int variables_check(const char *text, const struct variables *variables, struct error *error)
{
    for (const char *at = strchr(text, '$'); at; at = strchr(at, '$')) {
        if (take_variable(&at, variables))
            continue;
        if (skip(&at, "$address"))
            return error_set(error, EINVAL, "$address needs a \"link\" under \"when\"");
        if (skip(&at, "${"))
            return error_set(error, EINVAL,
                             "write $value or $address with no braces, or $$ for a dollar sign");

        int length = (int)strspn(++at, LETTERS);
        if (length)
            return error_set(error, EINVAL,
                             "unknown variable $%.*s; use $value or $address, or $$ for a dollar "
                             "sign",
                             MIN(length, 40), at);
    }
    return 0;
}

/* With `for_strftime`, a percent sign in a variable is doubled. */
static char *fill(const char *text, const struct variables *variables, bool for_strftime)
{
    char *filled = NULL;
    size_t size = 0;

    for (const char *at = text; *at;) {
        const char *part = take_variable(&at, variables);

        if (!part)
            *APPEND(filled, size) = *at++;
        for (; part && *part; part++) {
            if (for_strftime && *part == '%')
                *APPEND(filled, size) = '%';
            *APPEND(filled, size) = *part;
        }
    }
    *APPEND(filled, size) = '\0';
    return filled;
}

char *variables_fill(const char *text, const struct variables *variables)
{
    return fill(text, variables, false);
}

/* A gauge that reads 101% is full rather than wrong. */
static char *fill_level(const char *text, const struct variables *variables)
{
    double percent = 0;

    if (strcmp(text, "$value%") == 0)
        decimal_parse(variables->value, -INFINITY, INFINITY, &percent, &(struct error){0});
    if (percent < 0 || percent > 100)
        return xstrdup(percent < 0 ? "0%" : "100%");
    return fill(text, variables, false);
}

static char *fill_argument(const char *argument, enum effect_kind kind, const void *variables)
{
    return kind == EFFECT_BAR ? fill_level(argument, variables)
                              : fill(argument, variables, kind == EFFECT_CLOCK);
}

int variables_parse_effect(const char *line, const struct variables *variables,
                           struct effect *effect, struct error *error)
{
    return grammar_parse_filled(line, fill_argument, variables, effect, error);
}

int variables_parse_level(const char *text, const struct variables *variables, double *level,
                          struct error *error)
{
    AUTO_FREE char *filled = fill_level(text, variables);

    return level_parse(filled, "level", level, error);
}
