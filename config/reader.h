/* Takes checked values out of a document, and reports what is wrong at its line and column. */
#pragma once

#include "config/document.h"
#include "protocol/units.h"

/* A NULL-terminated list of words. */
#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

struct reader {
    const char *path;
    struct report *report;
    struct report *warnings; /* needed only by reader_warning() */
    char context[96];        /* put before each error, as in: chip "rgb": */
};

/* Sets the context to: WHAT "name". With `what` NULL there is none. */
void reader_enter(struct reader *reader, const char *what, const char *name);
/* Always returns false. */
bool reader_error(struct reader *reader, const struct node *at, const char *format, ...)
    PRINTF(3, 4);
/* For what is valid but probably not meant. The file still loads. */
void reader_warning(struct reader *reader, const struct node *at, const char *format, ...)
    PRINTF(3, 4);

/* Fails unless the node is a scalar. The sentence goes after the name of its key. */
int node_check_scalar(const struct node *node, struct error *error);
/* The position of a key of the map that may be a slip for `word`, or -1. */
int node_find_slip(const struct node *map, const char *word);
/* Whether a NULL-terminated list has exactly this word. */
bool is_listed(const char *word, const char *const *words);

/*
 * All that follow return false or NULL after reporting an error.
 */

/* Whether `node` is a map or a list; an empty node passes, with no items. `what` names it. */
bool expect_map(struct reader *reader, const struct node *node, const char *what);
bool expect_list(struct reader *reader, const struct node *node, const char *what);
/* A scalar's text. */
const char *expect_text(struct reader *reader, const struct node *node, const char *what);
/* Whether all the map's keys are in the NULL-terminated list. */
bool expect_keys(struct reader *reader, const struct node *map, const char *const *keys);
/* Reports key number `index` of the map as not being one of `keys`. */
bool reject_key(struct reader *reader, const struct node *map, size_t index,
                const char *const *keys);

/* Each reads one key of a map. If the key is absent it leaves `value` alone and succeeds. */
bool read_boolean(struct reader *reader, const struct node *map, const char *key, bool *value);
bool read_unsigned(struct reader *reader, const struct node *map, const char *key, unsigned min,
                   unsigned max, unsigned *value);
bool read_integer(struct reader *reader, const struct node *map, const char *key, int64_t min,
                  int64_t max, int64_t *value);
bool read_decimal(struct reader *reader, const struct node *map, const char *key, double min,
                  double max, double *value);
bool read_quantity(struct reader *reader, const struct node *map, const char *key, enum unit unit,
                   int64_t min, int64_t max, int64_t *value);
/* The index, in any letter case, in a NULL-terminated list. */
bool read_choice(struct reader *reader, const struct node *map, const char *key,
                 const char *const *choices, int *value);

static inline bool read_string(struct reader *reader, const struct node *map, const char *key,
                               const char **value)
{
    const struct node *node = node_get(map, key);

    if (node && !expect_text(reader, node, key))
        return false;
    if (node)
        *value = node->text;
    return true;
}

/* As quantity_parse(), and refuses a value past the range with the range. */
int quantity_parse_within(const char *text, enum unit unit, int64_t min, int64_t max,
                          int64_t *value, struct error *error);
