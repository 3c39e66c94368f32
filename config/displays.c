/* The section "displays": one matrix, several tiled, a row of lights, or a region of another
 * display. */
#include "config/loader.h"

const struct entry_kind display_kind = {"display", "displays", true, "it is a region of itself"};

enum form { ON_CHIP, TILED, REGION, OF_LIGHTS, ANY_FORM };

static const char *const forms[] = {
    [ON_CHIP] = "chip", [TILED] = "tiles", [REGION] = "of", [OF_LIGHTS] = "lights", NULL};

#define COMMON_KEYS OUTPUT_KEYS, "font", "align", NULL

static const char *const *const form_keys[] = {
    [ON_CHIP] = (const char *const[]){"chip", "rotate", "mirror", COMMON_KEYS},
    [TILED] = (const char *const[]){"tiles", COMMON_KEYS},
    [REGION] = (const char *const[]){"of", "x", "y", "width", "height", COMMON_KEYS},
    [OF_LIGHTS] = (const char *const[]){"lights", "width", COMMON_KEYS},
    [ANY_FORM] = (const char *const[]){"chip", "rotate", "mirror", "tiles", "lights", "of", "x",
                                       "y", "width", "height", COMMON_KEYS},
};

static bool check_tile(struct reader *reader, const struct node *map)
{
    static const char *const keys[] = {"chip", "x", "y", "rotate", "mirror", NULL};

    return expect_map(reader, map, "a tile") && expect_keys(reader, map, keys) &&
           (node_get(map, "chip") || reader_error(reader, map, "add \"chip\" to this tile"));
}

static bool load_tiles(struct loader *loader, size_t index, const struct node *tiles)
{
    bool ok = true;

    if (!expect_list(&loader->reader, tiles, "tiles"))
        return false;
    if (!tiles->count)
        return reader_error(&loader->reader, tiles, "there are no tiles; list at least one");
    for (size_t i = 0; i < tiles->count; i++)
        ok &= check_tile(&loader->reader, tiles->items[i]) &&
              load_tile(loader, index, tiles->items[i]);
    return ok;
}

/* Its place is within the display that it names, and its size 0 if not stated, until resolved. */
static bool load_region(struct loader *loader, struct entry *entry, struct output_config *region)
{
    struct reader *reader = &loader->reader;
    const struct node *map = entry->value, *of = node_get(map, "of");
    int parent = names_find(&loader->outputs, reader, of, &display_kind, NULL);
    bool ok = parent >= 0;

    if (ok)
        *APPEND(entry->needs, entry->n_needs) = (struct need){parent, of};
    ok &= read_unsigned(reader, map, "x", 0, LIMIT_DISPLAY_SIDE - 1, &region->x);
    ok &= read_unsigned(reader, map, "y", 0, LIMIT_DISPLAY_SIDE - 1, &region->y);
    ok &= read_unsigned(reader, map, "width", 1, LIMIT_DISPLAY_SIDE, &region->width);
    ok &= read_unsigned(reader, map, "height", 1, LIMIT_DISPLAY_SIDE, &region->height);
    return ok;
}

static void load_text_style(struct loader *loader, const struct node *map,
                            struct output_config *display)
{
    const struct node *font = node_get(map, "font"), *align = node_get(map, "align");
    struct error error;

    if (font)
        load_font_name(loader, font, display->font);
    if (align && expect_text(&loader->reader, align, "align") &&
        align_parse(align->text, &display->align, &error) < 0)
        reader_error(&loader->reader, align, "%s", error.text);
}

static bool load_form(struct loader *loader, size_t index, enum form form)
{
    struct entry *entry = &loader->outputs.entries[index];
    bool ok = expect_keys(&loader->reader, entry->value, form_keys[form]);

    if (form == REGION)
        return load_region(loader, entry, &loader->board->outputs[index]) && ok;
    if (form == OF_LIGHTS)
        return load_light_rows(loader, index) && ok;
    if (form == TILED)
        ok &= load_tiles(loader, index, node_get(entry->value, "tiles"));
    else
        ok &= load_tile(loader, index, entry->value);
    return ok && fill_display(loader, index);
}

void load_display(struct loader *loader, size_t index)
{
    struct entry *entry = &loader->outputs.entries[index];
    struct output_config *display = &loader->board->outputs[index];
    const struct node *map = entry->value;

    entry->broken = !expect_map(&loader->reader, map, "a display");
    if (entry->broken)
        return;
    if (!node_get(map, forms[ON_CHIP]) && !node_get(map, forms[TILED]) &&
        !node_get(map, forms[REGION]) && !node_get(map, forms[OF_LIGHTS]))
        entry->flawed = !expect_keys(&loader->reader, map, form_keys[ANY_FORM]);

    int form = output_form(loader, entry, forms,
                           "add \"chip\", \"tiles\", \"lights\", or \"of\" for a region");
    display->derived = form == REGION;
    entry->broken = form < 0 || !load_form(loader, index, form);
    load_text_style(loader, map, display);
    load_output(loader, index);
}

/* Along one axis. A size of 0 becomes all that is left. */
static bool fit(unsigned start, unsigned *size, unsigned room)
{
    if (!*size)
        *size = start < room ? room - start : 1;
    return start + *size <= room;
}

static bool resolve_region(struct loader *loader, size_t index)
{
    const struct entry *entry = &loader->outputs.entries[index];
    struct output_config *region = &loader->board->outputs[index];
    const struct output_config *parent = &loader->board->outputs[entry->needs[0].entry];

    region->segments = parent->segments;
    if (region->segments && (region->y || region->height > 1))
        return reader_error(&loader->reader, entry->key,
                            "a region of digits has only \"x\" and \"width\", which count digits");
    if (region->segments)
        region->height = 0;

    bool fits_across = fit(region->x, &region->width, parent->width);
    bool fits_down = fit(region->y, &region->height, parent->height);

    if (!fits_across || !fits_down)
        return reader_error(&loader->reader, entry->key,
                            "the region, %ux%u at x %u and y %u, reaches outside \"%s\", which is "
                            "%ux%u; x and y count from 0",
                            region->width, region->height, region->x, region->y, parent->name,
                            parent->width, parent->height);
    region->root = parent->root;
    region->x += parent->x;
    region->y += parent->y;
    if (!*region->font)
        copy_text(region->font, sizeof(region->font), parent->font);
    if (!node_get(entry->value, "align"))
        region->align = parent->align;
    return loader->board->outputs[region->root].n_tiles ? fill_display(loader, index)
                                                        : cut_light_rows(loader, index);
}

bool resolve_display(struct loader *loader, size_t index)
{
    return (loader->board->outputs[index].derived ? resolve_region : resolve_light_rows)(loader,
                                                                                         index);
}
