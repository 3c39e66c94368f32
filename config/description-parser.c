#include "config/description-parser.h"

bool require_key(struct reader *reader, const struct node *map, const char *key)
{
    return node_get(map, key) || reader_error(reader, map, "\"%s\" is missing", key);
}

bool expect_byte(struct reader *reader, const struct node *node, const char *what, int64_t min,
                 int64_t max, uint8_t *byte)
{
    const char *text = expect_text(reader, node, what);
    struct error error;
    int64_t value;

    if (!text)
        return false;
    if (integer_parse(text, min, max, &value, &error) < 0)
        return reader_error(reader, node, "%s: %s", what, error.text);
    *byte = value;
    return true;
}

bool require_byte(struct reader *reader, const struct node *map, const char *key, int64_t min,
                  int64_t max, uint8_t *byte)
{
    return require_key(reader, map, key) &&
           expect_byte(reader, node_get(map, key), key, min, max, byte);
}

bool check_registers(struct description_parser *parser, const struct node *at, int first,
                     unsigned count)
{
    if (first < 0 || first + count > DESCRIPTION_REGISTERS)
        return reader_error(&parser->reader, at, "the registers run outside 0x00 to 0xff");
    for (unsigned reg = first; reg < first + count; reg++)
        if (reg & parser->chip->increment_flag)
            return reader_error(&parser->reader, at,
                                "register 0x%02x overlaps the auto-increment flag 0x%02x", reg,
                                parser->chip->increment_flag);
    return true;
}
