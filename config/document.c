#include "config/document.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/index.h"
#include "config/syntax.h"
#include "protocol/names.h"
#include "protocol/words.h"

/* Merges within merges copy their keys again, with no alias to count. */
#define LIMIT_MERGED_KEYS 100000

/* An alias shares its anchor's node, so the limits are held against these sums. */
struct stored_node {
    struct node node;
    struct stored_node *next;
    uint32_t bytes; /* about what it takes to write it out */
    uint8_t height; /* the levels of lists and maps in it */
    bool merges;    /* the key << */
    char text[];
};

struct document {
    struct stored_node *nodes;
    const struct node *root;
};

struct builder {
    const char *name;
    struct report *report;
    struct document *document;
    struct source source;
    yaml_parser_t parser;
    yaml_event_t event;
    size_t bytes; /* of the file, with the aliases so far written out */
    size_t merged_keys;
    struct index anchors;
    struct stored_node **anchored;
    size_t n_anchored;
    unsigned open_brackets;
    const struct node *last_in_brackets;
};

static struct stored_node *build_node(struct builder *builder, unsigned depth, bool is_key);

#define FAIL(builder, ...)                                                               \
    report_add((builder)->report, (builder)->name, (builder)->event.start_mark.line + 1, \
               (builder)->event.start_mark.column + 1, __VA_ARGS__)

static bool advance(struct builder *builder)
{
    yaml_event_delete(&builder->event);
    if (yaml_parser_parse(&builder->parser, &builder->event))
        return true;
    syntax_explain(&builder->parser, &builder->source, builder->last_in_brackets, builder->name,
                   builder->report);
    return false;
}

static struct stored_node *new_node(struct builder *builder, enum node_kind kind, const char *text)
{
    size_t size = strlen(text) + 1;
    struct stored_node *stored = xcalloc(1, sizeof(*stored) + size);

    stored->node = (struct node){
        .kind = kind,
        .line = builder->event.start_mark.line + 1,
        .column = builder->event.start_mark.column + 1,
        .text = memcpy(stored->text, text, size),
    };
    stored->bytes = size + 1;
    stored->next = builder->document->nodes;
    builder->document->nodes = stored;
    return stored;
}

/* Called once the node is whole, so that no node can hold itself. */
static void set_anchor(struct builder *builder, const char *anchor, struct stored_node *stored)
{
    if (!anchor)
        return;
    *index_add(&builder->anchors, anchor, 0) = builder->n_anchored;
    *APPEND(builder->anchored, builder->n_anchored) = stored;
}

static bool check_depth(struct builder *builder, unsigned depth)
{
    if (depth > LIMIT_BOARD_DEPTH)
        FAIL(builder, "lists and maps are nested too deep; the limit is %d levels",
             LIMIT_BOARD_DEPTH);
    return depth <= LIMIT_BOARD_DEPTH;
}

static struct stored_node *build_alias(struct builder *builder, unsigned depth)
{
    const char *anchor = (const char *)builder->event.data.alias.anchor;
    const size_t *found = index_find(&builder->anchors, anchor);

    if (!found) {
        /* The name is not repeated, as it may be a password that starts with an asterisk. */
        FAIL(builder, "unknown alias; its anchor must be complete above it, and a text that starts "
                      "with \"*\" needs quotes");
        return NULL;
    }

    struct stored_node *stored = builder->anchored[*found];
    builder->bytes += stored->bytes;
    if (builder->bytes > LIMIT_BOARD_BYTES) {
        FAIL(builder, "the file is too large with its aliases written out; the limit is %u MiB",
             LIMIT_BOARD_BYTES >> 20);
        return NULL;
    }
    return check_depth(builder, depth + stored->height) ? stored : NULL;
}

static struct stored_node *build_scalar(struct builder *builder, bool is_key)
{
    const yaml_event_t *event = &builder->event;
    const char *text = (const char *)event->data.scalar.value;
    bool plain = event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE;

    if (strlen(text) != event->data.scalar.length) {
        FAIL(builder, "this value has a NUL character; remove it");
        return NULL;
    }
    if (builder->source.damaged && strstr(text, SOURCE_DAMAGE)) {
        FAIL(builder, "\"%.64s\" is not valid UTF-8; save the file as UTF-8", text);
        return NULL;
    }

    bool empty = plain && !is_key && (!*text || !strcmp(text, "~") || word_equal(text, "null"));
    struct stored_node *stored =
        new_node(builder, empty ? NODE_EMPTY : NODE_SCALAR, empty ? "" : text);
    stored->merges = plain && strcmp(text, "<<") == 0;
    if (plain)
        syntax_find_cut(&builder->source, event->end_mark, &stored->node);
    builder->last_in_brackets = builder->open_brackets ? &stored->node : NULL;
    set_anchor(builder, (const char *)event->data.scalar.anchor, stored);
    return stored;
}

static void add_item(struct stored_node *parent, const struct node *key, const struct node *item)
{
    struct node *node = &parent->node;

    if (key) {
        node->keys = array_grow(node->keys, node->count, sizeof(const struct node *));
        node->keys[node->count] = key;
    }
    *APPEND(node->items, node->count) = item;
    parent->height = MAX(parent->height, ((const struct stored_node *)item)->height + 1);
}

static bool fill_list(struct builder *builder, struct stored_node *list, unsigned depth)
{
    while (advance(builder)) {
        if (builder->event.type == YAML_SEQUENCE_END_EVENT)
            return true;

        const struct stored_node *item = build_node(builder, depth, false);
        if (!item)
            break;
        list->bytes += item->bytes;
        add_item(list, NULL, &item->node);
    }
    return false;
}

/* A map that is being read. */
struct filling {
    struct stored_node *map;
    struct index lines; /* of its keys */
    const struct node **merged;
    size_t n_merged;
};

static bool note_merge(struct builder *builder, struct filling *filling, const struct node *key,
                       const struct node *value)
{
    bool several = value->kind == NODE_LIST;

    for (size_t i = 0; i < (several ? value->count : 1); i++) {
        const struct node *other = several ? value->items[i] : value;

        if (other->kind != NODE_MAP) {
            report_add(builder->report, builder->name, key->line, key->column,
                       "\"<<\" takes a map or a list of maps, as in \"<<: *name\"");
            return false;
        }
        builder->merged_keys += other->count;
        if (builder->merged_keys > LIMIT_MERGED_KEYS) {
            report_add(builder->report, builder->name, key->line, key->column,
                       "too many keys are merged with \"<<\"; the limit is %d in all",
                       LIMIT_MERGED_KEYS);
            return false;
        }
        *APPEND(filling->merged, filling->n_merged) = other;
    }
    return true;
}

/* Returns the line of an earlier key of that name, which stays; or 0. */
static size_t add_pair(struct filling *filling, const struct node *key, const struct node *value)
{
    size_t *line = index_add(&filling->lines, key->text, 0);

    if (*line)
        return *line;
    *line = key->line;
    add_item(filling->map, key, value);
    return 0;
}

static bool read_pair(struct builder *builder, struct filling *filling, unsigned depth)
{
    const struct stored_node *key = build_node(builder, depth, true);

    if (!key)
        return false;
    if (key->node.kind != NODE_SCALAR) {
        report_add(builder->report, builder->name, key->node.line, key->node.column,
                   "a key must be a word, not a list or a map");
        return false;
    }

    const struct stored_node *value = advance(builder) ? build_node(builder, depth, false) : NULL;
    if (!value)
        return false;
    filling->map->bytes += key->bytes + value->bytes;
    if (key->merges)
        return note_merge(builder, filling, &key->node, &value->node);

    size_t earlier = add_pair(filling, &key->node, &value->node);
    if (earlier)
        report_add(builder->report, builder->name, key->node.line, key->node.column,
                   "duplicate key \"%.64s\"; it is already on line %zu", key->text, earlier);
    return true;
}

static bool fill_map(struct builder *builder, struct stored_node *map, unsigned depth)
{
    struct filling filling = {.map = map};
    bool ok = advance(builder);

    while (ok && builder->event.type != YAML_MAPPING_END_EVENT)
        ok = read_pair(builder, &filling, depth) && advance(builder);

    /* The map's own keys win wherever they stand, then those of the earlier merge. */
    for (size_t i = 0; ok && i < filling.n_merged; i++)
        for (size_t k = 0; k < filling.merged[i]->count; k++)
            add_pair(&filling, filling.merged[i]->keys[k], filling.merged[i]->items[k]);
    index_clear(&filling.lines);
    free(filling.merged);
    return ok;
}

static struct stored_node *build_collection(struct builder *builder, unsigned depth)
{
    const yaml_event_t *event = &builder->event;
    bool is_map = event->type == YAML_MAPPING_START_EVENT;
    bool bracketed = is_map ? event->data.mapping_start.style == YAML_FLOW_MAPPING_STYLE
                            : event->data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE;
    const yaml_char_t *name =
        is_map ? event->data.mapping_start.anchor : event->data.sequence_start.anchor;

    if (!check_depth(builder, depth))
        return NULL;

    AUTO_FREE char *anchor = name ? xstrdup((const char *)name) : NULL;
    struct stored_node *stored = new_node(builder, is_map ? NODE_MAP : NODE_LIST, "");
    stored->height = 1;
    builder->open_brackets += bracketed;
    if (!(is_map ? fill_map : fill_list)(builder, stored, depth))
        return NULL;
    builder->open_brackets -= bracketed;
    builder->last_in_brackets = NULL;
    set_anchor(builder, anchor, stored);
    return stored;
}

/* The node that starts with the current event, inside `depth` lists and maps. */
static struct stored_node *build_node(struct builder *builder, unsigned depth, bool is_key)
{
    if (builder->event.type == YAML_ALIAS_EVENT)
        return build_alias(builder, depth);
    if (builder->event.type == YAML_SCALAR_EVENT)
        return build_scalar(builder, is_key);
    return build_collection(builder, depth + 1);
}

static bool build_root(struct builder *builder)
{
    const struct node **root = &builder->document->root;

    *root = &new_node(builder, NODE_EMPTY, "")->node;
    while (advance(builder)) {
        if (builder->event.type == YAML_STREAM_END_EVENT)
            return true;
        if (builder->event.type != YAML_DOCUMENT_START_EVENT)
            continue;

        const struct stored_node *next = advance(builder) ? build_node(builder, 0, false) : NULL;
        if (!next)
            break;
        if (next->node.kind == NODE_EMPTY)
            continue;
        if ((*root)->kind != NODE_EMPTY) {
            report_add(builder->report, builder->name, next->node.line, next->node.column,
                       "a second YAML document starts here; remove the \"---\" before it");
            break;
        }
        *root = &next->node;
    }
    return false;
}

/* libyaml takes quadratic time over these, and tags mean nothing here. */
static bool check_directives(struct builder *builder)
{
    const char *text = builder->source.text;

    for (unsigned line = 1; *text; line++) {
        if (strncmp(text, "%TAG", 4) == 0) {
            report_add(builder->report, builder->name, line, 1, "%%TAG has no use here; remove it");
            return false;
        }
        text = strchrnul(text, '\n');
        text += *text == '\n';
    }
    return true;
}

static bool build(struct builder *builder)
{
    if (!yaml_parser_initialize(&builder->parser))
        abort();
    yaml_parser_set_input_string(&builder->parser, (const uint8_t *)builder->source.text,
                                 builder->source.size);

    bool ok = build_root(builder);
    yaml_event_delete(&builder->event);
    yaml_parser_delete(&builder->parser);
    index_clear(&builder->anchors);
    free(builder->anchored);
    return ok;
}

struct document *document_parse(const char *name, const void *data, size_t size,
                                struct report *report)
{
    if (size > LIMIT_BOARD_BYTES) {
        report_add(report, name, 0, 0, "the file is too large; the limit is %u MiB",
                   LIMIT_BOARD_BYTES >> 20);
        return NULL;
    }

    struct document *document = xcalloc(1, sizeof(*document));
    struct builder builder = {.name = name, .report = report, .document = document, .bytes = size};
    bool ok = source_decode(&builder.source, name, data, size, report) &&
              check_directives(&builder) && build(&builder);
    free(builder.source.text);
    if (ok)
        return document;
    document_free(document);
    return NULL;
}

struct document *document_load(const char *path, struct report *report)
{
    FILE *file = fopen(path, "re");

    if (!file) {
        report_add(report, path, 0, 0, "cannot open the file: %s", strerror(errno));
        return NULL;
    }

    AUTO_FREE char *data = xreallocarray(NULL, LIMIT_BOARD_BYTES + 1, 1);
    size_t size = fread(data, 1, LIMIT_BOARD_BYTES + 1, file);
    int failure = ferror(file) ? errno : 0;
    fclose(file);
    if (failure) {
        report_add(report, path, 0, 0, "cannot read the file: %s", strerror(failure));
        return NULL;
    }
    return document_parse(path, data, size, report);
}

void document_free(struct document *document)
{
    while (document && document->nodes) {
        struct stored_node *stored = document->nodes;

        document->nodes = stored->next;
        free(stored->node.items);
        free(stored->node.keys);
        free(stored);
    }
    free(document);
}

const struct node *document_root(const struct document *document)
{
    return document->root;
}

const struct node *node_get(const struct node *map, const char *key)
{
    for (size_t i = 0; map && map->kind == NODE_MAP && i < map->count; i++)
        if (strcmp(map->keys[i]->text, key) == 0)
            return map->items[i];
    return NULL;
}
