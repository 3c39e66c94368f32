/* A YAML file as a tree, with aliases and merge keys expanded and duplicate keys refused. */
#pragma once

#include "config/report.h"

enum node_kind { NODE_EMPTY, NODE_SCALAR, NODE_LIST, NODE_MAP };

/* What a comment after a scalar looks like, if it seems meant as a part of the value. */
enum cut { CUT_NONE, CUT_COLOR, CUT_TEXT };

struct node {
    enum node_kind kind;
    unsigned line, column;
    const char *text;          /* a scalar's; otherwise "" */
    const struct node **items; /* a list's items, or a map's values */
    const struct node **keys;  /* a map's keys, all scalars */
    size_t count;
    enum cut cut;
    unsigned cut_column; /* of the # */
};

struct document;

/*
 * Each returns NULL, and adds to the report, for a file that is not YAML or is past a limit. A
 * duplicate key is reported and left out of a tree that is still returned, so that the caller can
 * find the other errors: a file is good only if report.added has not grown.
 */
struct document *document_load(const char *path, struct report *report);
struct document *document_parse(const char *name, const void *data, size_t size,
                                struct report *report);
void document_free(struct document *document);
/* NODE_EMPTY for an empty file. */
const struct node *document_root(const struct document *document);

/* The value of a map's key, or NULL, also if `map` is NULL or no map. It searches in order. */
const struct node *node_get(const struct node *map, const char *key);

/* Where one value may stand for a list of one. An empty list is one value too, to be refused. */
static inline size_t node_length(const struct node *node)
{
    return node->kind == NODE_LIST ? MAX(node->count, 1) : 1;
}

static inline const struct node *node_item(const struct node *node, size_t index)
{
    return node->kind == NODE_LIST && node->count ? node->items[index] : node;
}
