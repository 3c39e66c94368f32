/* $value and $address in the actions of a rule. $$ is a dollar sign. */
#pragma once

#include "protocol/effect.h"

struct variables {
    const char *value;
    const char *address; /* NULL if the rule watches no link */
};

/* Fails for a $ before a brace, or before a word that is no variable of the rule. */
int variables_check(const char *text, const struct variables *variables, struct error *error);
/* The text with its variables filled in. The caller frees it. */
char *variables_fill(const char *text, const struct variables *variables);
/* Parses an effect with the variables in its arguments. On failure `effect` owns nothing. */
int variables_parse_effect(const char *line, const struct variables *variables,
                           struct effect *effect, struct error *error);
/* The same for the level of a dim. */
int variables_parse_level(const char *text, const struct variables *variables, double *level,
                          struct error *error);
