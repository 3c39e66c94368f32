/* The commands `list` and `status`. */
#include "client/ledctl/status.h"

#include <inttypes.h>
#include <string.h>

#include "client/ledctl/handlers.h"
#include "client/ledctl/json.h"
#include "client/ledctl/table.h"
#include "protocol/units.h"

#define LAYER_COLUMNS 6

static const char *state_of(const struct object *object)
{
    return object_is_online(object) ? "online" : "offline";
}

static const char *kind_of(const struct object *output)
{
    if (object_is_made_of_lights(output))
        return "display of lights";
    if (!object_is_derived(output))
        return value_get_text(output->properties, "Kind");
    return object_is_display(output) ? "region" : "group";
}

static void write_objects(struct json *json, const char *key, const struct objects *objects)
{
    json_open(json, key, '[');
    for (size_t i = 0; i < objects->count; i++)
        json_object(json, &objects->items[i]);
    json_close(json, ']');
}

static void write_inventory(const struct inventory *inventory)
{
    struct json json = {stdout};

    json_open(&json, NULL, '{');
    json_properties(&json, &inventory->manager);
    write_objects(&json, "outputs", &inventory->outputs);
    write_objects(&json, "chips", &inventory->chips);
    json_close(&json, '}');
}

static void print_how_to_start(const struct inventory *inventory)
{
    const char *path = value_get_text(&inventory->manager, "BoardFile");

    printf("There are no LEDs yet. Describe what is wired where in the board file,\n"
           "%s:\n\n"
           "  1. Copy the nearest example from " LEDD_DATA_DIR "/examples to it.\n"
           "  2. Edit it; \"man ledd.yaml\" explains the keys.\n"
           "  3. Run \"ledctl reload\", and \"ledctl test\" to check the wiring.\n",
           path);
}

static void add_size(struct table *table, const struct object *output)
{
    int64_t width = value_get_integer(output->properties, "Width");
    /* An earlier ledd has no Leds, and a very large board lists no Channels for its groups. */
    size_t n_leds = MAX(value_get(output->properties, "Channels")->n_items,
                        (size_t)value_get_integer(output->properties, "Leds"));

    if (object_segments(output))
        table_add(table, "%" PRId64 " digit%s of %u segments", width, width == 1 ? "" : "s",
                  object_segments(output));
    else if (object_is_display(output))
        table_add(table, "%" PRId64 "x%" PRId64 "%s", width,
                  value_get_integer(output->properties, "Height"),
                  object_has_color(output) ? " colour" : "");
    else
        table_add(table, "%zu LED%s", n_leds, n_leds == 1 ? "" : "s");
}

static void list_outputs(const struct objects *outputs)
{
    static const char *const heads[] = {"OUTPUT", "KIND", "SIZE", "CHIPS", "STATE"};
    struct table table = {ARRAY_SIZE(heads)};

    for (size_t i = 0; i < ARRAY_SIZE(heads); i++)
        table_add(&table, "%s", heads[i]);
    for (size_t i = 0; i < outputs->count; i++) {
        const struct object *output = &outputs->items[i];
        AUTO_FREE char *chips = value_join(value_get(output->properties, "Chips"));

        table_add(&table, "%s", output->name);
        table_add(&table, "%s", kind_of(output));
        add_size(&table, output);
        table_add(&table, "%s", chips);
        table_add(&table, "%s", state_of(output));
    }
    table_flush(&table, stdout, 0);
}

static void list_chips(const struct objects *chips)
{
    static const char *const heads[] = {"CHIP", "TYPE", "BUS", "STATE"};
    struct table table = {ARRAY_SIZE(heads)};

    for (size_t i = 0; i < ARRAY_SIZE(heads); i++)
        table_add(&table, "%s", heads[i]);
    for (size_t i = 0; i < chips->count; i++) {
        const struct object *chip = &chips->items[i];
        AUTO_FREE char *faults = value_join(value_get(chip->properties, "Faults"));

        table_add(&table, "%s", chip->name);
        table_add(&table, "%s", value_get_text(chip->properties, "Type"));
        table_add(&table, "%s", value_get_text(chip->properties, "Bus"));
        table_add(&table, "%s", *faults ? faults : state_of(chip));
    }
    table_flush(&table, stdout, 0);
}

static void print_list(const struct inventory *inventory)
{
    const struct value *scenes = value_get(&inventory->manager, "Scenes");

    list_outputs(&inventory->outputs);
    putchar('\n');
    list_chips(&inventory->chips);
    if (scenes->n_items)
        puts("\nSCENE");
    VALUE_FOREACH (scene, scenes)
        puts(value_text(scene));
}

static void add_lifetime(struct table *table, const struct value *layer)
{
    const struct value *remaining = value_get(layer, "remaining-ms");
    const char *name = value_get_text(layer, "name");
    size_t prefix = strlen(RULE_LAYER_PREFIX);
    char held[NAME_SIZE + 16] = "", time[QUANTITY_TEXT_SIZE];

    if (value_get_integer(layer, "hold") && strncmp(name, RULE_LAYER_PREFIX, prefix) == 0)
        snprintf(held, sizeof(held), "held by the rule %s", name + prefix);
    else if (value_get_integer(layer, "hold"))
        snprintf(held, sizeof(held), "held by %s", value_get_text(layer, "owner"));
    if (remaining->type == VALUE_NONE) {
        table_add(table, "%s", held);
        return;
    }

    /* Rounded up to tenths of a second, and from ten minutes on to minutes. */
    int64_t ms = CLAMP(remaining->integer, 1, INT64_MAX / SECOND);
    int64_t grain_ms = ms < 600000 ? 100 : 60000;
    quantity_format((ms + grain_ms - 1) / grain_ms * grain_ms * MSEC, UNIT_TIME, time);
    table_add(table, "%s%s%s left", held, *held ? ", " : "", time);
}

static void add_layer(struct table *table, const struct value *layer, bool from_board)
{
    const char *name = value_get_text(layer, "name");
    const char *reason = value_get_text(layer, "reason");
    const char *cover = value_get_text(layer, "covered-by");
    const struct value *dimmed = value_get(layer, "dimmed");

    if (from_board) {
        table_add(table, "(board file)");
        table_add(table, "%s", "");
    } else {
        table_add(table, "%s", *name ? name : "(unnamed)");
        table_add(table, "priority %" PRId64, value_get_integer(layer, "priority"));
    }
    table_add(table, "%s", value_get_text(layer, "effect"));
    add_lifetime(table, layer);
    if (dimmed->type == VALUE_NONE)
        table_add(table, "%s%s", *cover ? "covered by " : "", cover);
    else if (*cover)
        table_add(table, "covered by %s, dimmed to %.4g%%", cover, dimmed->real * 100);
    else
        table_add(table, "dimmed to %.4g%%", dimmed->real * 100);
    if (value_get_integer(layer, "queued"))
        table_add(table, "waits for its turn");
    else if (value_get_integer(layer, "offloaded"))
        table_add(table, "runs on the chip");
    else
        table_add(table, "%s%s", *reason ? "runs in software: " : "", reason);
}

void status_print_layers(const struct value *layers, int indent)
{
    struct table table = {LAYER_COLUMNS};

    VALUE_FOREACH (layer, layers)
        add_layer(&table, layer, false);
    table_flush(&table, stdout, indent);
}

static void print_output(const struct object *output)
{
    const struct value *properties = output->properties;
    const struct value *default_layer = value_get(properties, "Default");
    AUTO_FREE char *chips = value_join(value_get(properties, "Chips"));
    const char *cover = value_get_text(properties, "CoveredBy");
    double brightness = value_get(properties, "Brightness")->real;
    struct table table = {LAYER_COLUMNS};

    printf("%s: %s on %s, %s", output->name, kind_of(output), chips, state_of(output));
    if (brightness != 1)
        printf(", brightness %.4g%%", brightness * 100);
    if (*cover)
        printf(", covered by %s", cover);
    putchar('\n');
    VALUE_FOREACH (layer, value_get(properties, "Layers"))
        add_layer(&table, layer, false);
    if (default_layer->n_items)
        add_layer(&table, default_layer, true);
    table_flush(&table, stdout, 2);
}

static void print_controls_and_counters(const struct object *chip)
{
    const struct value *controls = value_get(chip->properties, "Controls");
    const struct value *counters = value_get(chip->properties, "Counters");
    struct table table = {2};

    if (controls->n_items)
        puts("  controls:");
    VALUE_FOREACH (control, controls) {
        table_add(&table, "%s", control->key);
        table_add(&table, "%s", value_text(control));
    }
    table_flush(&table, stdout, 4);

    fputs("  counters:", stdout);
    VALUE_FOREACH (counter, counters)
        printf("%s %s %" PRId64, counter == counters->items ? "" : ",", counter->key,
               counter->integer);
    putchar('\n');
}

void status_print_chip(const struct object *chip, bool in_full)
{
    const struct value *breaches = value_get(chip->extra, "Breaches");
    const struct value *power_scale = value_get(chip->properties, "PowerScale");
    const char *problem = value_get_text(chip->properties, "Problem");
    AUTO_FREE char *faults = value_join(value_get(chip->properties, "Faults"));

    printf("%s: %s on %s, %s\n", chip->name, value_get_text(chip->properties, "Type"),
           value_get_text(chip->properties, "Bus"), state_of(chip));
    if (*problem)
        printf("  problem: %s\n", problem);
    if (*faults)
        printf("  faults: %s\n", faults);
    if (power_scale->type != VALUE_NONE && power_scale->real < 1)
        printf("  scaled down to %d%% by power-limit %s\n", (int)(power_scale->real * 100),
               value_get_text(value_get(chip->properties, "Controls"), "power-limit"));
    if (value_at(breaches, 0)->integer)
        printf("  datasheet rules broken: %" PRId64 ", first: %s\n", value_at(breaches, 0)->integer,
               value_text(value_at(breaches, 1)));
    if (in_full)
        print_controls_and_counters(chip);
}

static void print_status(const struct inventory *inventory)
{
    const struct value *manager = &inventory->manager;
    const struct value *dims = value_get(manager, "Dims");

    printf("ledd %s%s, board file %s, brightness %.4g%%\n\n", value_get_text(manager, "Version"),
           value_get_integer(manager, "Simulated") ? " (simulated)" : "",
           value_get_text(manager, "BoardFile"), value_get(manager, "Brightness")->real * 100);
    if (dims->n_items) {
        puts("dims:");
        status_print_layers(dims, 2);
        putchar('\n');
    }
    for (size_t i = 0; i < inventory->outputs.count; i++)
        print_output(&inventory->outputs.items[i]);
    putchar('\n');
    for (size_t i = 0; i < inventory->chips.count; i++)
        status_print_chip(&inventory->chips.items[i], false);
}

static int report_board(struct cli *cli, void (*print)(const struct inventory *inventory))
{
    AUTO_INVENTORY struct inventory inventory = {0};

    int result = inventory_load(cli->client, &inventory);
    if (result < 0)
        return result;
    if (cli->json)
        write_inventory(&inventory);
    else if (!inventory.outputs.count && !inventory.chips.count)
        print_how_to_start(&inventory);
    else
        print(&inventory);
    return 0;
}

int run_list(struct cli *cli, const struct invocation *invocation)
{
    return report_board(cli, print_list);
}

static void print_output_and_chips(const struct inventory *inventory, const struct object *output)
{
    print_output(output);
    VALUE_FOREACH (name, value_get(output->properties, "Chips")) {
        const struct object *chip = objects_find(&inventory->chips, value_text(name));
        if (chip)
            status_print_chip(chip, false);
    }
}

int run_status(struct cli *cli, const struct invocation *invocation)
{
    AUTO_INVENTORY struct inventory inventory = {0};
    const char *name = invocation_word(invocation, 0);

    if (!name)
        return report_board(cli, print_status);

    int result = inventory_load(cli->client, &inventory);
    if (result < 0)
        return result;

    const struct object *output = objects_find(&inventory.outputs, name);
    const struct object *object = output ? output : objects_find(&inventory.chips, name);
    if (!object)
        return inventory_unknown(cli->client, &inventory, NULL, name);
    if (cli->json)
        json_object(&(struct json){stdout}, object);
    else if (output)
        print_output_and_chips(&inventory, output);
    else
        status_print_chip(object, true);
    return 0;
}
