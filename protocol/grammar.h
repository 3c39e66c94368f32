/* The effect grammar: a ledctl command without the output's name. */
#pragma once

#include "protocol/effect.h"

/*
 * Parses the words after the verb: arguments and options in any order, "--" ending the options.
 * A unit may be a word of its own, except in a text.
 * `wait` receives --wait; where it is NULL, --wait is an error. The result has passed
 * effect_check(). On failure `effect` owns nothing.
 */
int grammar_parse_words(enum effect_kind kind, size_t n_words, char *const *words,
                        struct effect *effect, bool *wait, struct error *error);
/* Splits a line as a shell splits quoted words, and parses it, verb first. */
int grammar_parse_line(const char *line, struct effect *effect, struct error *error);
/* Gives the text that stands for one argument of an effect. The grammar frees it. */
typedef char *argument_filler(const char *argument, enum effect_kind kind, const void *context);
/* As grammar_parse_line(). The options are sorted out first, so what is filled in is never one. */
int grammar_parse_filled(const char *line, argument_filler *fill, const void *context,
                         struct effect *effect, struct error *error);
/* Parses words that may only be options, as a scene takes them. `wait` is as above. */
int grammar_parse_options(size_t n_words, char *const *words, struct options *options, bool *wait,
                          struct error *error);
/* The options that mean something to a verb, as BIT(option). */
unsigned grammar_options(enum effect_kind kind);
/* The arguments of a verb as a usage line has them: COLOR [DURATION]. */
const char *grammar_arguments(enum effect_kind kind);
