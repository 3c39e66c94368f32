/* What stands under a rule's "when": a source and its tests. */
#include <limits.h>
#include <math.h>
#include <net/if.h>
#include <stdlib.h>
#include <string.h>
#include <systemd/sd-bus.h>

#include "config/loader.h"
#include "protocol/words.h"

#define NUMBER_MAX 1e18
#define DECIMALS_MAX 9
#define DURATION_MAX (24 * 3600 * SECOND)
#define UNIT_NAME_MAX 255
#define UNIT_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789:-_.\\@"

#define WORD_TESTS "is", "is-not", "changes", "for"
#define NUMBER_KEYS "above", "below", "scale", "decimals", "hysteresis"

const char *const source_names[] = {"unit", "system", "link", "file", "property", "time", NULL};

static const struct {
    const char *const *keys;
    const char *const *values; /* all that the source can give; NULL for any text */
    const char *const *usual;  /* the values for which a condition with no test holds */
} sources[N_SOURCE_KINDS] = {
    [SOURCE_UNIT] = {WORDS("unit", WORD_TESTS),
                     WORDS("active", "inactive", "failed", "activating", "deactivating",
                           "reloading", "refreshing", "maintenance"),
                     WORDS("active", "reloading", "refreshing")},
    [SOURCE_SYSTEM] = {WORDS("system", "for"),
                       WORDS("starting", "running", "degraded", "stopping", "maintenance")},
    [SOURCE_LINK] = {WORDS("link", WORD_TESTS), WORDS(VALUE_MISSING, "down", "carrier", "routable"),
                     WORDS("carrier", "routable")},
    [SOURCE_FILE] = {WORDS("file", "every", WORD_TESTS, NUMBER_KEYS)},
    [SOURCE_PROPERTY] = {WORDS("property", "every", WORD_TESTS, NUMBER_KEYS)},
    [SOURCE_TIME] = {WORDS("time", "days", "for"), .usual = WORDS(VALUE_WITHIN)},
};

/* As for systemctl, a name with no type is a service's. */
static char *load_unit_name(struct reader *reader, const struct node *node)
{
    const char *dot = strrchr(node->text, '.');
    bool typed =
        dot && is_listed(dot + 1, WORDS("service", "socket", "target", "device", "mount",
                                        "automount", "swap", "timer", "path", "slice", "scope"));
    char *name = xasprintf("%s%s", node->text, typed ? "" : ".service");

    if (name[strspn(name, UNIT_LETTERS)] || strlen(name) > UNIT_NAME_MAX || *name == '.' ||
        strstr(name, "@."))
        reader_error(reader, node, "\"%.64s\" is not the name of one unit, such as app.service",
                     node->text);
    return name;
}

static char *load_property_name(struct reader *reader, const struct node *node)
{
    static int (*const is_valid[])(const char *) = {
        sd_bus_service_name_is_valid, sd_bus_object_path_is_valid, sd_bus_interface_name_is_valid,
        sd_bus_member_name_is_valid};
    static const char *const nouns[] = {"service", "object path", "interface", "property"};
    AUTO_FREE char *text = xstrdup(node->text);
    char *words[N_PROPERTY_WORDS + 1], *rest = NULL;

    for (size_t i = 0; i < ARRAY_SIZE(words); i++)
        words[i] = strtok_r(i ? NULL : text, " \t\n", &rest);
    if (!words[PROPERTY_NAME] || words[N_PROPERTY_WORDS]) {
        reader_error(reader, node,
                     "a property is named by four words, as for busctl get-property: SERVICE "
                     "OBJECT INTERFACE PROPERTY");
        return xstrdup("");
    }
    for (size_t i = 0; i < N_PROPERTY_WORDS; i++)
        if (is_valid[i](words[i]) <= 0 || strlen(words[i]) > UINT8_MAX)
            reader_error(reader, node, "\"%.64s\" is not a valid %s on D-Bus", words[i], nouns[i]);
    return xasprintf("%s %s %s %s", words[0], words[1], words[2], words[3]);
}

static char *load_source_name(struct reader *reader, const struct node *node, enum source_kind kind)
{
    const char *text = node->text;

    if (kind == SOURCE_UNIT)
        return load_unit_name(reader, node);
    if (kind == SOURCE_PROPERTY)
        return load_property_name(reader, node);
    if (kind == SOURCE_LINK && (!*text || strlen(text) >= IFNAMSIZ || strpbrk(text, "/: \t\n*")))
        reader_error(reader, node,
                     "\"%.40s\" is not the name of one network interface; \"ip link\" lists them",
                     text);
    if (kind == SOURCE_FILE && (*text != '/' || strlen(text) >= PATH_MAX))
        reader_error(reader, node, "file: write the whole path, from / on, in up to %d bytes",
                     PATH_MAX - 1);
    else if (kind == SOURCE_FILE && strchr(text, '*'))
        reader_warning(reader, node, "file: * is no wildcard here; name one file");
    return xstrdup(text);
}

/* Each source on D-Bus costs matches, of which the bus allows only so many. */
static void count_bus_source(struct loader *loader, const struct node *node,
                             const struct source_config *source)
{
    AUTO_FREE char *key = xasprintf("%s %lld", source->name, (long long)source->interval);
    size_t count = loader->n_bus_sources;

    if (*index_add(&loader->bus_sources, key, count) == count &&
        loader->n_bus_sources++ == LIMIT_RULE_BUS_SOURCES)
        reader_error(&loader->reader, node,
                     "the rules watch too many units and properties; the limit is %d",
                     LIMIT_RULE_BUS_SOURCES);
}

static void load_source(struct loader *loader, const struct node *map, struct source_config *source)
{
    struct reader *reader = &loader->reader;
    const char *key = source_names[source->kind];
    const struct node *node = node_get(map, key);

    if (source->kind == SOURCE_SYSTEM || !expect_text(reader, node, key)) {
        source->name = xstrdup("");
        return;
    }
    source->name = load_source_name(reader, node, source->kind);
    read_quantity(reader, map, "every", UNIT_TIME, LOOK_INTERVAL_MIN, DURATION_MAX,
                  &source->interval);
    if (source->kind == SOURCE_TIME)
        load_time_span(reader, map, &source->span);
    if (source->kind == SOURCE_UNIT || source->kind == SOURCE_PROPERTY)
        count_bus_source(loader, node, source);
}

/* One value or a list. `known` is NULL, or all the values that can be. */
static void load_words(struct reader *reader, const struct node *map, const char *key,
                       const char *const *known, struct word_list *list)
{
    const struct node *node = node_get(map, key);
    struct error error;

    for (size_t i = 0; node && i < node_length(node); i++) {
        const struct node *item = node_item(node, i);
        const char *word = expect_text(reader, item, key);
        int found = word && known ? word_find(word, known, "state", &error) : 0;

        if (found < 0)
            reader_error(reader, item, "%s", error.text);
        else if (word)
            *APPEND(list->words, list->count) = xstrdup(known ? known[found] : word);
    }
}

static void load_number_tests(struct reader *reader, const struct node *map,
                              struct condition *condition)
{
    const struct node *hysteresis = node_get(map, "hysteresis");

    for (const char *const *key = WORDS(NUMBER_KEYS); *key; key++)
        condition->numeric |= node_get(map, *key) != NULL;
    read_decimal(reader, map, "above", -NUMBER_MAX, NUMBER_MAX, &condition->above);
    read_decimal(reader, map, "below", -NUMBER_MAX, NUMBER_MAX, &condition->below);
    read_decimal(reader, map, "scale", -NUMBER_MAX, NUMBER_MAX, &condition->scale);
    read_decimal(reader, map, "hysteresis", 0, NUMBER_MAX, &condition->hysteresis);
    read_unsigned(reader, map, "decimals", 0, DECIMALS_MAX, &condition->decimals);
    if (condition->above >= condition->below)
        reader_error(reader, node_get(map, "below"),
                     "no value is both above %g and below %g; use a rule for each",
                     condition->above, condition->below);
    if (hysteresis && !node_get(map, "above") && !node_get(map, "below"))
        reader_error(reader, hysteresis, "hysteresis needs \"above\" or \"below\"");
}

/* Some would mean "does not change" by false, and others "no such test". */
static void load_changes(struct reader *reader, const struct node *map, struct condition *condition)
{
    const struct node *node = node_get(map, "changes");

    if (node && read_boolean(reader, map, "changes", &condition->changes) && !condition->changes)
        reader_error(reader, node,
                     "changes: only true is a test; show a value that stands still under \"else\"");
}

static void load_tests(struct reader *reader, const struct node *map, struct condition *condition)
{
    enum source_kind kind = condition->source.kind;
    const char *const *usual = sources[kind].usual;

    load_words(reader, map, kind == SOURCE_SYSTEM ? "system" : "is", sources[kind].values,
               &condition->is);
    load_words(reader, map, "is-not", sources[kind].values, &condition->is_not);
    load_number_tests(reader, map, condition);
    load_changes(reader, map, condition);
    read_quantity(reader, map, "for", UNIT_TIME, 0, DURATION_MAX, &condition->delay);
    if (condition->is.count || condition->is_not.count || condition->changes)
        return;
    for (; usual && *usual; usual++)
        *APPEND(condition->is.words, condition->is.count) = xstrdup(*usual);
}

/* The kind of the one source that the map names, or -1 after an error. */
static int find_source(struct reader *reader, const struct node *map)
{
    int kind = -1;

    for (int i = 0; source_names[i]; i++) {
        const struct node *node = node_get(map, source_names[i]);

        if (node && kind >= 0) {
            reader_error(reader, node,
                         "a condition has one source, not both \"%s\" and \"%s\"; for all of "
                         "several, make \"when\" a list",
                         source_names[kind], source_names[i]);
            return -1;
        }
        kind = node ? i : kind;
    }
    if (kind < 0 && expect_keys(reader, map,
                                WORDS("unit", "system", "link", "file", "property", "time", "days",
                                      "every", WORD_TESTS, NUMBER_KEYS)))
        reader_error(reader, map, "name what to watch: unit, system, link, file, property or time");
    return kind;
}

void load_condition(struct loader *loader, const struct node *map, struct condition *condition)
{
    struct reader *reader = &loader->reader;
    int kind = expect_map(reader, map, "a condition") ? find_source(reader, map) : -1;

    *condition = (struct condition){.source.kind = kind < 0 ? N_SOURCE_KINDS : kind,
                                    .above = -INFINITY,
                                    .below = INFINITY,
                                    .scale = 1};
    if (kind < 0)
        return;
    expect_keys(reader, map, sources[kind].keys);
    load_source(loader, map, &condition->source);
    load_tests(reader, map, condition);
}

static void word_list_clear(struct word_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->words[i]);
    free(list->words);
}

void condition_clear(struct condition *condition)
{
    free(condition->source.name);
    word_list_clear(&condition->is);
    word_list_clear(&condition->is_not);
}
