#include "config/description-channels.h"

#include <ctype.h>
#include <stdio.h>

#include "protocol/words.h"

#define BITS_MAX 16
#define NUMBER_MAX 999
#define CHANNEL_NAME_MAX 32

static bool read_layout(struct reader *reader, const struct node *list,
                        struct description_channel *channel)
{
    unsigned counts[BYTE_HIGH + 1] = {0};
    bool wide = channel->bits > 8;

    if (!list) {
        channel->layout[0] = BYTE_LOW;
        channel->layout[1] = BYTE_HIGH;
        channel->size = 1 + wide;
        return true;
    }
    if (!expect_list(reader, list, "layout"))
        return false;
    if (list->count > DESCRIPTION_LAYOUT_MAX)
        return reader_error(reader, list, "a layout has at most %d bytes", DESCRIPTION_LAYOUT_MAX);
    for (size_t i = 0; i < list->count; i++) {
        struct error error;
        int byte = word_find(list->items[i]->text, WORDS("zero", "low", "high"), "byte", &error);
        if (byte < 0)
            return reader_error(reader, list->items[i], "%s", error.text);
        channel->layout[channel->size++] = byte;
        counts[byte]++;
    }
    if (counts[BYTE_LOW] != 1 || counts[BYTE_HIGH] != wide)
        return reader_error(reader, list,
                            "with %u bits, the layout needs one \"low\" and %s \"high\"",
                            channel->bits, wide ? "one" : "no");
    return true;
}

/* `bits->reg` receives the place in the layout. */
static bool read_full_bit(struct reader *reader, const struct node *map,
                          const struct description_channel *channel, struct description_bits *bits)
{
    if (!map)
        return true;
    if (!expect_map(reader, map, "a full-on or full-off bit") ||
        !expect_keys(reader, map, WORDS("byte", "mask")) ||
        !require_byte(reader, map, "byte", 0, channel->size - 1, &bits->reg) ||
        !require_byte(reader, map, "mask", 1, UINT8_MAX, &bits->mask))
        return false;

    enum description_byte byte = channel->layout[bits->reg];
    unsigned mask = byte == BYTE_ZERO ? 0 : bits->mask << (byte == BYTE_HIGH ? 8 : 0);
    if (mask & (BIT(channel->bits) - 1))
        return reader_error(reader, map, "the mask 0x%02x overlaps the %u bits of the value",
                            bits->mask, channel->bits);
    return true;
}

/* What all channels of one entry share. */
static bool read_pattern(struct reader *reader, const struct node *map,
                         struct description_channel *pattern)
{
    const struct description_bits *on = &pattern->full_on, *off = &pattern->full_off;

    *pattern = (struct description_channel){.bits = 8};
    if (!read_unsigned(reader, map, "bits", 1, BITS_MAX, &pattern->bits) ||
        !read_layout(reader, node_get(map, "layout"), pattern) ||
        !read_full_bit(reader, node_get(map, "full-on"), pattern, &pattern->full_on) ||
        !read_full_bit(reader, node_get(map, "full-off"), pattern, &pattern->full_off))
        return false;
    if (on->reg == off->reg && (on->mask & off->mask))
        return reader_error(reader, node_get(map, "full-off"), "full-on has the same bit");
    return true;
}

static bool read_channel_name(struct reader *reader, const struct node *map, const char **name)
{
    if (!require_key(reader, map, "name") || !read_string(reader, map, "name", name))
        return false;

    size_t length = 0;
    while (isalnum((unsigned char)(*name)[length]) || (*name)[length] == '_')
        length++;
    if (length && length <= CHANNEL_NAME_MAX && !(*name)[length])
        return true;
    return reader_error(reader, node_get(map, "name"),
                        "a channel's name is 1 to %d letters, digits and underscores",
                        CHANNEL_NAME_MAX);
}

static bool add_channel(struct description_parser *parser, const struct node *at,
                        const struct description_channel *pattern, int reg)
{
    struct chip_description *chip = parser->chip;
    struct reader *reader = &parser->reader;

    if (chip->n_channels == CHIP_CHANNELS_MAX)
        return reader_error(reader, at, "there are more than %d channels", CHIP_CHANNELS_MAX);
    for (size_t i = 0; i < chip->n_channels; i++)
        if (word_equal(chip->channels[i].name, pattern->name))
            return reader_error(reader, at, "there are two channels \"%s\"", pattern->name);
    if (!check_registers(parser, at, reg, pattern->size))
        return false;

    struct description_channel *channel = &chip->channels[chip->n_channels];
    *channel = *pattern;
    channel->reg = reg;
    channel->full_on.reg += reg;
    channel->full_off.reg += reg;
    chip->channel_names[chip->n_channels++].name = channel->name;
    for (unsigned byte = reg; byte < reg + channel->size; byte++) {
        if (parser->owners[byte])
            return reader_error(reader, at, "%s and %s both have register 0x%02x",
                                parser->owners[byte], channel->name, byte);
        parser->owners[byte] = channel->name;
    }
    return true;
}

static void read_channel_entry(struct description_parser *parser, const struct node *map)
{
    struct reader *reader = &parser->reader;
    struct description_channel pattern;
    const char *name = "";
    unsigned count = 1, first = 0;
    uint8_t reg = 0;

    if (!expect_map(reader, map, "a channel"))
        return;
    bool ok = expect_keys(reader, map,
                          WORDS("name", "register", "bits", "count", "first", "stride", "layout",
                                "full-on", "full-off"));
    ok &= read_channel_name(reader, map, &name);
    ok &= require_byte(reader, map, "register", 0, UINT8_MAX, &reg);
    ok &= read_unsigned(reader, map, "count", 1, CHIP_CHANNELS_MAX, &count);
    ok &= read_unsigned(reader, map, "first", 0, NUMBER_MAX, &first);
    ok &= read_pattern(reader, map, &pattern);
    int64_t stride = pattern.size;
    ok &= read_integer(reader, map, "stride", -UINT8_MAX, UINT8_MAX, &stride);

    for (unsigned i = 0; ok && i < count; i++) {
        if (node_get(map, "count") || node_get(map, "first"))
            snprintf(pattern.name, sizeof(pattern.name), "%s%u", name, first + i);
        else
            copy_text(pattern.name, sizeof(pattern.name), name);
        ok = add_channel(parser, map, &pattern, (int)(reg + i * stride));
    }
}

void description_read_channels(struct description_parser *parser, const struct node *root)
{
    const struct node *list = node_get(root, "channels");

    if (!require_key(&parser->reader, root, "channels") ||
        !expect_list(&parser->reader, list, "channels"))
        return;
    if (!list->count)
        reader_error(&parser->reader, list, "list a channel, as in {name: LED, register: 0x02}");
    for (size_t i = 0; i < list->count; i++)
        read_channel_entry(parser, list->items[i]);
}
