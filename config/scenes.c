/* The section "scenes". */
#include "config/loader.h"

const struct entry_kind scene_kind = {"scene", "scenes"};

static void load_part(struct loader *loader, struct scene_config *scene, const struct node *name,
                      const struct node *node)
{
    int output = names_find(&loader->outputs, &loader->reader, name, NULL, NULL);
    struct scene_part part = {.output = output, .line = node->line, .column = node->column};

    if (!load_effect(loader, node, output < 0 ? NULL : &loader->board->outputs[output], NULL,
                     &part.effect))
        return;
    refuse_options(loader, node, &part.effect, BIT(OPTION_LAYER) | BIT(OPTION_HOLD),
                   "the program that plays a scene chooses its layer and whether to hold it");
    refuse_options(loader, node, &part.effect, BIT(OPTION_QUEUE),
                   "a scene waits as a whole, when it is played with --queue");
    *APPEND(scene->parts, scene->n_parts) = part;
}

void load_scene(struct loader *loader, size_t index)
{
    static const char *const keys[] = {"priority", "show", NULL};
    struct reader *reader = &loader->reader;
    const struct entry *entry = names_enter(&loader->scenes, reader, index);
    const struct node *show = node_get(entry->value, "show");
    struct scene_config *scene = &loader->board->scenes[index];
    int64_t priority = 0;

    copy_text(scene->name, sizeof(scene->name), entry->key->text);
    if (!expect_map(reader, entry->value, "a scene"))
        return;

    bool misspelt = !expect_keys(reader, entry->value, keys);
    read_integer(reader, entry->value, "priority", INT32_MIN, INT32_MAX, &priority);
    scene->priority = priority;
    if (show && !expect_map(reader, show, "show"))
        return;
    if (!misspelt && (!show || !show->count))
        reader_error(reader, entry->key,
                     "it shows nothing; add \"show\", with an effect for each light or display");
    for (size_t i = 0; show && i < show->count; i++)
        load_part(loader, scene, show->keys[i], show->items[i]);
}
