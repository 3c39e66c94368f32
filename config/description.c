#include "config/description.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "config/description-channels.h"
#include "protocol/hash.h"
#include "protocol/words.h"

#define ADDRESS_FIRST 0x08 /* I2C reserves those outside */
#define ADDRESS_LAST 0x77
#define SPEED_DEFAULT_HZ 1000000
#define SPEED_MIN_HZ 1000
#define SPEED_MAX_HZ 100000000
#define WAIT_MAX SECOND

/* The bus */

static void read_address(struct description_parser *parser, const struct node *node)
{
    struct reader *reader = &parser->reader;
    struct chip_description *chip = parser->chip;

    if (node->kind != NODE_MAP) {
        expect_byte(reader, node, "address (7 bits)", ADDRESS_FIRST, ADDRESS_LAST, &chip->address);
        chip->address_min = chip->address_max = chip->address;
        return;
    }
    expect_keys(reader, node, WORDS("first", "last", "default", "all-call", "broadcast"));
    if (node_get(node, "broadcast"))
        require_byte(reader, node, "broadcast", ADDRESS_FIRST, ADDRESS_LAST, &chip->broadcast);
    if (node_get(node, "all-call"))
        require_byte(reader, node, "all-call", ADDRESS_FIRST, ADDRESS_LAST, &chip->all_call);
    if (!require_byte(reader, node, "first", ADDRESS_FIRST, ADDRESS_LAST, &chip->address_min) ||
        !require_byte(reader, node, "last", chip->address_min, ADDRESS_LAST, &chip->address_max))
        return;
    chip->address = chip->address_min;
    if (node_get(node, "default"))
        require_byte(reader, node, "default", chip->address_min, chip->address_max, &chip->address);
}

static void read_spi(struct description_parser *parser, const struct node *root)
{
    struct reader *reader = &parser->reader;
    struct chip_description *chip = parser->chip;
    int64_t rating = SPEED_DEFAULT_HZ;

    read_quantity(reader, root, "max-speed", UNIT_FREQUENCY, SPEED_MIN_HZ, SPEED_MAX_HZ, &rating);
    chip->speed_max_hz = rating;
    chip->speed_hz = MIN(rating, SPEED_DEFAULT_HZ);
    chip->has_command = node_get(root, "command");
    if (chip->has_command)
        require_byte(reader, root, "command", 0, UINT8_MAX, &chip->command);
}

static void refuse_key(struct reader *reader, const struct node *root, const char *key,
                       const char *bus)
{
    if (node_get(root, key))
        reader_error(reader, node_get(root, key), "\"%s\" is only for \"bus: %s\"", key, bus);
}

static void read_bus(struct description_parser *parser, const struct node *root)
{
    struct reader *reader = &parser->reader;
    int bus = 0;

    if (!require_key(reader, root, "bus") ||
        !read_choice(reader, root, "bus", WORDS("i2c", "spi"), &bus))
        return;
    parser->chip->bus = bus ? BUS_SPI : BUS_I2C;
    if (parser->chip->bus == BUS_SPI) {
        refuse_key(reader, root, "address", "i2c");
        read_spi(parser, root);
        return;
    }
    refuse_key(reader, root, "max-speed", "spi");
    refuse_key(reader, root, "command", "spi");
    if (require_key(reader, root, "address"))
        read_address(parser, node_get(root, "address"));
}

static void read_increment(struct description_parser *parser, const struct node *root)
{
    const struct node *node = node_get(root, "auto-increment");
    struct chip_description *chip = parser->chip;

    if (node && isdigit((unsigned char)node->text[0]))
        chip->auto_increment = expect_byte(&parser->reader, node, "auto-increment", 1, UINT8_MAX,
                                           &chip->increment_flag);
    else
        read_boolean(&parser->reader, root, "auto-increment", &chip->auto_increment);
}

/* Steps */

static void read_write(struct description_parser *parser, const struct node *list,
                       struct description_step *step)
{
    struct reader *reader = &parser->reader;

    if (!expect_list(reader, list, "write"))
        return;
    if (!list->count || list->count > DESCRIPTION_WRITE_MAX + 1) {
        reader_error(reader, list, "a write is a register and up to %d values, as in [0x00, 0x01]",
                     DESCRIPTION_WRITE_MAX);
        return;
    }
    step->n_values = list->count - 1;
    if (expect_byte(reader, list->items[0], "register", 0, UINT8_MAX, &step->reg))
        check_registers(parser, list, step->reg, step->n_values);
    for (unsigned i = 0; i < step->n_values; i++)
        expect_byte(reader, list->items[i + 1], "value", 0, UINT8_MAX, &step->values[i]);
}

static void read_step(struct description_parser *parser, const struct node *map, bool at_start,
                      struct description_step *step)
{
    struct reader *reader = &parser->reader;
    int64_t wait = 0;

    if (!expect_map(reader, map, "a step") ||
        !expect_keys(reader, map, WORDS("write", "wait", "reset")))
        return;
    const struct node *write = node_get(map, "write");
    if (!write == !node_get(map, "wait"))
        reader_error(reader, map, "a step has either \"write\" or \"wait\"");
    if (write)
        read_write(parser, write, step);
    read_quantity(reader, map, "wait", UNIT_TIME, 1, WAIT_MAX, &wait);
    step->wait_us = wait;
    if (read_boolean(reader, map, "reset", &step->reset) && step->reset && !at_start)
        reader_error(reader, node_get(map, "reset"), "\"reset\" is only for steps of \"start\"");
}

static void read_steps(struct description_parser *parser, const struct node *root, const char *key,
                       struct description_steps *steps)
{
    const struct node *list = node_get(root, key);

    if (!list || !expect_list(&parser->reader, list, key))
        return;
    if (list->count > DESCRIPTION_STEPS_MAX) {
        reader_error(&parser->reader, list, "\"%s\" has more than %d steps", key,
                     DESCRIPTION_STEPS_MAX);
        return;
    }
    for (; steps->count < list->count; steps->count++)
        read_step(parser, list->items[steps->count], steps == &parser->chip->start,
                  &steps->items[steps->count]);
}

static void read_all_steps(struct description_parser *parser, const struct node *root)
{
    struct chip_description *chip = parser->chip;

    read_steps(parser, root, "start", &chip->start);
    read_steps(parser, root, "wake", &chip->wake);
    read_steps(parser, root, "standby", &chip->standby);
    read_steps(parser, root, "latch", &chip->latch);
    read_boolean(&parser->reader, root, "standby-forgets", &chip->standby_forgets);
    if (chip->standby.count && !node_get(root, "wake"))
        reader_error(&parser->reader, node_get(root, "standby"),
                     "\"standby\" needs \"wake\", with the steps that end it");
}

/* Options */

static bool start_writes(const struct chip_description *chip, unsigned reg)
{
    for (size_t i = 0; i < chip->start.count; i++) {
        const struct description_step *step = &chip->start.items[i];
        if (!step->reset && reg >= step->reg && reg < step->reg + step->n_values)
            return true;
    }
    return false;
}

static bool read_choices(struct reader *reader, const struct node *list,
                         struct description_option *option)
{
    unsigned largest = option->bits.mask >> __builtin_ctz(option->bits.mask);
    unsigned most = MIN(largest + 1, DESCRIPTION_CHOICES_MAX);
    struct error error;

    if (largest & (largest + 1))
        return reader_error(reader, list, "\"choices\" need a mask whose bits are side by side");
    if (list->kind != NODE_LIST || list->count < 2 || list->count > most)
        return reader_error(reader, list, "\"choices\" must be a list of 2 to %u words", most);
    for (size_t i = 0; i < list->count; i++) {
        const char *word = expect_text(reader, list->items[i], "a choice");
        if (!word)
            return false;
        if (!*word || strlen(word) >= NAME_SIZE ||
            word_find(word, option->choices, "choice", &error) >= 0)
            return reader_error(reader, list->items[i],
                                "each choice must be another word, of 1 to %d bytes",
                                NAME_SIZE - 1);
        copy_text(option->words[i], NAME_SIZE, word);
        option->choices[i] = option->words[i];
    }
    return true;
}

static void read_option(struct description_parser *parser, const struct node *name,
                        const struct node *map)
{
    const char *const *taken =
        WORDS("type", "i2c", "spi", "address", "speed", "offload", "refresh", "burst", "reset-gpio",
              "cs-gpio", "sync-gpio", "interrupt-gpio");
    struct reader *reader = &parser->reader;
    struct chip_description *chip = parser->chip;
    struct description_option *option = &chip->options[chip->n_options];
    struct key *key = &chip->keys[chip->n_options];
    struct error error;
    bool on = false;
    int chosen = 0;

    if (name_check(name->text, &error) < 0)
        reader_error(reader, name, "%s", error.text);
    else if (word_find(name->text, taken, "key", &error) >= 0)
        reader_error(reader, name, "every chip has the key \"%s\"; rename the option", name->text);
    if (!expect_map(reader, map, "an option") ||
        !expect_keys(reader, map, WORDS("register", "mask", "choices", "default")))
        return;

    copy_text(option->name, sizeof(option->name), name->text);
    if (require_byte(reader, map, "register", 0, UINT8_MAX, &option->bits.reg) &&
        !start_writes(chip, option->bits.reg))
        reader_error(reader, node_get(map, "register"),
                     "\"start\" does not write register 0x%02x outside a reset", option->bits.reg);
    chip->n_options++;
    bool has_mask = require_byte(reader, map, "mask", 1, UINT8_MAX, &option->bits.mask);
    if (!node_get(map, "choices")) {
        read_boolean(reader, map, "default", &on);
        *key = (struct key){option->name, KEY_BOOLEAN, on ? "true" : "false"};
    } else if (has_mask && read_choices(reader, node_get(map, "choices"), option)) {
        read_choice(reader, map, "default", option->choices, &chosen);
        *key = (struct key){option->name, KEY_CHOICE, option->choices[chosen],
                            .choices = option->choices};
    }
}

static void read_options(struct description_parser *parser, const struct node *map)
{
    if (!map || !expect_map(&parser->reader, map, "options"))
        return;
    if (map->count > CHIP_KEYS_MAX) {
        reader_error(&parser->reader, map, "there are more than %d options", CHIP_KEYS_MAX);
        return;
    }
    for (size_t i = 0; i < map->count; i++)
        read_option(parser, map->keys[i], map->items[i]);
}

uint8_t description_option_bits(const struct chip_config *config, unsigned reg)
{
    const struct chip_description *chip = config->type->description;
    uint8_t bits = 0;

    for (size_t i = 0; i < chip->n_options; i++) {
        const struct description_option *option = &chip->options[i];
        int64_t value = config->keys[i].part[0];

        if (option->bits.reg == reg && value)
            bits |=
                option->choices[0] ? value << __builtin_ctz(option->bits.mask) : option->bits.mask;
    }
    return bits;
}

/* A refresh would show such a write, and the driver would not know what the channel holds. */
static void check_steps_spare_channels(struct description_parser *parser, const struct node *list,
                                       const struct description_steps *steps)
{
    for (size_t i = 0; i < steps->count; i++) {
        const struct description_step *step = &steps->items[i];
        for (unsigned reg = step->reg; !step->reset && reg < step->reg + step->n_values; reg++) {
            if (reg >= DESCRIPTION_REGISTERS || !parser->owners[reg])
                continue;
            reader_error(&parser->reader, list->items[i],
                         "register 0x%02x belongs to %s; only a step of \"start\" with "
                         "\"reset: true\" may write it",
                         reg, parser->owners[reg]);
            break;
        }
    }
}

static uint64_t hash_node(uint64_t hash, const struct node *node)
{
    hash = hash_text(hash, node->text);
    for (size_t i = 0; i < node->count; i++) {
        if (node->kind == NODE_MAP)
            hash = hash_node(hash, node->keys[i]);
        hash = hash_node(hash, node->items[i]);
    }
    return hash_text(hash, "end");
}

struct chip_description *description_read(const char *name, const char *path,
                                          const struct document *document, struct report *report)
{
    const struct node *root = document_root(document);
    struct description_parser parser = {.reader = {.path = path, .report = report}};
    size_t errors_before = report->added;

    if (!expect_map(&parser.reader, root, "a chip description"))
        return NULL;

    struct chip_description *chip = parser.chip = xcalloc(1, sizeof(*chip));
    copy_text(chip->name, sizeof(chip->name), name);
    chip->fingerprint = hash_node(HASH_START, root);
    expect_keys(&parser.reader, root,
                WORDS("bus", "address", "max-speed", "command", "auto-increment", "start", "wake",
                      "standby", "standby-forgets", "latch", "options", "channels"));
    read_bus(&parser, root);
    read_increment(&parser, root);
    read_all_steps(&parser, root);
    read_options(&parser, node_get(root, "options"));
    description_read_channels(&parser, root);
    check_steps_spare_channels(&parser, node_get(root, "start"), &chip->start);
    check_steps_spare_channels(&parser, node_get(root, "wake"), &chip->wake);
    check_steps_spare_channels(&parser, node_get(root, "standby"), &chip->standby);
    check_steps_spare_channels(&parser, node_get(root, "latch"), &chip->latch);
    if (report->added == errors_before)
        return chip;
    free(chip);
    return NULL;
}
