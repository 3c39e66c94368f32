/* A walk through the words of a command, in which a unit may stand apart from its number. */
#pragma once

#include "protocol/base.h"

/* Start with {words, words + count}. */
struct cursor {
    char *const *next, *const *end;
    char **joined;
    size_t n_joined;
};

/* Whether a word is left that is not an option. */
bool cursor_at_value(const struct cursor *cursor);
/*
 * If `word` ends in a number, as 2, red:2 and --for=2 do, and the next word is a unit, takes that
 * and gives the two as one, valid until cursor_clear(). Otherwise it gives `word`.
 */
char *cursor_join_unit(struct cursor *cursor, char *word);
/* Takes a word from the heap, to be freed with the joined ones. Returns `word`. */
char *cursor_keep(struct cursor *cursor, char *word);
void cursor_clear(struct cursor *cursor);
