#include "config/board.h"

#include <stdlib.h>
#include <string.h>

#include "config/loader.h"

/* Keys that start so are the user's own, as a place for anchors. */
#define OWN_PREFIX "x-"

static const char *const sections[] = {"chips", "lights", "displays", "scenes",
                                       "fonts", "rules",  "on-stop",  NULL};

static void check_sections(struct reader *reader, const struct node *root)
{
    for (size_t i = 0; i < root->count; i++) {
        const char *key = root->keys[i]->text;

        if (strncmp(key, OWN_PREFIX, strlen(OWN_PREFIX)) != 0 && !is_listed(key, sections))
            reject_key(reader, root, i, sections);
    }
}

/* Names come first, so that any entry may name one that stands later in the file. */
static void list_entries(struct loader *loader, const struct node *root)
{
    const struct {
        struct names *names;
        const struct entry_kind *kind;
        size_t limit;
    } lists[] = {
        {&loader->chips, &chip_kind, LIMIT_BOARD_CHIPS},
        {&loader->outputs, &light_kind, LIMIT_BOARD_OUTPUTS},
        {&loader->outputs, &display_kind, LIMIT_BOARD_OUTPUTS},
        {&loader->scenes, &scene_kind, LIMIT_BOARD_SCENES},
        {&loader->fonts, &font_kind, LIMIT_BOARD_FONTS},
        {&loader->rules, &rule_kind, LIMIT_BOARD_RULES},
    };
    struct board *board = loader->board;

    check_sections(&loader->reader, root);
    for (size_t i = 0; i < ARRAY_SIZE(lists); i++) {
        const struct entry_kind *kind = lists[i].kind;
        const struct node *section = node_get(root, kind->section);

        names_add(lists[i].names, &loader->reader, kind, section, lists[i].limit);
        lists[i].names->incomplete |= !section && node_find_slip(root, kind->section) >= 0;
    }
    board->n_chips = loader->chips.count;
    board->chips = xcalloc(board->n_chips, sizeof(*board->chips));
    board->n_outputs = loader->outputs.count;
    board->outputs = xcalloc(board->n_outputs, sizeof(*board->outputs));
    board->n_scenes = loader->scenes.count;
    board->scenes = xcalloc(board->n_scenes, sizeof(*board->scenes));
    board->n_fonts = loader->fonts.count;
    board->fonts = xcalloc(board->n_fonts, sizeof(*board->fonts));
    board->n_rules = loader->rules.count;
    board->rules = xcalloc(board->n_rules, sizeof(*board->rules));
    for (size_t i = 0; i < board->n_outputs; i++) {
        const struct entry *entry = &loader->outputs.entries[i];

        copy_text(board->outputs[i].name, NAME_SIZE, entry->key->text);
        board->outputs[i].kind = entry->kind == &light_kind ? OUTPUT_LIGHT : OUTPUT_DISPLAY;
        board->outputs[i].root = i;
    }
}

static bool resolve_output(void *data, size_t index)
{
    struct loader *loader = data;

    return loader->board->outputs[index].kind == OUTPUT_DISPLAY ? resolve_display(loader, index)
                                                                : resolve_group(loader, index);
}

static void load_outputs(struct loader *loader)
{
    for (size_t i = 0; i < loader->outputs.count; i++) {
        const struct entry *entry = names_enter(&loader->outputs, &loader->reader, i);

        (entry->kind == &light_kind ? load_light : load_display)(loader, i);
    }
    names_resolve(&loader->outputs, &loader->reader, resolve_output, loader);
}

static void load_all_but_rules(struct loader *loader)
{
    const struct board *board = loader->board;

    for (size_t i = 0; i < board->n_fonts; i++)
        load_font(loader, i);
    names_resolve(&loader->fonts, &loader->reader, NULL, NULL);
    for (size_t i = 0; i < board->n_chips; i++)
        load_chip(loader, i);
    load_outputs(loader);
    for (size_t i = 0; i < board->n_chips; i++)
        check_chip(loader, i);
    for (size_t i = 0; i < board->n_scenes; i++)
        load_scene(loader, i);
}

static void load_root(struct loader *loader, const struct node *root)
{
    int on_stop = ON_STOP_KEEP;

    if (!expect_map(&loader->reader, root, "a board file"))
        return;
    read_choice(&loader->reader, root, "on-stop", on_stop_names, &on_stop);
    loader->board->on_stop = on_stop;

    list_entries(loader, root);
    if (loader->types)
        load_all_but_rules(loader);
    for (size_t i = 0; i < loader->board->n_rules; i++)
        load_rule(loader, i);
}

/* Takes the document. `errors` is what report.added was before the file was read. */
static struct board *build(const char *path, struct document *document,
                           const struct chip_type *const *types, struct report *report,
                           size_t errors)
{
    if (!document)
        return NULL;

    struct board *board = xcalloc(1, sizeof(*board));
    struct loader loader = {
        .reader = {path, report, &board->warnings}, .board = board, .types = types};

    board->path = xstrdup(path);
    load_root(&loader, document_root(document));
    names_clear(&loader.chips);
    names_clear(&loader.outputs);
    names_clear(&loader.scenes);
    names_clear(&loader.fonts);
    names_clear(&loader.rules);
    index_clear(&loader.bus_sources);
    index_clear(&loader.claimed);
    free(loader.claims);
    document_free(document);
    if (report->added == errors)
        return board;
    board_free(board);
    return NULL;
}

struct board *board_load(const char *path, const struct chip_type *const *types,
                         struct report *report)
{
    size_t errors = report->added;

    return build(path, document_load(path, report), types, report, errors);
}

struct board *board_parse(const char *path, const void *data, size_t size,
                          const struct chip_type *const *types, struct report *report)
{
    size_t errors = report->added;

    return build(path, document_parse(path, data, size, report), types, report, errors);
}

struct board *board_load_rules(const char *path, struct report *report)
{
    return board_load(path, NULL, report);
}

static void free_output(struct output_config *output)
{
    effect_free(output->default_effect);
    effect_free(output->stop_effect);
    free(output->elements);
    free(output->tiles);
}

static void free_scene(struct scene_config *scene)
{
    for (size_t i = 0; i < scene->n_parts; i++)
        effect_clear(&scene->parts[i].effect);
    free(scene->parts);
}

void board_free(struct board *board)
{
    if (!board)
        return;
    for (size_t i = 0; i < board->n_outputs; i++)
        free_output(&board->outputs[i]);
    for (size_t i = 0; i < board->n_scenes; i++)
        free_scene(&board->scenes[i]);
    for (size_t i = 0; i < board->n_fonts; i++)
        free(board->fonts[i].file);
    for (size_t i = 0; i < board->n_rules; i++)
        rule_config_clear(&board->rules[i]);
    free(board->rules);
    free(board->chips);
    free(board->outputs);
    free(board->scenes);
    free(board->fonts);
    report_clear(&board->warnings);
    free(board->path);
    free(board);
}
